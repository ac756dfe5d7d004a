//! Libraries and modules.

use super::{Place, Walker};
use crate::code::SiteKind;
use crate::read::{Elements, Node};
use crate::scope::Role;

impl<'a> Walker<'a, '_> {
    /// `(library name ...)` or `(define-library name ...)`.
    pub(super) fn library(&mut self, node: Node<'a>, operands: Elements<'a>, place: Place) {
        let outer = self.scope.enter_library();
        self.enclosed(node, operands.rest(), place);
        self.scope.leave_library(outer);
    }

    /// Chez's, Chicken's or Racket's `module`: a name, an export list or language, and a body.
    pub(super) fn module(&mut self, node: Node<'a>, mut operands: Elements<'a>, place: Place) {
        let is_named = operands.next().is_some_and(Node::is_atom);
        let has_exports = node.head().is_some_and(|head| head.text() != "module+");
        let body = if is_named && has_exports { operands.rest() } else { operands };
        self.framed(|this| this.enclosed(node, body, place));
    }

    fn enclosed(&mut self, node: Node<'a>, forms: Elements<'a>, place: Place) {
        // R7RS lets an import come after the definitions that it gives meaning to.
        for imports in [true, false] {
            for form in forms.clone() {
                if (self.scope.head_role(form) == Some(Role::Import)) == imports {
                    self.scope.declare(form);
                }
            }
        }
        self.at_site(node, SiteKind::Barrier, |this| this.forms(forms, place));
    }
}
