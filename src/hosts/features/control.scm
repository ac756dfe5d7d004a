;;; Continuations, several values, exceptions, parameters and promises.

;;;; Continuations and several values

(feature dynamic-wind
  (names dynamic-wind call-with-current-continuation)
  (with dynamic-wind guard with-exception-handler parameterize)
  (setup (define trail '()) (define (note step) (lambda () (set! trail (cons step trail)))))
  (check (call-with-current-continuation (lambda (k) (dynamic-wind (note 'in) (lambda () (k 1)) (note 'out)))) 1)
  (check (dynamic-wind (note 'in) (lambda () 2) (note 'out)) 2)
  (check trail (out in out in))
  (supply
   (define decase:windings '())
   (define (decase:dynamic-wind before thunk after)
     (before)
     (set! decase:windings (cons (cons before after) decase:windings))
     (let ((result (thunk)))
       (set! decase:windings (cdr decase:windings))
       (after)
       result))
   (define (decase:wind-to goal)
     (cond ((eq? decase:windings goal) #t)
           ((< (length decase:windings) (length goal))
            (decase:wind-to (cdr goal))
            ((caar goal))
            (set! decase:windings goal))
           (else (let ((after (cdar decase:windings)))
                   (set! decase:windings (cdr decase:windings))
                   (after)
                   (decase:wind-to goal)))))
   (define (decase:call-with-current-continuation receiver)
     (let ((here decase:windings))
       (call-with-current-continuation
        (lambda (k) (receiver (lambda (result) (decase:wind-to here) (k result)))))))))

(feature call/cc
  (check (+ 1 (call/cc (lambda (k) (k 1) 5))) 2)
  (supply (define decase:call/cc decase:call-with-current-continuation)))

;; Scheme 9's `call/cc` must be replaced along with its longer name.
(feature winding-call/cc
  (names call/cc)
  (with dynamic-wind guard with-exception-handler parameterize)
  (check (let ((left #f)) (call/cc (lambda (k) (dynamic-wind list (lambda () (k 1)) (lambda () (set! left #t))))) left) #t)
  (supply (define decase:call/cc decase:call-with-current-continuation)))

(feature values
  (names values call-with-values)
  (check (call-with-values (lambda () (values 1 2)) list) (1 2))
  (check (call-with-values values list) ())
  (check (call-with-values (lambda () (values '(1))) list) ((1)))
  (supply
   (define (decase:values . all)
     (if (and (pair? all) (null? (cdr all))) (car all) (cons 'decase:values all)))
   (define (decase:call-with-values producer consumer)
     (let ((result (producer)))
       (if (and (pair? result) (eq? (car result) 'decase:values))
           (apply consumer (cdr result))
           (consumer result))))))

;;;; Stopping the program

(helper stop
  (stops (stop "message" (* 111 37) 'irritant) "message" "4107")
  (supply (define (decase:stop message . irritants) (apply error message irritants)))
  (supply (define (decase:stop message . irritants) (apply error #f message irritants)))
  (supply (define (decase:stop message . irritants) ((car (list (cons message irritants))))))
  (supply
   (define (decase:stop message . irritants)
     (display (cons message irritants))
     (newline)
     ((car (list (cons message irritants)))))))

;;;; Exceptions

;; The handlers that are in force, innermost first. A file that is loaded while some are must not empty the list.
(helper handlers
  (setup (set! handlers '(1)))
  (check handlers (1))
  (supply (define decase:handlers (if (top-level-bound? 'decase:handlers) decase:handlers '())))
  (supply (define decase:handlers (if (defined? 'decase:handlers) decase:handlers '())))
  (supply (define decase:handlers (namespace-variable-value 'decase:handlers #t list)))
  (supply
   (define decase:handlers
     ((decase:from-racket 'namespace-variable-value) 'decase:handlers #t list)))
  ;; R5RS cannot ask whether a name is defined, so the first file leaves the answer in a procedure that takes anything.
  (supply
   (begin
     (define decase:handlers (or (output-port? 'decase:handlers) '()))
     (define decase:earlier-output-port? output-port?)
     (define output-port?
       (let ((earlier decase:earlier-output-port?))
         (lambda (x) (if (eq? x 'decase:handlers) decase:handlers (earlier x)))))))
  (supply
   (for-one-file)
   (check handlers ())
   (define decase:handlers '())))

;; Calls the thunk. If the host signals an error of its own, `escape` gets the message.
(helper catch-host-errors
  (check (call-with-current-continuation
          (lambda (k) (catch-host-errors (lambda (message) (k (string? message))) (lambda () (car (length '()))))))
         #t)
  (supply
   (define (decase:catch-host-errors escape thunk)
     (with-throw-handler #t
       thunk
       (lambda (key . details)
         (or (eq? key 'quit)
             (escape (call-with-output-string
                       (lambda (port)
                         (print-exception port #f key details)))))))))
  (supply
   (define (decase:catch-host-errors escape thunk)
     (call-with-exception-handler
       (lambda (problem)
         (if (exn:fail? problem)
             (escape (exn-message problem))
             problem))
       thunk)))
  (supply
   (define decase:catch-host-errors
     (let* ((handle (decase:from-chicken 'condition 'with-exception-handler))
            (property (decase:from-chicken 'condition 'get-condition-property)))
       (lambda (escape thunk)
         (handle (lambda (problem)
                   (escape (property problem 'exn 'message "error")))
                 thunk)))))
  (supply
   (define (decase:catch-host-errors escape thunk)
     (let ((show display-exception))
       (with-exception-handler (lambda (problem)
                                 (escape (call-with-output-string
                                           (lambda (port) (show problem port)))))
         thunk))))
  (supply
   (check (catch-host-errors list list) ())
   (define (decase:catch-host-errors escape thunk) (thunk))))

(feature exceptions
  (from srfi-34)
  (names with-exception-handler raise raise-continuable error
         error-object? error-object-message error-object-irritants)
  (with guard with-exception-handler raise-continuable error-object? error-object-message error-object-irritants)
  (setup (define (caught thunk) (call-with-current-continuation (lambda (k) (with-exception-handler k thunk))))
         (define (parts e) (and (error-object? e) (cons (error-object-message e) (error-object-irritants e)))))
  (check (caught (lambda () (raise 'a))) a)
  (check (parts (caught (lambda () (error "text" 1 2)))) ("text" 1 2))
  (check (map error-object? '(1 a (1) #(1 2 3) "text")) (#f #f #f #f #f))
  (check (with-exception-handler (lambda (e) (* e 2)) (lambda () (+ 1 (raise-continuable 5)))) 11)
  ;; A handler runs with the outer handlers, and must not return from `raise`.
  (check (caught (lambda () (with-exception-handler (lambda (e) (raise (list e))) (lambda () (raise 1))))) (1))
  (check (caught (lambda () (caught (lambda () (raise 1))) (raise 2))) 2)
  (check (eq? 'went-on (caught (lambda () (with-exception-handler list (lambda () (raise 1) 'went-on))))) #f)
  ;; R6RS has the handlers already.
  (supply
   (define (decase:error first . more)
     (if (string? first)
         (raise (condition (make-error)
                           (make-message-condition first)
                           (make-irritants-condition more)))
         (apply error first more)))
   (define (decase:error-object? x) (condition? x))
   (define (decase:error-object-message e)
     (if (message-condition? e)
         (condition-message e)
         ""))
   (define (decase:error-object-irritants e)
     (if (irritants-condition? e)
         (condition-irritants e)
         '())))
  (supply
   (define (decase:with-handlers inner thunk)
     (let ((outer decase:handlers))
       (decase:dynamic-wind
        (lambda () (set! decase:handlers inner))
        thunk
        (lambda () (set! decase:handlers outer)))))
   (define (decase:with-exception-handler handler thunk)
     ((decase:call-with-current-continuation
       (lambda (leave)
         (decase:catch-host-errors
          (lambda (message)
            (let ((inner decase:handlers))
              (leave (lambda ()
                       (decase:with-handlers
                        inner
                        (lambda () (decase:error message)))))))
          (lambda ()
            (decase:call-with-values
             (lambda ()
               (decase:with-handlers (cons handler decase:handlers) thunk))
             (lambda results
               (lambda ()
                 (apply decase:values results))))))))))
   (define (decase:call-handler x continue)
     (let ((inner decase:handlers))
       (cond ((pair? inner)
              (decase:with-handlers
               (cdr inner)
               (lambda () (continue (car inner)))))
             ((decase:error-object? x)
              (apply decase:stop
                     (decase:error-object-message x)
                     (decase:error-object-irritants x)))
             (else (decase:stop "uncaught exception:" x)))))
   (define (decase:raise-continuable x)
     (decase:call-handler x (lambda (handler) (handler x))))
   (define (decase:raise x)
     (decase:call-handler
      x
      (lambda (handler)
        (handler x)
        (decase:error "a handler returned from raise:" x))))
   (define (decase:error message . irritants)
     (decase:raise (vector '(decase:record . error) message irritants)))
   (define (decase:error-object? x)
     (and (vector? x)
          (= (vector-length x) 3)
          (equal? (vector-ref x 0) '(decase:record . error))))
   (define (decase:error-object-message e) (vector-ref e 1))
   (define (decase:error-object-irritants e) (vector-ref e 2))))

;; Guile's is false of an error that has none.
(feature no-irritants
  (names error-object-irritants)
  (check (call-with-current-continuation
          (lambda (k) (with-exception-handler (lambda (e) (k (error-object-irritants e))) (lambda () (error "text")))))
         ())
  (supply (define (decase:error-object-irritants e) (or (error-object-irritants e) '()))))

;;; In a program with no handler, these two only have to stop it.

(feature error
  (check (procedure? error) #t)
  (supply (define decase:error decase:stop)))

(feature error-message
  (names (error message))
  (stops (error "message" (* 111 37) 'irritant) "message" "4107")
  (supply (define decase:error decase:stop)))

(feature raise
  (from srfi-34)
  (check (call-with-current-continuation (lambda (k) (with-exception-handler k (lambda () (raise 'a))))) a)
  (supply (check (with-handlers ((symbol? list)) (raise 'a)) (a)))
  (supply
   (stops (raise (* 111 37)) "4107")
   (define (decase:raise x) (decase:stop "uncaught exception:" x))))

(define (decase:guard-by-reentry clauses body)
  ((decase:call-with-current-continuation
    (lambda (leave)
      (decase:with-exception-handler
       (lambda (x)
         (decase:call-with-current-continuation
          (lambda (back)
            (leave (lambda ()
                     (clauses x (lambda () (back #f)))))))
         (decase:raise-continuable x))
       (lambda ()
         (decase:call-with-values
          body
          (lambda results
            (lambda ()
              (apply decase:values results))))))))))

;; (guard (e clause ...) body ...)
;; (decase:guard (lambda (e decase:again) (cond clause ... (else (decase:again)))) (lambda () body ...))
(form guard
  (from srfi-34)
  (follows raise)
  (check (guard (e ((assq 'a e) => cdr) (else 0)) (raise '((a . 1)))) 1)
  (check (guard (e (#t (list e))) (guard (e ((string? e) 0)) (raise 1))) (1))
  (check (guard (e (#f 0)) (define a 1) a) 1)
  (supply
   (check (guard (lambda (e again) (list e)) (lambda () (guard (lambda (e again) (again)) (lambda () (raise 1))))) (1))
   (check (with-exception-handler list (lambda () (guard (lambda (e again) (again)) (lambda () (raise-continuable 1)))))
          (1))
   (define decase:guard decase:guard-by-reentry))
  ;; For a host whose continuations only escape.
  (supply
   (check (guard (lambda (e again) (list e)) (lambda () (guard (lambda (e again) (again)) (lambda () (raise 1))))) (1))
   (define (decase:guard clauses body)
     ((decase:call-with-current-continuation
       (lambda (leave)
         (decase:with-exception-handler
          (lambda (x)
            (leave (lambda ()
                     (clauses x (lambda () (decase:raise-continuable x))))))
          (lambda ()
            (decase:call-with-values
             body
             (lambda results
               (lambda ()
                 (apply decase:values results))))))))))))

;; The clauses of a `guard` see the parameters that are in force around it, not those of the `raise`.
(form unwinding-guard
  (names guard)
  (keywords guard)
  (with parameterize dynamic-wind)
  (setup (define place 'outside) (define (go-to new) (lambda () (set! place new))))
  (check (guard (e (#t place)) (dynamic-wind (go-to 'inside) (lambda () (raise 1)) (go-to 'outside))) outside)
  (supply
   (check (guard (lambda (e again) place)
                 (lambda () (dynamic-wind (go-to 'inside) (lambda () (raise 1)) (go-to 'outside))))
          outside)
   (define decase:guard decase:guard-by-reentry)))

(feature file-error?
  (follows with-exception-handler)
  (setup (define (caught thunk) (call-with-current-continuation (lambda (k) (with-exception-handler k thunk)))))
  (check (map not (map file-error? (list 1 (caught (lambda () (open-input-file "no-such-file")))))) (#t #f))
  (supply (define (decase:file-error? x) (i/o-filename-error? x)))
  (supply (stand-in "it is false of every error")
          (setup)
          (check (file-error? 1) #f)
          (define (decase:file-error? x) #f)))

(feature read-error?
  (follows with-exception-handler)
  (setup (define (caught thunk) (call-with-current-continuation (lambda (k) (with-exception-handler k thunk)))))
  (check (map not (map read-error? (list 1 (caught (lambda () (read (open-input-string ")("))))))) (#t #f))
  (supply (define (decase:read-error? x) (lexical-violation? x)))
  (supply (stand-in "it is false of every error")
          (setup)
          (check (read-error? 1) #f)
          (define (decase:read-error? x) #f)))

;;;; Parameters
;;;
;;; (parameterize ((p 1)) body ...)         (decase:parameterize p 1 (lambda () body ...))
;;; (parameterize ((p 1) (q 2)) body ...)   (decase:parameterize-all (list (cons p 1) (cons q 2)) (lambda () body ...))

(form parameterize
  (names parameterize make-parameter)
  (setup (define p (make-parameter 1)))
  (check (list (parameterize ((p 2)) (p)) (p)) (2 1))
  ;; Given a new value and `exchange`, a parameter returns a procedure that swaps that value with its own.
  (supply
   (check (list (parameterize p 2 p) (p)) (2 1))
   (define (decase:make-parameter initial . converter)
     (let* ((convert (and (pair? converter) (car converter)))
            (value (if convert
                       (convert initial)
                       initial)))
       (lambda request
         (cond ((null? request) value)
               ((null? (cdr request))
                (decase:stop "a parameter cannot be assigned:" (car request)))
               (else
                (let ((other (if convert
                                 (convert (car request))
                                 (car request))))
                  (lambda ()
                    (let ((now value))
                      (set! value other)
                      (set! other now)))))))))
   (define (decase:parameterize parameter new body)
     (let ((exchange (parameter new 'exchange)))
       (decase:dynamic-wind exchange body exchange)))
   (define (decase:parameterize-all bindings body)
     (let* ((exchanges (map (lambda (binding)
                              ((car binding) (cdr binding) 'exchange))
                            bindings))
            (exchange-all (lambda ()
                            (for-each (lambda (exchange) (exchange)) exchanges))))
       (decase:dynamic-wind exchange-all body exchange-all)))))

;; A converter sees the first value and each new one, but not one that is put back.
(form parameter-converters
  (keywords parameterize)
  (names parameterize (make-parameter 2))
  (with (make-parameter 2))
  (setup (define p (make-parameter 1 (lambda (n) (* n 10)))))
  (check (let* ((before (p)) (during (parameterize ((p 2)) (p)))) (list before during (p))) (10 20 10))
  (supply (define (decase:make-parameter initial . converter)
            (if (null? converter)
                (make-parameter initial)
                (make-parameter ((car converter) initial) (car converter)))))
  ;; The host's own parameters, which `(p value)` assigns, must still work.
  (supply
   (check (let* ((before (p)) (during (parameterize p 2 p))) (list before during (p))) (10 20 10))
   (define decase:converting? #t)
   (define (decase:make-parameter initial . converter)
     (if (null? converter)
         (make-parameter initial)
         (make-parameter
          initial
          (lambda (new)
            (if decase:converting?
                ((car converter) new)
                new)))))
   (define (decase:parameterize parameter new body)
     (let* ((other new)
            (first? #t)
            (exchange (lambda ()
                     (let ((now (parameter)))
                       (set! decase:converting? first?)
                       (parameter other)
                       (set! decase:converting? #t)
                       (set! first? #f)
                       (set! other now)))))
       (dynamic-wind exchange body exchange)))
   (define (decase:parameterize-all bindings body)
     (if (null? bindings)
         (body)
         (decase:parameterize (caar bindings) (cdar bindings)
                              (lambda () (decase:parameterize-all (cdr bindings) body)))))))

(row port-parameters
  (check (call-with-input-file "included.scm" (lambda (port) (parameterize ((current-input-port port)) (read))))
         (define included 1)))

;;;; Promises
;;;
;;; (delay x)   (decase:delay (lambda () x))
;;;
;;; A promise holds a state, which promises that stand for each other share: a vector of a step and a value.

(define (decase:new-promise step value)
  (vector '(decase:record . promise) (vector step value)))
(define (decase:own-promise? x)
  (and (vector? x)
       (= (vector-length x) 2)
       (equal? (vector-ref x 0) '(decase:record . promise))))
(define (decase:force-own promise)
  (let ((step (vector-ref (vector-ref promise 1) 0)))
    (if step
        (let* ((next (step)) (state (vector-ref promise 1)))
          (cond ((vector-ref state 0)
                 (vector-set! state 0 (vector-ref (vector-ref next 1) 0))
                 (vector-set! state 1 (vector-ref (vector-ref next 1) 1))
                 (vector-set! next 1 state)))
          (decase:force-own promise))
        (vector-ref (vector-ref promise 1) 1))))
(define (decase:delay-own thunk)
  (decase:new-promise (lambda ()
                        (decase:new-promise #f (thunk)))
                      #f))

(form promises
  (keywords delay delay-force)
  (names delay delay-force make-promise promise? force)
  (with delay-force make-promise promise?)
  (setup (define count 0) (define (step) (set! count (+ count 1)) count))
  (check (let ((p (delay (step)))) (force p) (force p)) 1)
  (check (map promise? (list (delay 1) (make-promise 1) 1)) (#t #t #f))
  (check (force (make-promise (make-promise 3))) 3)
  (check (force (let loop ((n 1000)) (if (= n 0) (delay 'end) (delay-force (loop (- n 1)))))) end)
  (supply
   (check (let ((p (delay step))) (force p) (force (delay-force (lambda () (make-promise p))))) 1)
   (define decase:delay decase:delay-own)
   (define (decase:delay-force thunk) (decase:new-promise thunk #f))
   (define (decase:make-promise x)
     (if (decase:own-promise? x)
         x
         (decase:new-promise #f x)))
   (define decase:promise? decase:own-promise?)
   (define (decase:force x) (if (decase:own-promise? x) (decase:force-own x) x))))

(form delay
  (names delay force)
  (check (force (delay (+ 1 2))) 3)
  (supply
   (check (force (delay list)) ())
   (define decase:delay decase:delay-own)
   (define decase:force decase:force-own)))

;;;; Records
;;;
;;; A record is a vector whose first element is its type, and a type is a new list that starts with `decase:record`.

(form define-record-type
  (from srfi-9)
  (setup (define-record-type thing (make-thing a) thing? (b thing-b set-thing-b!) (a thing-a)))
  (check (let ((x (make-thing 1))) (set-thing-b! x 2) (list (thing? x) (thing? '#(1)) (thing-a x) (thing-b x)))
         (#t #f 1 2))
  (supply
   (setup)
   (check (vector-ref (vector (define-record-type 'thing)) 0) (decase:record thing))
   (define (decase:define-record-type name) (list 'decase:record name))
   (define (decase:wrong-record procedure object)
     (decase:error "wrong type of record:" procedure object))))

(define (decase:plain-vector? x)
  (and (vector? x)
       (not (and (> (vector-length x) 0)
                 (pair? (vector-ref x 0))
                 (eq? (car (vector-ref x 0)) 'decase:record)))))

(feature distinct-records
  (names vector?)
  (from srfi-9)
  (with define-record-type)
  (setup (define (sample) (define-record-type thing (make-thing) thing?) (make-thing)))
  (check (map vector? (list (sample) (vector) (vector '(1)) 1)) (#f #t #t #f))
  (supply
   (setup (define (sample) (vector (list 'decase:record 'thing))))
   (define decase:vector? decase:plain-vector?)))

;;; Supplied error objects and promises are such vectors too.

(feature distinct-errors
  (names vector?)
  (follows raise-continuable)
  (check (vector? (vector)) #t)
  (supply (define decase:vector? decase:plain-vector?)))

(feature distinct-promises
  (names vector?)
  (follows promise?)
  (check (vector? (vector)) #t)
  (supply (define decase:vector? decase:plain-vector?)))
