;; Patterns in the templates of macros.
;; needs: macros nesting

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define-syntax with-pair
  (syntax-rules ()
    ((_ (a d) e body ...) (let ((%object e))
                            (cond ((pair? %object)
                                   (let ((a (car %object)) (d (cdr %object)))
                                     body ...))
                                  (else 'no-pair))))))

(define-syntax tag-case
  (syntax-rules ()
    ((_ e (tag result) ...) (let ((%object e))
                              (cond ((and (pair? %object)
                                          (equal? (car %object) 'tag))
                                     result) ...
                                    (else 'unknown))))))

(check 1 (with-pair (x y) (cons 1 2) (define z 3) (list x y z)) '(1 2 3))
(check 2 (let ((object 5)) (with-pair (x y) (cons 1 2) object)) 5)
(check 3 (with-pair (x y) 0 x) 'no-pair)
(check 4 (tag-case '(b) (a 1) (b 2)) 2)
(check 5 (tag-case '(c) (a 1) (b 2)) 'unknown)
