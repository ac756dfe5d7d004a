(define-case* last
  ((list _ ... item) item))

(case (last '(1 2 3))
  (else => display))
