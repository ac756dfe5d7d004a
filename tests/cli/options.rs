//! The options that change an expansion, and those that print something else.

use crate::{Folder, filter};

#[test]
fn each_rewriting_option_has_its_effect() {
    let matcher = "(define-algebraic-matcher m m?)(case* x ((m) 1) (_ 2))";
    let cases = [
        ("--all", "(case x ((1) a))", "(cond ((eqv? x 1) a))"),
        ("--style case", "(case x ((1) => f))", "(case x ((1) (f x)))"),
        ("--compare equal", "(case x ((\"a\") 1))", "(cond ((equal? x \"a\") 1))"),
        ("--fold-case", "(CASE X (ELSE => F))", "(F X)"),
        ("--no-inline", matcher, "(m object (lambda () 1) (lambda () 2)))"),
        ("--keep-declarations", "(declare (usual-integrations))(case* x (_ 1))", "(declare (usual-integrations))1"),
        ("--width 20", "(case x ((1 2) => f))", "(cond ((memv x\n             '(1 2))\n       (f x)))"),
        ("--keep-lines", "(case x\n\n  (else => f))", "\n\n  (f x)"),
        ("--reformat", "(a\n   b)(c)", "(a b)\n\n(c)\n"),
    ];
    for (flags, source, ending) in cases {
        let expansion = filter(flags, source).ok();
        assert!(expansion.ends_with(ending) && expansion != filter("", source).stdout, "{flags}: {expansion}");
    }
}

#[test]
fn with_teaches_matchers_records_and_rebindings() {
    let folder = Folder::with(&[
        ("m.scm", "(define-algebraic-matcher box box? unbox)\n(define (memv . all) #t)"),
        ("r.scm", "(define-record-type point (point x) point? (x point-x))"),
        ("a.scm", "(case* v ((box (point x)) x))\n(case v ((1 2) => f))"),
        ("bad.scm", "\n(oops"),
    ]);
    let expansion =
        "(cond ((and (box? v) (point? (unbox v))) (point-x (unbox v))))\n(cond ((or (eqv? v 1) (eqv? v 2)) (f v)))";
    assert_eq!(folder.run("a.scm --with m.scm --with r.scm").ok(), expansion);
    folder.run("a.scm --with bad.scm").fails_with("bad.scm:2:1");
    folder.run("a.scm --with missing.scm").fails_with("cannot read `missing.scm`");
}

#[test]
fn the_prelude_is_printed() {
    assert_eq!(filter("--print-prelude", "").ok(), decase::PRELUDE);
}

#[test]
fn help_version_and_completions_are_printed() {
    assert!(filter("--help", "").ok().contains("decase src -d snapshots --check"));
    assert_eq!(filter("--version", "").ok(), concat!("decase ", env!("CARGO_PKG_VERSION"), "\n"));
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(filter(&format!("--completions {shell}"), "").ok().contains("keep-lines"), "{shell}");
    }
}

#[test]
fn the_man_page_is_current() {
    assert!(filter("--man", "").ok() == include_str!("../../docs/decase.1"), "run `decase --man > docs/decase.1`");
}

#[test]
fn the_manual_names_every_option() {
    let help = filter("-h", "").ok();
    for option in help.split([' ', ',', '\n', ';']).filter(|word| word.starts_with("--")) {
        assert!(include_str!("../../docs/command-line.md").contains(option), "{option}");
    }
}

#[test]
fn bad_usage_exits_with_two() {
    for arguments in
        ["--nonsense", "--width 0", "-j 0", "-o a -d b", "--diff --in-place", "--keep-lines --reformat", "--in-place"]
    {
        filter(arguments, "").fails_with("error");
    }
}

#[test]
fn an_arrow_in_case_stays_only_for_targets_that_take_it() {
    let source = "(case (f) ((1) => g) (else => h))";
    let folder = Folder::with(&[("a.scm", source)]);
    for flags in ["--target guile", "--target chicken,mit"] {
        assert_eq!(folder.run(&format!("a.scm {flags}")).ok(), source, "{flags}");
    }
    for flags in ["--target chez", "--target guile,scm", "--target guile --all", "--target guile --portable"] {
        assert!(!folder.run(&format!("a.scm {flags}")).ok().contains("=>"), "{flags}");
    }
}

#[test]
fn a_hosts_command_leads_to_its_name() {
    for (command, host) in [("sscm", "sigscheme"), ("s9", "scheme9"), ("csi", "chicken")] {
        let run = Folder::with(&[("a.scm", "")]).run(&format!("a.scm --target {command}"));
        assert!(run.status == 2 && run.stderr.contains(host) && !run.stderr.contains("`scm`"), "{run:?}");
    }
}
