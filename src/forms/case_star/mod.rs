//! `case*` and its relatives: the parser of Pattern Case's language, in front of the match compiler.

mod builtins;
mod clauses;
mod lint;
mod matchers;
mod parse;
mod procedures;
mod sequences;

use super::patterns::{Clauses, Parser, Subject, oversized, stop};
use super::problems::{needs_folding, unmovable_text};
use super::{Outcome, Usage, Walk, expressions};
use crate::code::{Binder, Expr, Lambda};
use crate::diagnostic::{Code, Problem};
use crate::matching::{Action, Expression, Path, Pattern};
use crate::options::NoMatch;
use crate::scope::{Scope, name};
use crate::support::Span;
use crate::syntax::{Elements, Kind, Node};

/// Pattern Case's language, with what decase adds to it.
#[derive(Default)]
pub struct CaseStar {
    /// Where the clause before says `else`.
    else_word: Option<Span>,
    /// Where a macro's caller first supplies `_`.
    first_wildcard: Option<usize>,
}

pub fn rewrite<'a>(walk: &mut dyn Walk<'a>, usage: Usage<'a>) -> Outcome<'a> {
    let operands = usage.operands();
    // `(case* x)` in an unknown macro is more likely a binding than a match.
    let may_be_binding =
        usage.place.is_in_doubt() && operands.clone().nth(1).is_none() && usage.keyword != name::LAMBDA_CASE_STAR;
    if may_be_binding || walk.is_skipped(usage.node) {
        return Outcome::Declined;
    }
    if !walk.scope().is(usage.head, usage.keyword) {
        walk.report(needs_folding(usage.head));
        return Outcome::Declined;
    }
    let clauses = if usage.keyword == name::LAMBDA_CASE_STAR { operands.clone() } else { operands.clone().rest() };
    let problem = unmovable_text(usage.node)
        .or_else(|| misshapen(walk.scope(), usage))
        .or_else(|| oversized(usage.node, clauses));
    if let Some(problem) = problem {
        walk.report(problem);
        return Outcome::Left;
    }
    let build = walk.builder();
    let expr = match (usage.keyword, operands.peek()) {
        (name::CASE_STAR, Some(subject)) => case_star(walk, subject, operands.rest()),
        (name::DEFINE_MATCHER, Some(name)) => Some(procedures::definition(walk, name, operands.rest())),
        (name::DEFINE_CASE_STAR, Some(name)) => {
            procedure(walk, operands.rest()).map(|lambda| Expr::Define(build.alloc((Expr::Source(name), lambda))))
        }
        _ => procedure(walk, operands).map(|lambda| Expr::Lambda(build.alloc(lambda))),
    };
    expr.map_or(Outcome::Left, Outcome::Rewritten)
}

/// What is wrong with the parts of the form before its clauses.
fn misshapen(scope: &mut Scope, usage: Usage<'_>) -> Option<Problem> {
    let (shape, fixed) = match usage.keyword {
        name::CASE_STAR => ("(case* expression clause ...)", 1),
        name::DEFINE_CASE_STAR => ("(define-case* name clause ...)", 1),
        name::DEFINE_MATCHER => ("(define-algebraic-matcher name predicate accessor ...)", 2),
        _ => ("(lambda-case* clause ...)", 0),
    };
    let operands = || usage.operands();
    let is_dot = |operand: Node<'_>| operand.kind() == Kind::Dot;
    let lacks_name = scope.role(usage.keyword).is_definition()
        && !operands().peek().is_some_and(|name| name.is_symbol() || scope.is_placeholder(name));
    let lacks_part = operands().take(fixed).filter(|&operand| !is_dot(operand)).count() < fixed;
    // `(case* e ... clause)` in a template may have any number of subjects.
    let repeats_part = operands().take(fixed + 1).any(|operand| scope.is_ellipsis(operand));
    // A template's `(case* e . clauses)` gets a better message from the clauses.
    let has_stray_dot = (!scope.in_template || usage.keyword == name::DEFINE_MATCHER) && operands().any(is_dot);
    (lacks_name || lacks_part || repeats_part || has_stray_dot).then(|| {
        Problem::new(
            Code::MalformedForm,
            usage.head.span(),
            "this form has the wrong shape",
            format!("write `{shape}`"),
        )
    })
}

fn read<'a>(walk: &mut dyn Walk<'a>, nodes: Elements<'a>) -> Option<Clauses<'a>> {
    if let Some(warning) = lint::foreign_clauses(walk.scope(), nodes.clone()) {
        walk.report(warning);
    }
    let clauses = Parser::new(walk, CaseStar::default()).clauses(nodes)?;
    if !walk.is_rewriting() {
        return None;
    }
    Some(match walk.options().no_match {
        NoMatch::Error => clauses.or_else(|build, object| stop(build, "\"case*: no clause matches\"", object)),
        NoMatch::Unspecified => clauses,
    })
}

fn case_star<'a>(walk: &mut dyn Walk<'a>, node: Node<'a>, nodes: Elements<'a>) -> Option<Expr<'a>> {
    let build = walk.builder();
    let subject = Subject::walk(walk, node);
    let mut clauses = read(walk, nodes.clone())?;
    let named = (!clauses.can_reuse(walk, node)).then(|| name_after_receiver(walk, &mut clauses, nodes));
    let code = match named.flatten() {
        Some(name) => {
            let code = clauses.lower(walk, Path::root(build, Expr::Text(name.text())));
            build.bind(build.slice(&[(Binder::User(name), Expr::Source(node))]), code)
        }
        None => clauses.on(walk, subject, node),
    };
    Some(Expr::WithAliases(build.alloc(code)))
}

/// ```text
/// (lambda-case* clause ...)   ==>   (lambda (object) (case* object clause ...))
/// ```
fn procedure<'a>(walk: &mut dyn Walk<'a>, nodes: Elements<'a>) -> Option<Lambda<'a>> {
    let build = walk.builder();
    let clauses = read(walk, nodes)?;
    let (object, subject) = clauses.holder(walk, None, std::iter::empty());
    let body = clauses.lower(walk, subject);
    Some(Lambda::new(build.slice(&[object]), Expr::WithAliases(build.alloc(body))))
}

/// The `c` of `(else => (lambda (c) ...))`, if it can hold the subject. The clause then becomes a plain `else`.
fn name_after_receiver<'a>(
    walk: &mut dyn Walk<'a>,
    clauses: &mut Clauses<'a>,
    nodes: Elements<'a>,
) -> Option<Node<'a>> {
    // A matcher may fail twice, and the second time the body may have assigned `c`.
    let can_fail_twice = clauses.list.iter().any(|clause| clause.runs_user_code());
    let last = clauses.list.iter_mut().rfind(|clause| clause.origin.is_some()).filter(|_| !can_fail_twice)?;
    let Action::Pass(receiver) = last.action else { return None };
    let (name, code) = expressions::key_parameter(walk, receiver, nodes)?;
    last.action = Action::Body(Pattern::ANYTHING, None, Expression { code, term: None, keeps_names: true });
    Some(name)
}
