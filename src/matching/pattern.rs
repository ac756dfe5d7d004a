//! Patterns and clauses after their names have been resolved.

use super::path::Access;
use super::simple::SimpleExpr;
use super::test::{Literal, Predicate};
use crate::code::{Expr, Receiver};
use crate::syntax::{Node, Symbol};

/// What trying a pattern can do besides succeed or fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effects {
    None,
    /// Its predicates are pure, but may reject an object with an error.
    Errors,
    /// It runs the user's code, which may change the object.
    Any,
}

/// A pattern variable, where it is written.
#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub node: Node<'a>,
    pub name: Symbol,
}

/// What an object must be like, and the name that it gets.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub form: Form<'a>,
    /// Names the object, from the moment that the parts beside it are bound.
    pub variable: Option<Variable<'a>>,
    /// The same for `(m :as m)`, where it must not hide the matcher.
    pub late_variable: Option<Variable<'a>>,
    pub effects: Effects,
}

/// The kinds of pattern, with their subpatterns.
#[derive(Clone, Copy)]
pub enum Form<'a> {
    Anything,
    Literal(&'a Literal<'a>),
    /// A matcher or record that is compiled away.
    Known(Structure<'a>, &'a [Pattern<'a>]),
    /// A matcher that is called.
    Protocol(UserCode<'a>, &'a [Pattern<'a>]),
    /// `(? predicate p ...)` with a predicate that is not known to be pure.
    Satisfies(UserCode<'a>, &'a [Pattern<'a>]),
    Sequence(&'a Sequence<'a>),
    And(&'a [Pattern<'a>]),
    Or(&'a [Pattern<'a>]),
    Not(&'a Pattern<'a>),
}

/// A type of object: how to recognise it, and how to reach each part.
#[derive(Clone, Copy)]
pub struct Structure<'a> {
    pub predicate: Predicate<'a>,
    pub accessors: &'a [Access<'a>],
    pub effects: Effects,
}

/// A predicate or matcher expression of the user's.
#[derive(Clone, Copy)]
pub struct UserCode<'a> {
    pub code: Expr<'a>,
    /// Whether it is only a name, bound outside the pattern.
    pub is_outer_name: bool,
}

/// A `list` or `vector` pattern.
pub struct Sequence<'a> {
    pub is_vector: bool,
    pub elements: &'a [Pattern<'a>],
    /// Which element an ellipsis follows.
    pub segment: Option<usize>,
}

impl<'a> Pattern<'a> {
    pub const ANYTHING: Self =
        Self { form: Form::Anything, variable: None, late_variable: None, effects: Effects::None };

    pub fn new(form: Form<'a>) -> Self {
        let most = |patterns: &[Self]| patterns.iter().map(|pattern| pattern.effects).max().unwrap_or(Effects::None);
        let effects = match form {
            Form::Anything | Form::Literal(_) => Effects::None,
            Form::Known(structure, parts) => structure.effects.max(most(parts)),
            Form::Protocol(..) | Form::Satisfies(..) => Effects::Any,
            Form::Sequence(sequence) => most(sequence.elements),
            Form::And(patterns) | Form::Or(patterns) => most(patterns),
            Form::Not(pattern) => pattern.effects,
        };
        Self { form, effects, ..Self::ANYTHING }
    }

    pub fn is_anything(&self) -> bool {
        matches!(self.form, Form::Anything)
    }
}

/// One alternative of a match.
pub struct Clause<'a> {
    pub node: Node<'a>,
    pub action: Action<'a>,
    /// A macro's ellipsis that repeats the clause.
    pub ellipsis: Option<Node<'a>>,
}

/// What a clause tries, and what it then does.
pub enum Action<'a> {
    Body(Pattern<'a>, Option<Expression<'a>>, Expression<'a>),
    /// `(else => receiver)`.
    Pass(Receiver<'a>),
    /// `(matcher => receiver)`.
    Arrow(Matcher<'a>, Receiver<'a>),
}

/// A matcher that is compiled away, or one that is called.
#[derive(Clone, Copy)]
pub enum Matcher<'a> {
    Known(Structure<'a>),
    Called(UserCode<'a>),
}

/// A guard or a body.
#[derive(Clone, Copy)]
pub struct Expression<'a> {
    pub code: Expr<'a>,
    pub term: Option<SimpleExpr<'a>>,
}

impl Clause<'_> {
    /// Whether the user's code runs before the clause is chosen or passed over.
    pub fn runs_user_code(&self) -> bool {
        match &self.action {
            Action::Body(pattern, guard, _) => {
                pattern.effects == Effects::Any
                    || guard.is_some_and(|guard| !guard.term.is_some_and(SimpleExpr::is_pure))
            }
            Action::Pass(receiver) | Action::Arrow(Matcher::Known(_), receiver) => !receiver.is_inert,
            Action::Arrow(Matcher::Called(_), _) => true,
        }
    }
}
