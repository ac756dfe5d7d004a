;; A walk along a list.
(define (sum items total)
  (case* items
    ((pair (number n) rest) (sum rest (+ total n)))
    ((pair _ rest) (sum rest total))
    ((null) total)))

;;; By hand
(define (sum items total)
  (cond ((pair? items)
         (if (number? (car items))
             (sum (cdr items) (+ total (car items)))
             (sum (cdr items) total)))
        ((null? items) total)))

;;; (ice-9 match)
(define (sum items total)
  (match items
    (((? number? n) . rest) (sum rest (+ total n)))
    ((_ . rest) (sum rest total))
    (() total)))

;;; racket/match
(define (sum items total)
  (match items
    ((cons (? number? n) rest) (sum rest (+ total n)))
    ((cons _ rest) (sum rest total))
    ('() total)))

;;; Driver
(define items
  (do ((n 0 (+ n 1))
       (items '() (cons (if (= (remainder n 3) 0) 'other n) items)))
      ((= n 1000) items)))

(define (work input) (sum items 0))
(define inputs '(once))
