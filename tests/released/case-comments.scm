;; Comments stay beside what they describe.

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (describe token)
  (let ((key ; the keyword
             (car token))) ; the key
    (cond ;; Before the first clause.
          ((memv key
                 '(plus ; one datum
                   minus)) ; the arrow
           (list key)) ; the clause
          ((eqv? key 'end)
           ;; Before a body.
           'done)
          ;; After a body.
          (else ; the rest
           (let ((other key)) ; the formals
             (cons 'other other)))))
  ;; At the end.
  )

(check 1 (map describe '((plus) (end) (x))) '((plus) done (other . x)))
(check 2 (- 1) ; last
          -1)
