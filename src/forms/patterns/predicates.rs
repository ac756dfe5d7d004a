//! The procedures that a pattern calls, and what is known of each.

use super::Parser;
use crate::code::{Expr, Receiver};
use crate::forms::expressions;
use crate::matching::{Access, Effects, Expression, Form, Pattern, Predicate, Structure, UserCode, Variable};
use crate::scope::{Meaning, Role};
use crate::syntax::{Node, Symbol};

impl<'a, L> Parser<'a, '_, L> {
    /// The standard procedure that `node` names, if it changes nothing.
    pub fn pure_procedure(&mut self, node: Node<'a>) -> Option<Symbol> {
        match self.walk.scope().meaning_of(node)? {
            Meaning::Standard(known) if self.walk.scope().role(known) == Role::Pure => Some(known),
            _ => None,
        }
    }

    /// `(? number? p ...)`
    pub fn purely_satisfies(&mut self, predicate: Symbol, patterns: &'a [Pattern<'a>]) -> Form<'a> {
        let predicate = Predicate::Standard(predicate);
        let effects = if predicate.type_name().is_some() { Effects::None } else { Effects::Errors };
        let accessors = self.walk.builder().collect(patterns.iter().map(|_| Access::Itself));
        Form::Known(Structure { predicate, accessors, effects }, patterns)
    }

    /// A procedure of the user's, whose `code` has been walked.
    pub fn procedure(&mut self, node: Node<'a>, code: Expr<'a>) -> UserCode<'a> {
        let is_outer_name = self.walk.scope().is_variable(node) && !self.is_own_variable(node);
        let is_pure_name = self.walk.options().short_cuts && is_outer_name && self.walk.scope().is_pure_procedure(node);
        let is_as_written = matches!(code, Expr::Source(_)) && node.is_list();
        let receiver = is_as_written.then(|| expressions::walked_receiver(self.walk, node));
        let lambda = receiver.filter(|receiver| receiver.lambda.is_some());
        let as_guard = lambda.and_then(|lambda| self.as_guard(lambda));
        UserCode { code, is_outer_name, is_pure: is_pure_name || as_guard.is_some(), as_guard, lambda }
    }

    /// Whether `node` may name a variable of the pattern.
    fn is_own_variable(&mut self, node: Node<'a>) -> bool {
        let scope = self.walk.scope();
        scope.symbol(node).is_some_and(|name| scope.shadowing_binding(name, Some(self.outer_frame)).is_some())
    }

    /// The parameter and the body of a `lambda` that is simple and pure, and uses no variable of the pattern.
    ///
    /// ```text
    /// (pair (? (lambda (n) (< n 10))) _)   ==>   (and (pair? x) (< (car x) 10))
    /// ```
    fn as_guard(&mut self, lambda: Receiver<'a>) -> Option<&'a (Variable<'a>, Expression<'a>)> {
        let (&[parameter], &[code @ Expr::Source(body)]) = lambda.lambda? else { return None };
        let (build, name) = (self.walk.builder(), self.walk.scope().symbol(parameter)?);
        self.walk.scope().push_frame();
        self.walk.scope().bind_variable(parameter, Meaning::Variable);
        let term = expressions::simple(self.walk, body);
        self.walk.scope().pop_frame();
        let guard = Expression { code, term, keeps_names: false };
        let is_closed = guard.is_pure()
            && body.subtree().all(|node| self.walk.scope().symbol(node) == Some(name) || !self.is_own_variable(node));
        is_closed.then(|| build.alloc((Variable::new(build, parameter, name), guard)))
    }
}
