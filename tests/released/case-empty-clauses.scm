;; Empty bodies and a `case` with no clauses.

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define trail '())
(define (note x) (set! trail (cons x trail)) x)
(define (notes) (let ((all (reverse trail))) (set! trail '()) all))

(begin (note 1) (cond (#f #f)))
(begin (note 2) (cond (#f #f)))
(cond ((eqv? (note 3) 3) (cond (#f #f)))
      (else (note 'fell-through)))
(check 1 (notes) '(1 2 3))
(check 2 (cond ((eqv? 4 3) (cond (#f #f)))
               (else (- 4))) -4)
(check 3 (equal? (list (cond ((memv 3 '(3 4)) (cond (#f #f))))) '((3 4))) #f)
