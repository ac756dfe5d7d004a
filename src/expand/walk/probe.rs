//! Sees through a use of a `syntax-rules` macro, which itself stays as it is written.
//!
//! A probe walks the expansion, changing nothing, and notes each piece of the use that it reaches
//! as code, with the bindings around it. Then the real walk visits those pieces in those bindings.

use bumpalo::Bump;

use super::Walker;
use super::context::Findings;
use super::kept::Untouchable;
use super::pieces::{Probe, Probing, Visit};
use super::walker::Mode;
use crate::code::Builder;
use crate::diagnostic::{Code, Problem, brief};
use crate::forms::{Place, Usage, Walk};
use crate::scope::{Scope, Step, name};
use crate::support::Span;
use crate::syntax::Node;

impl<'a> Walker<'a, '_> {
    pub(super) fn macro_use(&mut self, node: Node<'a>, place: Place) {
        let mut probe = Probe { base: self.scope.frame(), ..Probe::default() };
        let is_expanded = self.probe_expansion(node, place, &mut probe);
        if matches!(self.mode, Mode::Probe(_)) {
            if !is_expanded {
                self.unknown_form(node, place);
            }
        } else if self.scope.macros.is_out_of_fuel() {
            self.give_up(node, place);
        } else if is_expanded {
            self.as_definition(node, place, |this| this.visit_pieces(node, probe));
        } else {
            self.unknown_form(node, place);
        }
    }

    /// Walks one step of the expansion for the probe that is under way, or else for `new_probe`.
    fn probe_expansion(&mut self, node: Node<'a>, place: Place, new_probe: &mut Probe) -> bool {
        let Self { options, scope, mode, draft, .. } = self;
        let walk = |scope: &mut Scope, Step { root, taken_apart }: Step<'_>| {
            let probe = match mode {
                Mode::Probe(outer) => {
                    outer.inner_uses.push(node.index..node.after());
                    &mut *outer.probe
                }
                _ => &mut *new_probe,
            };
            probe.taken_apart.extend(taken_apart.iter().map(|&index| index as usize));
            let (arena, mut findings, untouchable) = (Bump::new(), Findings::default(), Untouchable::default());
            let mode = Mode::Probe(Probing { probe, inner_uses: Vec::new() });
            let mut walker = Walker::new(Builder(&arena), options, scope, &mut findings, &untouchable, mode);
            walker.draft.alias_scopes.phase = draft.alias_scopes.phase;
            walker.visit(root, place);
            if let Mode::Probe(mut probing) = walker.mode {
                probing.note_copies(root);
            }
        };
        scope.in_expansion(node, walk)
    }

    /// In a probe, notes `node` if it is the caller's. Returns whether it is.
    #[inline]
    pub(super) fn note_visit(&mut self, node: Node<'a>, place: Place) -> bool {
        let Mode::Probe(probing) = &mut self.mode else { return false };
        let Some(index) = node.provenance().index else { return false };
        let Some(snapshot) = self.scope.snapshot(probing.probe.base) else { return true };
        let visits = probing.probe.visits.entry(index as usize).and_modify(|visit| visit.snapshot.merge(&snapshot));
        let visit =
            visits.or_insert(Visit { count: 0, is_in_doubt: false, phase: self.draft.alias_scopes.phase, snapshot });
        visit.count += 1;
        visit.is_in_doubt |= place.is_in_doubt();
        true
    }

    /// In a probe, notes what the caller adds to a form that the template's own rewriting could not allow for.
    pub(super) fn note_unseen_form(&mut self, usage: Usage<'a>) {
        let is_callers = |node: Node<'a>| node.provenance().index.is_some();
        let is_emptied = |list: Node<'a>, length| {
            list.items().count() == length && (is_callers(list) || list.provenance().is_open_ended)
        };
        let culprit = if usage.keyword == name::CASE {
            let is_rebuilt = is_callers(usage.head);
            let mut clauses = usage.node.items().skip(2).filter(|clause| clause.is_list());
            clauses.find_map(|clause| match clause.items().nth(1) {
                Some(arrow) if self.scope.is(arrow, name::ARROW) => {
                    Some(arrow).filter(|&arrow| is_rebuilt || is_callers(arrow))
                }
                _ => clause.head().filter(|_| is_emptied(clause, 1)),
            })
        } else {
            Some(usage.head).filter(|&head| is_callers(head))
        };
        if self.scope.role(usage.keyword).is_pattern_form() {
            self.note_supplied_markers(usage.node);
        }
        if let Mode::Probe(probing) = &mut self.mode {
            probing.probe.unseen_forms.extend(culprit.map(Node::source_offset));
        }
    }

    /// The template took a caller's `:when`, `=>` or `...` for a variable, or for a part of a body.
    fn note_supplied_markers(&mut self, form: Node<'a>) {
        let is_own = |node: &Node<'a>| node.provenance().index.is_none();
        for clause in form.items().filter(is_own) {
            let patterns = clause.head().into_iter().flat_map(Node::subtree);
            for part in patterns.chain([clause]).filter(is_own).flat_map(Node::items) {
                if matches!(self.scope.keyword(part), Some(name::WHEN | name::AS | name::ARROW | name::ELLIPSIS)) {
                    self.note_misfit(part);
                }
            }
        }
    }

    fn visit_pieces(&mut self, usage: Node<'a>, mut probe: Probe) {
        let name = brief(usage.head().map_or("", Node::text));
        if let Some(&offset) = probe.unseen_forms.first()
            && !self.is_skipped(usage)
        {
            let message = format!("the macro `{name}` builds a form from this, which reaches the host as it is");
            let help = "write the form out, or give the macro a rule that spells out the arrow or the empty clause";
            self.report(Problem::new(Code::FormThroughMacro, Span::at(offset, 0), message, help));
        }
        if let Some(&offset) = probe.misfits.first()
            && !self.is_skipped(usage)
        {
            let message = format!("the macro `{name}` puts this in a pattern that was rewritten before this was known");
            let help = "a macro can supply a variable, a quoted datum or a matcher that is a procedure; write other patterns out";
            self.report(Problem::new(Code::FormThroughMacro, Span::at(offset, 0), message, help));
        }
        let copies = probe.copies_of_each(usage);
        let mut index = usage.index + 2;
        while index < usage.after() {
            let node = Node { index, ..usage };
            let is_dropped = node.is_list() && copies.is_dropped(node) && !probe.taken_apart.contains(&index);
            if let Some(visit) = probe.take_visit(node) {
                let edits = self.draft.edits.len();
                self.visit_piece(node, &visit);
                let is_also_data = copies.count(node) > visit.count;
                if is_also_data && let Some(sights) = &mut self.findings.sights {
                    sights.see_quoted(node, &name);
                }
                if is_also_data && self.draft.edits.len() > edits {
                    let message = format!("the macro `{name}` also uses this as data, and so sees its expansion");
                    let help = "bind its value to a variable first, or allow this warning if the text is only shown";
                    self.report(Problem::new(Code::FormAlsoQuoted, node.span(), message, help));
                }
            } else if is_dropped {
                // In a template, the macro's own caller may lead to a rule that keeps it.
                self.visit(node, Place::ClauseHead);
            } else {
                index += 1;
                continue;
            }
            index = node.after();
        }
    }

    fn visit_piece(&mut self, node: Node<'a>, visit: &Visit) {
        let (frame, phase, in_template) = (self.scope.frame(), self.draft.alias_scopes.phase, self.scope.in_template);
        self.scope.restore(&visit.snapshot);
        (self.draft.alias_scopes.phase, self.scope.in_template) = (visit.phase, visit.snapshot.in_template);
        // Never as a statement: an alias defined before it would be one more operand.
        self.visit(node, if visit.is_in_doubt { Place::Operand } else { Place::Expression });
        (self.draft.alias_scopes.phase, self.scope.in_template) = (phase, in_template);
        (frame..self.scope.frame()).for_each(|_| self.scope.pop_frame());
    }

    fn give_up(&mut self, usage: Node<'a>, place: Place) {
        let edits = self.draft.edits.len();
        self.unknown_form(usage, place);
        if let Some(head) = usage.head()
            && self.draft.edits.len() > edits
        {
            let message = format!(
                "`{}` takes too many steps to follow, so its operands are taken for expressions",
                brief(head.text())
            );
            let help = "check that it does not quote them or bind standard names, and allow this warning";
            self.report(Problem::new(Code::FormThroughMacro, head.span(), message, help));
        }
    }
}
