;; Numbers are compared by `eqv?` and never re-spelled.
;; needs: tower

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (f x)
  (cond ((memv x '(1/2 2.5)) (- x))
        ((eqv? x 100000000000000000001) (list x))
        ((memv x '(#xFF 2)) 'exact)
        (else 'other)))

(check 1 (f (/ 1 2)) -1/2)
(check 2 (f (/ 5. 2)) -2.5)
(check 3 (f (+ 1 (* 10000000000 10000000000))) '(100000000000000000001))
(check 4 (f 255) 'exact)
(check 5 (f 2.0) 'other)
