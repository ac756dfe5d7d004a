;; Names bound by the forms beyond R5RS are seen.
;; needs: r6rs

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (five . ignored) 5)

(check 1 (let-values (((memv eqv?) (values five five))) (cond ((or (equal? 1 2)
                                                                   (equal? 1 3))
                                                               (- 1))
                                                              (else (list 1)))) '(1))
(check 2 (let*-values (((a . case) (values 1 2))) case) '(2))
(check 3 ((case-lambda ((memv) (cond ((or (eqv? 1 2) (eqv? 1 3)) (- 1))
                                     (else (memv 1))))) -) -1)
(check 4 (letrec* ((=> 1)) (case 2 ((2) => 3))) 3)
(check 5 (guard (memv (#t (cond ((or (eqv? memv 1) (eqv? memv 2)) (- memv))))) (raise 2)) -2)

(define-syntax negate-two
  (lambda (form)
    (syntax-case form ()
      ((_ e) #`(let ((%key e))
                 (cond ((memv %key '(#,(let ((n 1)) (+ n 1)))) (- %key))
                       (else 0)))))))

(check 6 (negate-two (+ 1 1)) -2)
