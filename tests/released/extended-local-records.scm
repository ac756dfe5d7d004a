;; Records in a body, with their accessors' names reused.
;; needs: records

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (area w h)
  (define-record-type box (make-box width height) box? (width box-width) (height box-height) (mark box-mark))
  (let ((outer-box-width (lambda (object-1) (box-width object-1))))
  (let ((box-width 'hidden))
    (let ((object (make-box w h)))
      (cond ((box? object)
             (cond ((eqv? (outer-box-width object) 0) 'flat)
                   (else (* (outer-box-width object) (box-height object))))))))))

(check 1 (area 2 3) 6)
(check 2 (area 0 3) 'flat)
