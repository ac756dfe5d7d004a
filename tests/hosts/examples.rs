//! The projects in `examples/`, and decase's files as Make, Ninja and `patch` read them.

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, SystemTime};

use assert_cmd::Command;
use libtest_mimic::Trial;

use crate::support::{effort, root};
use crate::{trial, trial_if};

const DECASE: &str = env!("CARGO_BIN_EXE_decase");
const ARROW: &str = "(case 1 (else => f))";

pub fn trials() -> Vec<Trial> {
    vec![
        trial(&["make", "chezscheme"], "examples::make".into(), make_rebuilds_what_changed),
        // It builds decase and its crates again, which takes half a minute.
        trial_if(effort(false, true), "examples::cargo".into(), cargo_rebuilds_what_changed),
        trial(&["make"], "tools::make_reads_the_depfile".into(), make_reads_the_depfile),
        trial(&["ninja"], "tools::ninja_reads_the_depfile".into(), ninja_reads_the_depfile),
        trial(&["patch"], "tools::patch_applies_the_diff".into(), || applies_the_diff("patch --binary -p0")),
        trial(&["git"], "tools::git_applies_the_diff".into(), || applies_the_diff("git init -q && git apply")),
    ]
}

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let done = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .env("DECASE", DECASE)
        .env("LC_ALL", "C")
        // The Cargo example builds decase once more, and these make that quicker.
        .envs([("CARGO_PROFILE_DEV_DEBUG", "false"), ("CARGO_INCREMENTAL", "0")])
        .assert()
        .success();
    String::from_utf8_lossy(&done.get_output().stdout).into_owned()
}

fn copy_example(name: &str) -> tempfile::TempDir {
    let copy = tempfile::tempdir().unwrap();
    run(&root().join("examples").join(name), "cp", &["-R", ".", copy.path().to_str().unwrap()]);
    copy
}

/// Edits a file, with a time that is later on any file system.
fn edit(path: &Path, old: &str, new: &str) {
    fs::write(path, fs::read_to_string(path).unwrap().replace(old, new)).unwrap();
    File::open(path).unwrap().set_modified(SystemTime::now() + Duration::from_secs(5)).unwrap();
}

fn make_rebuilds_what_changed() {
    let project = copy_example("make");
    let make = || run(project.path(), "make", &["--no-print-directory", "run"]);
    let path = |name: &str| project.path().join(name);
    run(project.path(), "make", &["clean"]);
    assert!(make().ends_with("\n17\n"));
    edit(&path("src/area.scm"), "(* side side)", "0");
    assert!(make().ends_with("\n8\n"));
    fs::rename(path("src/area.scm"), path("src/size.scm")).unwrap();
    edit(&path("src/main.scm"), "area.scm", "size.scm");
    fs::remove_file(path("build/matchers.scm")).unwrap();
    assert!(make().ends_with("\n8\n") && !path("build/area.scm").exists());
}

fn cargo_rebuilds_what_changed() {
    let project = copy_example("cargo");
    edit(&project.path().join("Cargo.toml"), "../..", root().to_str().unwrap());
    fs::copy(root().join("Cargo.lock"), project.path().join("Cargo.lock")).unwrap();
    let target = concat!(env!("CARGO_TARGET_TMPDIR"), "/example");
    let cargo =
        || run(project.path(), "cargo", &["run", "--example", "show", "--quiet", "--offline", "--target-dir", target]);
    let path = |name: &str| project.path().join(name);
    let outputs = |name: &str| -> Vec<_> {
        let entries = walkdir::WalkDir::new(target).into_iter().flatten();
        entries.filter(|entry| entry.path().ends_with(format!("out/{name}"))).map(|entry| entry.into_path()).collect()
    };
    outputs("new.scm").iter().for_each(|earlier| fs::remove_file(earlier).unwrap());
    fs::write(path("scheme/old.scm"), ARROW).unwrap();
    assert!(cargo().ends_with("(display key))\n"));
    assert_eq!(outputs("old.scm").len(), 1);
    fs::rename(path("scheme/old.scm"), path("scheme/new.scm")).unwrap();
    assert!(cargo().ends_with("(display key))\n"));
    assert_eq!((outputs("old.scm").len(), outputs("new.scm").len()), (0, 1));
    outputs("main.scm").iter().for_each(|output| fs::remove_file(output).unwrap());
    assert!(cargo().ends_with("(display key))\n"));
    edit(&path("scheme/main.scm"), "display", "write");
    assert!(cargo().ends_with("(write key))\n"));
}

const ODD_NAME: &str = "a $b #c: d.scm";

/// Builds twice, then again after a change to a file that only the depfile names.
fn rebuilds_by_depfile(tool: &str, file: &str, rules: &str) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("in.scm", ARROW), (ODD_NAME, "(define x 1)"), (file, rules)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let builds = || run(folder.path(), tool, &[]).contains("--depfile");
    assert!(builds() && !builds());
    edit(&folder.path().join(ODD_NAME), "1", "2");
    assert!(builds());
    fs::rename(folder.path().join(ODD_NAME), folder.path().join("another.scm")).unwrap();
    assert!(builds());
}

fn make_reads_the_depfile() {
    rebuilds_by_depfile(
        "make",
        "Makefile",
        "out.scm:\n\t$(DECASE) in.scm --with a*.scm -o $@ --depfile out.d\n-include out.d\n",
    );
}

fn ninja_reads_the_depfile() {
    let rules = "rule decase\n  command = $$DECASE $in --with a*.scm -o $out --depfile out.d\n  depfile = out.d\nbuild out.scm: decase in.scm\n";
    rebuilds_by_depfile("ninja", "build.ninja", rules);
}

fn applies_the_diff(tool: &str) {
    let folder = tempfile::tempdir().unwrap();
    let files: [(&str, &[u8]); 4] = [
        (ODD_NAME, b"; one\n(case x\n  ((1) => f))"),
        ("\"crlf\".scm", b"; one\r\n(case x\r\n  ((1) => f))\r\n"),
        ("cr.scm", b"; one\r(case x\r  ((1) => f))\r"),
        ("latin.scm", b"; caf\xe9\n(case x\n  ((1) => f))\n"),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    run(folder.path(), "sh", &["-c", &format!("\"$DECASE\" --diff . > diff && {tool} < diff")]);
    for (name, source) in files {
        let expansion = decase::expand(source, &decase::Options::new()).unwrap();
        assert_eq!(fs::read(folder.path().join(name)).unwrap(), expansion.as_bytes(), "{name}");
    }
}
