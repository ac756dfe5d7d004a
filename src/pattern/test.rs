//! The tests that patterns are made of, and what one of them says about another.

use super::path::Path;
use crate::code::{Builder, Code, Loan};
use crate::read::{Identity, Kind, Node, Symbol};
use crate::scope::name;
use crate::walk::Walker;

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

#[derive(Clone, Copy, PartialEq)]
pub enum Predicate<'a> {
    Standard(Symbol),
    Loan(&'a Loan<'a>),
}

impl<'a> Predicate<'a> {
    pub fn applied(self, build: Builder<'a>, object: &'a Path<'a>) -> Code<'a> {
        match self {
            Self::Standard(name::IS_NULL) => Code::IsNull(&object.code),
            Self::Standard(known) => build.standard(known, [object.code]),
            Self::Loan(loan) => build.call(Code::Loan(loan), [object.code]),
        }
    }

    pub fn type_name(self) -> Option<Symbol> {
        TYPES.into_iter().find(|&known| self == Self::Standard(known))
    }
}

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
    pub fn new(walker: &mut Walker<'a, '_>, expression: Node<'a>, datum: Node<'a>) -> Self {
        let identity = Identity::of(datum, &mut walker.scope.symbols);
        let (comparison, type_name) = match datum.kind() {
            _ if walker.is_placeholder(datum) => (name::EQUAL, None),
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
            Identity::Symbol(symbol) if comparison == name::EQ => {
                Some(Identity::Symbol(walker.scope.symbols.folded(symbol)))
            }
            Identity::Exact(integer, 1) if i16::try_from(integer).is_ok() => Some(identity),
            Identity::Character('\0'..='\x7f') | Identity::Boolean(_) => Some(identity),
            _ => None,
        };
        Self { expression, identity, comparison, type_name, distinction }
    }

    /// Whether comparing with it takes one step, and rules `#f` out.
    pub fn can_be_tag(&self) -> bool {
        self.comparison != name::EQUAL && self.identity != Identity::Boolean(false)
    }
}

#[derive(Clone, Copy)]
pub enum Claim<'a> {
    Satisfies(Predicate<'a>),
    Equals(&'a Literal<'a>),
    /// The length, as this procedure measures it, is exactly or at least this.
    Length {
        measure: Symbol,
        count: usize,
        is_exact: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Test<'a> {
    pub code: Code<'a>,
    /// What it asks of which part, unless it is one of a kind.
    pub meaning: Option<(&'a Path<'a>, Claim<'a>)>,
}

impl PartialEq for Test<'_> {
    fn eq(&self, other: &Self) -> bool {
        let (Some((path, claim)), Some((other_path, other_claim))) = (self.meaning, other.meaning) else {
            return false;
        };
        let is_same_claim = match (claim, other_claim) {
            (Claim::Satisfies(a), Claim::Satisfies(b)) => a == b,
            (Claim::Equals(a), Claim::Equals(b)) => a.identity == b.identity,
            (Claim::Length { measure, count, is_exact }, Claim::Length { measure: m, count: c, is_exact: e }) => {
                (measure, count, is_exact) == (m, c, e)
            }
            _ => false,
        };
        is_same_claim && path == other_path
    }
}

impl<'a> Test<'a> {
    pub fn new(build: Builder<'a>, path: &'a Path<'a>, claim: Claim<'a>) -> Self {
        let code = match claim {
            Claim::Satisfies(predicate) => predicate.applied(build, path),
            Claim::Equals(literal) => match literal.identity {
                Identity::EmptyList => {
                    return Self::new(build, path, Claim::Satisfies(Predicate::Standard(name::IS_NULL)));
                }
                Identity::Boolean(false) => Code::Not(&path.code),
                _ => build.same(literal.comparison, path.code, Code::Source(literal.expression)),
            },
            Claim::Length { measure, count, is_exact } => build.standard(
                if is_exact { name::SAME_NUMBER } else { name::AT_LEAST },
                [build.standard(measure, [path.code]), build.number(count)],
            ),
        };
        Self { code, meaning: Some((path, claim)) }
    }

    pub fn unique(code: Code<'a>) -> Self {
        Self { code, meaning: None }
    }

    pub fn all(build: Builder<'a>, tests: &[Self]) -> Code<'a> {
        Code::And(build.collect(tests.iter().map(|test| test.code)))
    }

    /// Whether its outcome stands even after the user's code has changed the object.
    pub fn is_stable(&self) -> bool {
        self.meaning.is_some_and(|(path, claim)| match claim {
            _ if !path.is_root() => false,
            Claim::Satisfies(predicate) => predicate.type_name().is_some() || matches!(predicate, Predicate::Loan(_)),
            Claim::Equals(literal) => literal.comparison != name::EQUAL,
            Claim::Length { measure, .. } => measure == name::VECTOR_LENGTH,
        })
    }

    /// About how many type tests it is worth.
    pub fn cost(&self) -> usize {
        match self.meaning {
            Some((path, Claim::Satisfies(predicate))) if predicate.type_name().is_some() => 1 + path.weight / 2,
            Some((path, Claim::Equals(literal))) if literal.comparison != name::EQUAL => 1 + path.weight / 2,
            Some((_, Claim::Length { measure: name::VECTOR_LENGTH, .. })) => 2,
            _ => 4,
        }
    }

    fn type_name(&self) -> Option<Symbol> {
        match self.meaning?.1 {
            Claim::Satisfies(predicate) => predicate.type_name(),
            Claim::Equals(literal) => literal.type_name,
            Claim::Length { .. } => None,
        }
    }

    /// Whether `other` is sure to fail when this holds.
    pub fn excludes(&self, other: &Self) -> bool {
        let (Some((path, claim)), Some((other_path, other_claim))) = (self.meaning, other.meaning) else {
            return false;
        };
        let values = match (claim, other_claim) {
            (Claim::Equals(a), Claim::Equals(b)) => a.distinction.zip(b.distinction),
            _ => None,
        };
        let types = self.type_name().zip(other.type_name());
        (values.is_some_and(|(a, b)| a != b) || types.is_some_and(|(a, b)| a != b)) && path == other_path
    }

    /// Whether `other` is sure to hold when this does.
    pub fn implies(&self, other: &Self) -> bool {
        match (self.meaning, other.meaning) {
            (
                Some((path, Claim::Equals(literal))),
                Some((other_path, Claim::Satisfies(Predicate::Standard(known)))),
            ) => literal.type_name == Some(known) && path == other_path,
            _ => self == other,
        }
    }
}
