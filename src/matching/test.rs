//! The tests that patterns are made of, and what one of them says about another.

use super::path::Path;
use crate::code::{Builder, Closure, Expr};
use crate::scope::{Scope, name};
use crate::syntax::{Identity, Kind, Node, Symbol};

/// No object satisfies two of these.
const TYPES: [Symbol; 8] = [
    name::IS_PAIR,
    name::IS_NULL,
    name::IS_BOOLEAN,
    name::IS_NUMBER,
    name::IS_SYMBOL,
    name::IS_CHAR,
    name::IS_STRING,
    name::IS_VECTOR,
];

/// A pure predicate: a standard one, or that of a matcher or record.
#[derive(Clone, Copy, PartialEq)]
pub enum Predicate<'a> {
    Standard(Symbol),
    /// An algebraic matcher's, whose answer may change with the object's contents.
    Closure(&'a Closure<'a>),
    /// A record's, whose answer for one object never changes.
    Record(&'a Closure<'a>),
}

impl<'a> Predicate<'a> {
    pub fn applied(self, build: Builder<'a>, object: &'a Path<'a>) -> Expr<'a> {
        match self {
            Self::Standard(name::IS_NULL) => Expr::IsNull(&object.code),
            Self::Standard(known) => build.standard(known, [object.code]),
            Self::Closure(closure) | Self::Record(closure) => build.call(Expr::Closure(closure), [object.code]),
        }
    }

    pub fn type_name(self) -> Option<Symbol> {
        TYPES.into_iter().find(|&known| self == Self::Standard(known))
    }
}

/// A constant in a pattern.
pub struct Literal<'a> {
    expression: Node<'a>,
    identity: Identity<'a>,
    /// The cheapest comparison that agrees with `equal?` on it.
    comparison: Symbol,
    type_name: Option<Symbol>,
    /// Differs between two literals only if every host tells them apart.
    distinction: Option<Identity<'a>>,
}

impl<'a> Literal<'a> {
    pub fn new(scope: &mut Scope, expression: Node<'a>, datum: Node<'a>) -> Self {
        let identity = Identity::of(datum, &mut scope.symbols);
        let (comparison, type_name) = match datum.kind() {
            _ if scope.is_placeholder(datum) => (name::EQUAL, None),
            // Some hosts read `key:` as a keyword.
            _ if datum.is_symbol() => (name::EQ, (!datum.text().contains(':')).then_some(name::IS_SYMBOL)),
            _ if datum.is_empty_list() => (name::EQ, Some(name::IS_NULL)),
            Kind::Boolean => (name::EQ, Some(name::IS_BOOLEAN)),
            Kind::Number => (name::EQV, Some(name::IS_NUMBER)),
            Kind::Character => (name::EQV, Some(name::IS_CHAR)),
            Kind::String => (name::EQUAL, Some(name::IS_STRING)),
            _ => (name::EQUAL, None),
        };
        let distinction = match identity {
            Identity::Symbol(symbol) if comparison == name::EQ => Some(Identity::Symbol(scope.symbols.folded(symbol))),
            Identity::Exact(integer, 1) if i16::try_from(integer).is_ok() => Some(identity),
            Identity::Character('\0'..='\x7f') | Identity::Boolean(_) => Some(identity),
            _ => None,
        };
        Self { expression, identity, comparison, type_name, distinction }
    }

    fn value(&self, build: Builder<'a>) -> Expr<'a> {
        let source = Expr::Source(self.expression);
        // To Racket a keyword is not an expression.
        if self.expression.text().starts_with("#:") { Expr::Quote(build.alloc(source)) } else { source }
    }

    /// Whether comparing with it takes one step, and rules `#f` out.
    pub fn can_be_tag(&self) -> bool {
        self.comparison != name::EQUAL && self.identity != Identity::Boolean(false)
    }
}

/// What a test asks of a part.
#[derive(Clone, Copy)]
pub enum Condition<'a> {
    Satisfies(Predicate<'a>),
    Equals(&'a Literal<'a>),
    /// The length, as this procedure measures it, is exactly or at least this.
    Length {
        measure: Symbol,
        count: usize,
        is_exact: bool,
    },
}

/// An expression that must be true for a row to match.
#[derive(Clone, Copy)]
pub struct Test<'a> {
    pub code: Expr<'a>,
    /// What it asks of which part, unless it is one of a kind.
    pub meaning: Option<(&'a Path<'a>, Condition<'a>)>,
}

impl PartialEq for Test<'_> {
    fn eq(&self, other: &Self) -> bool {
        let (Some((path, condition)), Some((other_path, other_condition))) = (self.meaning, other.meaning) else {
            return false;
        };
        let is_same_condition = match (condition, other_condition) {
            (Condition::Satisfies(a), Condition::Satisfies(b)) => a == b,
            (Condition::Equals(a), Condition::Equals(b)) => a.identity == b.identity,
            (
                Condition::Length { measure, count, is_exact },
                Condition::Length { measure: m, count: c, is_exact: e },
            ) => (measure, count, is_exact) == (m, c, e),
            _ => false,
        };
        is_same_condition && path == other_path
    }
}

