//! Reads the clauses of a `case*`, and walks the code in them.

use super::lint;
use super::parse::Parser;
use crate::code::Expr;
use crate::diagnostic::{Checked, Code, Problem};
use crate::forms::Walk;
use crate::forms::expressions;
use crate::forms::problems::{else_not_last, hidden_shape};
use crate::matching::{Action, Clause, Expression, Pattern, Variable};
use crate::scope::name;
use crate::support::text::find_line_break;
use crate::syntax::{Elements, Kind, Node, Symbol};

/// The clauses of one `case*`.
pub struct Clauses<'a> {
    pub clauses: &'a [Clause<'a>],
    /// Whether a variable that holds the subject could be assigned or hidden while still needed.
    pub may_disturb_subject: bool,
}

impl<'a> Clauses<'a> {
    /// The variable and the body, if the only clause just names the subject.
    pub fn only_name_subject(&self) -> Option<(Variable<'a>, Expr<'a>)> {
        match *self.clauses {
            [Clause { action: Action::Body(pattern, None, body), ellipsis: None, .. }] if pattern.is_anything() => {
                Some((pattern.variable?, body.code))
            }
            _ => None,
        }
    }
}

/// The clauses, unless they have errors. `subject` is the variable that is matched, if one is.
pub fn read<'a>(walk: &mut dyn Walk<'a>, nodes: Elements<'a>, subject: Option<Symbol>) -> Option<Clauses<'a>> {
    let mut clauses = walk.builder().list::<Clause<'a>>();
    lint::foreign_clauses(walk.scope(), nodes.clone()).into_iter().for_each(|warning| walk.report(warning));
    let mut parser = Parser::new(walk);
    let (mut else_word, mut may_disturb_subject) = (None::<Node<'a>>, false);
    for node in nodes {
        if !parser.walk.has_room() {
            return None;
        }
        if parser.walk.scope().is_ellipsis(node) && clauses.last().is_none_or(|last| last.ellipsis.is_none()) {
            clauses.last_mut().into_iter().for_each(|last| last.ellipsis = Some(node));
            continue;
        }
        if let Some(word) = else_word {
            parser.report(else_not_last(word.span(), node.span()));
        }
        else_word = node.head().filter(|&head| parser.walk.scope().is(head, name::ELSE));
        parser.begin_clause();
        match parser.action(node, else_word.is_some()) {
            Ok(action) => clauses.push(Clause { node, action, ellipsis: None }),
            Err(problem) => parser.report(*problem),
        }
        parser.walk.scope().pop_frame();
        let symbols = &parser.walk.scope().symbols;
        let is_subject = |variable: &Variable<'a>| {
            subject.is_some_and(|subject| symbols.folded(subject) == symbols.folded(variable.name))
        };
        may_disturb_subject |= clauses.last().is_some_and(Clause::runs_user_code)
            || parser.may_bind_early && parser.variables.iter().any(is_subject);
    }
    (!parser.has_failed).then(|| Clauses { clauses: clauses.into_bump_slice(), may_disturb_subject })
}

/// As the first form of a body, such a word would do nothing.
fn is_foreign_guard(word: Node<'_>) -> bool {
    matches!(
        word.text(),
        "#:when" | "when:" | "#:unless" | ":unless" | "unless:" | "#:if" | ":if" | "#:guard" | ":guard"
    )
}

fn malformed<T>(node: Node<'_>, message: &str, help: &str) -> Checked<T> {
    Problem::new(Code::MalformedForm, node.span(), message, help).fail()
}

impl<'a> Parser<'a, '_> {
    fn action(&mut self, clause: Node<'a>, is_else: bool) -> Checked<Action<'a>> {
        if self.walk.scope().is_placeholder(clause) || self.walk.scope().is_variadic(clause) {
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
        if let Some(arrow) = parts.peek().filter(|&second| self.walk.scope().is(second, name::ARROW)) {
            let receiver = expressions::sole_receiver(self.walk.scope(), arrow, parts.rest())?;
            let matcher = if is_else { None } else { Some(self.arrow_matcher(first)?) };
            let receiver = expressions::receiver(self.walk, receiver);
            return Ok(matcher.map_or(Action::Pass(receiver), |matcher| Action::Arrow(matcher, receiver)));
        }
        if self.walk.scope().is_placeholder(first)
            || self.walk.scope().is_variadic(first)
            || parts.peek().is_some_and(|second| self.walk.scope().is_ellipsis(second))
        {
            return hidden_shape(first).fail();
        }
        let pattern = if is_else { Pattern::ANYTHING } else { self.whole_pattern(first) };
        let guard = self.guard(&mut parts)?;
        Ok(Action::Body(pattern, guard, self.body(clause, parts)?))
    }

    fn guard(&mut self, parts: &mut Elements<'a>) -> Checked<Option<Expression<'a>>> {
        if let Some(word) = parts.peek().filter(|&word| is_foreign_guard(word) && parts.clone().nth(2).is_some()) {
            let message = format!("`{}` does not start a guard here", word.text());
            let help = if word.text().contains("unless") { "write `:when (not test)`" } else { "write `:when`" };
            return malformed(word, &message, help);
        }
        let Some(word) = parts.peek().filter(|&next| self.walk.scope().is(next, name::WHEN)) else { return Ok(None) };
        let Some(test) = parts.nth(1).filter(|test| test.kind() != Kind::Dot) else {
            return malformed(word, "`:when` has no test", "write `(pattern :when test body ...)`");
        };
        if self.walk.scope().is_variadic(test) || parts.peek().is_some_and(|next| self.walk.scope().is_ellipsis(next)) {
            return hidden_shape(test).fail();
        }
        self.walk.expression(test);
        Ok(Some(Expression { code: Expr::Source(test), term: expressions::simple(self.walk, test) }))
    }

    fn body(&mut self, clause: Node<'a>, forms: Elements<'a>) -> Checked<Expression<'a>> {
        let walk = &mut *self.walk;
        walk.body(forms.clone());
        for form in forms.clone() {
            match walk.scope().keyword(form) {
                Some(name::ARROW) => {
                    return Problem::new(
                        Code::BadReceiver,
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
                        Code::MalformedPattern,
                        form.span(),
                        "`:as` is outside the pattern",
                        "write `(matcher pattern ... :as variable)`",
                    )
                    .fail();
                }
                _ if form.kind() == Kind::Dot && !walk.scope().in_template => {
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
        Ok(Expression {
            term: only.and_then(|only| expressions::simple(walk, only)),
            code: expressions::sequence(walk, forms, true),
        })
    }
}
