//! `case`: decides whether a form needs rewriting, then checks and lowers it.

mod clauses;
mod lint;
mod lower;

use clauses::{Action, Clause, Selector};

use crate::diagnostic::{Code, Problem, brief};
use crate::options::Compare;
use crate::read::{Node, Span};
use crate::scope::{Scope, name};
use crate::walk::{Place, Walker};

pub fn rewrite<'a>(walker: &mut Walker<'a, '_>, form: Node<'a>, place: Place) {
    let mut parts = form.items();
    let (Some(head), Some(key)) = (parts.next(), parts.next()) else { return };
    let is_certain = place != Place::Operand;
    let has_no_clauses = parts.peek().is_none();
    walker.form(key, if has_no_clauses && !is_certain { Place::Operand } else { Place::Expression });
    let mut read = clauses::read(walker, key, parts);
    if walker.is_skipped(form) {
        return;
    }

    let is_equal = walker.options.compare == Compare::Equal;
    let has_new_syntax = read.has_arrow
        || read.has_empty_body && (is_certain || read.problems.is_empty())
        || has_no_clauses && is_certain;
    let compares_content = is_equal && read.clauses.iter().any(|clause| clause.needs_equal);
    let upper_case = (!walker.scope.is(head, name::CASE)).then_some(head).or(read.upper_case_else);
    if let Some(word) = upper_case {
        if has_new_syntax || compares_content {
            walker.report(needs_folding(word));
        }
        return;
    }
    if !has_new_syntax && !compares_content {
        let is_foreign = read.problems.iter().any(|problem| problem.code != Code::ElseNotLast);
        if is_foreign || !is_certain && (has_no_clauses || !read.problems.is_empty()) {
            return;
        }
        if is_equal {
            lint::hidden_clauses(walker, read.clauses);
        }
        if !walker.options.all && read.problems.is_empty() {
            return;
        }
    }
    read.problems.extend(unmovable_text(form));
    if !read.problems.is_empty() {
        return read.problems.into_iter().for_each(|problem| walker.report(problem));
    }
    let form = lower::Form { head, key, clauses: read.clauses, node: form, has_new_syntax, compares_content };
    match lower::lower(walker, &form) {
        Ok(Some(code)) => {
            lint::data(walker, form.clauses);
            walker.replace(form.node, code);
        }
        Ok(None) => {}
        Err(problem) => walker.report(*problem),
    }
}

pub fn has_arrow(scope: &mut Scope, form: Node<'_>) -> bool {
    form.items().skip(2).filter_map(|clause| clause.items().nth(1)).any(|second| scope.is(second, name::ARROW))
}

pub fn needs_folding(word: Node<'_>) -> Problem {
    let message = format!("this form is not rewritten, because `{}` is not in lower case", brief(word.text()));
    Problem::new(
        Code::NeedsFoldCase,
        word.span(),
        message,
        "pass `--fold-case`, or put `#!fold-case` at the top of the file",
    )
}

pub fn else_not_last(word: Span, next: Span) -> Problem {
    Problem::new(Code::ElseNotLast, word, "`else` is not the last clause", "move the `else` clause to the end")
        .related(next, "this clause follows it")
}

/// A rewrite moves code, which must read the same wherever it lands.
pub fn unmovable_text(form: Node<'_>) -> Option<Problem> {
    if let Some(token) = form.tree.open_ended {
        let message = "this token is not closed, so the code around it cannot be moved safely";
        let help = "close it on the same line, or move it to a definition of its own";
        return Some(Problem::new(Code::MalformedForm, token, message, help));
    }
    let directive = form.tree.folding_directive_in(form.span())?;
    let message = "case folding changes inside a form that is rewritten";
    Some(Problem::new(Code::MalformedForm, directive, message, "move the directive before the form"))
}
