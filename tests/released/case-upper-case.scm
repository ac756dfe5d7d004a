;; Source written for a host that folds case.
;; needs: folds
;; flags: --fold-case

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(CHECK 1 (cond ((memv 'B '(a b)) (LIST 'B))
               (else 0)) '(b))
(CHECK 2 (LET ((KEY 10) (MEMV 1)) (cond ((or (eqv? 1 5) (eqv? 1 6)) 0)
                                        (else (let ((N 1)) (+ N KEY MEMV))))) 12)
