//! Patterns and clauses after their names have been resolved.

use std::cell::Cell;

use super::literal::{Literal, Predicate};
use super::path::{Access, Path};
use super::simple::SimpleExpr;
use crate::code::{Builder, Closure, Expr, Receiver};
use crate::support::Span;
use crate::support::stack::deeper;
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
    pub uses: &'a Uses<'a>,
}

/// What a clause does with a variable. That is learnt after its pattern has been read.
pub struct Uses<'a> {
    /// Whether an expression in the pattern, or the guard, may need it.
    pub before_body: Cell<bool>,
    pub in_body: Cell<bool>,
    /// Whether a segment's list must be a copy, since the clause could tell if it were not.
    pub needs_copy: Cell<bool>,
    /// Whether it appears again in the pattern, to be compared with.
    pub(super) is_compared: Cell<bool>,
    /// The way to its value, from the time that the row reaches it until it is bound.
    pub(super) path: Cell<Option<&'a Path<'a>>>,
}

impl<'a> Variable<'a> {
    /// One that may be used in any way.
    pub fn new(build: Builder<'a>, node: Node<'a>, name: Symbol) -> Self {
        let [before_body, in_body, needs_copy] = [true; 3].map(Cell::new);
        let uses = Uses { before_body, in_body, needs_copy, is_compared: Cell::new(false), path: Cell::new(None) };
        Self { node, name, uses: build.alloc(uses) }
    }

    pub fn is_used(self) -> bool {
        self.uses.before_body.get() || self.uses.in_body.get()
    }

    /// Notes that the clause need not bind it.
    pub fn leave_unbound(self) {
        self.uses.before_body.set(false);
        self.uses.in_body.set(false);
        self.uses.path.set(None);
    }
}

/// What an object must be like, and the name that it gets.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub form: Form<'a>,
    /// Names the object, from the moment that the parts beside it are bound.
    pub variable: Option<Variable<'a>>,
    /// Names it only once matching reaches it, since an earlier expression means another by that name.
    pub late_variable: Option<Variable<'a>>,
    pub effects: Effects,
}

/// The kinds of pattern, with their subpatterns.
#[derive(Clone, Copy)]
pub enum Form<'a> {
    Anything,
    Literal(&'a Literal<'a>),
    /// What is `equal?` to the value of an earlier variable.
    Same(Variable<'a>),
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
    /// A value computed from the object must match.
    View(View<'a>, &'a Pattern<'a>),
    /// The second pattern matches somewhere in a tree, and the first matches the head of each list on the way.
    Search(&'a [Pattern<'a>; 2]),
}

/// A way to compute a value from an object.
#[derive(Clone, Copy)]
pub enum View<'a> {
    /// A standard procedure that changes nothing.
    Pure(Symbol),
    User(UserCode<'a>),
    /// A procedure that fetches this part whenever it is called.
    Getter(Access<'a>),
    /// A procedure that gives the value that this variable has then.
    Reader(Node<'a>),
    /// A procedure that stores its argument in a part.
    Setter(Modifier<'a>),
}

/// How a part is given another value.
#[derive(Clone, Copy)]
pub enum Modifier<'a> {
    /// `set-car!` or `set-cdr!`.
    Standard(Symbol),
    VectorSet(usize),
    /// `(procedure object index value)`, as for Guile's `struct-set!`.
    Indexed(Symbol, usize),
    Closure(&'a Closure<'a>),
    /// The object is the value of a variable, which is assigned.
    Assignment(Node<'a>),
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
    /// Whether it changes nothing, and needs none of the pattern's variables.
    pub is_pure: bool,
    /// Its parameter and its body, if it is such a `lambda`. As a predicate, it is then a guard.
    pub as_guard: Option<&'a (Variable<'a>, Expression<'a>)>,
    /// Set if it is a `lambda` that can become a `let`.
    pub lambda: Option<Receiver<'a>>,
}

impl<'a> UserCode<'a> {
    /// An expression that may do anything.
    pub fn unknown(code: Expr<'a>) -> Self {
        Self { code, is_outer_name: false, is_pure: false, as_guard: None, lambda: None }
    }

    pub fn call(self, build: Builder<'a>, arguments: &[Expr<'a>]) -> Expr<'a> {
        match self.lambda {
            Some(lambda) => lambda.call(build, arguments),
            None => build.call(self.code, arguments.iter().copied()),
        }
    }
}

/// A `list` or `vector` pattern.
pub struct Sequence<'a> {
    pub is_vector: bool,
    pub elements: &'a [Pattern<'a>],
    pub segment: Option<Segment>,
    /// What follows a dot. A list with a segment has none.
    pub tail: Option<Pattern<'a>>,
}

/// The element of a sequence that an ellipsis follows, and how often it may match.
#[derive(Clone, Copy)]
pub struct Segment {
    pub index: usize,
    pub fewest: usize,
    pub most: Option<usize>,
    /// Whether its elements are all fetched before the user's code sees the first.
    pub is_fetched_at_once: bool,
}

impl<'a> Pattern<'a> {
    pub const ANYTHING: Self =
        Self { form: Form::Anything, variable: None, late_variable: None, effects: Effects::None };

