;; Choices among literals, as in a scanner.
(define-case* work
  ((or 'if 'when 'unless 'cond) 'branch)
  ((or 'let 'let* 'letrec 'lambda) 'binder)
  ((or #\( #\) #\') 'mark)
  ((pair (or 'quote 'quasiquote) _) 'datum)
  ((or (number _) (string _)) 'constant)
  (_ 'other))

;;; By hand
(define (work x)
  (cond ((memq x '(if when unless cond)) 'branch)
        ((memq x '(let let* letrec lambda)) 'binder)
        ((memv x '(#\( #\) #\')) 'mark)
        ((and (pair? x) (memq (car x) '(quote quasiquote))) 'datum)
        ((or (number? x) (string? x)) 'constant)
        (else 'other)))

;;; (ice-9 match)
(define (work x)
  (match x
    ((or 'if 'when 'unless 'cond) 'branch)
    ((or 'let 'let* 'letrec 'lambda) 'binder)
    ((or #\( #\) #\') 'mark)
    (((or 'quote 'quasiquote) . _) 'datum)
    ((or (? number?) (? string?)) 'constant)
    (_ 'other)))

;;; racket/match
(define (work x)
  (match x
    ((or 'if 'when 'unless 'cond) 'branch)
    ((or 'let 'let* 'letrec 'lambda) 'binder)
    ((or #\( #\) #\') 'mark)
    ((cons (or 'quote 'quasiquote) _) 'datum)
    ((or (? number?) (? string?)) 'constant)
    (_ 'other)))

;;; Driver
(define inputs '(unless lambda #\) (quote a) 12 "text" name (f x)))
