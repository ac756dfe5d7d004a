//! Reads the clauses of a `case`, and walks the code in them.

use crate::code::Receiver;
use crate::diagnostic::{Code, Problem, brief};
use crate::forms::{Walk, expressions, problems};
use crate::scope::{Scope, name};
use crate::syntax::{Elements, Kind, Node};

/// What a clause starts with.
#[derive(Clone, Copy)]
pub enum Selector<'a> {
    Data(Node<'a>),
    Else(Node<'a>),
    /// A macro supplies the data, or `else`.
    Hidden(Node<'a>),
}

/// What follows the selector.
#[derive(Clone)]
pub enum Action<'a> {
    Body(Elements<'a>),
    /// A macro supplies the start of the body, which might be `=>`.
    HiddenBody(Elements<'a>),
    Empty,
    Arrow(&'a Receiver<'a>),
    /// A macro supplies the whole clause.
    Hidden,
}

/// A well-formed clause.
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

impl<'a> Clause<'a> {
    /// The data that can be seen.
    #[inline]
    pub fn data(&self) -> Elements<'a> {
        if let Selector::Data(data) = self.selector { data.items() } else { self.node.alone().rest() }
    }

    pub fn receiver(&self) -> Option<&'a Receiver<'a>> {
        if let Action::Arrow(receiver) = self.action { Some(receiver) } else { None }
    }
}

/// The clauses of one `case`, and what was noticed in reading them.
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
#[inline]
pub fn is_compound(datum: Node<'_>) -> bool {
    let datum = datum.unlabelled();
    let is_other_string = datum.kind() == Kind::Opaque && datum.text().starts_with("#\"");
    datum.kind() == Kind::String || is_other_string || !datum.is_atom() && !datum.is_empty_list()
}

/// Whether a macro puts something else in the place of `node`.
pub fn is_supplied(scope: &mut Scope, node: Node<'_>) -> bool {
    scope.is_placeholder(node) || scope.is_variadic(node)
}

pub fn is_self_evaluating(datum: Node<'_>) -> bool {
    matches!(datum.kind(), Kind::Number | Kind::Boolean | Kind::Character | Kind::String)
}

pub fn read<'a>(walk: &mut dyn Walk<'a>, key: Node<'a>, nodes: Elements<'a>) -> Clauses<'a> {
    let mut found = Clauses::default();
    if key.kind() == Kind::Dot
        || walk.scope().is_variadic(key)
        || nodes.peek().is_some_and(|next| walk.scope().is_ellipsis(next))
    {
        found.problems.push(Problem::new(
            Code::MalformedForm,
            key.span(),
            "`case` needs exactly one key",
            "write `(case key clause ...)`",
        ));
    }
    let mut clauses = walk.builder().list::<Clause<'a>>();
    for node in nodes {
        if let Some(last) = clauses.last_mut() {
            if last.ellipsis.is_none() && walk.scope().is_ellipsis(node) {
                last.ellipsis = Some(node);
                continue;
            }
            if let Selector::Else(word) = last.selector {
                found.problems.push(problems::else_not_last(word.span(), node.span()));
            }
        }
        if let Some(clause) = clause(walk, node, &mut found) {
            clauses.push(clause);
        }
    }
    found.clauses = clauses.into_bump_slice();
    found
}

fn clause<'a>(walk: &mut dyn Walk<'a>, node: Node<'a>, found: &mut Clauses<'a>) -> Option<Clause<'a>> {
    let mut clause = Clause {
        node,
        selector: Selector::Hidden(node),
        action: Action::Hidden,
        ellipsis: None,
        needs_equal: false,
        has_placeholders: false,
    };
    if is_supplied(walk.scope(), node) {
        return Some(clause);
    }
    let mut parts = node.items();
    let Some(first) = parts.next() else {
        let help = "write `((datum ...) expression ...)` or `(else expression ...)`";
        found.problems.push(Problem::new(Code::MalformedForm, node.span(), "this is not a `case` clause", help));
        return None;
    };
    let action = action(walk, parts, found);
    clause.selector = selector(walk.scope(), first, found)?;
    clause.action = action?;
    found.has_empty_body |= matches!(clause.action, Action::Empty);
    if let Selector::Data(data) = clause.selector {
        let scope = walk.scope();
        clause.has_placeholders = scope.in_template && data.items().any(|datum| is_supplied(scope, datum));
        clause.needs_equal = clause.has_placeholders || data.items().any(is_compound);
    }
    Some(clause)
}

fn selector<'a>(scope: &mut Scope, node: Node<'a>, found: &mut Clauses<'a>) -> Option<Selector<'a>> {
    if scope.is_placeholder(node) {
        return Some(Selector::Hidden(node));
    }
    if node.is_proper_list() || node.is_list() && scope.in_template {
        return Some(Selector::Data(node));
    }
    if scope.is(node, name::ELSE) {
        return Some(Selector::Else(node));
    }
    if scope.folded_keyword(node) == Some(name::ELSE) {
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

fn action<'a>(walk: &mut dyn Walk<'a>, body: Elements<'a>, found: &mut Clauses<'a>) -> Option<Action<'a>> {
    let Some(first) = body.peek() else { return Some(Action::Empty) };
    if walk.scope().is(first, name::ARROW) {
        found.has_arrow = true;
        return match expressions::sole_receiver(walk.scope(), first, body.clone().rest()) {
            Ok(receiver) => Some(Action::Arrow(walk.builder().alloc(expressions::receiver(walk, receiver)))),
            Err(problem) => {
                walk.branch(body);
                found.problems.push(*problem);
                None
            }
        };
    }
    walk.branch(body.clone());
    let scope = walk.scope();
    for part in body.clone() {
        if scope.is(part, name::ARROW) {
            found.problems.push(Problem::new(
                Code::BadReceiver,
                part.span(),
                "`=>` must come right after the data",
                "remove what stands before it",
            ));
        } else if part.kind() == Kind::Dot && !scope.in_template {
            found.problems.push(Problem::new(
                Code::MalformedForm,
                part.span(),
                "a clause must be a proper list",
                "remove the dot",
            ));
        }
    }
    let is_hidden = scope.is_variadic(first) || scope.is_placeholder(first) && body.clone().nth(1).is_some();
    Some(if is_hidden { Action::HiddenBody(body) } else { Action::Body(body) })
}
