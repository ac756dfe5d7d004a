(define (sum items total)
  (case* items
    ((pair (number n) rest) (sum rest (+ total n)))
    ((pair _ rest) (sum rest total))
    ((null) total)))
