//! Files that know each other.

use crate::Folder;

const BOX: &str = "(define-algebraic-matcher box box? unbox)\n";
const USE: &str = "(case* v ((box x) x))\n";
const INLINED: &str = "(cond ((box? v) (unbox v)))\n";
const POINT: &str = "(define-record-type point (make-point x) point? (x width))";

#[track_caller]
fn assert_ends(output: String, ending: &str) {
    assert!(output.ends_with(ending), "{output}");
}

#[test]
fn load_and_include_are_followed_transitively() {
    for form in ["load", "include"] {
        let main = format!("({form} \"lib/a.scm\")\n{USE}");
        let folder = Folder::with(&[("main.scm", &main), ("lib/a.scm", "(load \"../b.scm\")"), ("b.scm", BOX)]);
        assert_ends(folder.run("main.scm").ok(), INLINED);
        assert!(folder.run("main.scm --no-follow").ok().contains("(box object"));
    }
}

#[test]
fn macros_and_rebindings_are_learnt() {
    let known = "(define (memv . all) #t) (define-syntax q (syntax-rules () ((_ e) 'e)))";
    let main = "(load \"a.scm\")\n(q (case v (else => f)))\n(case v ((1 2) => f))";
    let output = Folder::with(&[("a.scm", known), ("main.scm", main)]).run("main.scm").ok();
    assert_ends(output, "(q (case v (else => f)))\n(cond ((or (eqv? v 1) (eqv? v 2)) (f v)))");
}

#[test]
fn a_loaded_file_knows_what_its_loader_has_loaded() {
    let main = "(load \"m.scm\")(load \"user.scm\")";
    let folder = Folder::with(&[("src/main.scm", main), ("src/m.scm", BOX), ("src/user.scm", USE)]);
    folder.run("src -d out").ok();
    assert_eq!(folder.read("out/user.scm"), INLINED);
}

#[test]
fn imports_are_resolved_among_inputs_with_and_sources() {
    let library = format!("(define-library (geo) (import (scheme base)) (export point point? width) (begin {POINT}))");
    let user = "(import (scheme base) (geo))\n(case* v ((point x) x))";
    let folder = Folder::with(&[("lib/any.sld", &library), ("app/main.scm", user)]);
    let inlined = "(cond ((point? v) (width v)))";
    assert_ends(folder.run("lib app/main.scm").ok(), inlined);
    assert_ends(folder.run("app/main.scm --with lib").ok(), inlined);
    assert!(!folder.run("app/main.scm").ok().contains("point?"));
    folder.write("decase.toml", "sources = [\"lib\", \"app\"]");
    assert_ends(folder.run("app/main.scm").ok(), inlined);
}

#[test]
fn names_cross_under_their_renames_and_prefixes() {
    let library = format!("(define-library (geo) (export point point? (rename width x-of)) (begin {POINT}))");
    let user = "(import (scheme base) (prefix (geo) g:))\n(case* v ((g:point x) x))";
    let output = Folder::with(&[("geo.sld", &library), ("main.scm", user)]).run("main.scm --with .").ok();
    assert_ends(output, "(cond ((g:point? v) (g:x-of v)))");
}

#[test]
fn a_private_accessor_is_never_taken_for_the_importers_own() {
    let library = format!("(define-library (geo) (export point point?) (begin {POINT}))");
    let user = "(import (scheme base) (geo))\n(define (width p) 0)\n(case* v ((point x) x))";
    let folder = Folder::with(&[("geo.sld", &library), ("main.scm", user)]);
    folder.run("main.scm --with geo.sld").fails_with("main.scm:3:");
}

#[test]
fn a_matcher_with_private_parts_is_called() {
    let library = format!("(define-library (m) (export box) (begin (define box? pair?) (define unbox car) {BOX}))");
    let user = format!("(import (scheme base) (m))\n{USE}");
    let output = Folder::with(&[("m.sld", &library), ("main.scm", &user)]).run("main.scm --with m.sld").ok();
    assert!(output.contains("(box object") && !output.contains("unbox"), "{output}");
}

#[test]
fn a_followed_case_star_is_the_users_own_unless_it_is_pattern_case() {
    let own = "(define-syntax case* (sc-macro-transformer transform))";
    let main = "(load \"a.scm\")\n(case* v ((null) 1))";
    let folder = Folder::with(&[("a.scm", own), ("main.scm", main)]);
    assert_eq!(folder.run("main.scm").ok(), main);
    folder.write("a.scm", &format!("{own}{}", own.replace("case*", "define-algebraic-matcher")));
    assert_ends(folder.run("main.scm").ok(), "(cond ((null? v) 1))");
}

#[test]
fn no_followed_file_stops_the_run() {
    let names = ["missing", "broken", "huge", "circle", "pipe", "folder", "main", "good"];
    let main = names.map(|name| format!("(load \"{name}.scm\")")).concat() + USE;
    let folder = Folder::with(&[
        ("main.scm", &main),
        ("broken.scm", "(define (f"),
        ("circle.scm", "(load \"circle.scm\")(load \"main.scm\")"),
        ("good.scm", BOX),
    ]);
    let run = folder.shell("mkfifo pipe.scm; mkdir folder.scm; truncate -s 1G huge.scm; decase main.scm", "");
    assert_ends(run.ok(), INLINED);
}

#[test]
fn followed_files_go_into_the_depfile() {
    let main = format!("(load \"a.scm\")(load \"none.scm\")\n{USE}");
    let folder = Folder::with(&[("main.scm", &main), ("a.scm", "(load \"b.scm\")"), ("b.scm", BOX)]);
    folder.run("main.scm -o out.scm --depfile d --dep-target stamp").ok();
    assert_eq!(folder.read("d"), "stamp: main.scm a.scm b.scm\nmain.scm:\na.scm:\nb.scm:\n");
}

#[test]
fn a_syntax_error_in_one_source_does_not_spoil_the_outputs_that_learn_from_it() {
    let main = "(load \"m.scm\")(load \"user.scm\")";
    for mistake in [BOX.replace(')', ""), format!("\"{BOX}"), format!("#|{BOX}"), BOX.replace(')', "]")] {
        let files = [("src/main.scm", main), ("src/m.scm", BOX), ("src/user.scm", USE), ("src/apart.scm", "")];
        let folder = Folder::with(&files);
        folder.run("src -d out").ok();
        folder.write("src/m.scm", &mistake);
        folder.write("src/apart.scm", crate::ARROW);
        let run = folder.run("src -d out --prune");
        assert!(run.status == 2 && run.stderr.contains("because `src/m.scm` has a syntax error"), "{run:?}");
        assert_eq!([folder.read("out/user.scm"), folder.read("out/apart.scm")], [INLINED, crate::EXPANDED]);
        assert_eq!(folder.run("src --in-place").status, 2);
        assert_eq!(folder.read("src/user.scm"), USE);

        folder.write("src/m.scm", &BOX.replace("unbox", "open"));
        folder.run("src -d out").ok();
        assert_eq!(folder.read("out/user.scm"), INLINED.replace("unbox", "open"));
    }
}
