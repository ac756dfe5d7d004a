//! The forms that bind variables, one function to a shape.
//!
//! None of them checks its form: a malformed one is the host's to report.

use super::Walker;
use crate::forms::{Place, Walk};
use crate::scope::{
    Assigned, Meaning, PatternPart, Role, expressions_in_record, match_pattern_parts, name, visit_formals,
};
use crate::syntax::{Elements, Node};

impl<'a> Walker<'a, '_> {
    pub(super) fn binder(&mut self, role: Role, head: Node<'a>, operands: Elements<'a>) {
        let Some(first) = operands.peek() else { return };
        let rest = operands.clone().rest();
        match role {
            Role::Lambda | Role::NamedLambda | Role::LetCc => self.procedure(operands),
            Role::CaseLambda => operands.for_each(|clause| self.procedure(clause.items())),
            Role::LetOptionals => {
                self.expression(first);
                self.let_form(Role::LetStar, rest);
            }
            Role::FluidLet => {
                let is_assignment =
                    self.scope.is(head, name::FLUID_LET) || self.scope.folded_keyword(head) == Some(name::FLUID_LET);
                for binding in first.items() {
                    if is_assignment {
                        self.assignment(binding.head(), Assigned::Surely);
                    }
                    self.forms(binding.items(), Place::Expression);
                }
                self.body(rest);
            }
            Role::Do => self.do_loop(first, rest),
            Role::Receive => {
                self.forms(rest.peek().into_iter(), Place::Expression);
                self.framed(|this| {
                    this.formals(first);
                    this.body(rest.rest());
                });
            }
            Role::Guard => {
                self.framed(|this| {
                    if let Some(variable) = first.head() {
                        this.scope.bind_variable(variable, Meaning::Variable);
                    }
                    first.items().rest().for_each(|clause| this.clause(clause.items()));
                });
                self.body(rest);
            }
            Role::Match => {
                // A `(set! s)` pattern can assign the subject.
                self.assignment(Some(first), Assigned::Perhaps);
                self.expression(first);
                rest.for_each(|clause| self.match_clause(clause));
            }
            Role::MatchLet1 => {
                self.note_setter(Some(first), rest.peek());
                self.forms(rest.peek().into_iter(), Place::Expression);
                self.framed(|this| {
                    this.match_pattern(first);
                    this.body(rest.rest());
                });
            }
            Role::MatchLambda => operands.for_each(|clause| self.match_clause(clause)),
            _ => self.let_form(role, operands),
        }
    }

    /// `(define name ...)` and its relatives. The scope already has the name.
    pub(super) fn definition(&mut self, role: Role, operands: Elements<'a>) {
        match role {
            Role::DefineValues | Role::DefineMatch => self.forms(operands.rest(), Place::Expression),
            Role::DefineRecordType => self.forms(expressions_in_record(operands), Place::Expression),
            Role::DefineSyntaxRule => self.as_transformer(|this| this.rule(operands, &[])),
            Role::DefineParseRule => self.as_transformer(|this| this.parse_rule(operands)),
            // `(defmacro name formals body ...)`
            Role::DefineMacro if operands.peek().is_some_and(Node::is_atom) && operands.clone().nth(2).is_some() => {
                self.as_transformer(|this| this.procedure(operands.rest()));
            }
            Role::DefineSyntax | Role::DefineMacro => {
                self.as_transformer(|this| this.definition(Role::Define, operands))
            }
            _ if operands.peek().is_some_and(Node::is_list) => self.framed(|this| {
                this.parameters(operands.peek());
                this.body(operands.rest());
            }),
            _ => self.forms(operands.rest(), Place::Expression),
        }
    }

    /// The parameters of `(f x)` or `((f x) y)`.
    fn parameters(&mut self, header: Option<Node<'a>>) {
        let headers = self.build.collect(std::iter::successors(header, |header| header.head()));
        for formal in headers.iter().rev().flat_map(|header| header.items().rest()) {
            self.forms(formal.items().rest(), Place::Expression);
            self.scope.bind_variable(formal.head().unwrap_or(formal), Meaning::Variable);
        }
    }

    pub(super) fn formals(&mut self, formals: Node<'a>) {
        visit_formals(formals, |name, default| {
            self.forms(default.into_iter(), Place::Expression);
            self.scope.bind_variable(name, Meaning::Variable);
        });
    }

    /// Formals, then a body.
    fn procedure(&mut self, mut parts: Elements<'a>) {
        let Some(formals) = parts.next() else { return };
        self.framed(|this| {
            this.formals(formals);
            this.body(parts);
        });
    }

    fn let_form(&mut self, role: Role, mut operands: Elements<'a>) {
        let Some(first) = operands.next() else { return };
        // In a template, a symbol may also stand for the whole binding list.
        let could_be_bindings =
            |next: Node<'_>| next.head().is_none_or(Node::is_list) && operands.clone().nth(1).is_some();
        let is_named =
            first.is_symbol() && operands.peek().is_some_and(|next| !self.scope.in_template || could_be_bindings(next));
        let Some(bindings) = (if is_named { operands.next() } else { Some(first) }) else { return };
        if role == Role::MatchLet {
            self.for_each_binding(bindings, |this, pattern, values| this.note_setter(pattern, values.peek()));
        }
        if matches!(role, Role::Let | Role::LetSyntax) {
            self.for_each_binding(bindings, |this, _, values| this.bound_values(role, values));
        }
        self.framed(|this| {
            if is_named {
                this.scope.bind_variable(first, Meaning::Variable);
            }
            this.for_each_binding(bindings, |this, target, values| {
                let transformer = values.peek();
                if role == Role::LetStar {
                    this.bound_values(role, values.clone());
                }
                // SRFI 71 writes `(quotient remainder (divide n d))`.
                values.clone().zip(values.rest()).for_each(|(name, _)| this.perhaps_bind_name(name));
                match (role, target) {
                    (_, None) => {}
                    (Role::MatchLet, Some(target)) => this.match_pattern(target),
                    (Role::LetSyntax | Role::LetrecSyntax, Some(target)) => {
                        let home = this.scope.frame() - u32::from(role == Role::LetSyntax);
                        let meaning = this.scope.learn_transformer(transformer, home);
                        this.scope.bind_variable(target, meaning);
                    }
                    (_, Some(target)) => this.formals(target),
                }
            });
            if matches!(role, Role::Letrec | Role::LetrecSyntax | Role::MatchLet) {
                this.for_each_binding(bindings, |this, _, values| this.bound_values(role, values));
            }
            this.body(operands);
        });
    }

    /// Calls `visit` with what each binding binds and the expressions in it.
    fn for_each_binding(
        &mut self,
        bindings: Node<'a>,
        mut visit: impl FnMut(&mut Self, Option<Node<'a>>, Elements<'a>),
    ) {
        for entry in bindings.items() {
            match entry.head() {
                // `and-let*`'s `((test))`.
                Some(head) if head.is_list() && entry.items().nth(1).is_none() => visit(self, None, entry.items()),
                head => visit(self, Some(head.unwrap_or(entry)), entry.items().rest()),
            }
        }
    }

    fn bound_values(&mut self, role: Role, values: Elements<'a>) {
        match role {
            Role::LetSyntax | Role::LetrecSyntax => self.as_transformer(|this| this.forms(values, Place::Expression)),
            _ => self.forms(values, Place::Expression),
        }
    }

    fn do_loop(&mut self, variables: Node<'a>, mut rest: Elements<'a>) {
        self.forms(variables.items().filter_map(|variable| variable.items().nth(1)), Place::Expression);
        self.framed(|this| {
            variables.items().filter_map(Node::head).for_each(|name| this.scope.bind_variable(name, Meaning::Variable));
            this.forms(variables.items().flat_map(|variable| variable.items().skip(2)), Place::Expression);
            if let Some(exit) = rest.next() {
                this.clause(exit.items());
            }
            this.branch(rest);
        });
    }

    /// A `(set! s)` pattern can assign the variable that it is matched against.
    fn note_setter(&mut self, pattern: Option<Node<'a>>, value: Option<Node<'a>>) {
        if pattern.is_some_and(|pattern| pattern.subtree().any(|word| self.scope.is(word, name::SET))) {
            self.assignment(value, Assigned::Perhaps);
        }
    }

    fn match_clause(&mut self, clause: Node<'a>) {
        let Some(pattern) = clause.head() else { return };
        self.framed(|this| {
            this.match_pattern(pattern);
            let body = clause.items().rest();
            // `(pattern (=> fail) body ...)`
            if let Some([arrow, failure]) = body.peek().and_then(|first| first.items().exactly())
                && this.scope.is(arrow, name::ARROW)
            {
                this.scope.bind_variable(failure, Meaning::Variable);
            }
            this.body(body);
        });
    }

    fn match_pattern(&mut self, pattern: Node<'a>) {
        let mut expressions = Vec::new();
        for part in match_pattern_parts(self.scope, pattern, false) {
            match part {
                PatternPart::Name(name, meaning) => self.scope.bind_variable(name, meaning),
                PatternPart::Expression(expression) => expressions.push(expression),
            }
        }
        self.forms(expressions.into_iter(), Place::Operand);
    }
}
