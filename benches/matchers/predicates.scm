;; The user's predicates inside patterns, as in a simplifier.
(define-case* work
  (`(+ ,(? nothing?) ,x) x)
  (`(* ,(? nothing?) ,_) 0)
  (`(* ,(? unit?) ,x) x)
  (`(- (- ,x)) x)
  (`(,(symbol operator) . ,_) operator)
  (other other))

;;; By hand
(define (work e)
  (define (binary? e) (and (pair? (cdr e)) (pair? (cddr e)) (null? (cdr (cddr e)))))
  (define (negation? e) (and (pair? e) (eq? (car e) '-) (pair? (cdr e)) (null? (cddr e))))
  (cond ((not (pair? e)) e)
        ((and (eq? (car e) '+) (binary? e) (nothing? (cadr e))) (car (cddr e)))
        ((and (eq? (car e) '*) (binary? e) (nothing? (cadr e))) 0)
        ((and (eq? (car e) '*) (binary? e) (unit? (cadr e))) (car (cddr e)))
        ((and (negation? e) (negation? (cadr e))) (cadr (cadr e)))
        ((symbol? (car e)) (car e))
        (else e)))

;;; (ice-9 match)
(define (work e)
  (match e
    (('+ (? nothing?) x) x)
    (('* (? nothing?) _) 0)
    (('* (? unit?) x) x)
    (('- ('- x)) x)
    (((? symbol? operator) . _) operator)
    (other other)))

;;; racket/match
(define (work e)
  (match e
    (`(+ ,(? nothing?) ,x) x)
    (`(* ,(? nothing?) ,_) 0)
    (`(* ,(? unit?) ,x) x)
    (`(- (- ,x)) x)
    (`(,(? symbol? operator) . ,_) operator)
    (other other)))

;;; Driver
(define (nothing? x) (and (number? x) (= x 0)))
(define (unit? x) (and (number? x) (= x 1)))
(define inputs '((+ 0 a) (* 0 b) (* 1 c) (* 2 d) (- (- e)) (f g) 7 ((h))))
