//! Finds which bindings are assigned.

use super::Walker;
use super::context::Findings;
use super::walker::Mode;
use crate::forms::{Place, Walk};
use crate::scope::{Assigned, Meaning};
use crate::syntax::Node;

impl<'a> Walker<'a, '_> {
    /// Notes that `target`, if it is a name, is assigned here.
    pub(super) fn assignment(&mut self, target: Option<Node<'a>>, how: Assigned) {
        if !self.is_rewriting()
            && let Some(node) = target
            && let Some(name) = self.scope.symbol(node)
        {
            self.scope.assign(name, how, Some(node.source_offset()));
        }
    }

    /// An unknown macro may assign the variables in a list that starts with one: `(set!-values (a b) ...)`.
    pub(super) fn perhaps_assign_all(&mut self, list: Node<'a>) {
        if !self.is_rewriting() && list.head().is_some_and(|head| self.is_local_variable(head)) {
            for item in list.items() {
                self.assignment(Some(item), Assigned::Perhaps);
            }
        }
    }

    /// An included file may assign any variable of the procedures around it.
    pub(super) fn perhaps_assign_locals(&mut self) {
        if !self.is_rewriting() {
            for name in self.scope.local_names() {
                self.scope.assign(name, Assigned::Perhaps, None);
            }
        }
    }

    fn is_local_variable(&mut self, node: Node<'a>) -> bool {
        let binding = self.scope.symbol(node).and_then(|name| self.scope.binding(name));
        binding.is_some_and(|binding| binding.meaning == Meaning::Variable && self.scope.is_local(binding))
    }

    /// Answers [`Walk::is_never_assigned`]. Any file may assign a global variable.
    pub(super) fn keeps_its_value(&mut self, node: Node<'a>) -> bool {
        let Some(name) = self.scope.symbol(node) else { return false };
        if !self.options.short_cuts || !self.is_rewriting() || !self.is_local_variable(node) {
            return false;
        }
        // If it is mentioned only here and where it is bound, only a macro around one of those can assign it, and
        // that has been probed.
        let span = self.scope.binding(name).and_then(|binding| binding.span());
        let is_bound_here = span.is_some_and(|span| span.start == node.source_offset());
        if is_bound_here || self.scope.mentions_of(name) > 2 {
            self.resolve_unit();
        }
        self.scope.assigned(name, u32::MAX) == Assigned::Never
    }

    /// An assignment may come later in the unit than the walk has reached. Few units are asked, so it waits until then.
    fn resolve_unit(&mut self) {
        let Some((unit, frame)) = self.position.unresolved.take() else { return };
        let Self { build, options, untouchable, .. } = *self;
        let mut is_out_of_room = false;
        self.scope.outside(frame, |scope| {
            let mut findings = Findings::default();
            let mut walker = Walker::new(build, options, scope, &mut findings, untouchable, Mode::Resolve);
            walker.visit(unit, Place::Unit);
            is_out_of_room = walker.draft.is_out_of_room;
        });
        self.draft.is_out_of_room |= is_out_of_room;
    }
}
