//! What the clauses come to: tests, switches and exits. It knows nothing of `cond` or `let`.

use super::path::Path;
use super::pattern::UserCode;
use super::row::{Bindings, Outcome, Repetition, Search};
use super::test::{Test, Value};
use crate::code::{Binder, Temp};
use crate::support::Span;
use crate::syntax::Node;

/// A place that an exit can go to. The labels of one form are numbered from 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(pub usize);

impl Label {
    /// Where a form goes when no clause matches.
    pub const NO_MATCH: Self = Self(0);
}

/// How to choose among some rows. There is one way to fail, which is to exit to a label.
#[derive(Clone, Copy)]
pub enum Decision<'a> {
    Success(Outcome<'a>),
    /// Goes to a label, with a value for each of its variables.
    Exit(Label, &'a [Value<'a>]),
    /// Takes the case whose tests hold, and exits if there is none. No object passes the tests of two.
    Switch(&'a [Case<'a>], Label),
    /// Takes the first case. Each of the others handles the exits of the one before, and the last exits to the label.
    Catch(&'a [Case<'a>], Label),
    /// Goes on once a variable holds what a search has found.
    Find {
        search: &'a Find<'a>,
        then: &'a Decision<'a>,
    },
    /// Runs `body`, whose exits to the label bind the variables and go on with `handler`.
    Join {
        label: Label,
        variables: &'a [Binder<'a>],
        body: &'a Decision<'a>,
        handler: &'a Decision<'a>,
    },
    Bind(Bindings<'a>, &'a Decision<'a>),
    /// Calls a matcher, which takes `win` with the parts bound, or exits.
    Call {
        matcher: &'a UserCode<'a>,
        object: &'a Path<'a>,
        win: Win<'a>,
        lose: Label,
    },
    /// Gives the user a procedure, by this name, that exits.
    Offer {
        name: Node<'a>,
        can_be_early: bool,
        label: Label,
        then: &'a Decision<'a>,
    },
    /// Takes `element` for each element of a list, going on when that exits to `again`, and at the end takes `done`.
    Each {
        repetition: &'a Repetition<'a>,
        again: Label,
        element: &'a Decision<'a>,
        done: &'a Decision<'a>,
    },
    /// Takes `node` at each node of a tree, going on when that exits to `back_up`, and at the end exits.
    Search {
        search: &'a Search<'a>,
        back_up: Label,
        node: &'a Decision<'a>,
        give_up: Label,
    },
}

/// What a matcher is to do with the parts of an object that it accepts.
#[derive(Clone, Copy)]
pub enum Win<'a> {
    Bind(&'a [Binder<'a>], &'a Decision<'a>),
    Receiver(Node<'a>),
}

/// One way through a switch or a catch.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    /// In a catch there are none.
    pub tests: &'a [Test<'a>],
    pub then: &'a Decision<'a>,
    /// Where `then` goes if its rows all fail, unless one is sure to match.
    pub exit: Option<Label>,
    /// Whether it is one row, whose `then` may exit because of a guard or a predicate of the user's.
    pub has_guard: bool,
    /// From the first of its clauses to the last.
    pub origin: Option<Span>,
    /// A macro's ellipsis that repeats the case.
    pub ellipsis: Option<Node<'a>>,
}

/// A decision that runs none of the user's code, and whose result goes into a variable.
pub struct Find<'a> {
    /// Gets the values of an exit to `yes`, or `#f` for an exit to `no`.
    pub found: &'a Temp<'a>,
    /// Whether it gets them as a list. If not, there is only one.
    pub makes_list: bool,
    pub yes: Label,
    pub no: Label,
    pub body: &'a Decision<'a>,
}

impl Decision<'_> {
    /// Whether it chooses among cases.
    pub fn is_choice(&self) -> bool {
        matches!(self, Self::Switch(..) | Self::Catch(..))
    }
}

impl<'a> Case<'a> {
    /// A decision as the only block of a catch.
    pub fn block(then: &'a Decision<'a>, exit: Label) -> Self {
        Self { tests: &[], then, exit: Some(exit), has_guard: false, origin: None, ellipsis: None }
    }
}

/// The test that a case, or a block of a catch, starts with.
pub fn first_test<'a>(case: &Case<'a>) -> Option<&'a Test<'a>> {
    match (case.tests, case.then) {
        ([], Decision::Switch([first, ..], _)) if first.ellipsis.is_none() => first.tests.first(),
        (tests, _) => tests.first(),
    }
}
