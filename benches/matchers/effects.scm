;; Guards that decase cannot see to be harmless: for all that it knows, they change the object.
(define-case* work
  ((list 'get name) :when (known? name) 1)
  ((list 'put name value) :when (known? name) value)
  ((list 'copy from to) :when (and (known? from) (known? to)) 2)
  ((list 'drop name) :when (known? name) 3)
  (_ 0))

;;; By hand
(define (work x)
  (if (and (pair? x) (pair? (cdr x)))
      (let ((op (car x)) (name (cadr x)) (more (cddr x)))
        (cond ((null? more)
               (cond ((and (eq? op 'get) (known? name)) 1)
                     ((and (eq? op 'drop) (known? name)) 3)
                     (else 0)))
              ((and (pair? more) (null? (cdr more)))
               (cond ((and (eq? op 'put) (known? name)) (car more))
                     ((and (eq? op 'copy) (known? name) (known? (car more))) 2)
                     (else 0)))
              (else 0)))
      0))

;;; (ice-9 match)
(define (work x)
  (match x
    (('get (? known?)) 1)
    (('put (? known?) value) value)
    (('copy (? known?) (? known?)) 2)
    (('drop (? known?)) 3)
    (_ 0)))

;;; racket/match
(define (work x)
  (match x
    ((list 'get name) #:when (known? name) 1)
    ((list 'put name value) #:when (known? name) value)
    ((list 'copy from to) #:when (and (known? from) (known? to)) 2)
    ((list 'drop name) #:when (known? name) 3)
    (_ 0)))

;;; Driver
(define lookups 0)
(define (known? name)
  (set! lookups (+ lookups 1))
  (memq name '(a b c)))
(define inputs '((get a) (put b 5) (put z 5) (copy a c) (drop c) (get y) stop))
