//! Finds the names in formals and in other libraries' patterns.

use super::{Meaning, Scope, name};
use crate::syntax::{Kind, Node};

/// Calls `visit` with each parameter and its default value, if it has one.
pub fn visit_formals<'t>(formals: Node<'t>, mut visit: impl FnMut(Node<'t>, Option<Node<'t>>)) {
    if !formals.is_list() {
        visit(formals, None);
    }
    for formal in formals.items() {
        let mut parts = formal.items();
        visit(parts.next().unwrap_or(formal), parts.next());
    }
}

/// What matters to the walk in another library's pattern.
pub enum PatternPart<'t> {
    Name(Node<'t>, Meaning),
    Expression(Node<'t>),
}

/// The names that a `match` pattern binds and the expressions in it.
///
/// `(list a)` binds `list` in Guile and not in Racket, so a known name at the head of a list is
/// only perhaps bound. If the pattern `is_quoted`, as those of `pmatch` are, only `,name` binds.
pub fn match_pattern_parts<'t>(scope: &mut Scope, pattern: Node<'t>, is_quoted: bool) -> Vec<PatternPart<'t>> {
    let mut parts = Vec::new();
    let mut pending = vec![(pattern, is_quoted)];
    while let Some((node, quoted)) = pending.pop() {
        if node.is_atom() {
            match scope.keyword(node) {
                _ if quoted => {}
                Some(name::WILDCARD | name::ELLIPSIS) => {}
                Some(name::ELSE) => parts.push(PatternPart::Name(node, Meaning::Perhaps)),
                _ => parts.push(PatternPart::Name(node, Meaning::Variable)),
            }
            continue;
        }
        let mut elements = node.elements();
        let Some(head) = node.head() else {
            pending.extend(elements.map(|element| (element, quoted)));
            continue;
        };
        let is_dotted_pair = elements.clone().nth(1).is_some_and(|second| second.kind() == Kind::Dot);
        let mut inner = quoted;
        match scope.keyword(head) {
            Some(name::UNQUOTE | name::UNQUOTE_SPLICING) => inner = false,
            _ if quoted => pending.push((head, true)),
            Some(name::QUOTE) => continue,
            Some(name::QUASIQUOTE) => inner = true,
            Some(name::AND | name::OR | name::NOT) => {}
            _ if matches!(head.text(), "?" | "=" | "app") => {
                elements.next();
                parts.extend(elements.peek().map(PatternPart::Expression));
            }
            _ if matches!(head.text(), "$" | "@" | "struct" | "object") => {
                // The type is not bound, nor is the name in a field's `(name pattern)`.
                let by_name = matches!(head.text(), "@" | "object");
                let fields =
                    elements.skip(2).flat_map(|field| if by_name { field.items().rest() } else { field.alone() });
                pending.extend(fields.map(|field| (field, false)));
                continue;
            }
            Some(name::WILDCARD) => {}
            // Racket's `(point x y)`.
            None if matches!(scope.meaning_of(head), Some(Meaning::Record(_))) => {
                parts.push(PatternPart::Name(head, Meaning::Perhaps))
            }
            Some(_) if !is_dotted_pair => parts.push(PatternPart::Name(head, Meaning::Perhaps)),
            _ => pending.push((head, false)),
        }
        for element in elements.skip(1) {
            pending.push((element, inner));
            // `(a . ,b)` reads as `(a unquote b)`.
            inner &= !scope.is(element, name::UNQUOTE);
        }
    }
    parts
}
