//! `--match` and `--portable`: what they leave alone, and what they say.

use decase::{Layout, Options};

use crate::reported;
use crate::support::expanded;

fn matching() -> Options {
    Options::new().rewrite_match(true)
}

fn portable() -> Options {
    Options::new().portable(true)
}

fn codes(source: &str, options: &Options) -> Vec<String> {
    reported(source, options).iter().map(|found| found.rsplit([' ', ':']).next().unwrap().to_owned()).collect()
}

#[test]
fn without_the_options_nothing_changes() {
    let source = "(import (scheme base)) #|a|# (when #true [match x ((a) a)] (case-lambda))";
    assert_eq!(expanded(source, &Options::new().deny_warnings(true)), source);
}

#[test]
fn another_match_is_never_touched() {
    for prelude in [
        "#lang racket/base\n",
        "(require racket/match)",
        "(define-syntax match (syntax-rules () ((_ . all) 0)))",
        "(define-macro (match . all) 0)",
        "; decase: skip\n",
    ] {
        let source = format!("{prelude}(match x ((list a) a))");
        assert_eq!(expanded(&source, &matching().deny_warnings(true)), source);
    }
    for source in
        ["(module m racket (match x ((list a) a)))", "(lambda (match) (match x (a)))", "(my-let ((match (f x))) 0)"]
    {
        assert_eq!(expanded(source, &matching().deny_warnings(true)), source);
    }
}

#[test]
fn what_cannot_be_compiled_is_an_error_unless_a_match_is_imported() {
    for (form, code) in [
        ("(match x (($ unseen a) a))", "malformed-pattern"),
        ("(define-syntax m (syntax-rules () ((_ p) (match x (p 1)))))", "hidden-shape"),
        ("(define-syntax m (syntax-rules () ((_ (p e) ...) (match-let ((p e) ...) 1))))", "hidden-shape"),
        ("(match x ((a ... b ...) a))", "malformed-pattern"),
        ("(match x ((a ... . b) a))", "malformed-pattern"),
        ("(match x ((... a) a))", "malformed-pattern"),
        ("(match x ((a =.. n) a))", "malformed-pattern"),
        ("(match x ((add ,a) a))", "malformed-pattern"),
        ("(match x ((or (a) ()) 1))", "malformed-pattern"),
        ("(match x ((? 5) 1))", "malformed-pattern"),
        ("(match x ((= car) 1))", "malformed-pattern"),
        ("(match (f) ((set! s) 1))", "malformed-pattern"),
        ("(match x (a #:when (f a) 1))", "malformed-form"),
        ("(match x (a => f))", "malformed-form"),
        ("(match x (a))", "malformed-form"),
        ("(define y (match x))", "malformed-form"),
        ("(match-let (a) 1)", "malformed-form"),
        ("(define-record-type p (m a) p? (a a)) (match x (($ p b c) 1))", "wrong-part-count"),
        ("(define-record-type p (m a) p? (a a)) (match x ((@ p (b c)) 1))", "malformed-pattern"),
    ] {
        assert_eq!(codes(form, &matching()), [code], "{form}");
        for import in ["(use-modules (ice-9 match))", "(import (chibi match))", "(import matchable)"] {
            let source = format!("{import} {form}");
            assert_eq!(codes(&source, &matching()), ["match-left"], "{source}");
            assert_eq!(expanded(&source, &matching()), source);
        }
    }
}

#[test]
fn guile_keeps_a_variable_that_is_repeated_across_a_repetition() {
    let found = |pattern| codes(&format!("(use-modules (ice-9 match)) (match x ({pattern} a))"), &matching());
    assert_eq!([found("(a (a ...))"), found("((a *** 1) a)")], [["match-left"]; 2]);
    assert_eq!(found("((a a) ...)"), [""; 0]);
}

#[test]
fn a_pattern_in_rackets_style_gets_a_warning() {
    assert_eq!(
        codes("(match x ((list a b) a) ((cons a b) a))", &matching()),
        ["suspect-variable", "unreachable-clause", "suspect-variable"]
    );
}

