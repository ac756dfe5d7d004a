//! The clauses of `case*`: arrows, guards and `else`.

use super::CaseStar;
use crate::code::Expr;
use crate::diagnostic::Checked;
use crate::forms::expressions;
use crate::forms::patterns::{Language, Parser, foreign_guard, malformed_clause};
use crate::forms::problems::{else_not_last, hidden_shape};
use crate::matching::{Action, Expression, Pattern};
use crate::scope::name;
use crate::syntax::{Elements, Kind, Node};

impl<'a> Language<'a> for CaseStar {
    fn action(parser: &mut Parser<'a, '_, Self>, clause: Node<'a>) -> Checked<Action<'a>> {
        parser.errors.extend(parser.language.else_word.map(|word| else_not_last(word, clause.span())));
        parser.language.else_word =
            clause.head().filter(|&head| parser.walk.scope().is(head, name::ELSE)).map(Node::span);
        parser.action(clause, parser.language.else_word.is_some())
    }
}

impl<'a> Parser<'a, '_, CaseStar> {
    fn action(&mut self, clause: Node<'a>, is_else: bool) -> Checked<Action<'a>> {
        if self.walk.scope().is_placeholder(clause) || self.walk.scope().is_variadic(clause) {
            return hidden_shape(clause).fail();
        }
        let mut parts = clause.items();
        let Some(first) = parts.next().filter(|_| clause.kind() == Kind::List) else {
            return malformed_clause(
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
        if let Some(word) = foreign_guard(self.walk.scope(), parts.clone()) {
            let message = format!("`{}` does not start a guard here", word.text());
            let help = if word.text().contains("unless") { "write `:when (not test)`" } else { "write `:when test`" };
            return malformed_clause(word, &message, help);
        }
        if let Some(arrow) = parts.peek().and_then(Node::head).filter(|&head| self.walk.scope().is(head, name::ARROW)) {
            return malformed_clause(
                arrow,
                "`case*` cannot go on from a body to the next clause",
                "write `:when test`",
            );
        }
        let Some(word) = parts.peek().filter(|&next| self.walk.scope().is(next, name::WHEN)) else { return Ok(None) };
        let Some(test) = parts.nth(1).filter(|test| test.kind() != Kind::Dot) else {
            return malformed_clause(word, "`:when` has no test", "write `(pattern :when test body ...)`");
        };
        if self.walk.scope().is_variadic(test) || parts.peek().is_some_and(|next| self.walk.scope().is_ellipsis(next)) {
            return hidden_shape(test).fail();
        }
        self.walk.expression(test);
        Ok(Some(Expression {
            code: Expr::Source(test),
            term: expressions::simple(self.walk, test),
            keeps_names: false,
        }))
    }
}
