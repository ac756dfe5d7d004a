//! Text as values, where `lexpr` can hold them exactly.

use lexpr::Value;

use crate::diagnostic::{Code, Error, Problem, brief};
use crate::support::stack::deeper;
use crate::syntax::number::{self, Number};
use crate::syntax::{Kind, Node, Reader, atom};

/// Everything is checked before anything is built: `lexpr` drops a list by recursion, so giving
/// up half-way through a long one would overflow the stack.
pub fn read_forms(text: &str) -> Result<Vec<Value>, Error> {
    let (mut reader, mut problems) = (Reader::new(text, false), Vec::new());
    let start = reader.bookmark();
    while let Some(form) = reader.next_form() {
        let is_stray_dot = |node: &Node<'_>| node.kind() == Kind::Dot && node.index == form.index;
        problems.extend(form.subtree().filter(|node| !is_representable(*node) || is_stray_dot(node)).map(|node| {
            let message = format!("`lexpr` cannot hold `{}` exactly", brief(node.text()));
            Problem::new(Code::UnrepresentableValue, node.span(), message, "use the expansion as text")
        }));
    }
    problems.append(&mut reader.problems);
    if !problems.is_empty() {
        return Err(Error::new(text, problems));
    }
    reader.seek(start);
    Ok(std::iter::from_fn(|| reader.next_form().map(value)).collect())
}

/// Whether the node itself is; its children are checked in their turn.
fn is_representable(node: Node<'_>) -> bool {
    let mut from_dot = node.children().enumerate().skip_while(|(_, child)| child.kind() != Kind::Dot);
    match (node.kind(), from_dot.next()) {
        (Kind::List, Some((position, _))) => {
            position > 0 && from_dot.next().is_some_and(|tail| tail.1.kind() != Kind::Dot) && from_dot.next().is_none()
        }
        (_, Some(_)) => false,
        (Kind::List | Kind::Abbreviation | Kind::Dot, None) => true,
        (Kind::Vector, None) if node.delimiters().0 == "#(" => true,
        _ => leaf(node).is_some(),
    }
}

fn value(node: Node<'_>) -> Value {
    leaf(node).unwrap_or_else(|| {
        deeper(|| match node.elements().collect::<Vec<_>>()[..] {
            ref elements if node.kind() == Kind::Vector => Value::vector(elements.iter().copied().map(value)),
            [ref firsts @ .., dot, tail] if dot.kind() == Kind::Dot => {
                Value::append(firsts.iter().copied().map(value), value(tail))
            }
            ref elements => Value::list(elements.iter().copied().map(value)),
        })
    })
}

fn leaf(node: Node<'_>) -> Option<Value> {
    let text = node.text();
    match node.kind() {
        Kind::Vector if matches!(node.delimiters().0, "#u8(" | "#vu8(") => {
            node.children().map(byte).collect::<Option<Vec<u8>>>().map(Value::bytes)
        }
        Kind::Symbol | Kind::MarkedSymbol | Kind::EscapedSymbol | Kind::Mark => Some(Value::symbol(node.name())),
        Kind::Number => number(text),
        Kind::Boolean => Some(Value::Bool(atom::boolean_value(text))),
        Kind::Character => atom::character_value(text).map(Value::Char),
        Kind::String => atom::string_value(text).map(Value::string),
        Kind::Opaque if text == "#nil" => Some(Value::Nil),
        Kind::Opaque => text.strip_prefix("#:").map(|name| Value::keyword(atom::symbol_name(name, node.is_folded()))),
        Kind::List | Kind::Abbreviation | Kind::Vector | Kind::Labelled | Kind::Glued | Kind::Dot => None,
    }
}

fn byte(node: Node<'_>) -> Option<u8> {
    number(node.text())?.as_u64()?.try_into().ok()
}

fn number(text: &str) -> Option<Value> {
    match number::parse(text)? {
        Number::Exact(integer, 1) => {
            u64::try_from(integer).map(Value::from).or_else(|_| i64::try_from(integer).map(Value::from)).ok()
        }
        Number::Inexact(real) => Some(Value::from(real)),
        Number::Exact(..) | Number::Other => None,
    }
}
