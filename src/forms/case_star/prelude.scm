;;; The built-in matchers of case*, for code that calls them directly.

(define (id-project object) object)

(define (pair object win lose)
  (if (pair? object) (win (car object) (cdr object)) (lose)))

(define (null object win lose)
  (if (null? object) (win) (lose)))

(define (boolean object win lose)
  (if (boolean? object) (win object) (lose)))

(define (number object win lose)
  (if (number? object) (win object) (lose)))

(define (symbol object win lose)
  (if (symbol? object) (win object) (lose)))

(define (char object win lose)
  (if (char? object) (win object) (lose)))

;; The matcher `string' is left out: that name is a standard procedure.
