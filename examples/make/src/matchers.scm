(define (shape? kind) (lambda (x) (and (pair? x) (eq? (car x) kind))))

(define-algebraic-matcher square (shape? 'square) cadr)
(define-algebraic-matcher rectangle (shape? 'rectangle) cadr caddr)
