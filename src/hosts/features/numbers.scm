;;; Numbers.

(feature exact
  (check (list (exact 2) (exact (sqrt 16))) (2 4))
  (supply (define decase:exact inexact->exact))
  ;; For hosts of which some have no inexact numbers.
  (supply (check (exact 2) 2) (define (decase:exact z) (if (string->number "1.5") (inexact->exact z) z))))

(feature inexact
  (check (inexact? (inexact 1)) #t)
  (supply (define decase:inexact exact->inexact)))

(feature exact-integer?
  (check (map exact-integer? (list 1 'a (string->number "1.0"))) (#t #f #f))
  (supply (define (decase:exact-integer? x) (and (integer? x) (exact? x))))
  (supply
   (define (decase:exact-integer? x)
     (and (integer? x)
          (or (not (string->number "1.5")) (exact? x))))))

;; R5RS lets these take only two numbers.
(feature subtraction-and-division
  (names (- 3) (/ 3))
  (check (map = (list (- 9 2 1) (- 9) (- 9 2) (/ 12 2 3) (/ 12 2)) '(6 -9 7 2 6)) (#t #t #t #t #t))
  (supply
   (define (decase:from-the-left operate)
     (lambda (first . more)
       (if (null? more)
           (operate first)
           (do ((result first (operate result (car more)))
                (more more (cdr more)))
               ((null? more) result)))))
   (define decase:- (decase:from-the-left -))
   (define decase:/ (decase:from-the-left /))))

(feature square
  (check (square -3) 9)
  (supply (define (decase:square z) (* z z))))

(feature floor-remainder
  (check (map floor-remainder '(7 -7 7 -7 -6) '(2 2 -2 -2 2)) (1 1 -1 -1 0))
  (supply (define decase:floor-remainder modulo))
  ;; Ikarus's `modulo` gets a negative multiple wrong.
  (supply
   (define (decase:floor-remainder n d)
     (let ((rest (remainder n d)))
       (if (or (zero? rest) (eq? (negative? rest) (negative? d))) rest (+ rest d))))))

(feature floor-quotient
  (check (map floor-quotient '(7 -7 7 -7 -6) '(2 2 -2 -2 2)) (3 -4 -4 3 -3))
  (supply (define (decase:floor-quotient n d) (quotient (- n (decase:floor-remainder n d)) d))))

(feature floor/
  (check (call-with-values (lambda () (floor/ -7 2)) list) (-4 1))
  (supply
   (define (decase:floor/ n d)
     (decase:values (decase:floor-quotient n d) (decase:floor-remainder n d)))))

(feature truncate-remainder
  (check (map truncate-remainder '(7 -7 7) '(2 2 -2)) (1 -1 1))
  (supply (define decase:truncate-remainder remainder)))

(feature truncate-quotient
  (check (map truncate-quotient '(7 -7 7) '(2 2 -2)) (3 -3 -3))
  (supply (define decase:truncate-quotient quotient)))

(feature truncate/
  (check (call-with-values (lambda () (truncate/ -7 2)) list) (-3 -1))
  (supply (define (decase:truncate/ n d) (decase:values (quotient n d) (remainder n d)))))

(feature exact-integer-sqrt
  (check (map (lambda (n) (call-with-values (lambda () (exact-integer-sqrt n)) list)) '(0 1 3 16 17 99999999))
         ((0 0) (1 0) (1 2) (4 0) (4 1) (9999 19998)))
  ;; Newton's method, from a power of 16 above the root.
  (supply
   (define (decase:exact-integer-sqrt n)
     (let loop ((root (do ((rest n (quotient rest 256))
                           (above 1 (* above 16)))
                          ((= rest 0) above))))
       (let ((next (if (= root 0)
                       0
                       (quotient (+ root (quotient n root)) 2))))
         (if (< next root)
             (loop next)
             (decase:values root (- n (* root root)))))))))

;;; Only an infinity or a NaN differs from itself by something other than zero.

(define (decase:not-a-number? z) (not (= z z)))

(feature nan?
  (check (map nan? '(1 +inf.0 +nan.0)) (#f #f #t))
  (supply (define decase:nan? decase:not-a-number?)))

(feature finite?
  (check (map finite? '(1 1.5 +inf.0 +nan.0)) (#t #t #f #f))
  (supply (define (decase:finite? z) (not (decase:not-a-number? (- z z))))))

(feature infinite?
  (check (map infinite? '(1 +inf.0 -inf.0 +nan.0)) (#f #t #t #f))
  (supply (define (decase:infinite? z) (and (= z z) (decase:not-a-number? (- z z))))))

(feature log-base
  (names (log 2))
  (check (< 2.99 (log 8 2) 3.01) #t)
  (supply (define (decase:log z . base) (if (null? base) (log z) (/ (log z) (log (car base)))))))

;;; Those of R5RS that a small host may lack.

(check (exact? 1) #t)
(check (inexact? 1) #f)
(check (rational? 1) #t)
(check (real? 1) #t)
(check (complex? 1) #t)
(check (gcd 12 18) 6)
(check (lcm 4 6) 12)
(check (expt 2 10) 1024)
(check (inexact->exact (sqrt 16)) 4)
(check (numerator (/ 4 6)) 2)
(check (denominator (/ 4 6)) 3)
(feature exact->inexact (check (inexact? (exact->inexact 1)) #t))
(feature rationalize (check (= (rationalize (/ 3 10) (/ 1 10)) (/ 1 3)) #t))
(feature rounding
  (names floor ceiling round truncate)
  (check (map = (list (floor 1.5) (ceiling 1.5) (round 1.6) (truncate 1.5)) '(1 2 2 1)) (#t #t #t #t)))
(feature sqrt (check (= (sqrt 16) 4) #t))
(feature transcendental-functions
  (names exp log sin cos tan asin acos atan)
  (check (< 1.99 (+ (exp 0) (log 1) (sin 0) (cos 0) (tan 0) (asin 0) (acos 1) (atan 0)) 2.01) #t))
(feature complex-parts
  (names make-rectangular make-polar real-part imag-part magnitude angle)
  (check (let ((z (make-rectangular 3 4))) (= (+ (real-part z) (imag-part z) (magnitude z)) 12)) #t))
