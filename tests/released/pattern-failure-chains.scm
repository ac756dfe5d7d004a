;; Many clauses that can fail late stay near the margin.

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (multiple-of k)
  (lambda (n win lose)
    (if (and (number? n) (= 0 (remainder n k))) (win (quotient n k)) (lose))))
(define halves (multiple-of 2))
(define thirds (multiple-of 3))
(define fifths (multiple-of 5))

(define (factor object)
  (letrec ((try-1
            (lambda ()
              (halves object
                      (lambda (part)
                        (thirds part (lambda (n) (list 6 n)) try-2))
                      try-2)))
           (try-2
            (lambda ()
              (cond ((null? object) 'empty)
                    (else (halves object (lambda (n) (list 2 n)) try-3))))) ; after the sixths
           (try-3 (lambda () (thirds object list try-4)))
           (try-4
            (lambda ()
              (cond ((pair? object)
                     (fifths (car object) (lambda (n) (list 'head n)) try-5))
                    (else (try-5)))))
           (try-5
            (lambda ()
              (fifths object
                      (lambda (part) (fifths part (lambda (part-1) 25) try-6))
                      try-6)))
           (try-6 (lambda () 'none)))
    (try-1)))

(check 1 (map factor '(12 () 4 9 (10) (11) 50 25 5)) '((6 2) empty (2 2) (3) (head 2) none (2 25) 25 none))
