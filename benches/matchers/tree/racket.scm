(require racket/match)

(define (total tree)
  (match tree
    ((cons head tail) (+ (total head) (total tail)))
    ((? number? n) n)
    (_ 0)))
