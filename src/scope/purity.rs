//! Finds the small procedures that change nothing, so that a guard may call them at no cost.
//!
//! ```text
//! (define (small? n) (< n 10))
//! ```

use super::{Binding, Meaning, Origin, Role, Scope, name};
use crate::syntax::{Kind, Node, Symbol};

/// A larger definition is not looked into.
const MAX_NODES: usize = 64;

impl Scope {
    pub(super) fn is_pure_operator(&self, known: Symbol) -> bool {
        matches!(known, name::AND | name::OR | name::IF | name::QUOTE) || self.role(known) == Role::Pure
    }

    /// `definition` has just bound `name` to a procedure with plain parameters.
    pub(super) fn note_purity(&mut self, name: Symbol, definition: Node<'_>) {
        let Some([keyword, header, body]) = definition.items().exactly().filter(|_| definition.size() <= MAX_NODES)
        else {
            return;
        };
        // In a body, a later definition could hide a name that this one calls.
        let is_plain =
            self.frame() == self.environment.floor && self.is(keyword, name::DEFINE) && !self.is_treated(keyword);
        if is_plain && header.head().is_some_and(Node::is_atom) && self.is_pure(body, header) {
            self.bindings
                .last_mut()
                .filter(|binding| binding.name == name)
                .into_iter()
                .for_each(|binding| binding.is_pure = true);
        }
    }

    fn is_pure(&mut self, expression: Node<'_>, header: Node<'_>) -> bool {
        let is_parameter = |node: Node<'_>| header.items().any(|name| name.text().eq_ignore_ascii_case(node.text()));
        let Some(head) = expression.head() else {
            return match expression.kind() {
                Kind::Symbol => is_parameter(expression) || self.is_variable(expression),
                kind => matches!(kind, Kind::Number | Kind::Boolean | Kind::Character | Kind::String),
            };
        };
        match self.meaning_of(head).filter(|_| !is_parameter(head) && !expression.is_braced()) {
            Some(Meaning::Standard(name::QUOTE)) => true,
            Some(Meaning::Standard(known)) if self.is_pure_operator(known) => {
                expression.items().rest().all(|operand| self.is_pure(operand, header))
            }
            _ => false,
        }
    }

    /// Whether `node` names such a procedure, and nothing in the file gives it another value.
    pub fn is_pure_procedure(&mut self, node: Node<'_>) -> bool {
        let Some(name) = self.symbol(node).filter(|&name| !self.may_be_assigned(name) && !self.has_case_variant(name))
        else {
            return false;
        };
        let is_settled =
            |binding: &Binding| binding.is_pure && !binding.unstable && binding.origin == Origin::Definition;
        !self.rebinds_standard
            && !self.macros.may_assign
            && self.captors(name).next().is_some_and(|(_, binding)| is_settled(binding))
    }
}
