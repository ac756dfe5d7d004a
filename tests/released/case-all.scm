;; With --all, plain R5RS forms become `cond` too.
;; flags: --all

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (size n)
  (let ((key (* n 2)))
    (cond ((eqv? key 0) 'none) ; nothing
          ;; A few.
          ((memv key '(2 4 6)) 'few)
          (else 'many))))

(check 1 (map size '(0 2 9)) '(none few many))
(check 2 (cond ((memv (car '(b)) '(a b)) 1 2)) 2)
(check 3 3 3)
(check 4 (let ((x 1)) (cond ((eqv? x 1) (set! x 2) x)
                            ((eqv? x 2) 'again))) 2)
