//! `case-lambda`, which is a match on the list of arguments.
//!
//! ```text
//! (case-lambda (() 0) ((a . _) a))   ==>   (lambda arguments
//!                                            (cond ((null? arguments) 0)
//!                                                  (else (let ((a (car arguments)) ...) a))))
//! ```

use super::formals::Formals;
use super::parts::{body, is_standard, operand_and_body, rewritten};
use crate::code::{Binder, Expr, Lambda, Purpose};
use crate::forms::patterns::stop;
use crate::forms::{Outcome, Usage, Walk, expressions};
use crate::matching::{Action, Clause, Expression, Form, Path, Pattern, Sequence, Settings, Variable, compile};
use crate::syntax::{Kind, Node};

pub fn rewrite<'a>(walk: &mut dyn Walk<'a>, usage: Usage<'a>) -> Outcome<'a> {
    let read = |clause: Node<'a>| {
        let (formals, forms) = operand_and_body(walk, clause.items()).filter(|_| clause.kind() == Kind::List)?;
        Some((clause, Formals::read(walk, formals)?, forms))
    };
    let Some(clauses) = usage.operands().map(read).collect::<Option<Vec<_>>>() else { return Outcome::Declined };
    if !is_standard(walk, usage) || clauses.len() > 1 && clauses.iter().any(|(_, formals, _)| formals.is_open) {
        return Outcome::Declined;
    }
    walk.visit_as_written(usage);
    let build = walk.builder();
    if let [(_, formals, forms)] = &clauses[..] {
        let body = body(walk, forms.clone());
        return rewritten(walk, formals.lambda(build, body));
    }
    let mut rows = Vec::new();
    for (clause, formals, forms) in clauses {
        let body = Expression { code: expressions::sequence(walk, forms, true), term: None, keeps_names: true };
        rows.push(Clause::new(Some(clause.span()), Action::Body(pattern(walk, formals), None, body)));
    }
    let action = Action::Stop(|build, arguments| stop(build, "\"wrong number of arguments\"", arguments));
    rows.push(Clause::new(None, action));
    let arguments = Binder::Temp(build.temp(Purpose::Arguments));
    let body =
        compile(build, &rows, Path::root(build, arguments.reference()).as_arguments(build), Settings::default()).code;
    rewritten(walk, Expr::Lambda(build.alloc(Lambda { parameters: &[], rest: Some(arguments), body })))
}

fn pattern<'a>(walk: &mut dyn Walk<'a>, formals: Formals<'a>) -> Pattern<'a> {
    let build = walk.builder();
    let mut parameter = |node: Node<'a>| {
        let variable = walk.scope().symbol(node).map(|name| Variable::new(build, node, name));
        Pattern { variable, ..Pattern::ANYTHING }
    };
    let elements = build.collect(formals.required.iter().map(|&node| parameter(node)));
    let sequence = Sequence { is_vector: false, elements, segment: None, tail: formals.rest.map(parameter) };
    Pattern::new(Form::Sequence(build.alloc(sequence)))
}
