;; The file redefines every comparison, some of them after their use.
;; needs: redefine shadowing

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (small? n) (cond ((or (equal? n 1) (equal? n 2)) (number? n))
                         (else #f)))
(define (one? n) (cond ((equal? n 1) (number? n))
                       (else #f)))

(define (memv x items) 'always)
(define (eqv? a b) 'always)

(check 1 (map small? '(2 3)) '(#t #f))
(check 2 (map one? '(1 2)) '(#t #f))
(check 3 (eqv? 1 2) 'always)
