(require racket/match)

(define (evaluate e env)
  (match e
    ((? number? n) n)
    ((? symbol? name) (cdr (assq name env)))
    ((list 'add a b) (+ (evaluate a env) (evaluate b env)))
    ((list 'sub a b) (- (evaluate a env) (evaluate b env)))
    ((list 'mul a b) (* (evaluate a env) (evaluate b env)))
    ((list 'neg a) (- (evaluate a env)))
    ((list 'if test yes no) (evaluate (if (zero? (evaluate test env)) no yes) env))
    ((list 'let name value body) (evaluate body (cons (cons name (evaluate value env)) env)))
    (_ (error "bad expression" e))))
