;; Variables get their values before the body runs.
;; needs: mutable-pairs

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(check 1 (let ((object (cons 1 2)))
           (cond ((pair? object)
                  (let ((a (car object)) (p object))
                    (set-car! p 9)
                    a)))) 1)
(check 2 (let ((x 1))
           (let ((object x))
             ((let ((null
                     (lambda (object-1 win lose)
                       (if (null? object-1) (win) (lose)))))
                (begin (set! x 2) null))
              object
              (lambda () 'wrong)
              (lambda () object))))
       1)
