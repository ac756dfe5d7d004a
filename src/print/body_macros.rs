//! Finds the macros of a text whose rules end in a body, so that their uses are indented as bodies.

use hashbrown::HashMap;

use super::shapes::shape_of;
use crate::code::Shape;
use crate::syntax::{Kind, Node, Reader};

/// A larger rule is judged by the name of its last variable alone.
const MAX_TEMPLATE_NODES: usize = 500;

/// By name, how many operands come before the body.
#[derive(Default)]
pub struct BodyMacros(HashMap<String, u8>);

impl BodyMacros {
    pub fn of(text: &str) -> Self {
        let (mut macros, mut reader) = (Self::default(), Reader::new(text, false));
        while let Some(form) = reader.next_form() {
            let defines_macro =
                |list: &Node<'_>| list.head().is_some_and(|head| head.text().starts_with("define-syntax"));
            macros.0.extend(form.subtree().filter(defines_macro).filter_map(body_macro));
        }
        macros
    }

    pub fn leading(&self, name: &str) -> Option<u8> {
        self.0.get(name).copied()
    }
}

fn body_macro(definition: Node<'_>) -> Option<(String, u8)> {
    let (target, last) = (definition.items().nth(1)?, definition.items().last()?);
    let leading = match target.head() {
        Some(_) => operands_before_body(target, last),
        None if last.head()?.text() == "syntax-rules" => {
            last.items().skip(2).find_map(|rule| operands_before_body(rule.head()?, rule.items().last()?))
        }
        None => None,
    };
    Some((target.head().unwrap_or(target).text().to_ascii_lowercase(), leading?))
}

/// For a rule such as `((_ (name value) first more ...) (let ((name value)) first more ...))`, one.
fn operands_before_body(pattern: Node<'_>, template: Node<'_>) -> Option<u8> {
    let (before, body) = repeated_end(pattern)?;
    let is_block_of_body = |list: &Node<'_>| {
        list.is_list()
            && matches!(shape_of(*list), Shape::Block { .. })
            && repeated_end(*list).is_some_and(|end| end.1.text() == body.text())
    };
    let block = template.subtree().take(MAX_TEMPLATE_NODES).find(is_block_of_body);
    if block.is_none() && !body.text().starts_with("body") {
        return None;
    }
    let stem = |name: Node<'_>| name.text().trim_end_matches(|c: char| !c.is_alphabetic()).to_owned();
    let goes_with_body = |first: &Node<'_>| {
        let precedes =
            |end: (Vec<Node<'_>>, _)| end.0.len() > 2 && end.0.last().is_some_and(|it| it.text() == first.text());
        first.is_symbol() && (stem(*first) == stem(body) || block.and_then(repeated_end).is_some_and(precedes))
    };
    let operands = before.get(1..)?;
    u8::try_from(operands.len() - usize::from(operands.last().is_some_and(goes_with_body)))
        .ok()
        .filter(|&count| count <= 3)
}

/// The elements before `name ...` or `. name` at the end of a list, and that name.
fn repeated_end(list: Node<'_>) -> Option<(Vec<Node<'_>>, Node<'_>)> {
    let mut items: Vec<_> = list.items().collect();
    let (last, before) = (items.pop()?, items.pop()?);
    let name = if last.text() == "..." { before } else { Some(last).filter(|_| before.kind() == Kind::Dot)? };
    name.is_symbol().then_some((items, name))
}
