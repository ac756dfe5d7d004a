(use-modules (ice-9 match))

(define (sum items total)
  (match items
    (((? number? n) . rest) (sum rest (+ total n)))
    ((_ . rest) (sum rest total))
    (() total)))
