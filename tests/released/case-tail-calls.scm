;; Receivers and bodies are called in tail position.

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (count-down n)
  (cond ((eqv? n 0) 'done)
        ((memv n '(1 2 3)) (count-down (- n 1)))
        (else (step n))))

(define (step n) (count-down (- n 1)))

(check 1 (count-down 30000) 'done)
