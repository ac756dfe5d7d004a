//! The code for patterns has nothing in it that a person would not write, and stays on the page.

use decase::{Options, Style};

use crate::expand;
use crate::support::expanded;

fn with_match(source: &str) -> String {
    expanded(source, &Options::new().rewrite_match(true))
}

fn on_one_line(code: &str) -> String {
    code.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn widest_line(code: &str) -> usize {
    code.lines().map(str::len).max().unwrap()
}

#[test]
fn nothing_is_bound_that_is_not_used() {
    assert_eq!(expand("(case* (f) (_ 1))"), "(begin (f) 1)");
    assert_eq!(expand("(case* (f) (unused 1))"), "(begin (f) 1)");
    assert_eq!(
        on_one_line(&expand("(lambda (y) (case* (list (f) y) ((list _ ()) 1) (_ 2)))")),
        "(lambda (y) (begin (f) (if (null? y) 1 2)))"
    );
    assert_eq!(with_match("(match x ((a . _) (=> fail) a) (_ 0))"), "(if (pair? x) (car x) 0)");
    assert!(!expand("(case* x ((list (not _) ...) 1))").contains("(item "));
}

#[test]
fn no_let_only_renames() {
    assert_eq!(expand("(case* (f) (() 0) (n (g n n)))"), "(let ((n (f))) (if (null? n) 0 (g n n)))");
    assert_eq!(
        on_one_line(&with_match("(lambda (x) (match x (() (=> fail) (g fail)) (_ (h))))")),
        "(lambda (x) (let ((fail (lambda () (h)))) (if (null? x) (g fail) (fail))))"
    );
}

#[test]
fn a_variable_that_stands_for_the_subject_holds_it() {
    for (source, code) in [
        ("(case* (f) ((number n) (write n) n) (_ 0))", "(let ((n (f))) (cond ((number? n) (write n) n) (else 0)))"),
        (
            "(lambda-case* ((number v) (write v) 1) ((symbol v) (write v) 2))",
            "(lambda (v) (cond ((number? v) (write v) 1) ((symbol? v) (write v) 2)))",
        ),
        ("(lambda (n) (case* n (0 1) (n (display n) n)))", "(lambda (n) (cond ((eqv? n 0) 1) (else (display n) n)))"),
        (
            "(lambda (a b) (case* (list a b) ((list () b) (display b) b)))",
            "(lambda (a b) (cond ((null? a) (display b) b)))",
        ),
    ] {
        assert_eq!(on_one_line(&expand(source)), code);
    }
    for source in ["(match-let ((a (f)) (b (g))) (h a b))", "(match-let go ((x x) (n 0)) (go n x))"] {
        assert_eq!(on_one_line(&with_match(source)), source.replace("match-", ""));
    }
    // Here `other` would be a poor name for a pair.
    assert!(expand("(lambda-case* ((pair a _) a) (other other))").starts_with("(lambda (object)"));
}

#[test]
fn the_subject_keeps_its_name_unless_that_is_hidden_too_soon() {
    assert!(!expand("(lambda (x) (case* x ((list (pair x _) ...) (g x)) (_ 0)))").contains("object"));
    assert!(expand("(lambda (x) (case* x ((pair x _) :when (g x) x) (_ 0)))").contains("(object x)"));
}

#[test]
fn a_pure_lambda_is_one_more_test() {
    let code = expand("(case* x ((pair (? (lambda (n) (< n 9))) d) d) ((pair (? (lambda (n) (> n 20))) _) 1) (_ (h)))");
    assert!(code.contains("(< (car x) 9)") && !code.contains("(let"), "{code}");
}

#[test]
fn a_segment_is_copied_once() {
    assert_eq!(expand("(case* x ((list (? good?) rest ...) (f rest)))").matches("(reverse").count(), 2);
}

#[test]
fn a_name_that_an_earlier_clause_needs_is_not_bound_around_it() {
    assert!(expand("(case* (f) (() n) (n (g n)))").starts_with("(let ((object (f)))"));
    assert!(with_match("(lambda (x) (match x ((? fail) (=> fail) (g fail)) (_ (h))))").contains("(next"));
}

#[test]
fn an_or_that_binds_makes_no_procedure() {
    for pattern in ["(or (pair 0 a) (pair a 0))", "(or (list 'x 1 2 a) (list 'y (list 1 2 a)) (vector 3 a 4))"] {
        let code = expand(&format!("(case* x ({pattern} a) ((null) (g)) (_ (h)))"));
        assert!(!code.contains("lambda") && !code.contains("retry"), "{code}");
    }
}

#[test]
fn a_segment_that_is_tested_and_kept_takes_one_loop() {
    let code = expand("(case* x ((list (number numbers) ...) numbers) (_ 0))");
    assert_eq!((code.matches("(let loop").count(), code.matches("(reverse").count()), (1, 1), "{code}");
}

#[test]
fn only_guards_share_a_retry_loop() {
    let form = |clause: &str| {
        let clauses: String = (0..6).map(|n| clause.replace('N', &n.to_string())).collect();
        expand(&format!("(case* x {clauses} (_ (h)))"))
    };
    assert!(form("((pair a _) :when (okN? a) (f a))").contains("retry"));
    assert!(!form("((mN a) (f a))").contains("retry"));
    assert!(!form("((list 'tN (or (list a 1 2 3) (vector 1 2 a)) ...) (f a))").contains("retry"));
}

#[test]
fn clauses_of_one_shape_test_it_once() {
    let clauses = "((list 'add a b) (f a b)) ((list 'sub a b) (g a b)) ((list 'mul a b) (h a b))";
    for last in ["0", "(complain x)"] {
        let code = expand(&format!("(case* x {clauses} (_ {last}))"));
        assert_eq!((code.matches("(pair? ").count(), code.matches("(null? ").count()), (3, 1), "{code}");
        assert!(!code.contains("lambda"), "{code}");
    }
}

#[test]
fn a_procedure_that_only_calls_itself_needs_no_variables() {
    let size = |leaf: &str| {
        on_one_line(&expand(&format!("(define-case* size ((pair a d) (+ (size a) (size d))) (_ {leaf}))")))
    };
    assert!(size("1").contains("(+ (size (car object)) (size (cdr object)))"), "{}", size("1"));
    assert!(size("(count!)").contains("(+ (size a) (size d))"), "{}", size("(count!)"));
}

#[test]
fn arguments_are_known_to_be_a_list() {
    let clauses = "(() 0) ((list a) a) ((list a b) b) (_ (g))";
    assert!(!expand(&format!("(define (f . xs) (case* xs {clauses}))")).contains("pair?"));
    assert!(!expand(&format!("(lambda xs (case* xs {clauses}))")).contains("pair?"));
    for other in
        ["(define (f xs) FORM)", "(define (f . xs) (spoil! xs) FORM)", "(define (f xs . ys) FORM)", "(define xs FORM)"]
    {
        assert!(expand(&other.replace("FORM", &format!("(case* xs {clauses})"))).contains("pair?"), "{other}");
    }
}

#[test]
fn a_last_clause_on_arguments_that_is_there_in_case_draws_no_warning() {
    let source = "(define (f . xs) (case* xs (() 0) ((pair a _) a) (_ (g))))";
    assert!(expanded(source, &Options::new().deny_warnings(true)).contains("(else (g))"));
}

#[test]
fn branches_that_differ_in_a_tag_are_one() {
    let code = expand("(case* x ((or (list 'if a b) (list 'when a b) (list 'cond (list a b))) (f a b)) (_ 0))");
    assert!(code.contains("'(if when)") && !code.contains("found"), "{code}");
}

#[test]
fn under_style_case_the_host_chooses_among_tags() {
    let source = "(case* x ((pair 'a _) 1) ((pair (or 'b 'c) _) 2) ((pair 'd _) 3) (_ (g)))";
    assert_eq!(
        on_one_line(&expanded(source, &Options::new().style(Style::Case))),
        "(case (and (pair? x) (car x)) ((a) 1) ((b c) 2) ((d) 3) (else (g)))"
    );
}

#[test]
fn a_comment_before_the_first_clause_stays_above_it() {
    let code = expand("(case* x\n  ;; none\n  ((null) 0)\n  ((pair _ _) 1))");
    assert_eq!(code, "(cond\n ;; none\n ((null? x) 0)\n ((pair? x) 1))");
}

#[test]
fn long_and_deep_patterns_stay_on_the_page() {
    let each = |text: &str| (0..25).map(|n| text.replace('N', &n.to_string())).collect::<String>();
    let patterns = [
        format!("(list {})", each("(list 'a (list 'b (list 'c (list vN _)))) ")),
        format!("(list {} . rest)", each("(vector (pair (list (list vN)) _)) ")),
        format!("{}_{}", each("(pair vN (pair 1 "), "))".repeat(25)),
        format!("{}_{}", "(pair (vector ".repeat(25), each(") vN)")),
    ];
    for pattern in patterns {
        for later in ["", "(_ 0)", "((null) 1) (_ (g))"] {
            let code = expand(&format!("(define (f x)\n  (case* x ({pattern} (g {})) {later}))", each("vN ")));
            assert!(widest_line(&code) <= 100, "{code}");
        }
    }
}

#[test]
fn deeply_nested_forms_stay_on_the_page() {
    let form = (0..7).fold("(finish x)".to_owned(), |inner, n| {
        format!("(case* (step x)\n((pair a{n} x)\n(continue a{n}\n{inner}))\n((null) {n})\n(_ (complain x)))")
    });
    assert!(widest_line(&expand(&form)) <= 100, "{}", expand(&form));
}

#[test]
fn a_procedure_is_not_pure_if_a_procedural_macro_could_replace_it() {
    let program = "(define (p x) (car x))\n(define-case* f ((pair a d) (list (p d) a)))\n";
    assert!(
        expand(&format!("{program}(define-macro (twice e) `(begin ,e ,e))")).contains("(list (p (cdr object)) (car")
    );
    for unseen in [
        "(define-macro (replace! n) `(set! ,n g))",
        "(define-macro (replace! n) (list 'set! n 'g))",
        "(defmacro replace! (n) `(define ,n g))",
        "(define-syntax replace! (lambda (s) (syntax-case s () ((_ n) (ok? s) #`(set! n #,(g))))))",
    ] {
        let code = expand(&format!("{program}{unseen}\n(replace! p)"));
        assert!(code.contains("(list (p d) a)"), "{code}");
    }
}
