//! Which names the user's code uses, so that generated names can avoid them.
//!
//! A unit is a form at the top level of a file or library. Only the current unit counts, so that
//! editing one definition never renames anything in another.

use super::{Meaning, Origin, Role, Scope, UNBOUND};
use crate::syntax::{Mention, Node, Symbol};

/// What is known of one name, in any letter case.
#[derive(Clone, Copy)]
pub struct Slot {
    pub innermost: u32,
    /// The last unit that used the name, and how often.
    unit: u32,
    uses: u8,
    /// Some `set!` in the file has this name as its target.
    pub assigned: bool,
    /// An unhygienic macro can put this name into any unit.
    pub exposed: bool,
}

impl Slot {
    const UNUSED: Self = Self { innermost: UNBOUND, unit: 0, uses: 0, assigned: false, exposed: false };

    /// The slot for a folded name.
    #[inline(always)]
    fn among(slots: &mut Vec<Self>, folded: Symbol) -> &mut Self {
        if folded.index() >= slots.len() {
            add_slots(slots, folded.index());
        }
        &mut slots[folded.index()]
    }

    fn count_use(&mut self, unit: u32) -> u8 {
        self.uses = if self.unit == unit { self.uses.saturating_add(1) } else { 1 };
        self.unit = unit;
        self.uses
    }
}

#[cold]
fn add_slots(slots: &mut Vec<Slot>, index: usize) {
    slots.resize(index + 256, Slot::UNUSED);
}

impl Scope {
    pub(super) fn slot(&self, name: Symbol) -> Option<&Slot> {
        self.slots.get(self.symbols.folded(name).index())
    }

    #[inline]
    pub(super) fn slot_mut(&mut self, name: Symbol) -> &mut Slot {
        Slot::among(&mut self.slots, self.symbols.folded(name))
    }

    #[inline(never)]
    pub fn begin_unit(&mut self, form: Node<'_>) {
        self.unit += 1;
        self.macros.refuel(form);
        let (unit, slots, has_structures) = (self.unit, &mut self.slots, !self.structures.is_empty());
        let mut first_uses = Vec::new();
        form.visit_names(&mut self.symbols, |name, mention, symbols| {
            let slot = Slot::among(slots, symbols.folded(name));
            if slot.count_use(unit) == 1 && has_structures {
                first_uses.push(name);
            }
            if mention == Mention::Word {
                slot.uses = u8::MAX;
            }
        });
        while let Some(name) = first_uses.pop() {
            if let Meaning::Matcher(index) | Meaning::Record(index) = self.meaning(name) {
                for stored in self.structures[index as usize].names() {
                    Slot::among(&mut self.slots, self.symbols.folded(stored)).count_use(unit);
                }
            }
        }
    }

    pub fn note_use(&mut self, name: Symbol) {
        let unit = self.unit;
        self.slot_mut(name).count_use(unit);
    }

    /// Whether generated code may bind `name` anywhere in this unit.
    pub fn is_fresh(&self, name: Symbol) -> bool {
        let is_used = self.slot(name).is_some_and(|slot| slot.unit == self.unit || slot.exposed);
        !is_used && !matches!(self.meaning(name), Meaning::Standard(_))
    }

    /// Whether `name` is a local variable that this unit mentions only where it is bound and
    /// once more, so that nothing can assign it.
    pub fn is_used_once(&self, name: Symbol) -> bool {
        self.binding(name).is_some_and(|binding| binding.origin == Origin::Binder)
            && self.slot(name).is_some_and(|slot| slot.uses == 2 && !slot.exposed)
    }

    /// Whether an unhygienic macro can put `name` where it is not written.
    pub fn is_exposed(&self, name: Symbol) -> bool {
        self.slot(name).is_some_and(|slot| slot.exposed)
    }

    /// Whether generated code could use `name` for something standard.
    pub fn may_be_known(&self, name: Symbol) -> bool {
        let is_renamed = self.renamed.iter().any(|&(_, local)| self.symbols.folded(local) == name);
        is_renamed || self.known.entry(name).is_some_and(|(role, _)| role != Role::Builtin)
    }

    pub fn note_assignment(&mut self, name: Symbol) {
        self.slot_mut(name).assigned = true;
    }

    /// Whether some `set!` in the file names `name`, whichever binding that refers to.
    pub fn may_be_assigned(&self, name: Symbol) -> bool {
        self.slot(name).is_some_and(|slot| slot.assigned)
    }
}
