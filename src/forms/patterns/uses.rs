//! Learns what a clause does with its variables, so that no needless one is bound or copied.

use super::Parser;
use crate::matching::{Action, Clause, Variable};
use crate::syntax::{Kind, Node};

/// A larger clause keeps all its variables, so that nested forms are not searched over and over.
const MAX_NODES: usize = 1000;

impl<'a, L> Parser<'a, '_, L> {
    /// `form` holds the pattern and then the body. No macro in it may use a name that it is not given.
    pub(super) fn note_uses(&mut self, clause: &mut Clause<'a>, form: Node<'a>) {
        if let Action::Resumable(pattern, name, body) = clause.action
            && !self.may_mention(form, name)
        {
            clause.action = Action::Body(pattern, None, body);
        }
        let scope = self.walk.scope();
        let Some(body) = self.body_start.filter(|_| !self.declared.is_empty() && form.size() <= MAX_NODES) else {
            return;
        };
        for variable in self.declared.iter().filter(|variable| !scope.is_exposed(variable.name)) {
            variable.leave_unbound();
        }
        for node in form.subtree().filter(|node| node.is_atom() || node.kind() == Kind::Glued) {
            if node.index < body && self.declared.iter().any(|variable| variable.node.index == node.index) {
                continue;
            }
            node.visit_names(&mut scope.symbols, |name, _, symbols| {
                let is_it = |variable: &&Variable<'a>| symbols.folded(variable.name) == symbols.folded(name);
                for uses in self.declared.iter().filter(is_it).map(|variable| variable.uses) {
                    if node.index < body { uses.before_body.set(true) } else { uses.in_body.set(true) }
                }
            });
        }
        if let Action::Body(_, guard, body) = clause.action
            && let Some(term) = body.term.filter(|_| !clause.runs_user_code())
        {
            let is_only_read = |variable: &&Variable<'a>| {
                let mut terms = guard.and_then(|guard| guard.term).into_iter().chain([term]);
                terms.all(|term| term.only_reads(variable.name)) && term.reads_first(&|name| name == variable.name)
            };
            self.declared.iter().filter(is_only_read).for_each(|variable| variable.uses.needs_copy.set(false));
        }
    }

    /// Whether `form` may use the variable that `binder` binds.
    fn may_mention(&mut self, form: Node<'a>, binder: Node<'a>) -> bool {
        let scope = self.walk.scope();
        let Some(name) = scope.symbol(binder) else { return true };
        if form.size() > MAX_NODES || scope.is_exposed(name) {
            return true;
        }
        let mut mentions = 0;
        form.visit_names(&mut scope.symbols, |other, _, symbols| {
            mentions += usize::from(symbols.folded(other) == symbols.folded(name));
        });
        mentions > 1
    }
}
