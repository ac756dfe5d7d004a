;; The user binds syntactic keywords.
;; needs: keywords

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(check 1 (let ((let 1) (cond 2)) (if (eqv? 3 3)
                                     (let* ((n 3)) (+ n let cond))
                                     #f)) 6)
(check 2 (let ((if list) (cond list) (lambda 1)) (let ((key (if 1)))
                                                   (case key
                                                     ((2) (- key))
                                                     (else (cond key))))) '((1)))
(check 3 (let ((quote -)) (cond ((or (eqv? 2 1) (eqv? 2 2)) (list 2))
                                (else 0))) '(2))
(check 4 (let ((=> 0)) (case 2 ((2) => 9))) 9)
(check 5 (let ((else #f)) (cond ((eqv? 2 1) else)
                                ((eqv? 2 2) (let ((n 2)) else)))) #f)
(check 6 (let ((case list) (else list) (=> 1)) (case 1 (else => 2))) '(1 (1 2)))
(check 7 (let ((case 4)) (cond (case => -))) -4)
(check 8 ((lambda (case) (case)) list) '())
