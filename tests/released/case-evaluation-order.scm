;; The key is evaluated once, and only the chosen receiver, after it.

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define trail '())
(define (note x) (set! trail (cons x trail)) x)
(define (notes) (let ((all (reverse trail))) (set! trail '()) all))

(let ((key (note 2)))
  (cond ((eqv? key 1) ((begin (note 'first) list) key))
        ((eqv? key 2) ((begin (note 'second) list) key))
        (else ((begin (note 'third) list) key))))
(check 1 (notes) '(2 second))
(check 2 (cond ((eqv? 1 1) (note 'a) (note 'b))
               (else (list 1))) 'b)
(check 3 (notes) '(a b))
(check 4 (let ((x 1)) (let ((key x))
                        (cond ((eqv? key 1) ((begin (set! x 2) list) key))))) '(1))

(define shared 1)
(define (spoil!) (set! shared 2) list)
(check 5 (let ((key shared)) ((spoil!) key)) '(1))