#[test]
fn a_match_keeps_its_comments_and_lines() {
    let source = "(match (f) ; subject\n  ;; first\n  ((a ; one\n    b)\n   (g a))\n  (_ (=> k)\n   (h k)))\n(end)";
    let kept = expanded(source, &matching().layout(Layout::KeepLines));
    let line_of = |text: &str, part| text.lines().position(|line| line.contains(part));
    for part in ["; subject", ";; first", "; one", "(g ", "(h k)", "(end)"] {
        assert_eq!(line_of(&kept, part), line_of(source, part), "{part} in {kept}");
        assert!(expanded(source, &matching()).contains(part), "{part}");
    }
}

#[test]
fn notation_keeps_its_lines() {
    for (source, wanted) in [
        ("\u{feff}#!r6rs\n[a]\n", ";; #!r6rs\n(a)\n"),
        ("(a #|x|# b) ; y\n", "(a b) ; x ; y\n"),
        ("(a #;(x\r\n      y) b)\r\n", "(a ; (x\r\n      b) ; y)\r\n"),
        ("  #| x\n   y |#\n(a)", "  ;; x\n  ;; y\n(a)"),
        ("(f \"a\\\n    b\")\n(g)", "(f \"ab\")\n\n(g)"),
        ("(f \"a\\\n    b\" c)", "(f \"ab\"\n    c)"),
        ("(import (scheme base) ; why\n        (scheme write))\n(a)", "; why\n\n(a)"),
        ("(a #\\tab #|x|#\n)", "(a #\\\t ; x\n)"),
        ("; decase: skip\n[when #true #|x|# 1]", "; decase: skip\n[when #true #|x|# 1]"),
    ] {
        assert_eq!(expanded(source, &portable().deny_warnings(true)), wanted);
    }
    let utf_16: Vec<u8> = "\u{feff}[a]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(decase::expand(&utf_16, &portable()).unwrap().as_bytes(), b"(a)");
}

#[test]
fn what_is_left_gets_one_warning_for_each_name() {
    for (source, count) in [
        ("(vector-map f (vector-map g x)) (map vector-map x)", 1),
        ("(define (vector-map f x) 0) (vector-map f x) '(string-map) (lambda (exact) exact)", 0),
        ("(cond-expand (a (define (square x) 0))) (square 2)", 1),
        ("(define-record-type p (m) p?) (guard (e) (parameterize () 1))", 3),
        ("(define-library (a) (export))", 1),
        ("(import (scheme base)) (import (mine))", 1),
        ("(import (only (scheme base) car))", 1),
        ("'(|a b| |c d| #u8(1) #0=(a . #0#))", 3),
        ("(use-modules (a))\n(f \"\\x41;\")", 2),
        ("(define-syntax m (syntax-rules () ((_ . all) (when . all))))", 1),
    ] {
        assert_eq!(codes(source, &portable()), vec!["not-portable"; count], "{source}");
        assert_eq!(expanded(source, &portable()), source);
    }
    let large = "(define (f x) (when x (exact x)))\n".repeat(10_000);
    assert_eq!(codes(&large, &portable().threads(4)), ["not-portable"]);
}

#[test]
fn reformatting_follows_the_usual_style() {
    let source = r#";;; Title

;; A paragraph.

(define-syntax-rule (for-range (name end) body ...)
  (do ((name 0 (+ name 1)))
      ((= name end))
    body ...))

(export first-long-name second-long-name third-long-name fourth-long-name
        fifth-long-name)

(for-range (i 10)
  (display i)
  (catch 'key
    (lambda () (risky i))
    (lambda args #f)))

(register-handler-for-events
 'a-rather-long-event-name
 (lambda (event)
   (handle-the-event event)))
"#;
    let squeezed = source.replace("\n  ", " ").replace("\n ", " ");
    assert_eq!(expanded(&squeezed, &Options::new().layout(Layout::Reformat)), source);
}
