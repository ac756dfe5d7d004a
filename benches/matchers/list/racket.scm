(require racket/match)

(define (sum items total)
  (match items
    ((cons (? number? n) rest) (sum rest (+ total n)))
    ((cons _ rest) (sum rest total))
    ('() total)))
