;; `define-algebraic-matcher`, and the MIT declarations that go with Pattern Case.
;; needs: vectors

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))


(define (tagged? tag) (lambda (x) (and (pair? x) (eq? (car x) tag))))
(define (if-form object win lose)
  (if ((tagged? 'if) object)
      (win (cadr object) (caddr object) (cadddr object))
      (lose)))
(define (variable object win lose)
  (if (symbol? object) (win object) (lose)))
(define (halves n win lose)
  (if (and (integer? n) (even? n)) (win (quotient n 2)) (lose)))

(define (describe object)
  (cond (((tagged? 'if) object)
         (cond ((symbol? (cadr object))
                (list (cadr object) (caddr object) (cadddr object)))
               (else (vector (cadr object) (caddr object) (cadddr object)))))
        (else
         (let ((next (lambda () 'other)))
           (halves object
                   (lambda (part) (halves part (lambda (n) n) next))
                   next)))))

(check 1 (describe '(if a 1 2)) '(a 1 2))
(check 2 (describe '(if 0 1 2)) '#(0 1 2))
(check 3 (describe 12) 3)
(check 4 (describe 6) 'other)
(check 5 (let ((cadr 0) (tagged? 1)) (let ((object '(if a b c)))
                                       (if-form object
                                                (lambda (test part part-1) test)
                                                (lambda () (cond (#f #f)))))) 'a)
(check 6 (variable 'x list list) '(x))

(define (inner x)
  (define (string object win lose)
    (if (string? object) (win (string-length object)) (lose)))
  (cond ((string? x) (string-length x))
        (else #f)))
(check 7 (inner "four") 4)
