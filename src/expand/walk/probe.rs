//! Sees through a use of a `syntax-rules` macro, which itself stays as it is written.
//!
//! A probe walks the expansion, changing nothing, and notes each piece of the use that it reaches
//! as code, with the bindings around it. Then the real walk visits those pieces in those bindings.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use bumpalo::Bump;

use super::units::Ledger;
use super::{Untouchable, Walker};
use crate::code::Builder;
use crate::diagnostic::{Code, Problem, brief};
use crate::forms::{Place, Usage, Walk};
use crate::scope::{Scope, Snapshot, Step, name};
use crate::support::Span;
use crate::syntax::{Node, Symbol};

/// What the expansion of one use does with the nodes of the source, by their indices.
#[derive(Default)]
pub struct Probe {
    /// The innermost frame around the use.
    base: u32,
    visits: BTreeMap<usize, Visit>,
    /// Each copy that is in the final expansion, as code or not.
    copies: Vec<Range<usize>>,
    /// The lists whose shape some rule depends on.
    taken_apart: BTreeSet<usize>,
    /// The top-level names that are assigned, and where.
    assigned: Vec<(Symbol, usize)>,
    /// Where the caller's text makes a form that would need rewriting.
    unseen_forms: Vec<usize>,
}

/// A piece of the use that is code.
struct Visit {
    count: usize,
    is_in_doubt: bool,
    phase: i32,
    snapshot: Snapshot,
}

/// The probe's view of one step of an expansion.
pub struct Probing<'w> {
    probe: &'w mut Probe,
    /// The uses of macros in it, whose operands are copied on.
    inner_uses: Vec<Range<usize>>,
}

