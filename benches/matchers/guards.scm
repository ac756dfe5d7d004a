;; Guards that call the user's procedures.
(define-case* work
  ((list 'add a b) :when (small? a) (+ a b))
  ((list 'sub a b) :when (small? a) (- a b))
  ((list 'mul a b) :when (small? b) (* a b))
  ((list 'neg a) :when (small? a) (- a))
  ((list 'max a b) :when (small? b) (max a b))
  (_ 0))

;;; By hand
(define (work x)
  (if (and (pair? x) (pair? (cdr x)))
      (let ((op (car x)) (a (cadr x)) (more (cddr x)))
        (cond ((null? more) (if (and (eq? op 'neg) (small? a)) (- a) 0))
              ((and (pair? more) (null? (cdr more)))
               (let ((b (car more)))
                 (cond ((and (eq? op 'add) (small? a)) (+ a b))
                       ((and (eq? op 'sub) (small? a)) (- a b))
                       ((and (eq? op 'mul) (small? b)) (* a b))
                       ((and (eq? op 'max) (small? b)) (max a b))
                       (else 0))))
              (else 0)))
      0))

;;; (ice-9 match)
(define (work x)
  (match x
    (('add (? small? a) b) (+ a b))
    (('sub (? small? a) b) (- a b))
    (('mul a (? small? b)) (* a b))
    (('neg (? small? a)) (- a))
    (('max a (? small? b)) (max a b))
    (_ 0)))

;;; racket/match
(define (work x)
  (match x
    ((list 'add a b) #:when (small? a) (+ a b))
    ((list 'sub a b) #:when (small? a) (- a b))
    ((list 'mul a b) #:when (small? b) (* a b))
    ((list 'neg a) #:when (small? a) (- a))
    ((list 'max a b) #:when (small? b) (max a b))
    (_ 0)))

;;; Driver
(define (small? n) (< n 10))
(define inputs '((add 1 2) (sub 20 1) (mul 3 4) (neg 5) (max 6 7) (mul 2 30) 9))