impl<'a> Test<'a> {
    pub fn new(build: Builder<'a>, path: &'a Path<'a>, condition: Condition<'a>) -> Self {
        let code = match condition {
            Condition::Satisfies(predicate) => predicate.applied(build, path),
            Condition::Equals(literal) => match literal.identity {
                Identity::EmptyList => {
                    return Self::new(build, path, Condition::Satisfies(Predicate::Standard(name::IS_NULL)));
                }
                Identity::Boolean(false) => Expr::Not(&path.code),
                _ => build.same(literal.comparison, path.code, literal.value(build)),
            },
            Condition::Length { measure, count, is_exact } => build.standard(
                if is_exact { name::SAME_NUMBER } else { name::AT_LEAST },
                [build.standard(measure, [path.code]), build.number(count)],
            ),
        };
        Self { code, meaning: Some((path, condition)) }
    }

    pub fn unique(code: Expr<'a>) -> Self {
        Self { code, meaning: None }
    }

    pub fn all(build: Builder<'a>, tests: &[Self]) -> Expr<'a> {
        Expr::And(build.collect(tests.iter().map(|test| test.code)))
    }

    /// Whether its outcome stands even after the user's code has changed the object.
    pub fn is_stable(&self) -> bool {
        self.meaning.is_some_and(|(path, condition)| match condition {
            _ if !path.is_root() => false,
            Condition::Satisfies(predicate) => {
                predicate.type_name().is_some() || matches!(predicate, Predicate::Record(_))
            }
            Condition::Equals(literal) => literal.comparison != name::EQUAL,
            Condition::Length { measure, .. } => measure == name::VECTOR_LENGTH,
        })
    }

    /// About how many type tests it is worth.
    pub fn cost(&self) -> usize {
        match self.meaning {
            Some((path, Condition::Satisfies(predicate))) if predicate.type_name().is_some() => 1 + path.weight / 2,
            Some((path, Condition::Equals(literal))) if literal.comparison != name::EQUAL => 1 + path.weight / 2,
            Some((_, Condition::Length { measure: name::VECTOR_LENGTH, .. })) => 2,
            _ => 4,
        }
    }

    fn type_name(&self) -> Option<Symbol> {
        match self.meaning?.1 {
            Condition::Satisfies(predicate) => predicate.type_name(),
            Condition::Equals(literal) => literal.type_name,
            Condition::Length { .. } => None,
        }
    }

    /// Whether `other` is sure to fail when this holds.
    pub fn excludes(&self, other: &Self) -> bool {
        let (Some((path, condition)), Some((other_path, other_condition))) = (self.meaning, other.meaning) else {
            return false;
        };
        let values = match (condition, other_condition) {
            (Condition::Equals(a), Condition::Equals(b)) => a.distinction.zip(b.distinction),
            _ => None,
        };
        let types = self.type_name().zip(other.type_name());
        (values.is_some_and(|(a, b)| a != b) || types.is_some_and(|(a, b)| a != b)) && path == other_path
    }

    /// Whether `other` is sure to hold when this does.
    pub fn implies(&self, other: &Self) -> bool {
        match (self.meaning, other.meaning) {
            (
                Some((path, Condition::Equals(literal))),
                Some((other_path, Condition::Satisfies(Predicate::Standard(known)))),
            ) => literal.type_name == Some(known) && path == other_path,
            _ => self == other,
        }
    }
}
