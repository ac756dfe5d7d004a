;; With no comparison left in scope, an alias is bound outside.
;; needs: shadowing string-identity

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define f/outer-eqv? eqv?)
(define (f eqv? memv equal?)
  (cond ((or (f/outer-eqv? eqv? 1) (f/outer-eqv? eqv? 2)) (- eqv?))
        (else (list memv equal?))))

(check 1 (f 2 0 0) -2)
(check 2 (f 3 4 5) '(4 5))
(check 3 (let ((outer-eqv? eqv?)) (let ((eqv? 1) (memv 2) (equal? 3)) (cond ((outer-eqv? 'a 'a) (list 'a))))) '(a))
(check 4 (let ((outer-eqv? eqv?)) (let ((eqv? 1) (memv 2)) (let ((key (string #\a)))
                                                             (cond ((outer-eqv?
                                                                     key
                                                                     "a")
                                                                    (list key))
                                                                   (else
                                                                    'other))))) 'other)
