;; Multiple values pass through.
;; needs: values

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(check 1 (call-with-values (lambda () (let ((n 3)) (values n (- n)))) list) '(3 -3))
(check 2 (call-with-values (lambda () (cond ((eqv? 3 3) (values))
                                            (else (- 3)))) list) '())
