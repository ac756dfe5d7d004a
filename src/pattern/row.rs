//! A clause as the steps that match it, in order.

use super::test::Test;
use crate::code::{Binder, Binding, Code, Temp};
use crate::read::{Node, Span};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// The tests that come before anything is bound or called.
    pub tests: &'a [Test<'a>],
    pub steps: &'a [Step<'a>],
    pub success: Success<'a>,
    pub runs_user_code: bool,
    pub origin: Option<Span>,
    /// A macro's ellipsis that repeats the row.
    pub ellipsis: Option<Node<'a>>,
}

#[derive(Clone, Copy)]
pub enum Success<'a> {
    Code(Code<'a>),
    /// A matcher is called on the object, with this receiver.
    Arrow(&'a [Code<'a>; 3]),
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Tests(&'a [Test<'a>]),
    Bind(&'a [Binding<'a>]),
    Call {
        matcher: Code<'a>,
        object: Code<'a>,
        parts: &'a [Binder<'a>],
    },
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
        !matches!(self.success, Success::Code(_)) || self.steps.iter().any(|step| !matches!(step, Step::Bind(_)))
    }
}
