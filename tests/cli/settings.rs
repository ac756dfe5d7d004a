//! `decase.toml`.

use crate::Folder;

const SOURCE: &str = "(case x ((1) => f))";
const AS_CASE: &str = "(case x ((1) (f x)))";
const AS_COND: &str = "(cond ((eqv? x 1) (f x)))";

#[test]
fn the_nearest_file_counts_and_a_flag_beats_it() {
    let folder = Folder::with(&[
        ("decase.toml", "style = \"case\""),
        ("a/b/x.scm", SOURCE),
        ("c/decase.toml", ""),
        ("c/x.scm", SOURCE),
    ]);
    assert_eq!(folder.run("a/b/x.scm c/x.scm").ok(), [AS_CASE, AS_COND].concat());
    assert_eq!(folder.shell("cd a/b; decase x.scm", "").ok(), AS_CASE);
    assert_eq!(folder.shell("decase", SOURCE).ok(), AS_CASE);
    assert_eq!(folder.run("a --style cond").ok(), AS_COND);
    assert_eq!(folder.run("a --no-config").ok(), AS_COND);
}

#[test]
fn paths_start_from_the_file() {
    let folder = Folder::with(&[
        ("decase.toml", "with = [\"lib/m.scm\"]"),
        ("lib/m.scm", "(define-algebraic-matcher box box? unbox)"),
        ("src/x.scm", "(case* v ((box x) x))"),
    ]);
    assert_eq!(folder.shell("cd src; decase x.scm", "").ok(), "(cond ((box? v) (unbox v)))");
}

#[test]
fn diagnostics_are_settings_too() {
    let folder = Folder::with(&[("x.scm", "(case x ((1 1) => f))")]);
    folder.write("decase.toml", "deny-warnings = true\nmessage-format = \"short\"");
    folder.run("x.scm").fails_with("x.scm:1:13: error[duplicate-datum]");
    folder.write("decase.toml", "deny-warnings = true\nallow = [\"duplicate-datum\"]");
    folder.run("x.scm").ok();
}

#[test]
fn a_mistake_has_a_position_and_a_suggestion() {
    let cases = [
        ("all = true\nstlye = \"case\"", "decase.toml:2:1", "write `style`"),
        ("style = \"cnod\"", "decase.toml:1:9", "cond"),
        ("width = \"wide\"", "decase.toml:1:9", "a positive number"),
        ("[treat-as]\nmy-let = \"lett\"", "decase.toml:2:10", "write `let`"),
        ("style = ", "decase.toml:1:", "TOML"),
    ];
    for (settings, position, help) in cases {
        let run = Folder::with(&[("decase.toml", settings), ("x.scm", SOURCE)]).run("x.scm");
        run.fails_with(position);
        run.fails_with(help);
    }
}

#[test]
fn treat_as_gives_a_macro_a_known_shape() {
    let folder = Folder::with(&[("x.scm", "(as-data (case x (else => f)))(my-let ((else 1)) (case* x (_ else)))")]);
    assert!(folder.run("x.scm").ok().starts_with("(as-data (f x))"));
    folder.write("decase.toml", "[treat-as]\nas-data = \"quote\"\nmy-let = \"let\"");
    assert_eq!(folder.run("x.scm").ok(), "(as-data (case x (else => f)))(my-let ((else 1)) else)");
}
