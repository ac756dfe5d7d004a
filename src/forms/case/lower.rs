//! Lowers a checked `case` to `cond`, or to the host's own `case` without arrows.

use super::clauses::{Action, Clause, Selector, is_compound, is_self_evaluating};
use crate::code::{Arm, Binder, Builder, Expr, LetKind, Purpose, Receiver, Shape};
use crate::syntax::{Kind, Node, Symbol};

/// A `case` with every decision made.
pub struct Plan<'a> {
    pub key: Node<'a>,
    pub key_use: KeyUse<'a>,
    pub construct: Construct<'a>,
    pub choices: &'a [Choice<'a>],
}

/// How the code gets at the key's value.
#[derive(Clone, Copy)]
pub enum KeyUse<'a> {
    /// The key is a constant or a variable, and is written wherever it is needed.
    Repeated,
    /// It is needed once, before anything else.
    InPlace,
    /// It is needed once, inside the test of the first clause.
    InOnlyTest,
    Bound,
    /// It is bound to the parameter of the last receiver.
    BoundAs(Node<'a>),
}

/// What chooses among the clauses.
#[derive(Clone, Copy)]
pub enum Construct<'a> {
    NoTests,
    Cond,
    HostCase { head: Node<'a>, keeps_compound_data: bool },
}

/// A clause that is kept, and how it is tested in a `cond`.
pub struct Choice<'a> {
    pub clause: &'a Clause<'a>,
    pub consequent: Consequent<'a>,
    /// `eqv?` or `equal?`.
    pub comparison: Symbol,
    /// `memv` or `member`, if the data are searched as a list.
    pub search: Option<Symbol>,
}

/// What a clause does once it is chosen.
#[derive(Clone, Copy)]
pub enum Consequent<'a> {
    Body(Expr<'a>),
    Receiver(&'a Receiver<'a>),
}

impl<'a> Choice<'a> {
    fn body(&self, build: Builder<'a>, key: Expr<'a>) -> Expr<'a> {
        match self.consequent {
            Consequent::Body(body) => body,
            Consequent::Receiver(receiver) => receiver.call(build, &[key]),
        }
    }
}

/// ```text
/// (case (f) (else => g))   ==>   (let ((key (f))) (g key))
/// ```
pub fn lower<'a>(build: Builder<'a>, plan: &Plan<'a>) -> Expr<'a> {
    let choose = |key| match plan.construct {
        Construct::NoTests => without_tests(build, plan.choices, key),
        Construct::Cond => cond(build, plan.choices, key),
        Construct::HostCase { head, keeps_compound_data } => {
            host_case(build, plan.choices, head, key, keeps_compound_data)
        }
    };
    let kind = match plan.key_use {
        KeyUse::Repeated => return choose(Expr::Text(plan.key.text())),
        KeyUse::InPlace => return choose(Expr::Source(plan.key)),
        KeyUse::BoundAs(name) => {
            return build
                .bind(build.slice(&[(Binder::User(name), Expr::Source(plan.key))]), choose(Expr::Text(name.text())));
        }
        KeyUse::InOnlyTest => LetKind::UsedOnce,
        KeyUse::Bound => LetKind::Parallel,
    };
    let key = build.temp(Purpose::Key);
    build.let_as(kind, build.slice(&[(Binder::Temp(key), Expr::Source(plan.key))]), choose(Expr::Temp(key)))
}

/// ```text
/// (case (f) (else a))   ==>   (begin (f) a)
/// ```
fn without_tests<'a>(build: Builder<'a>, choices: &[Choice<'a>], key: Expr<'a>) -> Expr<'a> {
    let body =
        choices.last().map_or(Expr::Unspecified, |last| build.from(last.clause.node.span(), last.body(build, key)));
    if let Expr::Source(_) = key { Expr::Sequence(build.slice(&[key, body])) } else { body }
}

/// ```text
/// (case x ((a b) => f) (else 0))   ==>   (cond ((memv x '(a b)) (f x)) (else 0))
/// ```
fn cond<'a>(build: Builder<'a>, choices: &[Choice<'a>], key: Expr<'a>) -> Expr<'a> {
    let (mut arms, mut otherwise) = (build.list(), Expr::Unspecified);
    for choice in choices {
        let (origin, body) = (choice.clause.node.span(), choice.body(build, key));
        match choice.clause.selector {
            Selector::Data(data) => {
                let test = build.from(data.span(), test(build, choice, key));
                arms.push(Arm { test, body, origin: Some(origin), ellipsis: choice.clause.ellipsis });
            }
            _ => otherwise = build.from(origin, body),
        }
    }
    build.cond(arms.into_bump_slice(), otherwise)
}

fn test<'a>(build: Builder<'a>, choice: &Choice<'a>, key: Expr<'a>) -> Expr<'a> {
    let quote = |datum| Expr::Quote(build.alloc(datum));
    if let Some(search) = choice.search {
        let data = Expr::List(Shape::Data, build.collect(choice.clause.data().map(Expr::Source)));
        return build.standard(search, [key, quote(data)]);
    }
    let compare = |datum: Node<'a>| {
        let value = if is_self_evaluating(datum) { Expr::Source(datum) } else { quote(Expr::Source(datum)) };
        // For these, `equal?` is no substitute for `eqv?`.
        if is_compound(datum) || datum.kind() == Kind::Opaque {
            build.standard(choice.comparison, [key, value])
        } else {
            build.same(choice.comparison, key, value)
        }
    };
    Expr::Or(build.collect(choice.clause.data().map(compare)))
}

/// ```text
/// (case (f) ((a b) => g))   ==>   (let ((key (f))) (case key ((a b) (g key))))
/// ```
fn host_case<'a>(
    build: Builder<'a>,
    choices: &[Choice<'a>],
    head: Node<'a>,
    key: Expr<'a>,
    keeps_compound_data: bool,
) -> Expr<'a> {
    let mut parts = build.list();
    parts.extend([Expr::Text(head.text()), key]);
    for choice in choices {
        let clause = choice.clause;
        let selector = match clause.selector {
            // Chez and Racket would match these by content.
            Selector::Data(_) if clause.needs_equal && !clause.has_placeholders && !keeps_compound_data => Expr::List(
                Shape::Data,
                build.collect(clause.data().filter(|&datum| !is_compound(datum)).map(Expr::Source)),
            ),
            Selector::Data(node) | Selector::Else(node) | Selector::Hidden(node) => Expr::Source(node),
        };
        parts.push(match (&clause.action, selector) {
            (Action::Body(_) | Action::HiddenBody(_) | Action::Hidden, Expr::Source(_)) => Expr::Source(clause.node),
            _ => build
                .from(clause.node.span(), Expr::List(Shape::Column, build.slice(&[selector, choice.body(build, key)]))),
        });
        parts.extend(clause.ellipsis.map(Expr::Source));
    }
    Expr::List(Shape::Block { leading: 1, always_break: choices.len() > 1 }, parts.into_bump_slice())
}
