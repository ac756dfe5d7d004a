//! Which names generated code may rely on, or bind. Unlike the user's names, they get no benefit of the doubt.

use super::bindings::Environment;
use super::meaning::{Binding, Meaning, Origin, Target};
use super::state::Scope;
use super::table::{CXR, Role};
use crate::syntax::{Node, Symbol};

impl Scope {
    /// Whether a known name that nothing binds is sure to have its standard meaning.
    #[inline]
    fn is_provided(&self, known: Symbol) -> bool {
        let Environment { assumed, may_be_included, .. } = self.bindings.environment;
        let sure = if may_be_included { assumed & !CXR } else { assumed };
        self.known.entry(known).is_some_and(|(_, groups)| groups & sure != 0)
    }

    /// The bindings that could capture `name` on some host, innermost first.
    fn capturers(&self, name: Symbol) -> impl Iterator<Item = (u32, &Binding)> {
        let is_case_sensitive = self.bindings.environment.floor > 0;
        self.bindings
            .chain(self.symbols.folded(name))
            .filter(move |(_, binding)| !is_case_sensitive || binding.name == name)
    }

    /// What `name` refers to when only the frames up to `frame` are in scope.
    pub fn target(&self, name: Symbol, frame: u32) -> Target {
        match self.capturers(name).find(|(_, binding)| binding.frame <= frame) {
            Some((_, &Binding { meaning: Meaning::Standard(known), name: bound, .. })) if bound == name => {
                Target::Standard(known)
            }
            Some((index, _)) => Target::Bound(index),
            None if self.is_provided(name) => Target::Standard(name),
            None => Target::Free,
        }
    }

    /// The names under which `known` may have been imported, its own first.
    pub fn spellings(&self, known: Symbol) -> impl Iterator<Item = Symbol> {
        let renamed = self.synonyms.renamed.iter().filter(move |pair| pair.0 == known).map(|pair| pair.1);
        std::iter::once(known).chain(renamed)
    }

    /// The name that refers to `known` when only the frames up to `frame` are in scope.
    #[inline]
    pub fn spelling(&self, known: Symbol, frame: u32) -> Option<Symbol> {
        if !self.bindings.has_any(known) && self.is_provided(known) {
            return Some(known);
        }
        self.find_spelling(known, frame)
    }

    /// Whether generated code can name `known` here.
    pub fn is_available(&self, known: Symbol) -> bool {
        self.spelling(known, u32::MAX).is_some()
    }

    /// The same at the top of this file or library, where an alias could reach it.
    pub fn is_available_at_top(&self, known: Symbol) -> bool {
        self.spelling(known, self.bindings.environment.top()).is_some()
    }

    #[inline(never)]
    fn find_spelling(&self, known: Symbol, frame: u32) -> Option<Symbol> {
        self.spellings(known).find(|&name| self.target(name, frame) == Target::Standard(known))
    }

    /// The outermost binding of `name` among those that hide its standard meaning, or its meaning
    /// in the frame `home`.
    pub fn shadowing_binding(&self, name: Symbol, home: Option<u32>) -> Option<&Binding> {
        let hides = |binding: &&Binding| match home {
            Some(home) => binding.frame > home,
            None => !matches!(binding.meaning, Meaning::Standard(_)),
        };
        self.capturers(name).map(|(_, binding)| binding).take_while(hides).last()
    }

    /// Whether a host that folds case would take `name` for a variable spelled otherwise.
    pub fn has_case_variant(&self, name: Symbol) -> bool {
        self.capturers(name).next().is_some_and(|(_, binding)| binding.name != name)
    }

    /// Whether `name` stood for `known` until this file's top level rebound it.
    pub fn was_standard(&self, name: Symbol, known: Symbol) -> bool {
        match self.capturers(name).find(|(_, binding)| binding.frame == 0 && binding.origin != Origin::Definition) {
            Some((_, binding)) => binding.meaning == Meaning::Standard(known),
            None => self.unbound_meaning(name) == Meaning::Standard(known),
        }
    }

    /// Where this file first rebinds a standard procedure at the top level.
    pub fn first_rebinding(&self) -> Option<usize> {
        let is_procedure = |known| matches!(self.known.entry(known), Some((Role::Pure | Role::Procedure, _)));
        let was_known =
            |name| is_procedure(self.symbols.folded(name)) || self.synonyms.renamed.iter().any(|pair| pair.1 == name);
        let global = self.bindings.all().filter(|binding| binding.frame == 0 && binding.origin == Origin::Definition);
        global.filter(|binding| was_known(binding.name)).map(|binding| binding.offset as usize).min()
    }

    /// Whether generated code may bind `name` anywhere in this unit.
    pub fn is_fresh(&self, name: Symbol) -> bool {
        self.mentions_of(name) == 0 && !self.is_exposed(name) && !matches!(self.meaning(name), Meaning::Standard(_))
    }

    /// Whether an unhygienic macro can put `name` where it is not written.
    pub fn is_exposed(&self, name: Symbol) -> bool {
        self.mentions.is_exposed(self.symbols.folded(name))
    }

    /// Whether a matcher or a record that `code` mentions may put `name` into the code for a pattern.
    pub fn may_bring(&mut self, code: Node<'_>, name: Symbol) -> bool {
        !self.structures.is_empty()
            && code.subtree().any(|node| match self.meaning_of(node) {
                Some(Meaning::Matcher(index) | Meaning::Record(index)) => {
                    self.structure(index).names().any(|stored| self.symbols.folded(stored) == self.symbols.folded(name))
                }
                _ => false,
            })
    }

    /// Whether generated code could use `name` for something standard.
    pub fn may_be_known(&self, name: Symbol) -> bool {
        let is_renamed = self.synonyms.renamed.iter().any(|&(_, local)| self.symbols.folded(local) == name);
        is_renamed || self.known.entry(name).is_some_and(|(role, _)| role != Role::Builtin)
    }
}
