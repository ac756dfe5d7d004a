//! Whether evaluating the user's code can change anything. Code that cannot is *pure*.
//!
//! Pure code may still stop the program, as `(car 1)` and `(error "no")` do.

use super::{Assigned, Binding, Meaning, Origin, Role, Scope, Value, name};
use crate::syntax::{Elements, Kind, Node};

/// A larger expression is taken to have effects.
const MAX_PURE_NODES: usize = 400;

impl Scope {
    /// Whether the body of the procedure `name` `is_pure`, if its calls of itself are.
    ///
    /// ```text
    /// (define-case* size ((pair a d) (+ (size a) (size d))) (_ 1))
    /// ```
    pub(super) fn defines_pure_procedure(&mut self, name: Node<'_>, is_pure: impl FnOnce(&mut Self) -> bool) -> bool {
        let Some(name) = self.symbol(name) else { return false };
        self.with_variables([], |this| {
            let own = this.new_binding(name, Meaning::Variable, Origin::Binder, 0);
            this.add(Binding { value: Value::Procedure { arity: None, is_pure: true }, ..own });
            is_pure(this)
        })
    }

    /// A macro that builds code by hand may give any procedure another value, if it mentions a way to do so.
    ///
    /// ```text
    /// (define-macro (trace! name) `(set! ,name (traced ,name)))
    /// ```
    pub(super) fn note_unseen_definitions(&mut self, definition: Node<'_>) {
        let mut keywords = definition.subtree().skip(2).filter_map(|node| self.keyword(node));
        let may_define = keywords.any(|keyword| matches!(keyword, name::SET | name::FLUID_LET | name::DEFINE));
        self.assignments.disturb_purity |= may_define && self.frame() == 0;
    }

    /// Whether evaluating `node` changes nothing.
    pub fn is_pure(&mut self, node: Node<'_>) -> bool {
        if node.size() > MAX_PURE_NODES || node.is_braced() || self.is_placeholder(node) {
            return false;
        }
        let Some(head) = node.head() else {
            let is_literal = node.is_atom() && !node.is_symbol() && node.kind() != Kind::Dot;
            return node.unread_text().is_empty() && (is_literal || self.is_variable(node));
        };
        let mut operands = node.items().rest();
        match self.keyword(head) {
            Some(_) if self.is_treated(head) => false,
            Some(name::QUOTE) => true,
            Some(name::CASE_STAR) => {
                operands.next().is_some_and(|subject| self.is_pure(subject)) && self.are_pure_clauses(operands)
            }
            _ => self.is_pure_operator(head, operands.peek()) && operands.all(|operand| self.is_pure(operand)),
        }
    }

    /// Whether a list that starts with `head` and `first` changes nothing, if its operands do not.
    pub fn is_pure_operator(&mut self, head: Node<'_>, first: Option<Node<'_>>) -> bool {
        match self.keyword(head) {
            // `(apply list items)` may return `items` itself, which a caller that skips a copy must not get.
            Some(name::APPLY | name::MAP) => {
                first.is_some_and(|first| self.is_pure_procedure(first) && !self.is(first, name::LIST))
            }
            Some(name::AND | name::OR | name::IF) => !self.is_treated(head),
            _ => self.is_pure_procedure(head),
        }
    }

    /// Whether `node` names a procedure that changes nothing: a standard one, or one such as
    /// `(define (small? n) (< n 10))` that nothing gives another value.
    pub fn is_pure_procedure(&mut self, node: Node<'_>) -> bool {
        let Some(name) = self.symbol(node) else { return false };
        let innermost = self.bindings.chain(self.symbols.folded(name)).next().map(|(_, binding)| binding);
        match self.meaning(name) {
            Meaning::Standard(known) => {
                (self.role(known) == Role::Pure || known == name::ERROR)
                    && innermost.is_none_or(|binding| binding.meaning != Meaning::Perhaps)
            }
            _ => {
                innermost.is_some_and(|binding| binding.name == name && binding.value.is_pure())
                    && !self.assignments.disturb_purity
                    && self.assigned(name, u32::MAX) != Assigned::Surely
            }
        }
    }

    /// Whether trying some clauses of `case*`, and running the one that matches, changes nothing.
    pub(super) fn are_pure_clauses(&mut self, mut clauses: Elements<'_>) -> bool {
        clauses.all(|clause| {
            let mut variables = Vec::new();
            clause.size() <= MAX_PURE_NODES
                && clause.head().is_some_and(|pattern| self.is_pure_pattern(pattern, false, &mut variables))
                && self.with_variables(variables, |this| {
                    clause.items().rest().all(|code| this.is(code, name::WHEN) || this.is_pure(code))
                })
        })
    }

    /// Whether a pattern of `case*` is sure to call no matcher and no predicate. Its names go into `variables`.
    fn is_pure_pattern<'t>(&mut self, pattern: Node<'t>, mut is_quoted: bool, variables: &mut Vec<Node<'t>>) -> bool {
        if pattern.is_atom() {
            if !is_quoted {
                variables.push(pattern);
            }
            return true;
        }
        let mut parts = pattern.elements();
        if !is_quoted && let Some(head) = parts.next() {
            match self.meaning_of(head) {
                Some(Meaning::Standard(name::QUOTE)) => return true,
                Some(Meaning::Standard(name::QUASIQUOTE)) => is_quoted = true,
                Some(Meaning::Standard(known) | Meaning::Unimported(known)) if self.known.is_plain_pattern(known) => {}
                Some(Meaning::Record(_)) => {}
                _ => return false,
            }
        }
        parts.all(|part| {
            // `(a . ,b)` reads as `(a unquote b)`, so a comma may stand anywhere in a list.
            is_quoted &= !matches!(self.keyword(part), Some(name::UNQUOTE | name::UNQUOTE_SPLICING));
            self.is_pure_pattern(part, is_quoted, variables)
        })
    }

    pub(super) fn with_variables<'t>(
        &mut self,
        variables: impl IntoIterator<Item = Node<'t>>,
        ask: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        self.push_frame();
        for variable in variables {
            self.bind(variable, Meaning::Variable);
        }
        let answer = ask(self);
        self.pop_frame();
        answer
    }
}
