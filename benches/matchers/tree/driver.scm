(define (grow depth)
  (if (= depth 0)
      (list 1 'leaf "text" (cons 2 3))
      (list (grow (- depth 1)) depth (grow (- depth 1)) '() #\x)))

(define tree (grow 6))
(define (work) (total tree))
