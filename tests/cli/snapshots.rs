//! `--check` and `--diff`.

use crate::{ARROW, BROKEN, EXPANDED, Folder, Run, filter};

fn differs(stdout: &str) -> Run {
    Run { status: 1, stdout: stdout.into(), stderr: String::new() }
}

#[test]
fn check_alone_lists_the_inputs_that_would_change() {
    let folder = Folder::with(&[("a.scm", ARROW), ("b.scm", EXPANDED), ("c.scm", BROKEN)]);
    assert_eq!(folder.run("--check a.scm b.scm"), differs("a.scm\n"));
    assert_eq!(folder.run("--check --in-place a.scm"), differs("a.scm\n"));
    assert_eq!(folder.run("--check b.scm").ok(), "");
    assert_eq!(folder.run("--check .").status, 2);
    assert_eq!(folder.read("a.scm"), ARROW);
}

#[test]
fn check_shows_what_is_stale_missing_or_left_over() {
    let folder = Folder::with(&[("src/a.scm", ARROW), ("src/b.scm", ARROW)]);
    folder.run("src -d snap").ok();
    assert_eq!(folder.run("src -d snap --check").ok(), "");
    assert_eq!(folder.run("src/a.scm -d snap --check").ok(), "");

    folder.write("src/a.scm", "(case x (else => g))\n");
    std::fs::rename(folder.path("src/b.scm"), folder.path("src/c.scm")).unwrap();
    let stale = "--- snap/a.scm\n+++ snap/a.scm\n@@ -1 +1 @@\n-(f x)\n+(g x)\n";
    let missing = "--- /dev/null\n+++ snap/c.scm\n@@ -0,0 +1 @@\n+(f x)\n";
    assert_eq!(
        folder.run("src -d snap --check --depfile deps.d"),
        differs(&[stale, missing, "snap/b.scm: its source is gone\n"].concat())
    );
    assert_eq!(folder.run("src/a.scm -o snap/a.scm --check"), differs(stale));
    assert_eq!(folder.names(""), ["snap/a.scm", "snap/b.scm", "src/a.scm", "src/c.scm"]);
}

#[test]
fn diff_goes_from_each_input_to_its_expansion() {
    let patch = "--- a b.scm\t\n+++ a b.scm\t\n@@ -1 +1 @@\n-(case x (else => f))\n+(f x)\n";
    assert_eq!(filter("--diff --stdin-filename 'a b.scm'", ARROW).ok(), patch);
    assert_eq!(filter("--diff --check --stdin-filename 'a b.scm'", ARROW), differs(patch));
    assert_eq!(filter("--diff", EXPANDED).ok(), "");
}

#[test]
fn diffs_are_coloured_on_request_and_code_never_is() {
    assert!(filter("--diff --color always", ARROW).ok().contains("\x1b[32m+(f x)\x1b[0m\n"));
    assert_eq!(filter("--color always", ARROW).ok(), EXPANDED);
    assert_eq!(filter("--color never", "\"\x1b[1m\"").ok(), "\"\x1b[1m\"");
}
