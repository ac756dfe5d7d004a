//! Reads the clauses of a `case`, and walks the code in them.

use crate::diagnostic::{Code, Problem, brief};
use crate::read::{Elements, Kind, Node};
use crate::scope::name;
use crate::walk::{Receiver, Walker};

#[derive(Clone, Copy)]
pub enum Selector<'a> {
    Data(Node<'a>),
    Else(Node<'a>),
    /// A macro supplies the data, or `else`.
    Hidden(Node<'a>),
}

#[derive(Clone)]
pub enum Action<'a> {
    Body(Elements<'a>),
    /// A macro supplies the start of the body, which might be `=>`.
    HiddenBody(Elements<'a>),
    Empty,
    Arrow(Receiver<'a>),
    /// A macro supplies the whole clause.
    Hidden,
}

pub struct Clause<'a> {
    pub node: Node<'a>,
    pub selector: Selector<'a>,
    pub action: Action<'a>,
    /// A macro's ellipsis that repeats the clause.
    pub ellipsis: Option<Node<'a>>,
    /// Whether a datum is, or may be, one that only `equal?` matches.
    pub needs_equal: bool,
    /// Whether a macro supplies some of the data.
    pub has_placeholders: bool,
}

#[derive(Default)]
pub struct Clauses<'a> {
    pub clauses: &'a [Clause<'a>],
    /// What is wrong if the form is to be rewritten.
    pub problems: Vec<Problem>,
    pub has_arrow: bool,
    pub has_empty_body: bool,
    pub upper_case_else: Option<Node<'a>>,
}

/// Whether `eqv?` tells `datum` from a copy of it.
pub fn is_compound(datum: Node<'_>) -> bool {
    datum.kind() == Kind::String || !datum.is_atom() && !datum.is_empty_list()
}

pub fn read<'a>(walker: &mut Walker<'a, '_>, key: Node<'a>, nodes: Elements<'a>) -> Clauses<'a> {
    let mut found = Clauses::default();
    if key.kind() == Kind::Dot || walker.is_variadic(key) || nodes.peek().is_some_and(|next| walker.is_ellipsis(next)) {
        found.problems.push(Problem::new(
            Code::MalformedForm,
            key.span(),
            "`case` needs exactly one key",
            "write `(case key clause ...)`",
        ));
    }
    let mut clauses = walker.build.list::<Clause<'a>>();
    for node in nodes {
        if let Some(last) = clauses.last_mut() {
            if last.ellipsis.is_none() && walker.is_ellipsis(node) {
                last.ellipsis = Some(node);
                continue;
            }
            if let Selector::Else(word) = last.selector {
                found.problems.push(super::else_not_last(word.span(), node.span()));
            }
        }
        clauses.extend(clause(walker, node, &mut found));
    }
    found.clauses = clauses.into_bump_slice();
    found
}

fn clause<'a>(walker: &mut Walker<'a, '_>, node: Node<'a>, found: &mut Clauses<'a>) -> Option<Clause<'a>> {
    let mut clause = Clause {
        node,
        selector: Selector::Hidden(node),
        action: Action::Hidden,
        ellipsis: None,
        needs_equal: false,
        has_placeholders: false,
    };
    if walker.is_placeholder(node) || walker.is_variadic(node) {
        return Some(clause);
    }
    let mut parts = node.items();
    let Some(first) = parts.next() else {
        let help = "write `((datum ...) expression ...)` or `(else expression ...)`";
        found.problems.push(Problem::new(Code::MalformedForm, node.span(), "this is not a `case` clause", help));
        return None;
    };
    let action = action(walker, parts, found);
    clause.selector = selector(walker, first, found)?;
    clause.action = action?;
    found.has_empty_body |= matches!(clause.action, Action::Empty);
    if let Selector::Data(data) = clause.selector {
        clause.has_placeholders = data.items().any(|datum| walker.is_placeholder(datum) || walker.is_variadic(datum));
        clause.needs_equal = clause.has_placeholders || data.items().any(is_compound);
    }
    Some(clause)
}

fn selector<'a>(walker: &mut Walker<'a, '_>, node: Node<'a>, found: &mut Clauses<'a>) -> Option<Selector<'a>> {
    if walker.is_placeholder(node) {
        return Some(Selector::Hidden(node));
    }
    if node.is_proper_list() || node.is_list() && walker.in_template {
        return Some(Selector::Data(node));
    }
    if walker.scope.is(node, name::ELSE) {
        return Some(Selector::Else(node));
    }
    if walker.scope.folded_keyword(node) == Some(name::ELSE) {
        found.upper_case_else = Some(node);
        return Some(Selector::Else(node));
    }
    let help = match node.text() {
        "else" => "`else` is an ordinary variable here; give that variable another name".to_owned(),
        _ if node.is_list() => "remove the dot".to_owned(),
        text => format!("write `({})`", brief(text)),
    };
    found.problems.push(Problem::new(Code::DataNotList, node.span(), "the data of a clause must be in a list", help));
    None
}

fn action<'a>(walker: &mut Walker<'a, '_>, body: Elements<'a>, found: &mut Clauses<'a>) -> Option<Action<'a>> {
    let Some(first) = body.peek() else { return Some(Action::Empty) };
    if walker.scope.is(first, name::ARROW) {
        found.has_arrow = true;
        return match walker.sole_receiver(first, body.clone().rest()) {
            Ok(receiver) => Some(Action::Arrow(walker.receiver(receiver))),
            Err(problem) => {
                walker.branch(body);
                found.problems.push(*problem);
                None
            }
        };
    }
    walker.branch(body.clone());
    for part in body.clone() {
        if walker.scope.is(part, name::ARROW) {
            found.problems.push(Problem::new(
                Code::BadReceiver,
                part.span(),
                "`=>` must come right after the data",
                "remove what stands before it",
            ));
        } else if part.kind() == Kind::Dot && !walker.in_template {
            found.problems.push(Problem::new(
                Code::MalformedForm,
                part.span(),
                "a clause must be a proper list",
                "remove the dot",
            ));
        }
    }
    let is_hidden = walker.is_variadic(first) || walker.is_placeholder(first) && body.clone().nth(1).is_some();
    Some(if is_hidden { Action::HiddenBody(body) } else { Action::Body(body) })
}
