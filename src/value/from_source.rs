//! Text as values, where `lexpr` can hold them exactly.

use lexpr::Value;

use crate::diagnostic::{Checked, Code, Error, Problem, brief};
use crate::read::number::{self, Number};
use crate::read::{Kind, Node, Reader, atom};
use crate::stack::deeper;

pub fn read_forms(text: &str) -> Result<Vec<Value>, Error> {
    let (mut reader, mut forms, mut problems) = (Reader::new(text, false), Vec::new(), Vec::new());
    while let Some(form) = reader.next_form() {
        match value(form) {
            Ok(value) => forms.push(value),
            Err(problem) => problems.push(*problem),
        }
    }
    problems.append(&mut reader.problems);
    if problems.is_empty() { Ok(forms) } else { Err(Error::new(text, problems)) }
}

fn value(node: Node<'_>) -> Checked<Value> {
    let text = node.text();
    let value = match node.kind() {
        Kind::List | Kind::Abbreviation => Some(deeper(|| list(node))?),
        Kind::Vector => match node.delimiters().0 {
            "#(" => Some(Value::vector(deeper(|| values(node.children()))?)),
            "#u8(" | "#vu8(" => node.children().map(byte).collect::<Option<Vec<u8>>>().map(Value::bytes),
            _ => None,
        },
        Kind::Symbol | Kind::EscapedSymbol | Kind::Mark => Some(Value::symbol(node.name())),
        Kind::Number => number(text),
        Kind::Boolean => Some(Value::Bool(atom::boolean_value(text))),
        Kind::Character => atom::character_value(text).map(Value::Char),
        Kind::String => atom::string_value(text).map(Value::string),
        Kind::Opaque if text == "#nil" => Some(Value::Nil),
        Kind::Opaque => text.strip_prefix("#:").map(|name| Value::keyword(atom::symbol_name(name, node.is_folded()))),
        Kind::Labelled | Kind::Dot => None,
    };
    value.ok_or_else(|| {
        let message = format!("`lexpr` cannot hold `{}` exactly", brief(text));
        Box::new(Problem::new(Code::UnrepresentableValue, node.span(), message, "use the expansion as text"))
    })
}

fn values<'t>(nodes: impl Iterator<Item = Node<'t>>) -> Checked<Vec<Value>> {
    nodes.map(value).collect()
}

fn list(node: Node<'_>) -> Checked<Value> {
    let elements: Vec<Node<'_>> = node.elements().collect();
    Ok(match elements[..] {
        [ref firsts @ .., dot, tail] if dot.kind() == Kind::Dot && !firsts.is_empty() => {
            Value::append(values(firsts.iter().copied())?, value(tail)?)
        }
        _ => Value::list(values(elements.into_iter())?),
    })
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
