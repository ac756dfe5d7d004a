(use-modules (ice-9 match))

(define (total tree)
  (match tree
    ((head . tail) (+ (total head) (total tail)))
    ((? number? n) n)
    (_ 0)))
