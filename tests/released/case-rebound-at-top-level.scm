;; The file defines its own `memv`.
;; needs: redefine

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (memv x items) 'always)
(check 1 (cond ((or (eqv? 5 1) (eqv? 5 2)) 'wrong)
               (else (- 5))) -5)
(check 2 (memv 1 2) 'always)
