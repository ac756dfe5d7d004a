//! Times whole processes side by side: `cargo bench --bench processes`.
//!
//! The commands of a comparison take turns, so that a busy machine slows them alike.
//!
//! With `-- --beside BINARY`, it compares this decase with another one, such as an older release, instead.

#[path = "../../tests/support/corpus.rs"]
mod corpus;
mod inputs;

use std::ffi::OsStr;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const DECASE: &str = env!("CARGO_BIN_EXE_decase");
const MEGABYTE: usize = 1_000_000;
const HEADING: &str = "| work | decase | beside | its time | decase / it |\n| --- | --- | --- | --- | --- |";
const ONE_LINE: &str = "(define (f x) (case x ((1 2) => list) (else => vector)))\n";

const CHEZ: &str = "(let ((in (open-input-file (car (command-line-arguments)))))
  (do ((form (read in) (read in))) ((eof-object? form)) (pretty-print form)))";
const GUILE: &str = "(use-modules (language tree-il) (ice-9 pretty-print))
(let ((in (open-input-file (cadr (command-line)))))
  (do ((form (read in) (read in))) ((eof-object? form)) (pretty-print (tree-il->scheme (macroexpand form)))))";
const CHICKEN: &str = "(import (chicken pretty-print) (chicken process-context) (chicken syntax))
(let ((in (open-input-file (car (command-line-arguments)))))
  (do ((form (read in) (read in))) ((eof-object? form)) (pp (expand form))))";

fn main() -> io::Result<()> {
    // Cargo adds `--bench`.
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments[..] {
        [flag, path] if flag == "--lexpr" => {
            lexpr::Parser::from_slice(&fs::read(path)?).try_for_each(|form| form.map(drop)).map_err(io::Error::other)
        }
        [flag, other] if flag == "--beside" => {
            build_as_installed()?;
            beside_another(&fs::canonicalize(other)?, tempfile::tempdir()?.path())
        }
        [] => {
            build_as_installed()?;
            beside_peers(tempfile::tempdir()?.path())
        }
        _ => Err(io::Error::other("the only option is `--beside BINARY`")),
    }
}

/// `cargo bench` builds decase with the features that the tests' crates ask for. Those bring in tables of Unicode that
/// no user gets, and that slow every start. So this builds it again, in the same place.
fn build_as_installed() -> io::Result<()> {
    let mut cargo = Command::new(env!("CARGO"));
    let status = cargo.args(["build", "--release", "--quiet"]).current_dir(env!("CARGO_MANIFEST_DIR")).status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other("decase could not be built")) }
}

fn save(path: PathBuf, text: &str) -> io::Result<PathBuf> {
    fs::write(&path, text).map(|()| path)
}

fn beside_another(other: &Path, scratch: &Path) -> io::Result<()> {
    let name = other.file_name().unwrap_or_default().to_string_lossy();
    // The same bytes start slower from the file that the linker wrote than from a copy. Installing makes a copy too.
    let copy = |binary: &Path, name: &str| fs::copy(binary, scratch.join(name)).map(|_| scratch.join(name));
    let (own, other) = (&copy(Path::new(DECASE), "this")?, &copy(other, "that")?);
    let both = |work: &str, inputs: &[PathBuf], runs| {
        compare(work, command(own, inputs), &name, command(other, inputs), runs);
    };
    println!("{HEADING}");
    both("1 MB of `case`", &[save(scratch.join("1.scm"), &inputs::fill(MEGABYTE, inputs::with_case))?], 401);
    both("1 MB of `case*`", &[save(scratch.join("1.scm"), &inputs::fill(MEGABYTE, inputs::with_patterns))?], 51);
    both("one line", &[save(scratch.join("line.scm"), ONE_LINE)?], 1001);
    let Some(files) = corpus::files() else {
        println!("| the corpus | skipped: not installed | | | |");
        return Ok(());
    };
    both(&format!("the {} corpus files", files.len()), &files, 151);
    let (own, others) =
        (built_project(own, &files, &scratch.join("a"))?, built_project(other, &files, &scratch.join("b"))?);
    compare("the corpus as a project, with nothing changed", own, &name, others, 51);
    Ok(())
}

/// Makes `folder` a project of copies of `files`, and builds it once. Returns the command that builds it again.
fn built_project(program: impl AsRef<OsStr>, files: &[PathBuf], folder: &Path) -> io::Result<Command> {
    for file in files {
        let copy = folder.join("src").join(file.strip_prefix("/").unwrap_or(file));
        fs::create_dir_all(copy.parent().unwrap_or(folder))?;
        fs::copy(file, copy)?;
    }
    save(folder.join("decase.toml"), "sources = [\"src\"]\nout-dir = \"build\"\n")?;
    let mut build = command(program, ["--project", "--prune"]);
    build.current_dir(folder).stderr(Stdio::null()).status()?;
    Ok(build)
}

