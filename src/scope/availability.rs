//! Which names generated code may rely on. Unlike the user's names, they get no benefit of the doubt.

use super::table::CXR;
use super::{Binding, Environment, Meaning, Origin, Scope, Target, UNBOUND};
use crate::syntax::Symbol;

impl Scope {
    /// Whether a known name that nothing binds is sure to have its standard meaning.
    #[inline]
    fn is_provided(&self, known: Symbol) -> bool {
        let Environment { assumed, may_be_included, .. } = self.environment;
        let sure = if may_be_included { assumed & !CXR } else { assumed };
        self.known.entry(known).is_some_and(|(_, groups)| groups & sure != 0)
    }

    /// The bindings that could capture `name` on some host, innermost first.
    pub(super) fn captors(&self, name: Symbol) -> impl Iterator<Item = (u32, &Binding)> {
        let is_case_sensitive = self.environment.floor > 0;
        self.chain(name).filter(move |(_, binding)| !is_case_sensitive || binding.name == name)
    }

    /// What `name` refers to when only the frames up to `frame` are in scope.
    pub fn target(&self, name: Symbol, frame: u32) -> Target {
        match self.captors(name).find(|(_, binding)| binding.frame <= frame) {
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
        let renamed = self.renamed.iter().filter(move |pair| pair.0 == known).map(|pair| pair.1);
        std::iter::once(known).chain(renamed)
    }

    /// The name that refers to `known` when only the frames up to `frame` are in scope.
    #[inline]
    pub fn spelling(&self, known: Symbol, frame: u32) -> Option<Symbol> {
        if self.innermost(known) == UNBOUND && self.is_provided(known) {
            return Some(known);
        }
        self.find_spelling(known, frame)
    }

    /// Whether generated code can name `known` here.
    pub fn is_available(&self, known: Symbol) -> bool {
        self.spelling(known, u32::MAX).is_some()
    }

    #[inline(never)]
    fn find_spelling(&self, known: Symbol, frame: u32) -> Option<Symbol> {
        self.spellings(known).find(|&name| self.target(name, frame) == Target::Standard(known))
    }

    /// The outermost binding of `name` among those that hide its standard meaning, or its meaning
    /// in the frame `home`.
    pub fn hider(&self, name: Symbol, home: Option<u32>) -> Option<&Binding> {
        let hides = |binding: &&Binding| match home {
            Some(home) => binding.frame > home,
            None => !matches!(binding.meaning, Meaning::Standard(_)),
        };
        self.captors(name).map(|(_, binding)| binding).take_while(hides).last()
    }

    /// Whether a host that folds case would take `name` for a variable spelled otherwise.
    pub fn has_case_variant(&self, name: Symbol) -> bool {
        self.captors(name).next().is_some_and(|(_, binding)| binding.name != name)
    }

    /// Whether `name` stood for `known` until this file's top level rebound it.
    pub fn was_standard(&self, name: Symbol, known: Symbol) -> bool {
        match self.captors(name).find(|(_, binding)| binding.frame == 0 && binding.origin != Origin::Definition) {
            Some((_, binding)) => binding.meaning == Meaning::Standard(known),
            None => self.unbound_meaning(name) == Meaning::Standard(known),
        }
    }
}
