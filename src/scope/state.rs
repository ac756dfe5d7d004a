//! The resolver's state, and the ways to add a binding to it.

use std::sync::Arc;

use hashbrown::HashMap;

use super::assignments::{Assigned, Assignments, BindingId};
use super::bindings::{Bindings, Environment};
use super::interface::{Imported, Interface, Surroundings};
use super::macros::{Macros, Reach};
use super::meaning::{Binding, Meaning, Origin, Value};
use super::mentions::Mentions;
use super::structures::Structure;
use super::table::{KNOWN, Known, Role, name};
use crate::syntax::{Dialect, Kind, Mention, Node, Symbol, Symbols};

/// All that is known of one file's names, at the point that the walk has reached.
#[derive(Clone)]
pub struct Scope {
    pub symbols: Symbols,
    pub(super) known: &'static Known,
    pub(super) bindings: Bindings,
    pub(super) synonyms: Synonyms,
    pub(super) assignments: Assignments,
    pub(super) mentions: Mentions,
    pub(super) structures: Vec<Structure>,
    pub macros: Macros,
    pub(super) neighbours: Neighbours,
    /// Whether the walk is in a macro's template.
    pub in_template: bool,
    /// If that template may have pattern variables that cannot be seen, the frame in which it starts.
    pub open_template: Option<u32>,
}

/// The other names that known names go by.
#[derive(Clone, Default)]
pub(super) struct Synonyms {
    /// Known names imported under other names, as `(known, local)`.
    pub renamed: Vec<(Symbol, Symbol)>,
    /// The macros that the user has given the shape of a known form.
    pub treated: HashMap<Symbol, Symbol>,
    /// Whether there has ever been one. Until then, most lookups are short.
    pub exist: bool,
}

/// The other files that this one knows, and what it has taken from them.
#[derive(Clone, Default)]
pub(super) struct Neighbours {
    pub surroundings: Arc<Surroundings>,
    /// How many symbols are known names or stand in the file.
    pub mentioned: usize,
    pub imported: Vec<Imported>,
    /// If the file is being learnt, what is in scope at each `include` within a procedure or the like.
    pub include_sites: Option<HashMap<usize, Arc<Interface>>>,
}

/// What a walk may add to without opening a frame, to go back to after it.
pub struct Checkpoint {
    environment: Environment,
    renamed: usize,
    structures: usize,
    imported: usize,
    macros: usize,
    exposed: usize,
}

