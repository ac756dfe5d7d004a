//! Each dialect's ways to include a file, and the names that an included file sees.

use super::{CHEZ, CHICKEN, GAMBIT, GUILE, GUILE_R7RS, RACKET, Scenario};

pub const SCENARIOS: &[Scenario] = &[
    Scenario::new(
        "a_file_in_a_clause_may_define_use_or_assign_any_name",
        r#"
        --- define.inc
        (define z 2)
        --- use.inc
        x
        --- assign.inc
        (set! x 0)
        --- main.scm
        (define z 0)
        (define (defines x) (list (case* x ((null) (include "./define.inc") z) (_ 1)) z))
        (define (uses x) (case* (+ x 1) ((? odd? x) x) (_ (include "./use.inc"))))
        (define (case-uses x) (case (+ x 1) ((2) (include "./use.inc")) (else => (lambda (x) x))))
        (define (assigns x) (case* x (x (include "./assign.inc") x)) x)
        (display (list (defines '()) (uses 1) (case-uses 1) (assigns 1)))"#,
        &[(CHEZ, "((2 0) 1 1 1)"), (CHICKEN, "((2 0) 1 1 1)"), (GUILE, "((2 0) 1 1 1)")],
    ),
    Scenario::new(
        "a_body_has_its_librarys_definitions",
        r#"
        --- s.sld
        (define-library (s) (export f) (import (except (scheme base) memv))
        (begin (define (memv k l) #f)) (include "body.scm"))
        --- body.scm
        (define (f x) (case x ((1 2 3 4) => -) (else 0)))
        --- main.scm
        (import (only (scheme write) display) (s)) (display (f 1))"#,
        &[(GUILE_R7RS, "-1")],
    ),
    Scenario::new(
        "a_body_has_its_librarys_prefix",
        r#"
        --- s.sls
        (library (s) (export f) (import (prefix (chezscheme) c:)) (c:include "body.scm"))
        --- body.scm
        (c:define (f x) (c:case x ((1 2 3 4) c:=> c:-) (c:else 0)))
        --- main.scm
        (import (s)) (display (f 1))"#,
        &[(CHEZ, "-1")],
    ),
    Scenario::new(
        "a_body_has_its_librarys_renames",
        r#"
        --- s.sld
        (define-library (s) (export f) (import (rename (scheme base) (case choose) (set! becomes)))
        (include "body.scm"))
        --- body.scm
        (define (f x) (choose x ((1) => (begin (becomes x 2) -)) (else 0)))
        --- main.scm
        (import (only (scheme write) display) (s)) (display (f 1))"#,
        &[(GUILE_R7RS, "-1"), ("mit-scheme --quiet --no-init-file --load s.sld main.scm --eval (exit)", "-1")],
    ),
    Scenario::new(
        "a_body_has_its_librarys_imports_and_earlier_bodies",
        r#"
        --- geo.sld
        (define-library (geo) (export make-pt pt? pt-x) (import (scheme base))
        (begin (define-record-type pt (make-pt x) pt? (x pt-x))))
        --- s.sld
        (define-library (s) (export f) (import (scheme base) (prefix (geo) g:)) (include "own.scm" "body.scm"))
        --- own.scm
        (define (number x win lose) (win (- x)))
        --- body.scm
        (define (f x) (case* (g:make-pt x) ((g:make-pt (number n)) n)))
        --- main.scm
        (import (only (scheme write) display) (s)) (display (f 1))"#,
        &[(GUILE_R7RS, "-1")],
    ),
    Scenario::new(
        "a_body_of_two_libraries_suits_both",
        r#"
        --- a.sld
        (define-library (a) (export f) (import (except (scheme base) memv))
        (begin (define (memv k l) #f)) (include "body.scm"))
        --- b.sld
        (define-library (b) (export f) (import (except (scheme base) cond))
        (begin (define cond 0)) (include "body.scm"))
        --- body.scm
        (define (f x) (case x ((1 2 3 4) => -) (else 0)))
        --- main.scm
        (import (scheme write) (a) (prefix (b) b:)) (display (f 1)) (display (b:f 2))"#,
        &[(GUILE_R7RS, "-1-2")],
    ),
    Scenario::new(
        "a_file_included_in_a_procedure_sees_its_variables",
        r#"
        --- main.scm
        (define (f memv x) (include "body.scm")) (display (f 0 1))
        --- body.scm
        (case x ((1 2 3 4) => -) (else 0))"#,
        &[(CHEZ, "-1"), (GUILE, "-1")],
    ),
    Scenario::new(
        "what_a_procedure_includes_stays_in_it",
        r#"
        --- main.scm
        (define (f x) (include "own.scm") (case* x ((number n) n)))
        (display (list (f 1) (case* 1 ((number n) n))))
        --- own.scm
        (define (number x win lose) (win 'own))"#,
        &[(CHEZ, "(own 1)")],
    )
    .with_flags("--allow=hidden-matcher"),
    Scenario::new(
        "include_ci_teaches_folded_names",
        r#"
        --- s.sld
        (define-library (s) (export f) (import (scheme base)) (include-ci "old.scm")
        (begin (define (f x) (case* (make-pt x) ((pt x) (- x))))))
        --- old.scm
        (DEFINE-RECORD-TYPE PT (MAKE-PT X) PT? (X PT-X))
        --- main.scm
        (import (only (scheme write) display) (s)) (display (f 1))"#,
        &[("mit-scheme --quiet --no-init-file --load s.sld main.scm --eval (exit)", "-1")],
    ),
    Scenario::new(
        "include_ci_folds_the_forms_of_its_file",
        r#"
        --- s.sld
        (define-library (s) (export f) (import (scheme base)) (include-ci "old.scm"))
        --- old.scm
        (DEFINE (F X) (CASE* X ((NUMBER N) (- N))))
        --- main.scm
        (import (only (scheme write) display) (s)) (display (f 1))"#,
        &[("mit-scheme --quiet --no-init-file --load s.sld main.scm --eval (exit)", "-1")],
    )
    .ambiguous(),
    Scenario::new(
        "include_library_declarations_brings_exports",
        r#"
        --- s.sld
        (define-library (s) (import (scheme base)) (include-library-declarations "exports.scm")
        (begin (define-record-type pt (make-pt x) pt? (x pt-x))))
        --- exports.scm
        (export make-pt pt? pt-x)
        --- main.scm
        (import (scheme write) (s)) (display (case* (make-pt 1) ((make-pt x) x)))"#,
        &[(GUILE_R7RS, "1")],
    ),
    Scenario::new(
        "include_library_declarations_brings_imports",
        r#"
        --- s.sld
        (define-library (s) (export f) (include-library-declarations "imports.scm")
        (begin (define (f x) (case x ((1 2 3 4) => -) (else 0)))))
        --- imports.scm
        (import (only (scheme base) begin define let case else - quote if or eqv? =>))
        --- main.scm
        (import (only (scheme write) display) (s)) (display (f 1))"#,
        &[(GUILE_R7RS, "-1")],
    ),
    Scenario::new(
        "include_from_path",
        r#"
        --- main.scm
        (load "app/use.scm")
        --- app/use.scm
        (include-from-path "lib/r.scm") (display (case* (make-pt 1) ((make-pt x) x)))
        --- lib/r.scm
        (use-modules (srfi srfi-9)) (define-record-type pt (make-pt x) pt? (x pt-x))"#,
        &[(GUILE, "1")],
    ),
    Scenario::new(
        "include_relative",
        r#"
        --- main.scm
        (include "lib/all.scm") (display (case* (make-pt 1) ((make-pt x) x)))
        --- lib/all.scm
        (include-relative "r.scm")
        --- lib/r.scm
        (define-record-type pt (make-pt x) pt? (x pt-x))"#,
        &[(CHICKEN, "1")],
    ),
    Scenario::new(
        "gambits_own_include",
        r#"
        --- main.scm
        (##include "r.scm") (display (case* (make-pt 1) ((make-pt x) x)))
        --- r.scm
        (define-record-type pt (make-pt x) pt? (x pt-x))"#,
        &[(GAMBIT, "1")],
    ),
    Scenario::new(
        "rackets_include",
        r#"
        --- main.rkt
        #lang racket
        (include "r.scm") (include "use.scm")
        --- r.scm
        (struct pt (x))
        --- use.scm
        (display (case* (pt 1) ((pt x) x)))"#,
        &[(RACKET, "1")],
    ),
    Scenario::new(
        "a_local_record_around_the_include",
        r#"
        --- main.scm
        (define-record-type point (fields x y))
        (define (f) (define-record-type point (fields y x)) (include "b.scm"))
        (write (f))
        --- b.scm
        (case* (make-point 1 2) ((point a b) a))"#,
        &[(CHEZ, "1")],
    ),
    Scenario::new(
        "a_parameter_around_the_include_hides_a_matcher",
        r#"
        --- main.scm
        (define-algebraic-matcher m pair? car)
        (define (f m x) (include "b.scm"))
        (write (f (lambda (object win lose) (win 1)) '(2)))
        --- b.scm
        (case* x ((m a) a))"#,
        &[(CHEZ, "1"), (GUILE, "1")],
    ),
    Scenario::new(
        "a_parameter_around_the_include_hides_what_a_matcher_calls",
        r#"
        --- main.scm
        (define (first x) (car x))
        (define-algebraic-matcher m pair? first)
        (define (f first x) (include "b.scm"))
        (write (f cdr '(1 . 2)))
        --- b.scm
        (case* x ((m a) a))"#,
        &[(CHEZ, "1")],
    ),
    Scenario::new(
        "a_local_macro_around_the_include_quotes",
        r#"
        --- main.scm
        (define (f) (define-syntax q (syntax-rules () ((_ e) 'e))) (include "b.scm"))
        (write (car (f)))
        --- b.scm
        (q (case 1 ((1) => f))) ; keeps its arrow"#,
        &[(CHEZ, "case")],
    ),
    Scenario::new(
        "a_file_included_in_two_scopes",
        r#"
        --- main.scm
        (define (f x) (include "b.scm"))
        (define (g x memv) (include "b.scm"))
        (write (list (f 1) (g 2 0)))
        --- b.scm
        (case x ((1 2 3 4) => -) (else 0))"#,
        &[(CHEZ, "(-1 -2)")],
    ),
    Scenario::new(
        "a_chicken_module_whose_body_is_a_file",
        r#"
        --- main.scm
        (module u (memv) "u.scm")
        (import u)
        (write (case 2 ((1 2) => -) (else 'no)))
        --- u.scm
        (import (except scheme memv)) (define (memv a b) #f)"#,
        &[(CHICKEN, "-2")],
    ),
    Scenario::new(
        "an_importer_reads_a_body_under_its_librarys_prefix",
        r#"
        --- geo.sld
        (define-library (geo) (export point make point? px number)
        (import (prefix (scheme base) s:) (only (scheme base) begin include)) (include "body.scm"))
        --- body.scm
        (s:define-record-type point (make x) point? (x px))
        (s:define (number x win lose) (win 2))
        --- main.scm
        (import (scheme base) (scheme write) (geo)) (display (case* (make 7) ((point (number x)) x)))"#,
        &[(GUILE_R7RS, "2")],
    ),
    Scenario::new(
        "an_importer_sees_a_bodys_renamed_assignment",
        r#"
        --- geo.sld
        (define-library (geo) (export cell flip!) (import (rename (scheme base) (set! assign))) (include "body.scm"))
        --- body.scm
        (define-algebraic-matcher cell pair? car)
        (define (flip!) (assign cell (lambda (x win lose) (win (cdr x)))))
        --- main.scm
        (import (scheme base) (scheme write) (geo)) (flip!) (display (case* '(1 . 2) ((cell x) x)))"#,
        &[(GUILE_R7RS, "2")],
    ),
];
