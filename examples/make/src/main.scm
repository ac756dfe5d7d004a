(load "matchers.scm")
(load "area.scm")

(case (area '(group (square 3) (rectangle 2 4)))
  ((0) (display "empty"))
  (else => display))
(newline)
