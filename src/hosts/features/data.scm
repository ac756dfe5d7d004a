;;; Lists, vectors, strings, characters and symbols.

;;; A range is the optional start and end of a call, as a list.

(define (decase:start range) (if (pair? range) (car range) 0))
(define (decase:end range size)
  (if (and (pair? range) (pair? (cdr range)))
      (cadr range)
      size))

(define (decase:all-same? first more)
  (or (null? more) (and (eq? first (car more)) (decase:all-same? first (cdr more)))))

;;;; Lists

(define (decase:all-pairs? lists)
  (or (null? lists)
      (and (pair? (car lists))
           (decase:all-pairs? (cdr lists)))))

(feature map
  (names (map 3))
  (from srfi-1)
  (check (map + '(1 2 3) '(10 20)) (11 22))
  (check (map + '(1) '(10 20) '(100 200)) (111))
  (supply
   (define (decase:map procedure . lists)
     (let loop ((lists lists) (results '()))
       (if (decase:all-pairs? lists)
           (loop (map cdr lists) (cons (apply procedure (map car lists)) results))
           (reverse results))))))

(feature for-each
  (names (for-each 3))
  (from srfi-1)
  (check (let ((seen '())) (for-each (lambda (a b) (set! seen (cons (+ a b) seen))) '(1 2 3) '(10 20)) seen) (22 11))
  (supply
   (define (decase:for-each procedure . lists)
     (let loop ((lists lists))
       (cond ((decase:all-pairs? lists)
              (apply procedure (map car lists))
              (loop (map cdr lists))))))))

(feature member
  (names (member 3))
  (from srfi-1)
  (check (list (member 2 '(1 2 3) <) (member 5 '(1) =) (member "a" '("a"))) ((3) #f ("a")))
  (supply
   (define (decase:member x items . comparison)
     (let ((same? (if (null? comparison) equal? (car comparison))))
       (let loop ((items items))
         (and (pair? items) (if (same? x (car items)) items (loop (cdr items)))))))))

(feature assoc
  (names (assoc 3))
  (from srfi-1)
  (check (list (assoc 2 '((1) (2) (3)) <) (assoc 5 '((1)) =) (assoc "a" '(("a")))) ((3) #f ("a")))
  (supply
   (define (decase:assoc x entries . comparison)
     (let ((same? (if (null? comparison)
                      equal?
                      (car comparison))))
       (let loop ((entries entries))
         (and (pair? entries)
              (if (same? x (caar entries))
                  (car entries)
                  (loop (cdr entries)))))))))

(define (decase:repeat count . fill)
  (do ((count count (- count 1))
       (items '() (cons (and (pair? fill) (car fill)) items)))
      ((<= count 0) items)))

(feature make-list
  (from srfi-1)
  (check (list (make-list 2 'a) (make-list 0 1)) ((a a) ()))
  (supply (define decase:make-list decase:repeat)))

(feature make-list-without-fill
  (names (make-list only 1))
  (from srfi-1)
  (check (length (make-list 2)) 2)
  (supply (define decase:make-list decase:repeat)))

(feature list-copy
  (from srfi-1)
  (check (let* ((old (list 1 2)) (new (list-copy old))) (list new (eq? (cdr old) (cdr new)))) ((1 2) #f))
  (check (map list-copy '((1 . 2) 3 ())) ((1 . 2) 3 ()))
  (supply
   (define (decase:list-copy items)
     (do ((items items (cdr items)) (copy '() (cons (car items) copy)))
         ((not (pair? items)) (append (reverse copy) items))))))

(feature list-set!
  (check (let ((items (list 1 2))) (list-set! items 1 'b) items) (1 b))
  (supply (define (decase:list-set! items index x) (set-car! (list-tail items index) x))))

(feature set-car! (check (let ((pair (cons 1 2))) (set-car! pair 3) pair) (3 . 2)))
(feature set-cdr! (check (let ((pair (cons 1 2))) (set-cdr! pair 3) pair) (1 . 3)))

;;;; Vectors

(check (vector-ref (vector 1 2) 1) 2)
(feature vector-set! (check (let ((v (vector 1))) (vector-set! v 0 2) v) #(2)))

(feature vector->list
  (names (vector->list 2))
  (check (list (vector->list '#(1 2 3)) (vector->list '#(1 2 3) 1) (vector->list '#(1 2 3) 1 2)) ((1 2 3) (2 3) (2)))
  (supply
   (define (decase:vector->list v . range)
     (do ((start (decase:start range))
          (index (- (decase:end range (vector-length v)) 1) (- index 1))
          (items '() (cons (vector-ref v index) items)))
         ((< index start) items)))))

(feature vector-fill!
  (names (vector-fill! 3))
  (check (let ((v (vector 1 2 3 4))) (vector-fill! v 0 3) (vector-fill! v 9 1 2) v) #(1 9 3 0))
  (supply
   (define (decase:vector-fill! v x . range)
     (do ((end (decase:end range (vector-length v)))
          (index (decase:start range) (+ index 1)))
         ((>= index end))
       (vector-set! v index x)))))

(define (decase:part-of-vector v . range)
  (list->vector (apply decase:vector->list v range)))

(feature vector-copy
  (check (let* ((old (vector 1 2)) (new (vector-copy old))) (list new (eq? old new))) (#(1 2) #f))
  (supply (define decase:vector-copy decase:part-of-vector)))

(feature vector-copy-range
  (names (vector-copy 2))
  (check (list (vector-copy '#(1 2 3) 1) (vector-copy '#(1 2 3) 1 2)) (#(2 3) #(2)))
  (supply (define decase:vector-copy decase:part-of-vector)))

(feature vector-copy!
  (check (let ((v (vector 1 2 3 4))) (vector-copy! v 1 v 0 3) v) #(1 1 2 3))
  (check (let ((v (vector 1 2 3 4))) (vector-copy! v 0 v 1) (vector-copy! v 3 '#(9)) v) #(2 3 4 9))
  (supply
   (define (decase:vector-copy! to at from . range)
     (do ((index at (+ index 1))
          (items (apply decase:vector->list from range) (cdr items)))
         ((null? items))
       (vector-set! to index (car items))))))

(feature vector-append
  (check (list (vector-append '#(1) '#() '#(2 3)) (vector-append)) (#(1 2 3) #()))
  (supply
   (define (decase:vector-append . vectors)
     (list->vector (apply append (map vector->list vectors))))))

(define (decase:map-vectors procedure . vectors)
  (list->vector (apply decase:map procedure (map vector->list vectors))))

(feature vector-map
  (check (vector-map - '#(1 2)) #(-1 -2))
  (supply (define decase:vector-map decase:map-vectors)))

(feature vector-map-unequal
  (names (vector-map 3))
  (check (vector-map + '#(1 2 3) '#(10 20)) #(11 22))
  (supply (define decase:vector-map decase:map-vectors)))

;; It reads each element only when its turn comes, since the procedure may change the vector.
(define (decase:visit-elements size element procedure sequences)
  (do ((end (apply min (map size sequences)))
       (index 0 (+ index 1)))
      ((= index end))
    (if (null? (cdr sequences))
        (procedure (element (car sequences) index))
        (apply procedure
               (map (lambda (sequence)
                      (element sequence index))
                    sequences)))))
(define (decase:visit-vectors procedure . vectors)
  (decase:visit-elements vector-length vector-ref procedure vectors))

(feature vector-for-each
  (check (let ((seen '())) (vector-for-each (lambda (a) (set! seen (cons a seen))) '#(1 2)) seen) (2 1))
  (supply (define decase:vector-for-each decase:visit-vectors)))

(feature vector-for-each-unequal
  (names (vector-for-each 3))
  (check (let ((seen '())) (vector-for-each (lambda (a b) (set! seen (cons (+ a b) seen))) '#(1 2 3) '#(10 20)) seen)
         (22 11))
  (supply (define decase:vector-for-each decase:visit-vectors)))

(feature vector->string
  (check (list (vector->string '#(#\a #\b)) (vector->string '#(#\a #\b #\c) 1 2)) ("ab" "b"))
  (supply
   (define (decase:vector->string v . range)
     (list->string (apply decase:vector->list v range)))))

(feature string->vector
  (check (list (string->vector "ab") (string->vector "abc" 1)) (#(#\a #\b) #(#\b #\c)))
  (supply
   (define (decase:string->vector text . range)
     (list->vector (apply decase:string->list text range)))))

;;;; Strings and characters

(check (string-ref "ab" 1) #\b)
(feature string-set! (check (let ((text (string #\a))) (string-set! text 0 #\b) text) "b"))

(define (decase:part-of-string text . range)
  (substring text (decase:start range) (decase:end range (string-length text))))

(feature string-copy
  (names (string-copy 2))
  (check (list (string-copy "abc") (string-copy "abc" 1) (string-copy "abc" 1 2)) ("abc" "bc" "b"))
  (supply (define decase:string-copy decase:part-of-string)))

(feature string->list
  (names (string->list 2))
  (check (list (string->list "abc" 1) (string->list "abc" 1 2)) ((#\b #\c) (#\b)))
  (supply
   (define (decase:string->list text . range)
     (string->list (apply decase:part-of-string text range)))))

(feature string-fill!
  (names (string-fill! 3))
  (check (let ((text (make-string 4 #\a))) (string-fill! text #\b 3) (string-fill! text #\c 1 2) text) "acab")
  (supply
   (define (decase:string-fill! text x . range)
     (do ((end (decase:end range (string-length text)))
          (index (decase:start range) (+ index 1)))
         ((>= index end))
       (string-set! text index x)))))

(feature string-copy!
  (check (let ((text (string #\a #\b #\c #\d))) (string-copy! text 1 text 0 3) (string-copy! text 3 "z") text) "aabz")
  (supply
   (define (decase:string-copy! to at from . range)
     (do ((index at (+ index 1))
          (items (apply decase:string->list from range) (cdr items)))
         ((null? items))
       (string-set! to index (car items))))))

(define (decase:map-strings procedure . texts)
  (list->string (apply decase:map procedure (map string->list texts))))

(feature string-map
  (check (string-map (lambda (c) (if (char=? c #\a) #\z c)) "ab") "zb")
  (supply (define decase:string-map decase:map-strings)))

(feature string-map-several
  (names (string-map 3))
  (check (string-map (lambda (a b) b) "abc" "xy") "xy")
  (supply (define decase:string-map decase:map-strings)))

(define (decase:visit-strings procedure . texts)
  (decase:visit-elements string-length string-ref procedure texts))

(feature string-for-each
  (check (let ((seen '())) (string-for-each (lambda (a) (set! seen (cons a seen))) "ab") seen) (#\b #\a))
  (supply (define decase:string-for-each decase:visit-strings)))

(feature string-for-each-several
  (names (string-for-each 3))
  (check (let ((seen '())) (string-for-each (lambda (a b) (set! seen (cons b seen))) "abc" "xy") seen) (#\y #\x))
  (supply (define decase:string-for-each decase:visit-strings)))

(feature string-upcase
  (check (string-upcase "aB1") "AB1")
  (supply
   (define (decase:string-upcase text)
     (list->string (map char-upcase (string->list text))))))

(feature string-downcase
  (check (string-downcase "aB1") "ab1")
  (supply
   (define (decase:string-downcase text)
     (list->string (map char-downcase (string->list text))))))

(feature string-foldcase
  (check (string-foldcase "aB1") "ab1")
  (supply (define decase:string-foldcase decase:string-downcase)))

(feature char-foldcase
  (check (map char-foldcase '(#\A #\b #\1)) (#\a #\b #\1))
  (supply (define decase:char-foldcase char-downcase)))

(feature digit-value
  (check (map digit-value '(#\0 #\9 #\a #\/)) (0 9 #f #f))
  (supply
   (define (decase:digit-value c)
     (and (char<=? #\0 c)
          (char<=? c #\9)
          (- (char->integer c) (char->integer #\0))))))

;;; R5RS compares two strings or characters, and R7RS any number.

(define (decase:in-order compare)
  (lambda (first . more)
    (let loop ((first first) (more more))
      (or (null? more) (and (compare first (car more)) (loop (car more) (cdr more)))))))

(feature char-comparisons
  (names (char=? 3) (char<? 3) (char>? 3) (char<=? 3) (char>=? 3))
  (check (list (char=? #\a #\a #\a) (char=? #\a #\a #\b)) (#t #f))
  (check (list (char<? #\a #\b #\c) (char<? #\a #\b #\b)) (#t #f))
  (check (list (char>? #\c #\b #\a) (char>? #\c #\b #\b)) (#t #f))
  (check (list (char<=? #\a #\b #\b) (char<=? #\a #\b #\a)) (#t #f))
  (check (list (char>=? #\b #\b #\a) (char>=? #\b #\a #\b)) (#t #f))
  (supply
   (define decase:char=? (decase:in-order char=?))
   (define decase:char<? (decase:in-order char<?))
   (define decase:char>? (decase:in-order char>?))
   (define decase:char<=? (decase:in-order char<=?))
   (define decase:char>=? (decase:in-order char>=?))))

(feature char-ci-comparisons
  (names (char-ci=? 3) (char-ci<? 3) (char-ci>? 3) (char-ci<=? 3) (char-ci>=? 3))
  (check (list (char-ci=? #\a #\A #\a) (char-ci=? #\a #\a #\b)) (#t #f))
  (check (list (char-ci<? #\a #\B #\c) (char-ci<? #\a #\b #\b)) (#t #f))
  (check (list (char-ci>? #\c #\B #\a) (char-ci>? #\c #\b #\b)) (#t #f))
  (check (list (char-ci<=? #\a #\B #\b) (char-ci<=? #\a #\b #\a)) (#t #f))
  (check (list (char-ci>=? #\b #\B #\a) (char-ci>=? #\b #\a #\b)) (#t #f))
  (supply
   (define decase:char-ci=? (decase:in-order char-ci=?))
   (define decase:char-ci<? (decase:in-order char-ci<?))
   (define decase:char-ci>? (decase:in-order char-ci>?))
   (define decase:char-ci<=? (decase:in-order char-ci<=?))
   (define decase:char-ci>=? (decase:in-order char-ci>=?))))

(feature string-comparisons
  (names (string=? 3) (string<? 3) (string>? 3) (string<=? 3) (string>=? 3))
  (check (list (string=? "a" "a" "a") (string=? "a" "a" "b")) (#t #f))
  (check (list (string<? "a" "b" "c") (string<? "a" "b" "b")) (#t #f))
  (check (list (string>? "c" "b" "a") (string>? "c" "b" "b")) (#t #f))
  (check (list (string<=? "a" "b" "b") (string<=? "a" "b" "a")) (#t #f))
  (check (list (string>=? "b" "b" "a") (string>=? "b" "a" "b")) (#t #f))
  (supply
   (define decase:string=? (decase:in-order string=?))
   (define decase:string<? (decase:in-order string<?))
   (define decase:string>? (decase:in-order string>?))
   (define decase:string<=? (decase:in-order string<=?))
   (define decase:string>=? (decase:in-order string>=?))))

(feature string-ci-comparisons
  (names (string-ci=? 3) (string-ci<? 3) (string-ci>? 3) (string-ci<=? 3) (string-ci>=? 3))
  (check (list (string-ci=? "a" "A" "a") (string-ci=? "a" "a" "b")) (#t #f))
  (check (list (string-ci<? "a" "B" "c") (string-ci<? "a" "b" "b")) (#t #f))
  (check (list (string-ci>? "c" "B" "a") (string-ci>? "c" "b" "b")) (#t #f))
  (check (list (string-ci<=? "a" "B" "b") (string-ci<=? "a" "b" "a")) (#t #f))
  (check (list (string-ci>=? "b" "B" "a") (string-ci>=? "b" "a" "b")) (#t #f))
  (supply
   (define decase:string-ci=? (decase:in-order string-ci=?))
   (define decase:string-ci<? (decase:in-order string-ci<?))
   (define decase:string-ci>? (decase:in-order string-ci>?))
   (define decase:string-ci<=? (decase:in-order string-ci<=?))
   (define decase:string-ci>=? (decase:in-order string-ci>=?))))

;;;; Booleans and symbols

(feature boolean=?
  (check (list (boolean=? #f #f) (boolean=? #t #f) (boolean=? #t #t #t) (boolean=? #t #t #f)) (#t #f #t #f))
  (supply (define (decase:boolean=? first . more) (decase:all-same? first more))))

(feature symbol=?
  (check (list (symbol=? 'a 'a) (symbol=? 'a 'b) (symbol=? 'a 'a 'a) (symbol=? 'a 'a 'b)) (#t #f #t #f))
  (supply (define (decase:symbol=? first . more) (decase:all-same? first more))))

;;;; Bytevectors, which decase does not supply

(check (bytevector? 1) #f)
(check (bytevector-length (make-bytevector 2 0)) 2)
(check (bytevector-u8-ref (make-bytevector 2 7) 1) 7)
(check (utf8->string (make-bytevector 2 97)) "aa")
(feature make-bytevector (check (bytevector-u8-ref (make-bytevector 1 7) 0) 7))
(feature bytevector (check (bytevector-u8-ref (bytevector 1 7) 1) 7))
(feature bytevector-u8-set! (check (let ((b (make-bytevector 1 0))) (bytevector-u8-set! b 0 7) (bytevector-u8-ref b 0)) 7))
(feature bytevector-append (check (utf8->string (bytevector-append (string->utf8 "a") (string->utf8 "b"))) "ab"))
(feature bytevector-copy (check (utf8->string (bytevector-copy (string->utf8 "abc") 1)) "bc"))
(feature bytevector-copy!
  (check (let ((b (string->utf8 "abc"))) (bytevector-copy! b 1 (string->utf8 "z")) (utf8->string b)) "azc"))
(feature string->utf8 (check (bytevector-u8-ref (string->utf8 "a") 0) 97))
