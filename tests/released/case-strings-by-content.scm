;; With `--compare equal` it does.
;; needs: vectors
;; flags: --compare equal

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(check 1 (let ((key (string #\k)))
           (cond ((member key '("j" "k")) (list key))
                 (else 'no))) '("k"))
(check 2 (let ((key (list 1 2)))
           (cond ((equal? key '(1 2)) (length key))
                 (else 'no))) 2)
