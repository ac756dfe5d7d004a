;; Record patterns, by type name and by constructor.
;; needs: records

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define-record-type point (make-point y x) point? (x point-x) (y point-y))
(define-record-type <node> (node left right) node? (left node-left) (right node-right))

(define (total object)
  (cond ((point? object) (- (point-x object) (point-y object)))
        ((node? object)
         (let ((l (node-left object)) (r (node-right object)))
           (+ (total l) (total r))))
        (else 0)))

(check 1 (total (make-point 1 10)) 9)
(check 2 (total (node (make-point 1 10) (node 'leaf (make-point 2 5)))) 12)
(check 3 (let ((object (make-point 1 10)))
           (cond ((point? object) (list (point-y object) (point-x object))))) '(1 10))
