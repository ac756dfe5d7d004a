;; Brackets, and comments of every kind inside a rewritten form.
;; needs: brackets

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

#| outer #| inner |# (case 1 (else => |#
(check 1 (cond ((eqv? 2 2) #;old #;#;a b (- 2))
               #| (3) |#
               (else 0)) -2)
(check 2 ; the key
         (- 2) ; one
         ; two
       -2)
(check 3 (cond ((eqv? 1 1)
                "first
  second")
               (else (- 1)))
       "first\n  second")
