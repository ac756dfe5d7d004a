;; User-written and computed matchers.

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define trail '())
(define (note x) (set! trail (cons x trail)) x)
(define (notes) (let ((all (reverse trail))) (set! trail '()) all))

(define (has key)
  (lambda (table win lose)
    (let ((entry (assq key table)))
      (if entry (win (cdr entry)) (lose)))))

(define (each items win lose) (map win items))
(define (wrapped x win lose) (list 'wrapped (lose)))
(define (either first second)
  (lambda (x win lose)
    (first x (lambda parts (win)) (lambda () (second x (lambda parts (win)) lose)))))

(check 1 (let ((object '((b . 2))))
           ((has 'a)
            object
            (lambda (v) v)
            (lambda ()
              ((has 'b) object (lambda (v) (- v)) (lambda () (cond (#f #f))))))) -2)
(check 2 (let ((object '(b (b . 2))))
           (cond ((pair? object)
                  (let ((key (car object)) (part (cdr object)))
                    ((has key)
                     part
                     (lambda (v) v)
                     (lambda () (cond (#f #f)))))))) 2)
(check 3 (let ((object '(1 (2) 3)))
           (let ((next (lambda () 'skip)))
             (each object
                   (lambda (part) (if (number? part) (- part) (next)))
                   next))) '(-1 skip -3))
(check 4 (let ((object 1)) (wrapped object (lambda () 'won) (lambda () 'lost))) '(wrapped lost))
(check 5 (map (lambda (object)
                ((let ((pair
                        (lambda (object-1 win lose)
                          (if (pair? object-1)
                              (win (car object-1) (cdr object-1))
                              (lose))))
                       (null
                        (lambda (object-1 win lose)
                          (if (null? object-1) (win) (lose)))))
                   (either pair null))
                 object
                 (lambda () 'listy)
                 (lambda () 'atom))) '((1) () 2)) '(listy listy atom))

(let ((object (note '((a . 1)))))
  ((has (note 'x))
   object
   (lambda (v) v)
   (lambda ()
     ((has (note 'a))
      object
      (lambda (v) v)
      (lambda ()
        ((has (note 'never))
         object
         (lambda (v) v)
         (lambda () (cond (#f #f)))))))))
(check 6 (notes) '(((a . 1)) x a))

(let ((object 1))
  (let ((win (begin (note 'receiver) list)))
    (if (pair? object) (win (car object) (cdr object)) (note 'default))))
(check 7 (notes) '(receiver default))
