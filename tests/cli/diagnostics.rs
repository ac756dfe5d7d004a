//! The three formats, and what makes a diagnostic count.

use crate::{BROKEN, Folder, filter};

const WARNED: &str = "(case x ((1 #x1) => f))";

#[test]
fn the_human_format_shows_the_source() {
    let run = filter("--stdin-filename a.scm", BROKEN);
    let shown = "\
error[bad-receiver]: `=>` has no receiver
 --> a.scm:2:9
  |
2 |   (else =>))
  |         ^^
  |
  = help: put a procedure after it, as in `=> list`

";
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (2, "", shown));
}

#[test]
fn a_long_line_is_cut_but_its_column_is_true() {
    let run = filter("", &format!("{}{BROKEN}", "λ ".repeat(5000)).replace('\n', ""));
    run.fails_with("<stdin>:1:10016");
    assert!(run.stderr.len() < 1000);
}

#[test]
fn the_short_format_is_one_line() {
    assert_eq!(
        filter("--message-format short", BROKEN).stderr,
        "<stdin>:2:9: error[bad-receiver]: `=>` has no receiver\n"
    );
}

#[test]
fn the_json_format_is_one_object_a_line() {
    let run = Folder::with(&[("a.scm", WARNED)]).run("--message-format json a.scm missing.scm");
    let objects: Vec<serde_json::Value> = run.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let warning = serde_json::json!({
        "file": "a.scm", "line": 1, "column": 13, "severity": "warning", "code": "duplicate-datum",
        "message": "`#x1` is already a datum of this `case`", "help": "remove one of them; only the first can match",
        "related": { "line": 1, "column": 11, "message": "first here" },
    });
    assert_eq!((objects.len(), &objects[0], &objects[1]["code"]), (2, &warning, &"file-error".into()));
}

#[test]
fn warnings_can_be_denied_or_allowed() {
    let warned = filter("", WARNED);
    assert!(warned.status == 0 && warned.stderr.starts_with("warning[duplicate-datum]"));
    let denied = filter("--deny-warnings", WARNED);
    denied.fails_with("error[duplicate-datum]");
    assert_eq!(denied.stdout, "");
    assert_eq!(filter("--deny-warnings --allow duplicate-datum", WARNED).ok(), warned.stdout);
    filter("--allow bad-receiver", BROKEN).fails_with("the warnings are");
}

#[test]
fn colour_follows_the_option_and_the_environment() {
    let is_coloured = |script| Folder::with(&[]).shell(script, BROKEN).stderr.contains('\x1b');
    assert!(is_coloured("decase --color always") && is_coloured("CLICOLOR_FORCE=1 decase"));
    assert!(!is_coloured("decase") && !is_coloured("CLICOLOR_FORCE=1 decase --color never"));
    assert!(!is_coloured("NO_COLOR=1 CLICOLOR_FORCE=1 decase"));
}
