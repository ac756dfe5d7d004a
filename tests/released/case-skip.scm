;; A skipped form is left for the host, or for a macro, to make sense of.
;; needs: macros

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define-syntax length-of
  (syntax-rules ()
    ((_ form) (length 'form))))

(check 1 (length-of
          ; decase: skip
          (case 1 ((1) => -) ((2) 2) (else => -)))
       5)
(check 2 (- 1) -1)
