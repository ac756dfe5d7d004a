(define (total tree)
  (cond ((pair? tree) (+ (total (car tree)) (total (cdr tree))))
        ((number? tree) tree)
        (else 0)))
