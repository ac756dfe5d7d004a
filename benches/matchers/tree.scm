;; A walk over a tree.
(define (total tree)
  (case* tree
    ((pair head tail) (+ (total head) (total tail)))
    ((number n) n)
    (_ 0)))

;;; By hand
(define (total tree)
  (cond ((pair? tree) (+ (total (car tree)) (total (cdr tree))))
        ((number? tree) tree)
        (else 0)))

;;; (ice-9 match)
(define (total tree)
  (match tree
    ((head . tail) (+ (total head) (total tail)))
    ((? number? n) n)
    (_ 0)))

;;; racket/match
(define (total tree)
  (match tree
    ((cons head tail) (+ (total head) (total tail)))
    ((? number? n) n)
    (_ 0)))

;;; Driver
(define (grow depth)
  (if (= depth 0)
      (list 1 'leaf "text" (cons 2 3))
      (list (grow (- depth 1)) depth (grow (- depth 1)) '() #\x)))

(define tree (grow 6))
(define (work input) (total tree))
(define inputs '(once))
