;; Templates of `syntax-rules` macros are rewritten.
;; needs: macros nesting

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define-syntax negate-unless-zero
  (syntax-rules ()
    ((_ key) (let ((%key key))
               (cond ((eqv? %key 0) 'zero)
                     (else (- %key)))))))

(define-syntax dispatch
  (syntax-rules ()
    ((_ x ((datum ...) receiver) ...)
     (let ((%key x))
       (cond ((memv %key '(datum ...)) (receiver %key)) ...
             (else (list %key)))))))

(define-syntax case-or-self
  (syntax-rules ()
    ((_ x clause ...) (let ((%key x))
                        (case %key
                          clause ...
                          (else (let ((k %key)) k)))))))

(define-syntax one-of?
  (syntax-rules ()
    ((_ x datum ...) (let ((%key x))
                       (cond ((memv %key '(datum ...)) (list %key))
                             (else #f))))))

(check 1 (negate-unless-zero (+ 1 2)) -3)
(check 2 (dispatch 2 ((1 2) -) ((3) +)) -2)
(check 3 (dispatch 9 ((1 2) -) ((3) +)) '(9))
(check 4 (case-or-self 1 ((1) 'one) ((2) 'two)) 'one)
(check 5 (case-or-self 3 ((1) 'one) ((2) 'two)) 3)
(check 6 (one-of? 'c a b c) '(c))