impl Scope {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            symbols: KNOWN.symbols.clone(),
            known: &KNOWN,
            bindings: Bindings::new(dialect),
            synonyms: Synonyms::default(),
            assignments: Assignments::default(),
            mentions: Mentions::default(),
            structures: Vec::new(),
            macros: Macros::default(),
            neighbours: Neighbours::default(),
            in_template: false,
            open_template: None,
        }
    }

    #[inline(always)]
    pub fn symbol(&mut self, node: Node<'_>) -> Option<Symbol> {
        node.symbol(&mut self.symbols)
    }

    pub fn frame(&self) -> u32 {
        self.bindings.frame()
    }

    pub fn push_frame(&mut self) {
        self.bindings.push_frame();
    }

    pub fn pop_frame(&mut self) {
        self.bindings.pop_frame();
    }

    /// Binds `node` in the current frame, if it is a name that can be bound.
    pub fn bind(&mut self, node: Node<'_>, meaning: Meaning) {
        // Typed Racket writes `#{name : Type}`.
        let node = if node.kind() == Kind::Vector { node.children().next().unwrap_or(node) } else { node };
        if let Some(name) = self.symbol(node) {
            self.bind_symbol(name, meaning, node);
        }
    }

    /// Binds a name that `node` implies.
    pub fn bind_symbol(&mut self, name: Symbol, meaning: Meaning, node: Node<'_>) {
        self.add(self.new_binding(name, meaning, Origin::Binder, node.source_offset()));
    }

    pub(super) fn new_binding(&self, name: Symbol, meaning: Meaning, origin: Origin, offset: usize) -> Binding {
        let (frame, offset) = (self.frame(), offset as u32);
        Binding { name, meaning, value: Value::Unknown, origin, frame, offset, is_loaded: false }
    }

    pub(super) fn add(&mut self, binding: Binding) {
        let folded = self.symbols.folded(binding.name);
        match binding.meaning {
            Meaning::Standard(known) if known != binding.name => self.add_synonym(known, binding),
            Meaning::Standard(_) => {}
            meaning => {
                self.synonyms.exist |= matches!(meaning, Meaning::Unimported(_));
                let is_global = binding.frame == self.bindings.environment.floor;
                self.assignments.disturb_purity |= is_global && self.known.bears_on_purity(folded);
            }
        }
        self.bindings.push(binding, folded);
    }

    fn add_synonym(&mut self, known: Symbol, binding: Binding) {
        self.synonyms.exist = true;
        if binding.origin == Origin::Import && !self.synonyms.renamed.contains(&(known, binding.name)) {
            self.synonyms.renamed.push((known, binding.name));
        }
        // The scans find `r:case`, but not `switch`.
        if !self.symbols.name(binding.name).ends_with(self.symbols.name(known)) {
            self.note_disguise(known);
        }
    }

    /// Notes that a known form can be used without its name being seen.
    pub(super) fn note_disguise(&mut self, known: Symbol) {
        let is_form = !matches!(self.role(known), Role::Pure | Role::Procedure) && known != name::ELLIPSIS;
        self.macros.reach.add(Reach { builds_forms: is_form, assigns: matches!(known, name::SET | name::FLUID_LET) });
    }

    /// Gives the macro `name` the shape of the known form `form`.
    pub fn treat_as(&mut self, name: &str, form: &str) {
        let (name, form) = (self.symbols.intern(name), self.symbols.intern(form));
        self.synonyms.treated.insert(name, form);
        self.synonyms.exist = true;
        self.macros.reach.assigns |= matches!(form, name::SET | name::FLUID_LET);
    }

    /// Notes that the binding which `name` refers to here is assigned, and any that it may refer to.
    ///
    /// With no `offset`, it is another file that assigns it.
    pub fn assign(&mut self, mut name: Symbol, how: Assigned, offset: Option<usize>) {
        let mut frame = u32::MAX;
        while let (None, Some((original, home))) = (self.binding_in(name, frame), self.macros.original(name)) {
            (name, frame) = (original, home);
        }
        let (folded, binding) = (self.symbols.folded(name), self.binding_in(name, frame).copied());
        let is_local = binding.is_some_and(|binding| self.is_local(&binding));
        if how == Assigned::Perhaps && !is_local {
            return;
        }
        let innermost_sure = binding.map_or(0, |binding| binding.frame);
        let candidates = self.bindings.chain(folded).map(|(_, binding)| binding);
        for candidate in candidates.filter(|candidate| (innermost_sure.max(1)..=frame).contains(&candidate.frame)) {
            self.assignments.note(BindingId::of(folded, Some(candidate)), how, offset);
        }
        self.assignments.note(BindingId::of(folded, binding.as_ref()), how, offset);
        self.assignments.disturb_purity |= binding.is_some_and(|binding| binding.value.is_pure());
    }

    /// Starts a unit, and notes the names in it.
    #[inline(never)]
    pub fn begin_unit(&mut self, form: Node<'_>) {
        self.mentions.begin_unit();
        self.macros.refuel(form);
        let (mentions, has_structures) = (&mut self.mentions, !self.structures.is_empty());
        let mut first_uses = Vec::new();
        form.visit_names(&mut self.symbols, |name, mention, symbols| {
            if mentions.note(symbols.folded(name), mention) && has_structures {
                first_uses.push(name);
            }
        });
        // A matcher's expressions may be copied into the unit.
        for name in first_uses {
            if let Meaning::Matcher(index) | Meaning::Record(index) = self.meaning(name) {
                for stored in self.structures[index as usize].names() {
                    self.mentions.note(self.symbols.folded(stored), Mention::Symbol);
                }
            }
        }
    }

    /// Notes a name that generated code has put into the unit.
    pub fn note_use(&mut self, name: Symbol) {
        self.mentions.note(self.symbols.folded(name), Mention::Symbol);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            environment: self.bindings.environment,
            renamed: self.synonyms.renamed.len(),
            structures: self.structures.len(),
            imported: self.neighbours.imported.len(),
            macros: self.macros.count(),
            exposed: self.mentions.exposed().len(),
        }
    }

    /// Forgets all but the assignments that were found since, so that no later form depends on the walk of this one.
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.bindings.environment = checkpoint.environment;
        self.synonyms.renamed.truncate(checkpoint.renamed);
        self.structures.truncate(checkpoint.structures);
        self.neighbours.imported.truncate(checkpoint.imported);
        self.macros.truncate(checkpoint.macros);
        self.mentions.forget_exposed_after(checkpoint.exposed);
    }

    /// Runs `walk` with only the frames up to `frame` in scope, and then goes on as before.
    pub fn outside(&mut self, frame: u32, walk: impl FnOnce(&mut Self)) {
        let (taken, checkpoint, fuel) = (self.bindings.take_frames_above(frame), self.checkpoint(), self.macros.fuel);
        let template = (std::mem::take(&mut self.in_template), self.open_template.take());
        walk(self);
        self.rewind(checkpoint);
        self.bindings.put_back(taken);
        ((self.in_template, self.open_template), self.macros.fuel) = (template, fuel);
    }
}
