;;; Ports, time and the process. Most ways to supply these are one host's own names.

;;;; Ports

(feature flush-output-port
  (check (begin (flush-output-port) (flush-output-port (current-output-port)) 1) 1)
  (supply (define decase:flush-output-port flush-output))
  (supply (define decase:flush-output-port force-output))
  (supply
   (define (decase:flush-output-port . port)
     (force-output (if (null? port)
                       (current-output-port)
                       (car port)))))
  (supply
   (define (decase:flush-output-port . port)
     (flush-output-port (if (null? port)
                            (current-output-port)
                            (car port)))))
  (supply (define decase:flush-output-port (decase:from-racket 'flush-output)))
  ;; The output then comes when the host sees fit.
  (supply (define (decase:flush-output-port . port) #t)))

;; plt-r5rs has Racket's procedures one step away.
(define (decase:from-racket name)
  (eval (list (string->symbol "#%require")
              (list 'rename 'racket/base 'decase:borrowed name))
        (interaction-environment))
  (eval 'decase:borrowed (interaction-environment)))

(feature current-error-port
  (check (begin (display "" (current-error-port)) 1) 1)
  (supply (define decase:current-error-port (decase:from-racket 'current-error-port)))
  (supply (stand-in "what goes to the error port goes to the output port")
          (define decase:current-error-port current-output-port)))

(define (decase:write-part text . more)
  (if (null? more)
      (display text)
      (display (apply decase:part-of-string text (cdr more)) (car more))))

(feature write-string
  (setup (call-with-output-file "string.txt" (lambda (port) (write-string "ab" port))))
  (check (call-with-input-file "string.txt" read) ab)
  (supply (define decase:write-string decase:write-part)))

(feature write-string-range
  (names (write-string 3))
  (setup (call-with-output-file "range.txt" (lambda (port) (write-string "abc" port 2) (write-string "abc" port 0 2))))
  (check (call-with-input-file "range.txt" read) cab)
  (supply (define decase:write-string decase:write-part)))

(feature write-simple
  (setup (call-with-output-file "simple.txt" (lambda (port) (write-simple '("a" 1) port))))
  (check (call-with-input-file "simple.txt" read) ("a" 1))
  (supply (define decase:write-simple write)))

(feature write-shared
  (setup (call-with-output-file "shared.txt"
           (lambda (port) (let ((a (list 1))) (write-shared (list a (vector a "b") (cons 2 a)) port)))))
  (check (call-with-input-file "shared.txt" (lambda (port) (read-char port) (read-char port))) #\#)
  ;; `marks` has an entry for each pair and vector: false if it is met once, and otherwise true, and then its label.
  (supply
   (check (call-with-input-file "shared.txt" read-line) "(#0=(1) #(#0# \"b\") (2 . #0#))")
   (define (decase:mark-shared x marks)
     (cond ((not (or (pair? x) (vector? x))) marks)
           ((assq x marks)
            (set-cdr! (assq x marks) #t)
            marks)
           (else
            (do ((parts (if (pair? x)
                            (list (car x) (cdr x))
                            (vector->list x))
                        (cdr parts))
                 (marks (cons (cons x #f) marks)
                        (decase:mark-shared (car parts) marks)))
                ((null? parts) marks)))))
   (define (decase:write-shared x . port)
     (let ((marks (decase:mark-shared x '()))
           (count 0)
           (put (lambda (text)
                  (apply display text port))))
       (let show ((x x))
         (let ((mark (or (assq x marks) '(#f . #f))))
           (cond ((number? (cdr mark))
                  (for-each put (list "#" (cdr mark) "#")))
                 (else
                  (cond ((cdr mark)
                         (set-cdr! mark count)
                         (for-each put (list "#" count "="))
                         (set! count (+ count 1))))
                  (cond ((pair? x)
                         (put "(")
                         (let along ((x x))
                           (show (car x))
                           (cond ((and (pair? (cdr x))
                                       (not (cdr (assq (cdr x) marks))))
                                  (put " ")
                                  (along (cdr x)))
                                 ((not (null? (cdr x)))
                                  (put " . ")
                                  (show (cdr x)))))
                         (put ")"))
                        ((vector? x)
                         (put "#(")
                         (do ((index 0 (+ index 1)))
                             ((= index (vector-length x)))
                           (put (if (= index 0) "" " "))
                           (show (vector-ref x index)))
                         (put ")"))
                        (else (apply write x port)))))))))))

(feature read-line
  (from rdelim io)
  (check (call-with-input-file "included.scm"
           (lambda (port) (let* ((first (read-line port)) (end (read-line port))) (list first (eof-object? end)))))
         ("(define included 1)" #t))
  (supply
   (define (decase:read-line . port)
     (let loop ((taken '()))
       (let ((c (apply read-char port)))
         (cond ((eof-object? c) (if (null? taken) c (list->string (reverse taken))))
               ((char=? c #\newline) (list->string (reverse taken)))
               ((char=? c (integer->char 13))
                (cond ((eqv? (apply peek-char port) #\newline) (apply read-char port)))
                (list->string (reverse taken)))
               (else (loop (cons c taken)))))))))

(feature read-string
  (from rdelim io)
  (check (call-with-input-file "included.scm"
           (lambda (port)
             (let* ((first (read-string 4 port)) (rest (read-string 99 port)) (end (read-string 1 port)))
               (list first (string-length rest) (eof-object? end)))))
         ("(def" 16 #t))
  (supply
   (define (decase:read-string count . port)
     (let loop ((count count) (taken '()))
       (let ((c (and (> count 0) (apply read-char port))))
         (cond ((char? c) (loop (- count 1) (cons c taken)))
               ((and c (null? taken)) c)
               (else (list->string (reverse taken)))))))))

(feature eof-object
  (check (eof-object? (eof-object)) #t)
  (supply (define (decase:eof-object) (read (open-input-string ""))))
  (supply (define (decase:eof-object) (call-with-input-file "/dev/null" read-char))))

(feature port?
  (check (map port? (list (current-input-port) (current-output-port) 1)) (#t #t #f))
  (supply (define (decase:port? x) (or (input-port? x) (output-port? x)))))

(feature textual-port?
  (check (map textual-port? (list (current-input-port) 1)) (#t #f))
  (supply (define decase:textual-port? decase:port?)))

(feature close-port
  (setup (define port (open-output-file "closed.txt")) (write 1 port) (close-port port))
  (check (call-with-input-file "closed.txt" read) 1)
  (supply
   (define (decase:close-port port)
     (cond ((input-port? port) (close-input-port port)))
     (cond ((output-port? port) (close-output-port port))))))

(feature call-with-port
  (check (call-with-port (open-output-file "called.txt") (lambda (port) (write 1 port) 2)) 2)
  (check (call-with-input-file "called.txt" read) 1)
  (supply
   (define (decase:call-with-port port procedure)
     (decase:call-with-values
      (lambda () (procedure port))
      (lambda results (decase:close-port port) (apply decase:values results))))))

(check (input-port-open? (current-input-port)) #t)
(check (output-port-open? (current-output-port)) #t)

;;; String ports and binary ports, which decase does not supply.

(feature open-input-string (check (read (open-input-string "(1)")) (1)))
(feature open-output-string
  (names open-output-string get-output-string)
  (check (let ((port (open-output-string))) (write 1 port) (get-output-string port)) "1"))
(feature binary-port?
  (check (binary-port? 1) #f)
  (supply (define (decase:binary-port? x) #f)))
(feature open-input-bytevector
  (names open-input-bytevector read-u8 peek-u8 u8-ready? read-bytevector read-bytevector!)
  (check (let ((port (open-input-bytevector (make-bytevector 2 7)))) (list (peek-u8 port) (read-u8 port))) (7 7)))
(feature open-output-bytevector
  (names open-output-bytevector get-output-bytevector write-u8 write-bytevector)
  (check (let ((port (open-output-bytevector))) (write-u8 97 port) (utf8->string (get-output-bytevector port))) "a"))
(feature open-binary-input-file
  (names open-binary-input-file open-binary-output-file)
  (check (read-u8 (open-binary-input-file "included.scm")) 40))

;;;; Files and the process

(feature file-exists?
  (from file)
  (check (map not (map file-exists? '("included.scm" "no-such-file"))) (#f #t))
  (supply (define decase:file-exists? (decase:from-racket 'file-exists?)))
  (supply (define decase:file-exists? (decase:from-chicken 'file 'file-exists?))))

(feature delete-file
  (from file)
  (setup (call-with-output-file "deleted.txt" newline) (delete-file "deleted.txt"))
  (check (file-exists? "deleted.txt") #f)
  (supply (define decase:delete-file (decase:from-racket 'delete-file)))
  (supply (define decase:delete-file (decase:from-chicken 'file 'delete-file))))

(define (decase:from-chicken library name)
  (eval (list 'import
              (list 'rename
                    (list 'only (list 'chicken library) name)
                    (list name 'decase:borrowed))))
  (eval 'decase:borrowed))

(define (decase:exit-status status)
  (cond ((or (null? status) (eq? (car status) #t)) 0) ((car status)) (else 1)))

(feature exit-with-false
  (names (exit boolean))
  (exits (exit #f) 1)
  (supply (define (decase:exit . status) (exit (decase:exit-status status))))
  (supply (define (decase:exit . status) ((decase:from-racket 'exit) (decase:exit-status status)))))

(feature exit
  (exits (exit 7) 7)
  (supply (define decase:exit (decase:from-racket 'exit)))
  (supply (define decase:exit sys:exit))
  (supply (define decase:exit quit)))

(feature emergency-exit
  (exits (emergency-exit 7) 7)
  (supply (define (decase:emergency-exit . status) (decase:exit (decase:exit-status status)))))

(feature command-line
  (from process-context)
  (check (list? (command-line)) #t)
  (supply (define decase:command-line program-arguments))
  (supply
   (define (decase:command-line)
     (cons "" (vector->list ((decase:from-racket 'current-command-line-arguments))))))
  (supply (define (decase:command-line) (cons "" (vector->list (current-command-line-arguments)))))
  (supply
   (define (decase:command-line)
     (let* ((name ((decase:from-chicken 'process-context 'program-name)))
            (arguments ((decase:from-chicken 'process-context 'command-line-arguments))))
       (cons name arguments)))))

(feature get-environment-variable
  (from process-context srfi-98)
  (check (list (string? (get-environment-variable "PATH")) (get-environment-variable "NO_SUCH_NAME")) (#t #f))
  (supply (define decase:get-environment-variable getenv))
  (supply (define decase:get-environment-variable (decase:from-racket 'getenv)))
  (supply
   (define decase:get-environment-variable
     (decase:from-chicken 'process-context 'get-environment-variable))))

(feature get-environment-variables (check (pair? (assoc "PATH" (get-environment-variables))) #t))
(feature features
  (check (pair? (memq 'r7rs (features))) #t)
  (supply (define (decase:features) (list 'r7rs 'decase))))

(feature interaction-environment
  (check (eval '(+ 1 2) (interaction-environment)) 3)
  (supply (define decase:interaction-environment current-namespace)))

(feature scheme-report-environment
  (names scheme-report-environment null-environment)
  (check (list (eval '(+ 1 2) (scheme-report-environment 5)) (eval '(if #t 1 2) (null-environment 5))) (3 1)))

(feature environment
  (check (eval '(+ 1 2) (environment '(scheme base))) 3)
  (supply (stand-in "every environment is the program's own top level")
          (define (decase:environment . libraries) (decase:interaction-environment))))

;;;; Time

(feature current-second
  (check (let ((now (current-second))) (and (inexact? now) (< 1600000000 now 9000000000))) #t)
  (supply (define (decase:current-second)
            (let ((now (current-time))) (+ (time-second now) (/ (time-nanosecond now) 1e9)))))
  (supply (define (decase:current-second) (/ (current-inexact-milliseconds) 1000)))
  (supply
   (define decase:current-second
     (let ((clock (decase:from-racket 'current-inexact-milliseconds)))
       (lambda () (/ (clock) 1000)))))
  (supply
   (define decase:current-second
     (let ((clock (decase:from-chicken 'time 'current-seconds)))
       (lambda () (exact->inexact (clock))))))
  (supply (define (decase:current-second) (time->seconds (current-time))))
  (supply (define (decase:current-second) (exact->inexact (current-time))))
  (supply (stand-in "the clock stands still")
          (check (current-second) 0)
          (define (decase:current-second) 0)))

(feature current-jiffy
  (names current-jiffy jiffies-per-second)
  (check (map integer? (list (current-jiffy) (jiffies-per-second))) (#t #t))
  (supply (define (decase:current-jiffy) (get-internal-real-time))
          (define (decase:jiffies-per-second) internal-time-units-per-second))
  (supply (define decase:current-jiffy (decase:from-chicken 'time 'current-process-milliseconds))
          (define (decase:jiffies-per-second) 1000))
  (supply
   (define (decase:current-jiffy)
     (inexact->exact (round (* 1000 (decase:current-second)))))
          (define (decase:jiffies-per-second) 1000)))
