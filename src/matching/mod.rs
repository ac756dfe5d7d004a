//! The match compiler. It never sees how a pattern was spelled.
//!
//! It builds a *backtracking automaton*, as in Augustsson, "Compiling Pattern Matching" (1985), with
//! the improvements of Le Fessant and Maranget, "Optimizing Pattern Matching" (2001).
//!
//! ```text
//! patterns  --row_builder-->  clause matrix  --decide-->  decision  --lower-->  code
//! ```
//!
//! # An example
//!
//! ```text
//! (case* (list a b)
//!   ((list () _)                 one)
//!   ((list _ ())                 two)
//!   ((list (pair _ _) (pair _ _)) three))
//! ```
//!
//! Each clause becomes a *row* of tests. The parts that they ask about are the columns of the matrix:
//!
//! ```text
//!      a        b
//! 1    null?
//! 2             null?
//! 3    pair?    pair?
//! ```
//!
//! One switch on `a` cannot choose among all three, since row 2 does not ask about `a`. Row 3 could
//! pass row 2, as no `b` is both null and a pair, but it would gain nothing beside row 1. So the
//! matrix is cut after row 1, and the first block *exits* to the second if it fails:
//!
//! ```text
//! catch
//!   switch
//!     (null? a) -> one
//!     else exit 1
//! with
//!   switch
//!     (null? b) -> two
//!     (pair? b) (pair? a) -> three
//!     else exit 0
//! ```
//!
//! That *decision* is plain data. Only the last step chooses `cond`, `let` and names. Here each exit
//! becomes the next clause:
//!
//! ```text
//! (cond ((null? a) one) ((null? b) two) ((and (pair? b) (pair? a)) three))
//! ```
//!
//! # What always holds
//!
//! - A row is never copied, so each body appears once. The output is linear in the input, except
//!   that each `...` and `or` repeats its variables.
//! - The exit is the one way to fail.
//! - Nothing moves past the user's code. That code may change the object, so the rows after it have
//!   new paths, and share with those before it only a test whose answer cannot change.

mod branches;
mod candidates;
mod decide;
mod decision;
#[cfg(test)]
mod examples;
mod facts;
mod literal;
mod lower;
mod path;
mod pattern;
#[cfg(test)]
mod printing;
mod row;
mod row_builder;
mod sequences;
mod simple;
mod test;
mod tuning;

use decide::Decider;
pub use literal::{Literal, Predicate};
use lower::Lowerer;
pub use path::{Access, Path};
pub use pattern::{
    Action, Clause, Effects, Expression, Form, Matcher, Modifier, Pattern, Segment, Sequence, Structure, UserCode,
    Variable, View,
};
pub use simple::SimpleExpr;
pub use tuning::Settings;

use crate::code::{Builder, Expr};
use crate::support::Span;
use crate::syntax::Node;

/// The code for the clauses of one form, and what can be said against them.
pub struct Compiled<'a> {
    /// With no match, its value is unspecified.
    pub code: Expr<'a>,
    /// Each clause that is never chosen, with one that takes all that it matches.
    pub useless: Vec<(Span, Span)>,
    /// The macro ellipses that follow a clause which is more than one arm of a `cond`, and so cannot repeat it.
    pub misplaced_ellipses: Vec<Node<'a>>,
}

/// Compiles `clauses`. Nothing may assign the variables of `subject` while they are tried.
pub fn compile<'a>(
    build: Builder<'a>,
    clauses: &[Clause<'a>],
    subject: &'a Path<'a>,
    settings: Settings,
) -> Compiled<'a> {
    let rows = row_builder::matrix(build, clauses, subject);
    let mut decider = Decider::new(build, settings);
    let decision = decider.decide(rows);
    let Decider { exits, useless, .. } = decider;
    let mut bound = Vec::new();
    row::add_bound(rows, &mut bound);
    let guards = rows.iter().filter(|row| row.has_guard()).count();
    let code = Lowerer::new(build, settings, exits.len(), build.slice(&bound), guards).decision(decision);
    let misplaced_ellipses = rows.iter().filter(|row| row.can_fail_late()).filter_map(|row| row.ellipsis).collect();
    Compiled { code, useless, misplaced_ellipses }
}

/// The user's variables that the code for `clauses` binds while it may still need `subject`.
pub fn bound_early<'a>(build: Builder<'a>, clauses: &[Clause<'a>], subject: &'a Path<'a>) -> Vec<Node<'a>> {
    let mut bound = Vec::new();
    row::add_bound(row_builder::matrix(build, clauses, subject), &mut bound);
    bound
}
