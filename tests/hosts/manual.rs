//! The whole programs in the README and in the guide, built and run as those pages say.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use libtest_mimic::Trial;

use crate::support::root;
use crate::trial;

pub fn trials() -> Vec<Trial> {
    vec![
        trial(&["scm"], "manual::readme".to_owned(), readme),
        trial(&["guile"], "manual::guide_on_guile".to_owned(), || guide(1, "guile --no-auto-compile main.scm")),
        trial(&["scm"], "manual::guide_on_scm".to_owned(), || guide(2, "scm -r5 -f main.scm")),
    ]
}

/// The text of each block that opens with this line.
fn blocks<'p>(page: &'p str, opening: &str) -> Vec<&'p str> {
    page.split(&format!("```{opening}\n")).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

/// What a command prints. It must succeed, and decase must say nothing else.
fn run(folder: &Path, command: &str) -> String {
    let (program, arguments) = command.split_once(' ').unwrap();
    let path = if program == "decase" { env!("CARGO_BIN_EXE_decase") } else { program };
    let output = Command::new(path).args(arguments.split(' ')).current_dir(folder).write_stdin("").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && (program != "decase" || said.is_empty()), "{command}: {said}");
    String::from_utf8(output.stdout).unwrap()
}

fn readme() {
    let (page, folder) = (fs::read_to_string(root().join("README.md")).unwrap(), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("shapes.scm"), blocks(&page, "scheme --match --target scm")[0]).unwrap();
    let (commands, shown): (Vec<_>, Vec<_>) =
        blocks(&page, "console")[0].lines().partition(|line| line.starts_with("$ "));
    let printed: String = commands.iter().map(|command| run(folder.path(), &command[2..])).collect();
    assert_eq!(Vec::from_iter(printed.lines()), shown);
}

/// Builds the guide's project with its first so many blocks of settings.
fn guide(settings: usize, command: &str) {
    let (page, folder) = (fs::read_to_string(root().join("docs/guide.md")).unwrap(), tempfile::tempdir().unwrap());
    fs::create_dir(folder.path().join("src")).unwrap();
    for (name, text) in ["shapes", "area", "main"].into_iter().zip(blocks(&page, "scheme file")) {
        fs::write(folder.path().join(format!("src/{name}.scm")), text).unwrap();
    }
    fs::write(folder.path().join("decase.toml"), blocks(&page, "toml")[..settings].concat()).unwrap();
    run(folder.path(), "decase --project");
    let printed = run(&folder.path().join("build"), command);
    assert!(printed.trim() == "(14 9)" && page.contains(&format!("$ (cd build && {command})\n(14 9)\n")), "{printed}");
}
