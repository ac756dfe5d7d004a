//! A clause as a row of the clause matrix.

use super::path::Path;
use super::pattern::UserCode;
use super::test::{Test, Value, WithVariables};
use super::tuning::WINDOW;
use crate::code::{Binder, Builder, Expr, Receiver, Temp};
use crate::support::Span;
use crate::support::stack::deeper;
use crate::syntax::Node;

/// Tests, which other rows may share; then steps, which are the row's own; then what follows a match.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub tests: &'a [Test<'a>],
    pub steps: &'a [Step<'a>],
    pub end: End<'a>,
    /// Whether the object may have changed by the time that the row fails.
    pub runs_user_code: bool,
    /// The clause that it stands for.
    pub origin: Option<Span>,
    /// A macro's ellipsis that repeats the row.
    pub ellipsis: Option<Node<'a>>,
}

/// Variables and their values.
pub type Bindings<'a> = &'a [(Binder<'a>, Value<'a>)];

/// One thing that a row does, with the rest of the row in its scope. Only the user's code, and
/// patterns with much to bind, need steps: the rest of a pattern is all tests.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    Tests(&'a [Test<'a>]),
    Bind(Bindings<'a>),
    /// Calls a matcher, which binds the parts.
    Call {
        matcher: &'a UserCode<'a>,
        object: &'a Path<'a>,
        parts: &'a [Binder<'a>],
    },
    /// Names a procedure that fails. It `can_be_early` if nothing before the step has that name.
    Resumption {
        name: Node<'a>,
        can_be_early: bool,
    },
    /// Rows that run none of the user's code. The variable gets what the first to match yields, or `#f`.
    /// Unless it `makes_list` of them, there is one value, which is never `#f`.
    Find {
        found: &'a Temp<'a>,
        rows: &'a [Row<'a>],
        makes_list: bool,
    },
    /// Rows of which the first to match gives the variables their values.
    Or {
        branches: &'a [Row<'a>],
        variables: &'a [Binder<'a>],
    },
    /// A row that must fail.
    Not(&'a Row<'a>),
    /// Tries a row on each element of a list. The row gives the loop's variables their next values.
    Each(&'a Repetition<'a>, &'a Row<'a>),
    /// Tries two rows at each node of a tree: one that gives the variables their values, and one that descends.
    Search {
        search: &'a Search<'a>,
        rows: &'a [Row<'a>; 2],
        variables: &'a [Binder<'a>],
    },
}

/// The variables of a loop over a list.
pub struct Repetition<'a> {
    /// What remains of the list, and its first element if that needs a name.
    pub items: &'a Temp<'a>,
    pub item: Option<&'a Temp<'a>>,
    /// `items`, and a list for each pattern variable.
    pub start: Bindings<'a>,
}

/// The variables of a loop over a tree.
pub struct Search<'a> {
    pub again: &'a Temp<'a>,
    pub node: &'a Temp<'a>,
    /// The procedure that backs up to the next node.
    pub lose: &'a Temp<'a>,
    /// `node`, and a list for each variable of the way.
    pub start: Bindings<'a>,
}

/// What a row does once it has matched.
#[derive(Clone, Copy)]
pub enum End<'a> {
    Outcome(Outcome<'a>),
    /// The row is part of a step, to which it hands these values.
    Yield(&'a [Value<'a>]),
    /// `(matcher => receiver)`, with a matcher that is called and may yet fail.
    Arrow {
        matcher: &'a UserCode<'a>,
        object: &'a Path<'a>,
        receiver: Node<'a>,
    },
}

/// Code that is run once a row has been chosen.
#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    Body(&'a WithVariables<'a>),
    /// Calls the receiver of an arrow clause.
    Receive(&'a Receiver<'a>, &'a [Value<'a>]),
    /// The same, where the receiver has been evaluated already.
    Apply(&'a Temp<'a>, &'a [Value<'a>]),
    /// Stops the program, and shows the object.
    Stop(for<'b> fn(Builder<'b>, Expr<'b>) -> Expr<'b>, &'a Path<'a>),
    /// Searches each child of a node in turn, with these lists for the variables of the way.
    Descend(&'a Search<'a>, &'a [Value<'a>]),
}

impl Row<'_> {
    /// Whether it can fail after its tests have passed.
    pub fn can_fail_late(&self) -> bool {
        matches!(self.end, End::Arrow { .. }) || self.steps.iter().any(|step| !matches!(step, Step::Bind(_)))
    }

    /// Whether it is sure to be chosen once its tests have passed.
    pub fn is_certain(&self) -> bool {
        !self.can_fail_late() && self.ellipsis.is_none()
    }

    pub fn has_guard(&self) -> bool {
        has_guard(self.steps)
    }
}

/// Adds the user's variables that the steps of some rows bind. Those are in scope at tests and exits, not only in a body.
pub fn add_bound<'a>(rows: &[Row<'a>], bound: &mut Vec<Node<'a>>) {
    let users = |binder: &Binder<'a>| if let Binder::User(node) = *binder { Some(node) } else { None };
    for step in rows.iter().flat_map(|row| row.steps) {
        let (binders, inner): (&[Binder<'a>], &[Row<'a>]) = match *step {
            Step::Tests(_) => continue,
            Step::Bind(bindings) => {
                bound.extend(bindings.iter().filter_map(|(binder, _)| users(binder)));
                continue;
            }
            Step::Resumption { name, .. } => (&[Binder::User(name)], &[]),
            Step::Call { parts, .. } => (parts, &[]),
            Step::Find { rows, .. } => (&[], rows),
            Step::Or { branches, variables } => (variables, branches),
            Step::Not(row) | Step::Each(_, row) => (&[], std::slice::from_ref(row)),
            Step::Search { rows, variables, .. } => (variables, rows),
        };
        bound.extend(binders.iter().filter_map(users));
        deeper(|| add_bound(inner, bound));
    }
}

/// Whether one of the next steps fails on the word of the user's code: a guard, a predicate or `(=> fail)`.
pub fn has_guard(steps: &[Step<'_>]) -> bool {
    steps.iter().take(WINDOW).any(|step| match step {
        Step::Tests(tests) => tests.iter().any(|test| test.runs_user_code),
        step => matches!(step, Step::Resumption { .. }),
    })
}
