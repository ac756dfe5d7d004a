//! Guards and bodies so simple that a variable's path can take the variable's place.
//!
//! That keeps a guard in a flat `cond`, and saves an interpreter the frame of a `let`.
//!
//! ```text
//! ((pair a d) :when (> a 0) (f d))   ==>   ((and (pair? x) (> (car x) 0)) (f (cdr x)))
//! ```

use crate::code::{Builder, Code, Shape};
use crate::read::{Kind, Node, Symbol};
use crate::scope::{Meaning, Role, name};
use crate::walk::Walker;

/// A larger expression is left as it is written.
const MAX_NODES: usize = 48;

/// An expression of nothing but calls, names and constants: it has no macro and binds nothing.
#[derive(Clone, Copy)]
pub enum Term<'a> {
    Constant(Node<'a>),
    Name(Node<'a>, Symbol),
    Call { terms: &'a [Term<'a>], is_pure: bool },
}

impl<'a> Term<'a> {
    pub fn new(walker: &mut Walker<'a, '_>, node: Node<'a>) -> Option<Self> {
        (node.size() <= MAX_NODES && !walker.in_template).then(|| Self::read(walker, node)).flatten()
    }

    fn read(walker: &mut Walker<'a, '_>, node: Node<'a>) -> Option<Self> {
        if let Some(name) = walker.scope.symbol(node) {
            // On a host that folds case, `N` is the pattern's `n`.
            return (walker.is_variable(node) && !walker.scope.has_case_variant(name))
                .then_some(Self::Name(node, name));
        }
        let Some(head) = node.head() else {
            return (node.is_atom() && node.kind() != Kind::Dot).then_some(Self::Constant(node));
        };
        let (operator, is_pure) = match walker.scope.meaning_of(head)? {
            Meaning::Standard(name::QUOTE) => return Some(Self::Constant(node)),
            Meaning::Standard(name::AND | name::OR | name::IF) => (Self::Constant(head), true),
            Meaning::Standard(known) => match walker.scope.role(known) {
                role @ (Role::Pure | Role::Procedure) => (Self::read(walker, head)?, role == Role::Pure),
                _ => return None,
            },
            Meaning::Variable => (Self::read(walker, head)?, false),
            _ => return None,
        };
        let mut terms = walker.build.list();
        terms.push(operator);
        for operand in node.items().rest() {
            terms.push(Self::read(walker, operand)?);
        }
        Some(Self::Call { terms: terms.into_bump_slice(), is_pure })
    }

    /// Whether evaluating it changes nothing.
    pub fn is_pure(self) -> bool {
        match self {
            Self::Call { terms, is_pure } => is_pure && terms.iter().all(|term| term.is_pure()),
            _ => true,
        }
    }

    /// How often it mentions the names that `is_counted` picks.
    pub fn count(self, is_counted: &impl Fn(Symbol) -> bool) -> usize {
        match self {
            Self::Constant(_) => 0,
            Self::Name(_, name) => usize::from(is_counted(name)),
            Self::Call { terms, .. } => terms.iter().map(|term| term.count(is_counted)).sum(),
        }
    }

    /// Whether those names are all evaluated before anything changes, in any order of operands.
    pub fn reads_first(self, is_counted: &impl Fn(Symbol) -> bool) -> bool {
        let Self::Call { terms, .. } = self else { return true };
        let mut impure = terms.iter().filter(|term| !term.is_pure());
        match (impure.next(), impure.next()) {
            (None, _) => true,
            (Some(only), None) => only.count(is_counted) == self.count(is_counted) && only.reads_first(is_counted),
            _ => self.count(is_counted) == 0,
        }
    }

    /// The code, with each name for which `value` has code replaced.
    pub fn substitute(self, build: Builder<'a>, value: &impl Fn(Symbol) -> Option<Code<'a>>) -> Code<'a> {
        match self {
            Self::Name(node, name) if let Some(code) = value(name) => build.from(node.span(), code),
            Self::Constant(node) | Self::Name(node, _) => Code::Source(node),
            Self::Call { terms, .. } => {
                Code::List(Shape::Call, build.collect(terms.iter().map(|term| term.substitute(build, value))))
            }
        }
    }
}
