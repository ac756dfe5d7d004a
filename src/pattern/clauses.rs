//! Reads the clauses of a `case*`, and walks the code in them.

use super::parse::Parser;
use super::syntax::{Action, Clause, Expression, Pattern, Variable};
use super::term::Term;
use crate::case::else_not_last;
use crate::code::Code;
use crate::diagnostic::{self, Checked, Problem};
use crate::read::{Elements, Kind, Node, Symbol};
use crate::scope::name;
use crate::text::find_line_break;
use crate::walk::Walker;

pub struct Clauses<'a> {
    pub clauses: &'a [Clause<'a>],
    /// Whether a variable that holds the subject could be assigned or hidden while still needed.
    pub may_disturb_subject: bool,
}

impl<'a> Clauses<'a> {
    /// The variable and the body, if the only clause just names the subject.
    pub fn only_name_subject(&self) -> Option<(Variable<'a>, Code<'a>)> {
        match *self.clauses {
            [Clause { action: Action::Body(pattern, None, body), ellipsis: None, .. }] if pattern.is_anything() => {
                Some((pattern.variable?, body.code))
            }
            _ => None,
        }
    }
}

/// The clauses, unless they have errors. `subject` is the variable that is matched, if one is.
pub fn read<'a>(walker: &mut Walker<'a, '_>, nodes: Elements<'a>, subject: Option<Symbol>) -> Option<Clauses<'a>> {
    let mut clauses = walker.build.list::<Clause<'a>>();
    let mut parser = Parser::new(walker);
    let (mut else_word, mut may_disturb_subject) = (None::<Node<'a>>, false);
    for node in nodes {
        if !parser.walker.has_room() {
            return None;
        }
        if parser.walker.is_ellipsis(node) && clauses.last().is_none_or(|last| last.ellipsis.is_none()) {
            clauses.last_mut().into_iter().for_each(|last| last.ellipsis = Some(node));
            continue;
        }
        if let Some(word) = else_word {
            parser.report(else_not_last(word.span(), node.span()));
        }
        else_word = node.head().filter(|&head| parser.walker.scope.is(head, name::ELSE));
        parser.begin_clause();
        match parser.action(node, else_word.is_some()) {
            Ok(action) => clauses.push(Clause { node, action, ellipsis: None }),
            Err(problem) => parser.report(*problem),
        }
        parser.walker.scope.pop_frame();
        let symbols = &parser.walker.scope.symbols;
        let is_subject = |variable: &Variable<'a>| {
            subject.is_some_and(|subject| symbols.folded(subject) == symbols.folded(variable.name))
        };
        may_disturb_subject |= clauses.last().is_some_and(Clause::runs_user_code)
            || parser.may_bind_early && parser.variables.iter().any(is_subject);
    }
    (!parser.has_failed).then(|| Clauses { clauses: clauses.into_bump_slice(), may_disturb_subject })
}

pub fn hidden_shape(node: Node<'_>) -> Problem {
    let help = "spell the pattern out in the template; a macro may supply its variables, matchers and bodies";
    Problem::new(
        diagnostic::Code::HiddenShape,
        node.span(),
        "a macro supplies this, so decase cannot see the shape of the clause",
        help,
    )
}

fn malformed<T>(node: Node<'_>, message: &str, help: &str) -> Checked<T> {
    Problem::new(diagnostic::Code::MalformedForm, node.span(), message, help).fail()
}

impl<'a> Parser<'a, '_, '_> {
    fn action(&mut self, clause: Node<'a>, is_else: bool) -> Checked<Action<'a>> {
        if self.walker.is_placeholder(clause) || self.walker.is_variadic(clause) {
            return hidden_shape(clause).fail();
        }
        let mut parts = clause.items();
        let Some(first) = parts.next().filter(|_| clause.kind() == Kind::List) else {
            return malformed(
                clause,
                "this is not a `case*` clause",
                "write `(pattern body ...)` or `(matcher => receiver)`",
            );
        };
        if let Some(arrow) = parts.peek().filter(|&second| self.walker.scope.is(second, name::ARROW)) {
            let receiver = self.walker.sole_receiver(arrow, parts.rest())?;
            let matcher = if is_else { None } else { Some(self.arrow_matcher(first)?) };
            let receiver = self.walker.receiver(receiver);
            return Ok(matcher.map_or(Action::Pass(receiver), |matcher| Action::Arrow(matcher, receiver)));
        }
        if self.walker.is_placeholder(first)
            || self.walker.is_variadic(first)
            || parts.peek().is_some_and(|second| self.walker.is_ellipsis(second))
        {
            return hidden_shape(first).fail();
        }
        let pattern = if is_else { Pattern::ANYTHING } else { self.whole_pattern(first) };
        let guard = self.guard(&mut parts)?;
        Ok(Action::Body(pattern, guard, self.body(clause, parts)?))
    }

    fn guard(&mut self, parts: &mut Elements<'a>) -> Checked<Option<Expression<'a>>> {
        let Some(word) = parts.peek().filter(|&next| self.walker.scope.is(next, name::WHEN)) else { return Ok(None) };
        let Some(test) = parts.nth(1).filter(|test| test.kind() != Kind::Dot) else {
            return malformed(word, "`:when` has no test", "write `(pattern :when test body ...)`");
        };
        if self.walker.is_variadic(test) || parts.peek().is_some_and(|next| self.walker.is_ellipsis(next)) {
            return hidden_shape(test).fail();
        }
        self.walker.expression(test);
        Ok(Some(Expression { code: Code::Source(test), term: Term::new(self.walker, test) }))
    }

    fn body(&mut self, clause: Node<'a>, forms: Elements<'a>) -> Checked<Expression<'a>> {
        let walker = &mut *self.walker;
        walker.body(forms.clone());
        for form in forms.clone() {
            match walker.scope.keyword(form) {
                Some(name::ARROW) => {
                    return Problem::new(
                        diagnostic::Code::BadReceiver,
                        form.span(),
                        "`=>` must come right after a matcher or `else`",
                        "call the procedure in the body",
                    )
                    .fail();
                }
                Some(name::WHEN) => {
                    return malformed(
                        form,
                        "`:when` must come right after the pattern",
                        "join several tests with `and`",
                    );
                }
                Some(name::AS) => {
                    return Problem::new(
                        diagnostic::Code::MalformedPattern,
                        form.span(),
                        "`:as` is outside the pattern",
                        "write `(matcher pattern ... :as variable)`",
                    )
                    .fail();
                }
                _ if form.kind() == Kind::Dot && !walker.in_template => {
                    return malformed(form, "a clause must be a proper list", "remove the dot");
                }
                _ => {}
            }
        }
        if forms.peek().is_none() {
            return malformed(clause, "this clause has no body", "put an expression after the pattern");
        }
        // A body that takes several lines reads better with its names.
        let only = forms.clone().exactly().map(|[only]| only).filter(|only| find_line_break(only.text()).is_none());
        Ok(Expression { term: only.and_then(|only| Term::new(walker, only)), code: walker.sequence(forms, true) })
    }
}