    pub fn new(form: Form<'a>) -> Self {
        let most = |patterns: &[Self]| patterns.iter().map(|pattern| pattern.effects).max().unwrap_or(Effects::None);
        let effects = match form {
            Form::Anything | Form::Literal(_) => Effects::None,
            Form::Same(earlier) => {
                earlier.uses.is_compared.set(true);
                Effects::None
            }
            Form::Known(structure, parts) => structure.effects.max(most(parts)),
            Form::Satisfies(predicate, patterns) if predicate.is_pure => most(patterns).max(Effects::Errors),
            Form::Protocol(..) | Form::Satisfies(..) | Form::View(View::User(_), _) => Effects::Any,
            Form::View(View::Pure(_), pattern) => pattern.effects.max(Effects::Errors),
            Form::View(_, pattern) => pattern.effects,
            Form::Search(patterns) => most(patterns),
            Form::Sequence(sequence) => most(sequence.elements).max(most(sequence.tail.as_slice())),
            Form::And(patterns) | Form::Or(patterns) => most(patterns),
            Form::Not(pattern) => pattern.effects,
        };
        Self { form, effects, ..Self::ANYTHING }
    }

    /// Whether there is nothing to do on reaching it.
    pub fn is_anything(&self) -> bool {
        matches!(self.form, Form::Anything) && self.late_variable.is_none()
    }

    /// Whether the object is not needed at all.
    pub fn is_ignored(&self) -> bool {
        self.is_anything() && !self.variable.is_some_and(Variable::is_used)
    }

    /// A variable that plainly names the object itself or, if that is a tuple, one `element` of it.
    fn variable_for_object(&self, element: Option<usize>) -> Option<Variable<'a>> {
        let used = |pattern: &Self| pattern.variable.filter(|variable| variable.is_used());
        match (self.form, element) {
            (Form::Sequence(tuple), Some(index)) => tuple.elements.get(index)?.variable_for_object(None),
            (_, Some(_)) => None,
            (Form::Known(Structure { accessors, .. }, patterns), None)
                if accessors.iter().all(|access| matches!(access, Access::Itself)) =>
            {
                used(self).or_else(|| patterns.iter().find_map(used))
            }
            (Form::Satisfies(_, patterns) | Form::And(patterns), None) => {
                used(self).or_else(|| patterns.iter().find_map(used))
            }
            _ => used(self),
        }
    }

    /// Whether it looks at nothing but the elements of a list or vector of this length.
    pub fn takes_apart(&self, is_vector: bool, length: usize) -> bool {
        let all = |patterns: &[Self]| deeper(|| patterns.iter().all(|pattern| pattern.takes_apart(is_vector, length)));
        let is_named = self.variable.or(self.late_variable).is_some();
        !is_named
            && match self.form {
                Form::Anything => true,
                Form::Sequence(&Sequence { is_vector: is_for_vector, elements, segment: None, tail: None }) => {
                    is_for_vector == is_vector && elements.len() == length
                }
                Form::And(patterns) | Form::Or(patterns) => all(patterns),
                Form::Not(pattern) => all(std::slice::from_ref(pattern)),
                _ => false,
            }
    }
}

/// One alternative of a match.
#[derive(Clone, Copy)]
pub struct Clause<'a> {
    pub origin: Option<Span>,
    pub action: Action<'a>,
    /// A macro's ellipsis that repeats the clause.
    pub ellipsis: Option<Node<'a>>,
    /// Whether the name of its `(=> fail)` is sure not to be in its pattern, so that it can be bound around that.
    pub is_resumption_free: bool,
}

impl<'a> Clause<'a> {
    pub fn new(origin: Option<Span>, action: Action<'a>) -> Self {
        Self { origin, action, ellipsis: None, is_resumption_free: false }
    }
}

/// What a clause tries, and what it then does.
#[derive(Clone, Copy)]
pub enum Action<'a> {
    /// A pattern, perhaps a guard, and a body.
    Body(Pattern<'a>, Option<Expression<'a>>, Expression<'a>),
    /// The body has a procedure by this name, which tries the later clauses.
    Resumable(Pattern<'a>, Node<'a>, Expression<'a>),
    /// The code that stops the program, given the object.
    Stop(for<'b> fn(Builder<'b>, Expr<'b>) -> Expr<'b>),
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
    /// Whether it reads better with its variables than with paths in their place.
    pub keeps_names: bool,
}

impl Expression<'_> {
    /// Whether evaluating it is known to change nothing.
    pub fn is_pure(&self) -> bool {
        self.term.is_some_and(SimpleExpr::is_pure)
    }
}

impl<'a> Clause<'a> {
    /// The variable that it uses for the subject or, if that is a tuple, for one `element` of it.
    pub fn variable_for_subject(&self, element: Option<usize>) -> Option<Variable<'a>> {
        match &self.action {
            Action::Body(pattern, ..) | Action::Resumable(pattern, ..) if self.ellipsis.is_none() => {
                pattern.variable_for_object(element)
            }
            _ => None,
        }
    }

    /// Whether it has nothing to test.
    pub fn takes_anything(&self) -> bool {
        matches!(&self.action, Action::Body(pattern, None, _) if pattern.is_anything())
    }

    /// Whether values may take the place of the variables in its body.
    pub fn has_simple_body(&self) -> bool {
        matches!(&self.action, Action::Body(_, _, body) if body.term.is_some())
    }

    /// Whether the user's code runs before the clause is chosen or passed over.
    pub fn runs_user_code(&self) -> bool {
        match &self.action {
            Action::Body(pattern, guard, _) => {
                pattern.effects == Effects::Any || guard.is_some_and(|guard| !guard.is_pure())
            }
            Action::Pass(receiver) | Action::Arrow(Matcher::Known(_), receiver) => !receiver.is_inert,
            Action::Arrow(Matcher::Called(_), _) | Action::Resumable(..) => true,
            Action::Stop(_) => false,
        }
    }
}
