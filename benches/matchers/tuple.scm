;; Two values at once.
(define (merge a b)
  (case* (list a b)
    ((list () _) b)
    ((list _ ()) a)
    ((list (pair x xs) (pair y _)) :when (<= x y) (cons x (merge xs b)))
    ((list _ (pair y ys)) (cons y (merge a ys)))))

;;; By hand
(define (merge a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((and (pair? a) (pair? b) (<= (car a) (car b)))
         (let ((x (car a))) (cons x (merge (cdr a) b))))
        ((pair? b) (let ((y (car b))) (cons y (merge a (cdr b)))))))

;;; (ice-9 match)
(define (merge a b)
  (match (list a b)
    ((() _) b)
    ((_ ()) a)
    (((x . xs) (y . ys))
     (if (<= x y) (cons x (merge xs b)) (cons y (merge a ys))))))

;;; racket/match
(define (merge a b)
  (match* (a b)
    (('() _) b)
    ((_ '()) a)
    (((cons x xs) (cons y _)) #:when (<= x y) (cons x (merge xs b)))
    ((_ (cons y ys)) (cons y (merge a ys)))))

;;; Driver
(define (work x) (length (merge (car x) (cdr x))))
(define inputs '(((1 3 5) 2 4 6) (() 1) ((2 9) 1 3 4)))
