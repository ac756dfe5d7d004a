//! A clause as the steps that match it, in order.

use super::pattern::UserCode;
use super::test::Test;
use crate::code::{Binder, Binding, Expr, Temp};
use crate::support::Span;
use crate::syntax::Node;

/// A row of the clause matrix: tests, then steps that may bind or fail, then what follows a match.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// The tests that come before anything is bound or called.
    pub tests: &'a [Test<'a>],
    pub steps: &'a [Step<'a>],
    pub success: Success<'a>,
    pub runs_user_code: bool,
    /// How many of the tests it takes to reach the last that names a part.
    pub named_until: usize,
    /// Set if the row always matches, and its body is so small that it can be repeated.
    pub atom: Option<Expr<'a>>,
    pub origin: Option<Span>,
    /// A macro's ellipsis that repeats the row.
    pub ellipsis: Option<Node<'a>>,
}

/// What a row does once it has matched.
#[derive(Clone, Copy)]
pub enum Success<'a> {
    Body(Expr<'a>),
    /// A matcher is called on the object, with this receiver.
    Arrow(&'a [Expr<'a>; 3]),
    /// A loop that tries some rows, and calls the last of its variables, `lose`, if none matches.
    Search {
        again: &'a Temp<'a>,
        start: &'a [Binding<'a>],
        lose: &'a Temp<'a>,
        rows: &'a [Row<'a>],
    },
}

/// One thing that a row does, with the rest of the row in its scope.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    Tests(&'a [Test<'a>]),
    Bind(&'a [Binding<'a>]),
    Call {
        matcher: UserCode<'a>,
        object: Expr<'a>,
        parts: &'a [Binder<'a>],
    },
    /// Names a procedure that fails.
    Resumption(Node<'a>),
    /// Rows that each end by calling `matched`, which binds the variables and goes on.
    Or {
        branches: &'a [Row<'a>],
        matched: &'a Temp<'a>,
        variables: &'a [Binder<'a>],
    },
    /// A row that must fail; its success is never used.
    Not(&'a Row<'a>),
    /// A loop over `items`, which fetches an element and tries a row that ends by calling `again`.
    Loop {
        again: &'a Temp<'a>,
        items: &'a Temp<'a>,
        start: &'a [Binding<'a>],
        fetch: &'a [Binding<'a>],
        element: &'a Row<'a>,
    },
}

impl Row<'_> {
    /// Whether it can fail after its tests have passed.
    pub fn can_fail_late(&self) -> bool {
        !matches!(self.success, Success::Body(_)) || self.steps.iter().any(|step| !matches!(step, Step::Bind(_)))
    }

    pub fn starts_with_call(&self) -> bool {
        matches!((self.steps, self.success), ([Step::Call { .. }, ..], _) | ([], Success::Arrow(_)))
    }

    /// Whether it is more than one test and a body, once the first `done` tests have passed.
    pub fn branches_after(&self, done: usize) -> bool {
        self.can_fail_late() || self.named_until > done
    }
}
