(define-case* area
  ((square side) (* side side))
  (rectangle => *)
  ((list 'group shapes ...) (apply + (map area shapes))))
