;; By default a string datum does not match an equal string.
;; needs: string-identity

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(check 1 (let ((key (string #\k)))
           (cond ((eqv? key "k") (list key))
                 (else 'no))) 'no)
