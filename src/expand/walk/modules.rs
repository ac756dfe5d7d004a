//! Libraries and modules.

use crate::scope::{Environment, Role, Scope};
use crate::syntax::{Elements, Node};

/// A library or module whose frame is open.
pub struct Module<'t> {
    pub forms: Elements<'t>,
    /// The environment around it, if it is a library.
    outer: Option<Environment>,
}

impl<'t> Module<'t> {
    /// Opens the frame of `form`, and declares what it imports and defines.
    pub fn enter(scope: &mut Scope, form: Node<'t>, role: Role) -> Self {
        let mut operands = form.items().rest();
        let is_named = operands.next().is_some_and(Node::is_atom);
        let module = if role == Role::Library {
            Self { forms: operands, outer: Some(scope.enter_library()) }
        } else {
            // Chez's, Chicken's or Racket's `module`: a name, an export list or language, and a body.
            let has_exports = form.head().is_some_and(|head| head.text() != "module+");
            scope.push_frame();
            Self { forms: if is_named && has_exports { operands.rest() } else { operands }, outer: None }
        };
        // R7RS lets an import come after the definitions that it gives meaning to.
        for imports in [true, false] {
            for form in module.forms.clone() {
                if (scope.head_role(form) == Some(Role::Import)) == imports {
                    scope.declare(form);
                }
            }
        }
        module
    }

    pub fn leave(self, scope: &mut Scope) {
        match self.outer {
            Some(outer) => scope.leave_library(outer),
            None => scope.pop_frame(),
        }
    }
}
