//! `match` and its relatives: the parser of Wright's language, in front of the match compiler.
//!
//! A form is read twice. The first reading visits no code and only finds out whether the patterns
//! can be compiled, so that a form that cannot be is left whole.

mod bindings;
mod clauses;
mod definitions;
mod failure;
mod lists;
mod other_languages;
mod parse;
mod records;
mod variables;
mod wright;

use super::patterns::{Parser, Subject, oversized};
use super::problems::{needs_folding, unmovable_text};
use super::{Outcome, Rewriter, Usage, Walk};
use crate::code::{Binder, Expr, Lambda, Purpose};
use crate::diagnostic::{Code, Problem};
use crate::matching::Path;
use crate::scope::{MatchLibrary, name};
use crate::syntax::{Elements, Kind, Node, Symbol};
use failure::{misshapen, or_error};
use wright::Wright;

const fn row(keyword: Symbol) -> Rewriter {
    Rewriter::binder(keyword, rewrite, |options| options.rewrite_match)
}

pub const FORMS: &[Rewriter] = &[
    row(name::MATCH),
    row(name::MATCH_LAMBDA),
    row(name::MATCH_LAMBDA_STAR),
    row(name::MATCH_LET),
    row(name::MATCH_LET_STAR),
    row(name::MATCH_LETREC),
    row(name::MATCH_LET1),
    row(name::MATCH_DEFINE),
];

fn rewrite<'a>(walk: &mut dyn Walk<'a>, usage: Usage<'a>) -> Outcome<'a> {
    let library = walk.scope().match_library();
    if library == MatchLibrary::Racket || walk.is_skipped(usage.node) || may_be_something_else(usage) {
        return Outcome::Declined;
    }
    if !walk.scope().is(usage.head, usage.keyword) {
        walk.report(needs_folding(usage.head));
        return Outcome::Declined;
    }
    if let Some(warning) = other_languages::warning(library, usage) {
        walk.report(warning);
        return Outcome::Declined;
    }
    let obstacles = obstacles(walk, usage);
    if !obstacles.is_empty() {
        report(walk, library, obstacles);
        return Outcome::Declined;
    }
    let operands = usage.operands();
    let code = match (usage.keyword, operands.peek()) {
        (name::MATCH, Some(subject)) => match_form(walk, usage.node, subject, operands.rest()),
        (name::MATCH_LAMBDA | name::MATCH_LAMBDA_STAR, _) => procedure(walk, usage),
        (name::MATCH_DEFINE, _) => definitions::lower(walk, usage),
        _ => bindings::lower(walk, usage),
    };
    code.map_or(Outcome::Left, if library == MatchLibrary::None { Outcome::Rewritten } else { Outcome::Preferred })
}

/// Inside an unknown macro, `(match (regexp-exec r s))` is usually a binding, and `(match a b)` a call.
/// In `#:re-export (match-let match)` it is a list of names.
fn may_be_something_else(usage: Usage<'_>) -> bool {
    let is_clause = |clause: Node<'_>| clause.items().nth(1).is_some();
    usage.place.is_in_doubt()
        && match usage.keyword {
            name::MATCH => !usage.operands().nth(1).is_some_and(is_clause),
            name::MATCH_LET1 | name::MATCH_DEFINE => usage.operands().nth(1).is_none(),
            _ => usage.operands().all(Node::is_symbol),
        }
}

/// With a library to leave the form to, each cause is a warning. They are counted once the whole file is done.
fn report(walk: &mut dyn Walk<'_>, library: MatchLibrary, mut obstacles: Vec<Problem>) {
    if library != MatchLibrary::None {
        obstacles.sort_by(|a, b| a.message.cmp(&b.message));
        obstacles.dedup_by(|a, b| a.message == b.message);
        obstacles = obstacles.into_iter().map(|obstacle| obstacle.with_code(Code::MatchLeft)).collect();
    }
    for obstacle in obstacles {
        walk.report(obstacle);
    }
}

/// Why the form cannot be compiled.
fn obstacles<'a>(walk: &mut dyn Walk<'a>, usage: Usage<'a>) -> Vec<Problem> {
    if let Some(problem) = unmovable_text(usage.node) {
        return vec![problem];
    }
    let operands = usage.operands();
    let (subject, clauses) = match usage.keyword {
        name::MATCH => (operands.peek(), operands.rest()),
        name::MATCH_LAMBDA | name::MATCH_LAMBDA_STAR => (None, operands),
        _ => return bindings::obstacles(walk, usage),
    };
    let is_one_subject =
        subject.is_some_and(|subject| subject.kind() != Kind::Dot && !walk.scope().is_variadic(subject));
    if clauses.peek().is_none() || usage.keyword == name::MATCH && !is_one_subject {
        let subject = if usage.keyword == name::MATCH { " expression" } else { "" };
        return vec![misshapen(usage, &format!("{subject} (pattern body ...) ..."))];
    }
    if let Some(problem) = oversized(usage.node, clauses.clone()) {
        return vec![problem];
    }
    let mut parser = Parser::new(walk, Wright::new(usage.node, subject).rehearsing());
    for clause in clauses {
        parser.rehearse_clause(clause);
    }
    parser.errors
}

/// ```text
/// (match x ((a . _) a))   ==>   (cond ((pair? x) (car x)) (else (error "match: no clause matches" x)))
/// ```
fn match_form<'a>(walk: &mut dyn Walk<'a>, form: Node<'a>, node: Node<'a>, nodes: Elements<'a>) -> Option<Expr<'a>> {
    let subject = Subject::walk(walk, node);
    let clauses = Parser::new(walk, Wright::new(form, Some(node))).clauses(nodes)?;
    let code = or_error(walk, clauses)?.on(walk, subject, node);
    Some(Expr::WithAliases(walk.builder().alloc(code)))
}

/// ```text
/// (match-lambda clause ...)    ==>   (lambda (object) (match object clause ...))
/// (match-lambda* clause ...)   ==>   (lambda arguments (match arguments clause ...))
/// ```
fn procedure<'a>(walk: &mut dyn Walk<'a>, usage: Usage<'a>) -> Option<Expr<'a>> {
    let build = walk.builder();
    let clauses = Parser::new(walk, Wright::new(usage.node, None)).clauses(usage.operands())?;
    let clauses = or_error(walk, clauses)?;
    let takes_all = usage.keyword == name::MATCH_LAMBDA_STAR;
    let (parameter, subject) = if takes_all {
        let arguments = Binder::Temp(build.temp(Purpose::Arguments));
        (arguments, Path::root(build, arguments.reference()).as_arguments(build))
    } else {
        clauses.holder(walk, None, std::iter::empty())
    };
    let body = Expr::WithAliases(build.alloc(clauses.lower(walk, subject)));
    Some(match takes_all {
        true => Expr::Lambda(build.alloc(Lambda { parameters: &[], rest: Some(parameter), body })),
        false => build.lambda(build.slice(&[parameter]), body),
    })
}
