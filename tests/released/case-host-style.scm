;; --style case keeps the host's own dispatch.
;; flags: --style case

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (classify x)
  (let ((key (car x)))
    (case key
      ((1 2) (- key))
      ((a) 'letter) ; kept as it is
      ((b) (cond (#f #f)))
      (else (list key)))))

(check 1 (map classify '((1) (a) (z))) '(-1 letter (z)))
(check 2 (begin (classify '(b)) 'survived) 'survived)
(check 3 (let ((memv 0)) (cond ((or (eqv? 2 1) (eqv? 2 2)) (- 2)))) -2)
