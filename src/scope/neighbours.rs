//! Binds the names that come from other files.
//!
//! Only the names that this file mentions, and the known ones, are bound. So the size of the
//! other file costs nothing.

use std::sync::Arc;

use hashbrown::HashMap;

use super::adoption::Border;
use super::import_sets::{ImportSet, Source};
use super::interface::{Imported, Interface, Surroundings};
use super::{Meaning, Origin, Scope};
use crate::syntax::{Node, Symbol};

/// How this file comes by another's names.
#[derive(Clone, Copy, PartialEq)]
enum Relation {
    /// By a `load` or `include` at this offset, which counts as the definitions themselves.
    Loads(usize),
    Imports(usize),
    Companion,
    /// The other file loads this one, but need not be the only one that does.
    Loader,
    /// The other is a companion module that this file may import under a name that decase cannot resolve.
    Unimported,
}

impl Relation {
    fn origin(self) -> Origin {
        match self {
            Self::Loads(_) => Origin::Definition,
            Self::Imports(_) => Origin::Import,
            Self::Companion | Self::Loader | Self::Unimported => Origin::Companion,
        }
    }
}

impl Scope {
    /// Notes the names in a form, before [`Self::meet`].
    pub fn mention_names(&mut self, form: Node<'_>) {
        form.visit_names(&mut self.symbols, |_, _, _| {});
    }

    /// Binds what the file knows without saying so itself.
    pub fn meet(&mut self, surroundings: Surroundings) {
        let surroundings = Arc::new(surroundings);
        (self.mentioned, self.surroundings) = (self.symbols.count(), surroundings.clone());
        for companion in &surroundings.companions {
            if companion.is_module() {
                let whole = ImportSet { source: Source::Library(Vec::new()), filters: Vec::new() };
                self.import_from(&Imported { library: companion.clone(), sets: vec![whole] }, Relation::Unimported);
            } else {
                self.share(companion, Relation::Companion);
            }
        }
        surroundings.loaders.iter().for_each(|loader| self.share(loader, Relation::Loader));
    }

    /// Binds what the file whose name stands at `offset` defines.
    pub fn load(&mut self, offset: usize) {
        let surroundings = self.surroundings.clone();
        let scripts = surroundings.loaded.get(&offset).into_iter().flatten().filter(|file| !file.is_module());
        scripts.for_each(|script| self.share(script, Relation::Loads(offset)));
    }

    /// Binds what the sets of one form take from the libraries that have been learnt.
    pub(super) fn import_learnt(&mut self, sets: Vec<(ImportSet, Node<'_>)>) {
        let mut imports: Vec<(Imported, usize)> = Vec::new();
        for (set, node) in sets {
            let Some(library) = self.surroundings.libraries.get(&set.source) else { continue };
            match imports.iter_mut().find(|(import, _)| Arc::ptr_eq(&import.library, library)) {
                Some((import, _)) => import.sets.push(set),
                None => imports.push((Imported { library: library.clone(), sets: vec![set] }, node.source_offset())),
            }
        }
        for (import, offset) in imports {
            self.import_from(&import, Relation::Imports(offset));
            self.imported.push(import);
        }
    }

    /// Binds even the unmentioned names that are imported from `source`, and returns them all.
    pub(super) fn import_whole(&mut self, source: &Source) -> Vec<Symbol> {
        let mut names = Vec::new();
        for import in self.imported.clone().iter().filter(|import| import.sets[0].source == *source) {
            for outer in import.library.exports.iter().flat_map(|exports| exports.inner_names.keys()) {
                let locals = import.sets.iter().filter_map(|set| set.local_name(outer));
                names.extend(locals.map(|local| self.symbols.intern(&local)));
            }
            self.mentioned = self.symbols.count();
            self.import_from(import, Relation::Imports(0));
        }
        names
    }

    /// Binds the names of a file that has one top level with this one.
    fn share(&mut self, other: &Arc<Interface>, relation: Relation) {
        for import in &other.scope.imported {
            self.import_from(import, if let Relation::Loads(at) = relation { Relation::Imports(at) } else { relation });
        }
        for local in self.mentioned_among(&other.own, None) {
            let Some(&inner) = other.own.get(self.symbols.name(local)) else { continue };
            if other.scope.may_be_assigned(inner) {
                self.note_assignment(local);
            }
            let Some(binding) = other.scope.binding(inner).or(other.scope.hider(inner, None)) else { continue };
            if !other.implements(inner) {
                let meaning = self.adopt(other, inner, Border { origin: relation.origin(), sets: None });
                self.bind_foreign(local, meaning, relation);
                self.note_arity(local, binding.arity.filter(|_| !binding.unstable));
            }
        }
    }

    fn import_from(&mut self, Imported { library, sets }: &Imported, relation: Relation) {
        let Some(exports) = &library.exports else { return };
        let border = Border { origin: Origin::Import, sets: Some(sets) };
        for set in sets {
            for local in self.mentioned_among(&exports.inner_names, Some(set)) {
                let outer = set.outer_name(self.symbols.name(local));
                if let Some(&inner) = outer.and_then(|outer| exports.inner_names.get(outer)) {
                    let meaning = self.adopt(library, inner, border);
                    self.bind_foreign(local, meaning, relation);
                }
            }
        }
        // A pattern needs a record's procedures, not its type. As a matcher, such a name would be unbound.
        for local in self.mentioned_among(&library.own, None) {
            if let Some(&inner) = library.own.get(self.symbols.name(local))
                && matches!(library.scope.meaning(inner), Meaning::Record(_))
                && self.meaning(local) == Meaning::Free
            {
                let meaning = self.adopt(library, inner, border);
                self.bind_foreign(local, meaning, Relation::Unimported);
            }
        }
    }

    /// At least those mentioned names that `set` makes of `names`. It goes through the shorter of the two lists.
    fn mentioned_among(&self, names: &HashMap<Box<str>, Symbol>, set: Option<&ImportSet>) -> Vec<Symbol> {
        if names.len() >= self.mentioned {
            return self.symbols.all().take(self.mentioned).collect();
        }
        let local = |name: &str| match set {
            Some(set) => self.symbols.get(&set.local_name(name)?),
            None => self.symbols.get(name),
        };
        let mut found: Vec<Symbol> = names.keys().filter_map(|name| local(name)).collect();
        found.retain(|symbol| symbol.index() < self.mentioned);
        found.sort_unstable();
        found
    }

    fn bind_foreign(&mut self, name: Symbol, meaning: Meaning, relation: Relation) {
        let is_pattern = matches!(meaning, Meaning::Matcher(_) | Meaning::Record(_) | Meaning::UnusableRecord(_));
        match (relation, meaning) {
            (_, Meaning::Free) => {}
            (Relation::Imports(offset), _) => self.bind_import(name, meaning, offset),
            (_, Meaning::Standard(_)) => {}
            (Relation::Loads(offset), _) => {
                let count = self.bindings.len();
                self.define_as(name, meaning, Origin::Definition, offset);
                self.bindings[count..].iter_mut().for_each(|binding| binding.is_loaded = true);
            }
            // A test that defines `symbol` and then loads this file does not change its patterns.
            (Relation::Loader, Meaning::Variable) => self.add(name, Meaning::Perhaps, Origin::Companion, 0),
            (Relation::Unimported, _) if !is_pattern || self.meaning(name) != Meaning::Free => {}
            _ => self.define_as(name, meaning, Origin::Companion, 0),
        }
    }
}
