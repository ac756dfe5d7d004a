;; Quoted data stays as it is; unquoted parts are code.
;; needs: vectors nesting

(define (check n got want)
  (if (equal? got want)
      (display "ok")
      (begin (display "FAIL ") (display n) (display " got ") (write got)))
  (newline))

(define (head form) (symbol->string (car form)))
(define word (head '(case)))

(check 1 (head '(case 1 (else => -))) word)
(check 2 (head (quote (case 1 (else => -)))) word)
(check 3 (head (vector-ref '#((case 1 (else => -))) 0)) word)
(check 4 (head `(case ,(+ 1 1) (else => -))) word)
(check 5 `(a ,(- 1) ,@(list 2)) '(a -1 2))
(check 6 `(a . ,(- 1)) '(a . -1))
(check 7 (head (cadr (cadr `(quasiquote (unquote (case 1 (else => -))))))) word)
(check 8 (string-length "(case 1 (else => -))") 20)
(check 9 (cond ((memv 'x '(case x (else => -))) (list 'x))) '(x))
; (case 1 (else =>
