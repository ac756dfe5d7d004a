//! With `--keep-lines`, the line that a host names is the source's.

use decase::{Layout, Options};
use libtest_mimic::Trial;

use crate::host::{CHEZ, GUILE, Host, RACKET};
use crate::support::expanded;
use crate::trial;

/// A syntax error goes in the place of each `@` in turn.
const SOURCE: &str = "(define (half n win lose) (lose))
(define-algebraic-matcher
  box pair?
  car)
(define (f x)
  (case (car x) ; the key
    ((1 2)
     => (lambda (n)
          (list n
                @)))

    ((3) @)
    (else
     =>
     @)))
(define-case* g
  ((box (half n))
   @)
  ;; A comment.
  ((or (pair a _) (vector a))
   :when @
   (list a
         @))
  ((list (half n) ...) @)
  ((half
    (half _))
   (case 1 ((1) => -)
     (else @)))
  (half => @)
  (_
   @))
(display @)
";

pub fn trials() -> Vec<Trial> {
    let test = |(host, before, after): (Host, &'static str, &'static str)| {
        trial(&[host.program()], format!("keep_lines::{}", host.name), move || {
            for (at, _) in SOURCE.match_indices('@') {
                let source = [&SOURCE[..at], "(let ((oops)) 1)", &SOURCE[at + 1..]].concat().replace('@', "list");
                let (_, said) = host.lines(&expanded(&source, &Options::new().layout(Layout::KeepLines)), "=");
                let line = SOURCE[..at].matches('\n').count() + 1;
                assert!(said.contains(&format!("{before}{line}{after}")), "line {line}: {said}");
            }
        })
    };
    [(GUILE, "program.scm:", ":"), (CHEZ, "at line ", ","), (RACKET, "program.scm:", ":")].map(test).into()
}
