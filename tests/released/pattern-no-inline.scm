;; --no-inline calls algebraic matchers by the protocol.
;; flags: --no-inline

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (couple object win lose)
  (if (pair? object) (win (car object) (cdr object)) (lose)))

(check 1 (let ((object '(1 2)))
           (let ((next (lambda () 'no)))
             (couple object
                     (lambda (a part)
                       (couple part
                               (lambda (b part-1)
                                 (if (null? part-1) (list b a) (next)))
                               next))
                     next))) '(2 1))
(check 2 (let ((object 1)) (couple object list (lambda () 'no))) 'no)