impl<'a> Walker<'a, '_> {
    pub(super) fn macro_use(&mut self, node: Node<'a>, place: Place) {
        let mut probe = Probe { base: self.scope.frame(), ..Probe::default() };
        let is_expanded = self.probe_expansion(node, place, &mut probe);
        if self.probing.is_some() {
            if !is_expanded {
                self.unknown_form(node, place);
            }
        } else if self.scope.macros.is_out_of_fuel() {
            self.give_up(node, place);
        } else if is_expanded {
            self.assigned.extend(std::mem::take(&mut probe.assigned));
            self.as_definition(node, place, |this| this.visit_pieces(node, probe));
        } else {
            self.unknown_form(node, place);
        }
    }

    /// Walks one step of the expansion for the probe that is under way, or else for `new_probe`.
    fn probe_expansion(&mut self, node: Node<'a>, place: Place, new_probe: &mut Probe) -> bool {
        let Self { options, scope, probing, alias_scopes, .. } = self;
        let walk = |scope: &mut Scope, Step { root, taken_apart }: Step<'_>| {
            let probe = match probing {
                Some(outer) => {
                    outer.inner_uses.push(node.index..node.after());
                    &mut *outer.probe
                }
                None => &mut *new_probe,
            };
            probe.taken_apart.extend(taken_apart.iter().map(|&index| index as usize));
            let (arena, mut ledger, untouchable) = (Bump::new(), Ledger::default(), Untouchable::default());
            let mut walker = Walker::new(Builder(&arena), options, scope, &mut ledger, &untouchable);
            walker.alias_scopes.phase = alias_scopes.phase;
            walker.probing = Some(Probing { probe, inner_uses: Vec::new() });
            walker.visit(root, place);
            if let Some(mut probing) = walker.probing {
                probing.probe.assigned.extend(walker.assigned);
                probing.note_copies(root);
            }
        };
        scope.in_expansion(node, walk)
    }

    /// In a probe, notes `node` if it is the caller's. Returns whether it is.
    pub(super) fn note_visit(&mut self, node: Node<'a>, place: Place) -> bool {
        let (Some(probing), Some(index)) = (&mut self.probing, node.provenance().index) else { return false };
        let Some(snapshot) = self.scope.snapshot(probing.probe.base) else { return true };
        let visits = probing.probe.visits.entry(index as usize).and_modify(|visit| visit.snapshot.merge(&snapshot));
        let visit = visits.or_insert(Visit { count: 0, is_in_doubt: false, phase: self.alias_scopes.phase, snapshot });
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
        if let Some(probing) = &mut self.probing {
            probing.probe.unseen_forms.extend(culprit.map(Node::source_offset));
        }
    }

    fn visit_pieces(&mut self, usage: Node<'a>, mut probe: Probe) {
        let name = brief(usage.head().map_or("", Node::text));
        if let Some(&offset) = probe.unseen_forms.first().filter(|_| !self.is_skipped(usage)) {
            let message = format!("the macro `{name}` builds a form from this, which reaches the host as it is");
            let help = "write the form out, or give the macro a rule that spells out the arrow or the empty clause";
            self.report(Problem::new(Code::FormThroughMacro, Span::at(offset, 0), message, help));
        }
        let copies = probe.copies_of_each(usage);
        let mut index = usage.index + 2;
        while index < usage.after() {
            let node = Node { index, ..usage };
            let is_dropped = node.is_list() && copies.is_dropped(node) && !probe.taken_apart.contains(&index);
            if let Some(visit) = probe.take_visit(node) {
                let edits = self.edits.len();
                self.visit_piece(node, &visit);
                if self.edits.len() > edits && copies.count(node) > visit.count {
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
        let (frame, phase, in_template) = (self.scope.frame(), self.alias_scopes.phase, self.scope.in_template);
        self.scope.restore(&visit.snapshot);
        (self.alias_scopes.phase, self.scope.in_template) = (visit.phase, visit.snapshot.in_template);
        // Never as a statement: an alias defined before it would be one more operand.
        self.visit(node, if visit.is_in_doubt { Place::Operand } else { Place::Expression });
        (self.alias_scopes.phase, self.scope.in_template) = (phase, in_template);
        (frame..self.scope.frame()).for_each(|_| self.scope.pop_frame());
    }

    fn give_up(&mut self, usage: Node<'a>, place: Place) {
        let edits = self.edits.len();
        self.unknown_form(usage, place);
        if let Some(head) = usage.head().filter(|_| self.edits.len() > edits) {
            let message = format!(
                "`{}` takes too many steps to follow, so its operands are taken for expressions",
                brief(head.text())
            );
            let help = "check that it does not quote them or bind standard names, and allow this warning";
            self.report(Problem::new(Code::FormThroughMacro, head.span(), message, help));
        }
    }
}

impl Probing<'_> {
    fn note_copies(&mut self, root: Node<'_>) {
        self.inner_uses.sort_unstable_by_key(|range| range.start);
        let mut index = 0;
        while index < root.after() {
            let node = Node { index, ..root };
            let is_inner_use = self.inner_uses.binary_search_by_key(&index, |range| range.start).is_ok();
            let original = node.provenance().index.map(|original| original as usize);
            self.probe.copies.extend(original.map(|original| original..original + node.size()));
            index = if is_inner_use || original.is_some() { node.after() } else { index + 1 };
        }
    }
}

impl Probe {
    /// The visits to `node`, made right for those to any part of it too.
    fn take_visit(&mut self, node: Node<'_>) -> Option<Visit> {
        let mut visit = self.visits.remove(&node.index)?;
        self.visits.range(node.index..node.after()).for_each(|(_, inner)| visit.snapshot.merge(&inner.snapshot));
        Some(visit)
    }

    fn copies_of_each(&self, usage: Node<'_>) -> Copies {
        let mut changes = vec![0_isize; usage.size() + 1];
        for copy in self.copies.iter().filter(|copy| usage.index <= copy.start && copy.end <= usage.after()) {
            changes[copy.start - usage.index] += 1;
            changes[copy.end - usage.index] -= 1;
        }
        let (mut count, mut totals) = (0, vec![0]);
        for change in changes {
            count += change;
            totals.push(totals[totals.len() - 1] + count.unsigned_abs());
        }
        Copies { first: usage.index, totals }
    }
}

/// How often each node of a use is in its expansion, as running totals.
struct Copies {
    first: usize,
    totals: Vec<usize>,
}

impl Copies {
    fn between(&self, start: usize, end: usize) -> usize {
        self.totals[end - self.first] - self.totals[start - self.first]
    }

    fn count(&self, node: Node<'_>) -> usize {
        self.between(node.index, node.index + 1)
    }

    fn is_dropped(&self, node: Node<'_>) -> bool {
        self.between(node.index, node.after()) == 0
    }
}
