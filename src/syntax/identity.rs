//! Compares atoms by value, so that `16` and `#x10` are one datum.

use super::number::{self, Number};
use super::{Kind, Node, Symbol, Symbols, atom};

/// Two data with the same identity are `equal?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Identity<'t> {
    Symbol(Symbol),
    Exact(i64, i64),
    Inexact(u64),
    Character(char),
    Boolean(bool),
    EmptyList,
    /// The content of a string, interned.
    String(Symbol),
    /// Anything else, by its text.
    Text(&'t str),
}

impl<'t> Identity<'t> {
    pub fn of(node: Node<'t>, symbols: &mut Symbols) -> Self {
        if let Some(symbol) = node.symbol(symbols) {
            return Self::Symbol(symbol);
        }
        let text = node.text();
        let known = match node.kind() {
            Kind::Number if let Ok(integer) = text.parse() => Some(Self::Exact(integer, 1)),
            Kind::Number => match number::parse(text) {
                Some(Number::Exact(numerator, denominator)) => {
                    numerator.try_into().ok().zip(denominator.try_into().ok()).map(|(n, d)| Self::Exact(n, d))
                }
                Some(Number::Inexact(value)) => Some(Self::Inexact(value.to_bits())),
                _ => None,
            },
            Kind::Character => atom::character_value(text).map(Self::Character),
            Kind::Boolean => Some(Self::Boolean(atom::boolean_value(text))),
            Kind::String => atom::string_value(text).map(|value| Self::String(symbols.intern(&value))),
            _ => node.is_empty_list().then_some(Self::EmptyList),
        };
        known.unwrap_or(Self::Text(text))
    }
}
