//! `case*` and its relatives: the parser of Pattern Case's language, in front of the match compiler.

mod clauses;
mod lint;
mod matchers;
mod parse;
mod procedures;

use super::problems::{hidden_shape, needs_folding, unmovable_text};
use super::{Outcome, Usage, Walk};
use crate::code::{Binder, Expr, Lambda, Purpose};
use crate::diagnostic::limits::form_too_large;
use crate::diagnostic::{Code, Problem};
use crate::matching::{Clause, Matrix};
use crate::scope::{Scope, name};
use crate::support::limits::MAX_PATTERN_ITEMS;
use crate::syntax::{Elements, Kind, Node};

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
    let problem = unmovable_text(usage.node).or_else(|| misshapen(walk.scope(), usage)).or_else(|| oversized(usage));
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

fn oversized(usage: Usage<'_>) -> Option<Problem> {
    let clauses = usage.operands().skip(usize::from(usage.keyword != name::LAMBDA_CASE_STAR));
    let items = clauses.map(|clause| 1 + clause.head().map_or(0, Node::size));
    (usage.node.size() > MAX_PATTERN_ITEMS && items.sum::<usize>() > MAX_PATTERN_ITEMS)
        .then(|| form_too_large(usage.node.span(), "rewrite"))
}

/// ```text
/// (case* (f) ((pair a _) a))   ==>   (let ((object (f))) (cond ((pair? object) (car object))))
/// ```
fn case_star<'a>(walk: &mut dyn Walk<'a>, subject: Node<'a>, clauses: Elements<'a>) -> Option<Expr<'a>> {
    let build = walk.builder();
    walk.expression(subject);
    let name = walk.scope().symbol(subject).filter(|_| walk.scope().is_variable(subject));
    let read = clauses::read(walk, clauses, name)?;
    let expr = if name.is_some_and(|name| !read.may_disturb_subject || walk.scope().is_used_once(name)) {
        check(walk, read.clauses, Expr::Text(subject.text())).lower(build)
    } else if let Some((variable, body)) = read.only_name_subject() {
        build.bind(build.slice(&[(Binder::User(variable.node), Expr::Source(subject))]), body)
    } else {
        let object = build.temp(Purpose::Object);
        build.bind_temp(object, Expr::Source(subject), check(walk, read.clauses, Expr::Temp(object)).lower(build))
    };
    Some(Expr::WithAliases(build.alloc(expr)))
}

/// ```text
/// (lambda-case* clause ...)   ==>   (lambda (object) (case* object clause ...))
/// ```
fn procedure<'a>(walk: &mut dyn Walk<'a>, clauses: Elements<'a>) -> Option<Lambda<'a>> {
    let build = walk.builder();
    let object = build.temp(Purpose::Object);
    let read = clauses::read(walk, clauses, None)?;
    let body = check(walk, read.clauses, Expr::Temp(object)).lower(build);
    Some(Lambda { parameters: build.slice(&[Binder::Temp(object)]), body: Expr::WithAliases(build.alloc(body)) })
}

/// Reports what can be said against the clauses once they are rows of tests.
fn check<'a>(walk: &mut dyn Walk<'a>, clauses: &[Clause<'a>], subject: Expr<'a>) -> Matrix<'a> {
    let matrix = Matrix::new(walk.builder(), clauses, subject);
    for (clause, cover) in matrix.unreachable_clauses() {
        let help = "remove it, or move it before the wider clause";
        let problem = Problem::new(Code::UnreachableClause, clause, "this clause is never chosen", help);
        walk.report(problem.related(cover, "this clause takes all that it matches"));
    }
    matrix.misplaced_ellipses().for_each(|ellipsis| walk.report(hidden_shape(ellipsis)));
    matrix
}
