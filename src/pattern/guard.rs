//! Guards. A simple one becomes one more test of a flat `cond`, with no failure continuation.
//!
//! ```text
//! ((pair a _) :when (> a 0) ...)   ==>   ((and (pair? x) (> (car x) 0)) ...)
//! ```

use crate::code::{Builder, Code, Shape};
use crate::read::{Kind, Node, Symbol};
use crate::scope::{Meaning, Role, name};
use crate::walk::Walker;

/// A larger guard is left as it is written.
const MAX_NODES: usize = 64;

#[derive(Clone, Copy)]
pub struct Guard<'a> {
    pub node: Node<'a>,
    /// The guard, if it is made of nothing but calls, names and constants.
    pub term: Option<Term<'a>>,
    calls_user_code: bool,
}

#[derive(Clone, Copy)]
pub enum Term<'a> {
    Constant(Node<'a>),
    Name(Node<'a>, Symbol),
    List(&'a [Term<'a>]),
}

impl<'a> Guard<'a> {
    pub fn new(walker: &mut Walker<'a, '_>, node: Node<'a>) -> Self {
        let mut guard = Self { node, term: None, calls_user_code: false };
        if node.after() - node.index <= MAX_NODES && !walker.in_template {
            guard.term = guard.read(walker, node);
        }
        guard
    }

    pub fn is_pure(&self) -> bool {
        self.term.is_some() && !self.calls_user_code
    }

    fn read(&mut self, walker: &mut Walker<'a, '_>, node: Node<'a>) -> Option<Term<'a>> {
        if let Some(name) = walker.scope.symbol(node) {
            // On a host that folds case, `N` is the pattern's `n`.
            return (walker.is_variable(node) && !walker.scope.has_case_variant(name))
                .then_some(Term::Name(node, name));
        }
        let Some(head) = node.head() else {
            return (node.is_atom() && node.kind() != Kind::Dot).then_some(Term::Constant(node));
        };
        let operator = match walker.scope.meaning_of(head)? {
            Meaning::Standard(name::QUOTE) => return Some(Term::Constant(node)),
            Meaning::Standard(name::AND | name::OR | name::IF) => Term::Constant(head),
            Meaning::Standard(known) if walker.scope.role(known) == Role::Pure => self.read(walker, head)?,
            Meaning::Variable => {
                self.calls_user_code = true;
                self.read(walker, head)?
            }
            _ => return None,
        };
        let mut terms = walker.build.list();
        terms.push(operator);
        for operand in node.items().rest() {
            terms.push(self.read(walker, operand)?);
        }
        Some(Term::List(terms.into_bump_slice()))
    }
}

impl<'a> Term<'a> {
    /// The code, with each name for which `value` has code replaced.
    pub fn substitute(self, build: Builder<'a>, value: &impl Fn(Symbol) -> Option<Code<'a>>) -> Code<'a> {
        match self {
            Self::Name(node, name) if let Some(code) = value(name) => build.from(node.span(), code),
            Self::Constant(node) | Self::Name(node, _) => Code::Source(node),
            Self::List(terms) => {
                Code::List(Shape::Call, build.collect(terms.iter().map(|term| term.substitute(build, value))))
            }
        }
    }
}
