(define (total tree)
  (case* tree
    ((pair head tail) (+ (total head) (total tail)))
    ((number n) n)
    (_ 0)))
