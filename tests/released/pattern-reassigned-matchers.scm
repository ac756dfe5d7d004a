;; A matcher that is reassigned, or whose names are hidden, is called.

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (head object win lose)
  (if (pair? object) (win (car object)) (lose)))
(define (first-part x) (head x (lambda (a) a) (lambda () (cond (#f #f)))))

(check 1 (first-part '(1 . 2)) 1)
(set! head (lambda (x win lose) (win (cdr x))))
(check 2 (first-part '(1 . 2)) 2)

(define (wanted? x) (eqv? x 1))
(define (wanted object win lose)
  (if (wanted? object) (win) (lose)))
(check 3 (let ((wanted? not)) (let ((object 1))
                                (wanted object
                                        (lambda () 'yes)
                                        (lambda () 'no)))) 'yes)
(check 4 (let ()
           (define (wanted? x) (eqv? x 2))
           (define (inner object win lose)
             (if (wanted? object) (win object) (lose)))
           (map (lambda (object)
                  (wanted object
                          (lambda () 'outer)
                          (lambda () (cond ((wanted? object) object))))) '(1 2)))
       '(outer 2))
