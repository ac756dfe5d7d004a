;; The user binds names that generated code would like to use.
;; needs: shadowing

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(check 1 (let ((key 10)) (let ((n 1)) (+ n key))) 11)
(check 2 (let ((key 1) (key1 2) (key-1 3) (key.1 4)) (cond ((eqv? 0 0)
                                                            (list key key1 key-1
                                                                  key.1))
                                                           (else (- 0)))) '(1 2 3 4))
(check 3 (let ((memv 1) (eqv? 2)) (cond ((or (equal? 3 2) (equal? 3 3))
                                         (let ((n 3)) (+ n memv eqv?))))) 6)

(define (as-parameter memv) (cond ((or (eqv? 'b 'a) (eqv? 'b 'b)) (memv 'b))
                                  (else 'missed)))
(check 4 (as-parameter list) '(b))

(define (defined-later)
  (define (go) (cond ((or (eqv? 5 1) (eqv? 5 2)) 'wrong)
                     (else (- 5))))
  (define (memv . ignored) #t)
  (go))
(check 5 (defined-later) -5)
(check 6 (do ((eqv? 0 (+ eqv? 1))) ((= eqv? 2) (cond ((memv eqv? '(2))
                                                      (- eqv?))))) -2)
(check 7 (let memv ((n 1)) (cond ((or (eqv? n 1) (eqv? n 2)) (memv 3))
                                 (else (list n)))) '(3))
