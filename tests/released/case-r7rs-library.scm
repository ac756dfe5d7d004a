;; An R7RS library.
;; needs: r7rs

(define-library (signs)
  (export sign)
  (import (scheme base))
  (begin
    (define (sign x)
      (cond ((memv x '(0 1)) (list x))
            (else (- x))))))

(import (scheme base) (scheme write) (signs))

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(check 1 (sign 1) '(1))
(check 2 (sign 5) -5)
