//! Spares the `let` for a variable that would only be a second name for the subject.

use super::Clauses;
use crate::code::{Binder, Purpose};
use crate::forms::Walk;
use crate::forms::expressions::{self, MAX_SEARCHED};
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

    /// A variable to hold the subject or one `element` of it, and the path from that variable.
    ///
    /// `outside` is the code that is not in the clauses, and may yet be in the variable's scope.
    ///
    /// ```text
    /// (case* (f) (#f 0) (n (+ n 1)))   ==>   (let ((n (f))) (if (not n) 0 (+ n 1)))
    /// ```
    pub fn holder(
        &self,
        walk: &mut dyn Walk<'a>,
        element: Option<usize>,
        outside: impl Iterator<Item = Node<'a>>,
    ) -> (Binder<'a>, &'a Path<'a>) {
        let build = walk.builder();
        let binder = match self.take_name(walk, element, outside) {
            Some(name) => Binder::User(name),
            None => Binder::Temp(build.temp(Purpose::Object)),
        };
        (binder, Path::constant(build, binder.reference()))
    }

    /// One clause's name for the subject, if it can serve all the clauses. They then need not bind it.
    fn take_name(
        &self,
        walk: &mut dyn Walk<'a>,
        element: Option<usize>,
        outside: impl Iterator<Item = Node<'a>>,
    ) -> Option<Node<'a>> {
        let clauses = &self.list[..self.nodes.len()];
        if let [only] = clauses
            && only.takes_anything()
        {
            let variable = only.variable_for_subject(element)?;
            variable.leave_unbound();
            return Some(variable.node);
        }
        if !walk.options().short_cuts || self.nodes.iter().map(|node| node.size()).sum::<usize>() > MAX_SEARCHED {
            return None;
        }
        // A simple body needs no `let` anyway, and its name for the subject may not suit the other clauses.
        let suits_all = clauses.len() == 1 || self.variables.iter().all(|&name| name == self.variables[0]);
        let candidates = clauses.iter().filter(|clause| suits_all || !clause.has_simple_body());
        let chosen = candidates.rev().find_map(|clause| clause.variable_for_subject(element))?;
        let (mut others, mut namesakes) = (Vec::from_iter(outside), Vec::new());
        for (clause, &node) in clauses.iter().zip(&self.nodes) {
            match clause.variable_for_subject(element).filter(|variable| variable.name == chosen.name) {
                Some(variable) => {
                    let earlier = node.subtree().take_while(|part| part.index < variable.node.index);
                    others.extend(earlier.filter(|part| !part.is_list()));
                    namesakes.push(variable);
                }
                None => others.push(node),
            }
        }
        let can_serve = expressions::is_unneeded(walk, chosen.node, &others)
            && others.iter().chain(&self.nodes).all(|&node| !walk.scope().may_bring(node, chosen.name))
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

/// The clause has been left, so its variable is brought back into scope to be asked about.
fn is_never_assigned<'a>(walk: &mut dyn Walk<'a>, variable: Variable<'a>) -> bool {
    walk.scope().push_frame();
    walk.scope().bind_variable(variable.node, Meaning::Variable);
    let answer = walk.is_never_assigned(variable.node);
    walk.scope().pop_frame();
    answer
}
