//! Spares the `let` for a variable that would only be a second name for the subject.

use super::Clauses;
use crate::code::{Binder, Builder, Expr, Purpose};
use crate::forms::{Walk, expressions};
use crate::matching::{Path, Variable};
use crate::scope::Meaning;
use crate::syntax::Node;

impl<'a> Clauses<'a> {
    /// Leaves unbound each variable that is spelled as `subject` is, and stands for it. In a tuple, that is the `element`.
    ///
    /// ```text
    /// (lambda (n) (case* n (0 a) (n b)))   ==>   (lambda (n) (if (eqv? n 0) a b))
    /// ```
    pub(super) fn spare_own_name(&self, walk: &mut dyn Walk<'a>, subject: Node<'a>, element: Option<usize>) {
        for clause in &self.list {
            if let Some(variable) = clause.variable_for_subject(element)
                && variable.node.text() == subject.text()
                && walk.is_never_assigned(subject)
                && is_never_assigned(walk, variable)
            {
                variable.leave_unbound();
            }
        }
    }

    /// A variable to hold the subject, which is the value of `written` or else an argument, and the path from it.
    ///
    /// ```text
    /// (case* (f) (#f 0) (n (+ n 1)))   ==>   (let ((n (f))) (if (not n) 0 (+ n 1)))
    /// ```
    pub fn holder(&self, walk: &mut dyn Walk<'a>, written: Option<Node<'a>>) -> (Binder<'a>, &'a Path<'a>) {
        let build = walk.builder();
        match self.take_name(walk, written) {
            Some(name) => (Binder::User(name), Path::constant(build, Expr::Text(name.text()))),
            None => temporary(build),
        }
    }

    /// One clause's name for the subject, if it can serve all the clauses. They then need not bind it.
    fn take_name(&self, walk: &mut dyn Walk<'a>, written: Option<Node<'a>>) -> Option<Node<'a>> {
        let clauses = &self.list[..self.nodes.len()];
        // A simple body needs no `let` anyway. Its name for the subject may not suit the clauses that take that apart.
        let is_only_variable = self.variables.iter().all(|&name| name == self.variables[0]);
        let candidates = clauses.iter().filter(|clause| is_only_variable || !clause.has_simple_body());
        let chosen = candidates.rev().find_map(|clause| clause.variable_for_subject(None))?;
        let is_alone = matches!(clauses, [only] if only.takes_anything());
        if !is_alone && !walk.options().short_cuts {
            return None;
        }
        // `(get! g)` reads the variable that is matched, so that must not be hidden.
        let mut others = Vec::from_iter(written.filter(|node| node.is_symbol()));
        let mut namesakes = Vec::new();
        for (clause, &node) in clauses.iter().zip(&self.nodes) {
            match clause.variable_for_subject(None).filter(|variable| variable.name == chosen.name) {
                Some(variable) => {
                    let earlier = node.subtree().take_while(|part| part.index < variable.node.index);
                    others.extend(earlier.filter(|part| !part.is_list()));
                    namesakes.push(variable);
                }
                None => others.push(node),
            }
        }
        let can_serve = is_alone
            || expressions::is_unneeded(walk, chosen.node, &others)
                && self.nodes.iter().all(|&node| !walk.scope().may_bring(node, chosen.name))
                && (!self.needs_subject_late || namesakes.iter().all(|&variable| is_never_assigned(walk, variable)));
        if !can_serve {
            return None;
        }
        for variable in namesakes {
            variable.leave_unbound();
        }
        Some(chosen.node)
    }
}

/// A new variable to hold the subject, and the path from it.
pub(super) fn temporary<'a>(build: Builder<'a>) -> (Binder<'a>, &'a Path<'a>) {
    let binder = Binder::Temp(build.temp(Purpose::Object));
    (binder, Path::root(build, binder.reference()))
}

/// The clause has been left, so its variable is brought back into scope to be asked about.
fn is_never_assigned<'a>(walk: &mut dyn Walk<'a>, variable: Variable<'a>) -> bool {
    walk.scope().push_frame();
    walk.scope().bind_variable(variable.node, Meaning::Variable);
    let answer = walk.is_never_assigned(variable.node);
    walk.scope().pop_frame();
    answer
}
