//! The match compiler: patterns to rows of tests, and rows to code. It never sees how a pattern was spelled.
//!
//! ```text
//! pattern   ->   row_builder and its parts   ->   blocks, plan, lower
//!                     rows of tests                   code
//! ```
//!
//! Tests are never reordered across user code and rows are never copied, so each body appears
//! once. The output is linear in the input, except that each `...` and `or` repeats its variables.

mod blocks;
mod branches;
mod lower;
mod path;
mod pattern;
mod plan;
mod row;
mod row_builder;
mod sequences;
mod simple;
mod test;
mod usefulness;
mod views;

use lower::Lowerer;
pub use path::{Access, Path};
pub use pattern::{
    Action, Clause, Effects, Expression, Form, Matcher, Modifier, Pattern, Segment, Sequence, Structure, UserCode,
    Variable, View,
};
use row::Row;
pub use simple::SimpleExpr;
pub use test::{Literal, Predicate};

use crate::code::{Builder, Expr};
use crate::support::Span;
use crate::syntax::Node;

/// The clauses of one form, as rows of tests on its subject.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    rows: &'a [Row<'a>],
}

impl<'a> Matrix<'a> {
    /// Nothing assigns the variables of `subject` while the clauses are tried.
    pub fn new(build: Builder<'a>, clauses: &[Clause<'a>], subject: &'a Path<'a>) -> Self {
        let mut rows = build.collect(clauses.iter().map(|clause| row_builder::row(build, clause, subject)));
        if let (Some(Action::Stop(_)), [earlier @ .., _]) = (clauses.last().map(|last| last.action), rows)
            && earlier.iter().any(usefulness::takes_everything)
        {
            rows = earlier;
        }
        Self { rows }
    }

    /// Each clause that is never chosen, with one that takes all that it matches.
    pub fn unreachable_clauses(self) -> Vec<(Span, Span)> {
        usefulness::covered_rows(self.rows)
    }

    /// The macro ellipses that follow a clause which is more than one arm of a `cond`, and so cannot repeat it.
    pub fn misplaced_ellipses(self) -> impl Iterator<Item = Node<'a>> {
        self.rows.iter().filter(|row| row.branches_after(0)).filter_map(|row| row.ellipsis)
    }

    /// The code that tries the clauses. With no match, its value is unspecified.
    /// It counts failures only if it `can_count`, which takes `<`.
    pub fn lower(self, build: Builder<'a>, can_count: bool) -> Expr<'a> {
        Lowerer::new(build, can_count).rows(self.rows)
    }
}
