;;; Forms and shapes. decase rewrites those that `docs/targets.md` lists, and warns of the others.

(row unquoted-vector (check (vector? #(1 2)) #t))
(row unquoted-empty-list (check (null? ()) #t))
(row define-without-value (setup (define probe) (define (inner) (define a) (set! a 1) a)) (check (inner) 1))
(row one-armed-if (check (if #t 1) 1))
(row definition-after-expression
  (setup (define b 0) (define (probe a) (set! a (+ a 1)) (define b (* a 2)) b))
  (check (list (probe 1) b) (4 0)))
(row definitions-in-order
  (setup (define (probe) (define a 1) (define (f) a) (define b (+ (f) 1)) (define c (* b 2)) c))
  (check (probe) 4))
(row definition-effects-in-order
  (setup (define count 0)
         (define (next) (set! count (+ count 1)) count)
         (define (probe) (define a (next)) (define b (next)) (define c (next)) (list a b c)))
  (check (probe) (1 2 3)))
;; A procedure reaches the program's own definition of a name of the host's, though that is written below it.
(row late-binding
  (setup (define (probe) (char-upcase 1)) (define (char-upcase x) 'own))
  (check (probe) own))
;; The program's own definition takes the place of a procedure of the host's, or of a macro.
(row procedure-redefinition (setup (define (char-upcase x) 'own)) (check (char-upcase 1) own))
(row macro-redefinition (setup (define (case x) 'own)) (check (case 1) own))

(form when (check (when #t 1 2) 2))
(form unless (check (unless #f 1 2) 2))
(form letrec* (check (letrec* ((a 1) (b (+ a 1))) b) 2))
(form case-lambda (check ((case-lambda ((a) 1) ((a . b) b)) 1 2) (2)))
(form let-values (from srfi-11) (check (let-values (((a b) (values 1 2)) ((c) 3)) (list a b c)) (1 2 3)))
(form let*-values (from srfi-11) (check (let*-values (((a b) (values 1 2)) ((c) b)) (list a c)) (1 2)))
(form receive (from srfi-8 receive) (check (receive (a . b) (values 1 2) b) (2)))
(form define-values
  (setup (define-values (one two) (values 1 2)) (define (probe) (define-values (a b) (values 1 2)) (+ a b)))
  (check (list one two (probe)) (1 2 3)))
(form let-values-with-rest
  (names (let-values rest) (let*-values rest))
  (keywords let-values let*-values)
  (from srfi-11)
  (check (let-values (((a . b) (values 1 2))) (let*-values ((c (values a b))) c)) (1 (2))))
(form define-values-with-rest
  (names (define-values rest))
  (keywords define-values)
  (setup (define-values (one . more) (values 1 2)))
  (check (list one more) (1 (2))))

(form cond-expand
  (check (cond-expand ((or) 0) ((and (and) (not no-such-feature)) 1) (else 2)) 1)
  (check (cond-expand (no-such-feature 1) (else 2)) 2))
(row any-library-requirement (check (cond-expand ((library (no such 1)) 1) (else 2)) 2))
(row r7rs-requirements (check (cond-expand ((and r7rs (library (scheme base))) 1) (else 2)) 1))

(form syntax-rules
  (names syntax-rules define-syntax let-syntax letrec-syntax)
  (keywords syntax-rules define-syntax let-syntax letrec-syntax)
  (setup (define-syntax probe-rules (syntax-rules () ((_ a ...) (list a ...)))))
  (check (probe-rules 1 2) (1 2)))
(row inner-define-syntax
  (setup (define (probe x) (define-syntax twice (syntax-rules () ((_ a) (+ a a)))) (define (f) (twice x)) (f)))
  (check (probe 2) 4))
(row chosen-ellipsis
  (setup (define-syntax probe-chosen (syntax-rules dots () ((_ a dots) (list a dots)))))
  (check (probe-chosen 1 2) (1 2)))
(row escaped-ellipsis
  (setup (define-syntax probe-escaped (syntax-rules () ((_ a) '(a (... ...))))))
  (check (probe-escaped 1) (1 ...)))
(row pattern-after-ellipsis
  (setup (define-syntax probe-tail (syntax-rules () ((_ a ... z) (list z a ...)))))
  (check (probe-tail 1 2 3) (3 1 2)))
(row vector-pattern
  (setup (define-syntax probe-vector (syntax-rules () ((_ #(a b)) (+ a b)) ((_ a) 0))))
  (check (probe-vector #(1 2)) 3))
(row wildcard-pattern
  (setup (define-syntax probe-wild (syntax-rules () ((_ _ _ a) a))))
  (check (probe-wild 1 2 3) 3))

(form include (setup (include "included.scm")) (check included 1))
(form include-ci (setup (include-ci "included.scm")) (check included 1))

;;; Libraries. An import is looked up as `import-` and the first word of the library's name. If there is no such
;;; row, the library is taken to be the user's own, which a host can import if it can import any of these.

(row import-scheme (first "(import (scheme base) (scheme write))\n") (check (vector-map - '#(1)) #(-1)))
(row import-rnrs (first "(import (rnrs))\n") (check (fold-left - 0 '(1)) -1))
(row import-srfi (first "(import (scheme base) (scheme write) (srfi 1))\n") (check (fold + 0 '(1)) 1))
(row import-chicken (first "(import (chicken string))\n") (check (conc 1 2) "12"))
(row import-chezscheme (first "(import (chezscheme))\n") (check (add1 1) 2))
(row import-ikarus (first "(import (ikarus))\n") (check (add1 1) 2))
(row import-chibi (first "(import (scheme base) (scheme write) (chibi match))\n") (check (match 1 (a a)) 1))
(row import-gauche (first "(import (scheme base) (scheme write) (gauche base))\n") (check (x->string 1) "1"))
(row import-matchable (first "(import matchable)\n") (check (match 1 (a a)) 1))
(row import-ice-9 (first "(import (ice-9 match))\n") (check (match 1 (a a)) 1))
(row r6rs-records (setup (define-record-type spot (fields x))) (check (spot-x (make-spot 1)) 1))
;; Each is loaded from a file with no import, since that of Guile brings a `load` which does not find it.
(form define-library
  (first "\n")
  (setup (call-with-output-file "library.scm"
           (lambda (port) (write '(define-library (probe) (export one) (import (scheme base)) (begin (define one 1))) port)))
         (load "library.scm"))
  (check 1 1))
(form library
  (first "\n")
  (setup (call-with-output-file "library.scm"
           (lambda (port) (write '(library (probe) (export one) (import (rnrs)) (define one 1)) port)))
         (load "library.scm"))
  (check 1 1))
;; A program may follow its library in one file.
(row define-library-then-program
  (first "(define-library (probe) (export one) (import (scheme base)) (begin (define one 1)))\n"
         "(import (scheme base) (scheme write) (probe))\n")
  (check one 1))
(row library-then-program
  (first "(library (probe) (export one) (import (rnrs)) (define one 1))\n(import (probe))\n")
  (check one 1))
(form define-module (first "(define-module (probe))\n") (check 1 1))
(row require-extension (first "(require-extension (srfi 9))\n") (check 1 1))
(form use-modules (first "(use-modules (ice-9 match))\n") (check (match 1 (a a)) 1))

;;; The commonest syntax of single dialects.

(form and-let* (from and-let-star srfi-2) (check (and-let* ((a 1) ((odd? a))) a) 1))
(form assert (check (begin (assert (= 1 1)) 1) 1))
(form define* (setup (define* (probe a) a)) (check (probe 1) 1))
(form lambda* (check ((lambda* (a) a) 1) 1))
(form define-macro (setup (define-macro (probe-macro a) (list 'quote a))) (check (probe-macro b) b))
(form define-structure (setup (define-structure spot x)) (check (spot-x (make-spot 1)) 1))
(form define-syntax-rule (setup (define-syntax-rule (probe-rule a) 'a)) (check (probe-rule b) b))
(form fluid-let (setup (define probe 1) (define (seen) probe)) (check (fluid-let ((probe 2)) (seen)) 2))
(form match (from match matchable) (check (match 1 (a a)) 1))
(form match-lambda (from match matchable) (check ((match-lambda (a a)) 1) 1))
(form match-let (from match matchable) (check (match-let ((a 1)) a) 1))
(form syntax-case (check (syntax-case 1 () (a 2)) 2))

;;; Every name that the host binds, each with whether it is a procedure. See `late-binding`.

(helper host-names
  (check (assq 'car (host-names)) (car . #t))
  (supply
   (define (decase:host-names)
     (map (lambda (name)
            (cons name
                  (guard (problem (#t #f))
                    (procedure? (eval name (interaction-environment))))))
          (environment-symbols (interaction-environment)))))
  (supply
   (define (decase:host-names)
     (map (lambda (name)
            (cons name
                  (guard (problem (#t #f))
                    (procedure? (eval name (environment '(ikarus)))))))
          (environment-symbols (environment '(ikarus))))))
  (supply
   (define (decase:host-names)
     (map (lambda (name)
            (cons name (with-handlers ((values not)) (procedure? (eval name)))))
          (namespace-mapped-symbols))))
  (supply
   (define (decase:host-names)
     (module-map (lambda (name cell)
                   (cons name
                         (and (variable-bound? cell)
                              (not (macro? (variable-ref cell))))))
                 the-root-module)))
  (supply
   (define (decase:host-names)
     (cons '(car . #t)
           (map (lambda (entry) (cons (car entry) #f)) (##sys#macro-environment))))))
