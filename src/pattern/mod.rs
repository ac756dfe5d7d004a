//! `case*` and its relatives.
//!
//! ```text
//! clauses, parse   ->   steps, sequences   ->   plan, lower
//!    patterns             rows of tests            code
//! ```
//!
//! Tests are never reordered across user code and rows are never copied, so each body appears
//! once. The output is linear in the input, except that each `...` and `or` repeats its variables.

mod clauses;
mod lint;
mod lower;
mod matchers;
mod parse;
mod path;
mod plan;
mod row;
mod sequences;
mod steps;
mod syntax;
mod term;
mod test;

use clauses::Clauses;
use lower::Lowerer;
use path::Path;

use crate::case::unmovable_text;
use crate::code::{Binder, Code, Lambda, Purpose};
use crate::diagnostic::{self, Problem};
use crate::limits::{MAX_PATTERN_ITEMS, form_too_large};
use crate::read::{Elements, Kind, Node};
use crate::scope::Role;
use crate::walk::Walker;

pub fn rewrite<'a>(walker: &mut Walker<'a, '_>, form: Node<'a>, role: Role) {
    if let Some(problem) =
        unmovable_text(form).or_else(|| misshapen(walker, form, role)).or_else(|| oversized(form, role))
    {
        return walker.report(problem);
    }
    let (build, operands) = (walker.build, form.items().rest());
    let code = match (role, operands.peek()) {
        (Role::CaseStar, Some(subject)) => case_star(walker, subject, operands.rest()),
        (Role::DefineMatcher, Some(name)) => Some(matchers::definition(walker, name, operands.rest())),
        (Role::DefineCaseStar, Some(name)) => {
            procedure(walker, operands.rest()).map(|lambda| Code::Define(build.alloc((Code::Source(name), lambda))))
        }
        _ => procedure(walker, operands).map(|lambda| Code::Lambda(build.alloc(lambda))),
    };
    if let Some(code) = code {
        walker.replace(form, code);
    }
}

/// What is wrong with the parts of `form` before its clauses.
fn misshapen<'a>(walker: &mut Walker<'a, '_>, form: Node<'a>, role: Role) -> Option<Problem> {
    let (usage, fixed) = match role {
        Role::CaseStar => ("(case* expression clause ...)", 1),
        Role::DefineCaseStar => ("(define-case* name clause ...)", 1),
        Role::DefineMatcher => ("(define-algebraic-matcher name predicate accessor ...)", 2),
        _ => ("(lambda-case* clause ...)", 0),
    };
    let operands = form.items().rest();
    let has_name =
        !role.is_definition() || operands.peek().is_some_and(|name| name.is_symbol() || walker.is_placeholder(name));
    let is_whole = operands.clone().take(fixed).count() == fixed
        && !operands.clone().take(fixed + 1).any(|operand| walker.is_ellipsis(operand))
        && (walker.in_template && role != Role::DefineMatcher
            || operands.clone().all(|operand| operand.kind() != Kind::Dot))
        && operands.peek().is_none_or(|first| first.kind() != Kind::Dot || fixed == 0);
    let span = form.head().unwrap_or(form).span();
    (!has_name || !is_whole).then(|| {
        Problem::new(diagnostic::Code::MalformedForm, span, "this form has the wrong shape", format!("write `{usage}`"))
    })
}

fn oversized(form: Node<'_>, role: Role) -> Option<Problem> {
    let clauses = form.items().skip(if role == Role::LambdaCaseStar { 1 } else { 2 });
    let items = clauses.map(|clause| 1 + clause.head().map_or(0, Node::size));
    (form.size() > MAX_PATTERN_ITEMS && items.sum::<usize>() > MAX_PATTERN_ITEMS)
        .then(|| form_too_large(form.span(), "rewrite"))
}

/// ```text
/// (case* (f) ((pair a _) a))   ==>   (let ((object (f))) (cond ((pair? object) (car object))))
/// ```
fn case_star<'a>(walker: &mut Walker<'a, '_>, subject: Node<'a>, clauses: Elements<'a>) -> Option<Code<'a>> {
    let build = walker.build;
    walker.expression(subject);
    let name = walker.scope.symbol(subject).filter(|_| walker.is_variable(subject));
    let clauses = clauses::read(walker, clauses, name)?;
    let code = if name.is_some_and(|name| !clauses.may_disturb_subject || walker.scope.is_used_once(name)) {
        compile(walker, &clauses, Code::Text(subject.text()))
    } else if let Some((variable, body)) = clauses.only_name_subject() {
        build.bind(build.slice(&[(Binder::User(variable.node), Code::Source(subject))]), body)
    } else {
        let object = build.temp(Purpose::Object);
        build.bind_temp(object, Code::Source(subject), compile(walker, &clauses, Code::Temp(object)))
    };
    Some(Code::WithAliases(build.alloc(code)))
}

/// ```text
/// (lambda-case* clause ...)   ==>   (lambda (object) (case* object clause ...))
/// ```
fn procedure<'a>(walker: &mut Walker<'a, '_>, clauses: Elements<'a>) -> Option<Lambda<'a>> {
    let (build, object) = (walker.build, walker.build.temp(Purpose::Object));
    let clauses = clauses::read(walker, clauses, None)?;
    let body = compile(walker, &clauses, Code::Temp(object));
    Some(Lambda { parameters: build.slice(&[Binder::Temp(object)]), body: Code::WithAliases(build.alloc(body)) })
}

fn compile<'a>(walker: &mut Walker<'a, '_>, clauses: &Clauses<'a>, subject: Code<'a>) -> Code<'a> {
    let (build, root) = (walker.build, Path::root(walker.build, subject));
    let rows = build.collect(clauses.clauses.iter().map(|clause| steps::row(build, clause, root)));
    lint::unreachable_rows(walker, rows);
    lint::unrepeatable_rows(walker, rows);
    Lowerer::new(build).rows(rows)
}
