(use-modules (ice-9 match))

(define (evaluate e env)
  (match e
    ((? number? n) n)
    ((? symbol? name) (cdr (assq name env)))
    (('add a b) (+ (evaluate a env) (evaluate b env)))
    (('sub a b) (- (evaluate a env) (evaluate b env)))
    (('mul a b) (* (evaluate a env) (evaluate b env)))
    (('neg a) (- (evaluate a env)))
    (('if test yes no) (evaluate (if (zero? (evaluate test env)) no yes) env))
    (('let name value body) (evaluate body (cons (cons name (evaluate value env)) env)))
    (_ (error "bad expression" e))))
