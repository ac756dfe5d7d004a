//! What `--target` leaves, changes and warns of. `tests/hosts/targets.rs` runs the results.

use decase::{Code, Options};

fn fitted(source: &str, hosts: &str) -> (String, Vec<String>) {
    let expansion = decase::expand(source, &hosts.split(',').fold(Options::new(), Options::target)).unwrap();
    assert!(expansion.warnings().iter().all(|warning| warning.code == Code::NotOnTarget));
    let warnings = expansion.warnings().iter().map(|it| format!("{}: {}", it.location.line, it.message)).collect();
    (expansion.as_str().unwrap().to_owned(), warnings)
}

#[test]
fn what_the_host_has_is_left_alone() {
    for (host, source) in [
        (
            "guile",
            "(import (scheme base))\n(define-record-type p (p x) p? (x px))\n[guard (e (#t #true)) #;1 (square 2)]",
        ),
        ("guile", "(use-modules (srfi srfi-9) (srfi srfi-11) (ice-9 match))\n(let-values (((a) 1)) (match a (b b)))"),
        ("guile", "(define-syntax none (lambda (form) #'()))"),
        ("chez", "(with-syntax (((a ...) b)) #'(#(a ...) c))"),
        ("guile", "(cond-expand (chibi (bytevector 1)) (guile 1))"),
        ("guile", "(define-library (a) (export b) (import (scheme base)) (begin (define b (square 2))))"),
        ("chez", "(import (rnrs))\n(define-record-type p (fields x))\n(error 'who \"text\")"),
        ("racket", "(let-values ([(a b) (values 1 2)]) (when a #(1)))"),
        ("racket", "#lang racket\n(define (f) (vector-map - #(1)))"),
        ("scm", "(define Foo '(Done #\\  #\\Space))\n(sort foo string<?)\n(display \"a\\\nb\")"),
        ("scheme48", "(define (f) (define a 1) (define (g) a) (display 1) (define-tables 2))"),
        ("chez", "(define (square x) x)\n(square '(vector-append #(1)))\n; decase: skip\n(digit-value #(1))"),
    ] {
        assert_eq!(fitted(source, host), (source.to_owned(), Vec::new()), "{host}");
    }
}

#[test]
fn shapes_are_rewritten_in_place() {
    for (host, source, wanted) in [
        ("racket", "(if a b)", "(if a b (cond (#f #f)))"),
        ("scm", "(define x)", "(define x #f)"),
        ("chez", "(list () #(1) '(#(2)) (unknown ()))", "(list '() '#(1) '(#(2)) (unknown ()))"),
        ("scheme48", "(define (->a b) '(b))", "(define (decase:->a b) '(b))"),
        ("scm", "(lambda (N n) (list N n 'N))", "(lambda (^N n) (list ^N n 'N))"),
        ("plt-r5rs", "(import (scheme base))\n'Name", "'|Name|"),
        ("scm", "(use-modules (srfi srfi-9))\n1", "1"),
        ("scm", "(require-extension (srfi 9))\n(use srfi-11)\n1", "1"),
        ("chicken", "(import (scheme base)\n  (chicken io) (scheme write))", "(import\n  (chicken io))"),
        ("chez", "(cond-expand (chez 1 2) (else 3))", "1 2"),
        ("chez", "(list (cond-expand (scm 0) (chez 1 2)))", "(list (begin 1 2))"),
        ("chicken", "(cond-expand (unix 1) (r7rs 2))", "(cond-expand (unix 1) ((and) 2))"),
        ("scm", "(syntax-rules d () ((_ _ a d) (a d)))", "(syntax-rules () ((_ decase:_1 a ...) (a ...)))"),
    ] {
        assert_eq!(fitted(source, host), (wanted.to_owned(), Vec::new()), "{host}");
    }
}

#[test]
fn a_warning_is_given_once_and_names_the_hosts_and_the_line_of_the_source() {
    for (hosts, source, wanted) in [
        ("chez,elk", "1\n(+ +inf.0\n-inf.0)", "2: an infinity or a NaN is lacking on elk"),
        ("scm", "(case 1\n((1) => f) (else 0))\n(when 1\n(bytevector 1))", "4: R7RS's `bytevector` is lacking on scm"),
        ("scm", "(cond-expand\n(chez 1)\n(else '|a b|))", "3: a symbol with bars or escapes is lacking on scm"),
        ("scm", "(syntax-rules () ((_ a ... z) z))", "1: a pattern after an ellipsis is lacking on scm"),
        ("elk", "(define-syntax m (syntax-rules ()))", "1: `syntax-rules` is lacking on elk"),
        ("chez,scm", "(cond-expand (chez 1) (else 2))", "1: the targets need different clauses"),
        ("chez", "(import (scheme base) (srfi 1))", "1: the library `(srfi 1)` is lacking on chez"),
        ("scm", "(define-library (a) (begin (bytevector 1)))", "1: `define-library` is lacking on scm"),
        ("scm", "(parameterize ((current-output-port p)) 1)", "1: `parameterize` of a port is lacking on scm"),
        ("scm", "(let ((lambda 1)) (guard (e) 1))", "1: decase cannot rewrite this `guard` for scm"),
        ("racket", "(set-car! a 1)", "1: R7RS's `set-car!` is lacking on racket"),
        (
            "chez",
            "(define-syntax t (syntax-rules () ((_ e) (list 'e e))))\n(t (square 1))",
            "2: the macro `t` also quotes",
        ),
    ] {
        let warnings = fitted(source, hosts).1;
        assert!(warnings.len() == 1 && warnings[0].starts_with(wanted), "{source}: {warnings:?}");
    }
}

#[test]
fn an_unknown_host_is_an_error() {
    let error = decase::expand("1", &Options::new().target("chz")).unwrap_err();
    assert_eq!(error.diagnostics()[0].help, "the nearest name is `chez`");
}

#[test]
fn a_match_import_that_the_target_lacks_is_dropped() {
    let source = "(use-modules (ice-9 match))\n(match x (_ 1))";
    for (host, is_kept) in [("guile", true), ("chez", false)] {
        let options = Options::new().rewrite_match(true).target(host).deny_warnings(true);
        assert_eq!(decase::expand(source, &options).unwrap().as_str().unwrap().contains("ice-9"), is_kept);
    }
}

#[test]
fn what_is_supplied_stays_on_the_page() {
    let source = "(define-record-type rectangle (make-rectangle width height) rectangle?\n\
                  (width rectangle-width) (height rectangle-height set-rectangle-height!))\n\
                  (guard (e (#t e))\n(raise (make-parameter (vector-map + '#(1)))))\n";
    for host in ["scm", "chez", "chicken", "gambit", "scheme9"] {
        let (code, _) = fitted(source, host);
        assert!(code.contains("(define (decase:") && code.lines().all(|line| line.len() <= 100), "{code}");
    }
}
