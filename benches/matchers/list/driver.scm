(define items
  (do ((n 0 (+ n 1))
       (items '() (cons (if (= (remainder n 3) 0) 'other n) items)))
      ((= n 1000) items)))

(define (work) (sum items 0))