fn beside_peers(scratch: &Path) -> io::Result<()> {
    let save = |name: &str, text: &str| save(scratch.join(name), text);
    let (chez, guile, chicken) = (save("chez.ss", CHEZ)?, save("guile.scm", GUILE)?, save("chicken.scm", CHICKEN)?);
    println!("{HEADING}");

    for (work, definition) in [("`case`", inputs::with_case as fn(usize) -> String), ("`case*`", inputs::with_patterns)]
    {
        let (small, large) = (
            save("1.scm", &inputs::fill(MEGABYTE, definition))?,
            save("10.scm", &inputs::fill(10 * MEGABYTE, definition))?,
        );
        let script = |program: &str, flags: &[&str], script: &Path| {
            command(program, flags.iter().map(Path::new).chain([script, &small]))
        };
        let decase = || command(DECASE, [&small]);
        compare(
            &format!("1 MB of {work}"),
            decase(),
            "Chez, `read` and `pretty-print`",
            script("chezscheme", &["--script"], &chez),
            15,
        );
        if work == "`case`" {
            compare(
                "the same",
                decase(),
                "Guile, `macroexpand` and `pretty-print`",
                script("guile", &["--no-auto-compile", "-s"], &guile),
                3,
            );
            compare("the same", decase(), "Chicken, `expand` and `pp`", script("csi", &["-s"], &chicken), 3);
            // Given a path, schemat would write over it.
            let schemat = command("sh", [Path::new("-c"), Path::new("exec schemat <\"$0\""), &small]);
            compare("the same", decase(), "schemat, formatting only", schemat, 5);
            compare(
                "the same",
                decase(),
                "lexpr, parsing only",
                command(std::env::current_exe()?, [Path::new("--lexpr"), &small]),
                15,
            );
        }
        compare(&format!("10 MB of {work}"), command(DECASE, [&large]), "decase on 1 MB", decase(), 15);
    }

    match corpus::files() {
        Some(files) => {
            let work = format!("the {} corpus files", files.len());
            compare(&work, command(DECASE, &files), "`cat`", command("cat", &files), 31);
            compare(
                "the same, `--jobs 1`",
                command(DECASE, [&PathBuf::from("-j1")].into_iter().chain(&files)),
                "`cat`",
                command("cat", &files),
                31,
            );
            let tenfold = files.iter().cycle().take(10 * files.len());
            compare(
                "ten times the corpus",
                command(DECASE, tenfold),
                "decase on the corpus",
                command(DECASE, &files),
                7,
            );
        }
        None => println!("| the corpus | skipped: not installed | | | |"),
    }

    let (line, lines) = (save("line.scm", ONE_LINE)?, save("lines.scm", &ONE_LINE.repeat(10))?);
    compare("one line", command(DECASE, [&line]), "`cat`", command("cat", [&line]), 501);
    compare("ten lines", command(DECASE, [&lines]), "decase on one", command(DECASE, [&line]), 501);

    let huge = save("100.scm", &inputs::fill(100 * MEGABYTE, inputs::ordinary))?;
    match peak_kilobytes(&huge) {
        Some(peak) => {
            println!("| 100 MB, peak memory | {:.0} MB | the file | 100 MB | {:.2} |", peak * 1024e-6, peak * 1024e-8)
        }
        None => println!("| 100 MB, peak memory | skipped: needs GNU time | | | |"),
    }
    Ok(())
}

fn command(program: impl AsRef<OsStr>, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut command = Command::new(program);
    // Cargo's library path would have every process search its directories first.
    command.args(arguments).env_remove("LD_LIBRARY_PATH").stdin(Stdio::null()).stdout(Stdio::null());
    command
}

/// Prints a row with the median times of `runs` runs of each.
fn compare(work: &str, decase: Command, peer_name: &str, peer: Command, runs: usize) {
    let mut contenders = [decase, peer].map(|command| (command, Vec::new()));
    for _ in 0..runs {
        for (command, times) in &mut contenders {
            let start = Instant::now();
            match command.status() {
                Ok(status) if status.success() => times.push(start.elapsed().as_secs_f64() * 1e3),
                failure => return println!("| {work} | skipped: {failure:?} | {peer_name} | | |"),
            }
        }
    }
    let [own, other] = contenders.map(|(_, mut times)| *times.select_nth_unstable_by(runs / 2, f64::total_cmp).1);
    let ratio = if own < other / 2.0 { format!("1/{:.1}", other / own) } else { format!("{:.2}", own / other) };
    println!("| {work} | {own:.2} ms | {peer_name} | {other:.2} ms | {ratio} |");
}

fn peak_kilobytes(input: &Path) -> Option<f64> {
    let output = command("/usr/bin/time", ["-f", "%M", DECASE])
        .arg(input)
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    str::from_utf8(&output.stderr).ok()?.trim().parse().ok()
}
