;; R6RS libraries: one imports no `memv`, the other uses a prefix.
;; needs: r6rs

(library (signs)
  (export sign)
  (import (rnrs base))
  (define (sign x)
    (cond ((or (eqv? x 0) (eqv? x 1)) (list x))
          (else (- x)))))

(library (prefixed)
  (export prefixed-sign)
  (import (prefix (rnrs) s:))
  (s:define (prefixed-sign x)
    (s:cond ((s:memv x (s:quote (0 1))) (s:list x))
            (s:else (s:- x)))))

(import (signs))
(import (prefixed))

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(check 1 (map sign '(1 5)) '((1) -5))
(check 2 (map prefixed-sign '(1 5)) '((1) -5))
