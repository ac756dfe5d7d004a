//! Which names the user's code uses, so that generated names can avoid them.
//!
//! A unit is a form at the top level of a file or library. Only the current unit counts, so that
//! editing one definition never renames anything in another.

use super::{Meaning, Origin, Scope};
use crate::read::{Node, Symbol};

#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub innermost: Option<u32>,
    /// The last unit that used the name, and how often.
    unit: u32,
    uses: u32,
    /// Some `set!` in the file has this name as its target.
    pub assigned: bool,
    /// An unhygienic macro can put this name into any unit.
    pub exposed: bool,
}

impl Scope {
    pub(super) fn slot(&self, name: Symbol) -> Option<&Slot> {
        self.slots.get(self.symbols.folded(name).index())
    }

    #[inline]
    pub(super) fn slot_mut(&mut self, name: Symbol) -> &mut Slot {
        let index = self.symbols.folded(name).index();
        if index >= self.slots.len() {
            self.add_slots(index);
        }
        &mut self.slots[index]
    }

    #[cold]
    fn add_slots(&mut self, index: usize) {
        self.slots.resize(index + 256, Slot::default());
    }

    pub fn begin_unit(&mut self, form: Node<'_>) {
        self.unit += 1;
        for node in form.subtree() {
            let Some(name) = self.symbol(node) else { continue };
            if self.note_use(name) == 1
                && !self.structures.is_empty()
                && let Meaning::Matcher(index) | Meaning::Record(index) = self.meaning(name)
            {
                let borrowed: Vec<Symbol> = self.structure(index).names().collect();
                for name in borrowed {
                    self.note_use(name);
                }
            }
        }
    }

    /// Counts a use of `name` in this unit, and returns the count.
    pub fn note_use(&mut self, name: Symbol) -> u32 {
        let unit = self.unit;
        let slot = self.slot_mut(name);
        slot.uses = if slot.unit == unit { slot.uses + 1 } else { 1 };
        slot.unit = unit;
        slot.uses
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

    pub fn note_assignment(&mut self, name: Symbol) {
        self.slot_mut(name).assigned = true;
    }

    /// Whether some `set!` in the file names `name`, whichever binding that refers to.
    pub fn may_be_assigned(&self, name: Symbol) -> bool {
        self.slot(name).is_some_and(|slot| slot.assigned)
    }
}
