//! What the user's name means. It gets the benefit of the doubt.

use super::assignments::{Assigned, BindingId};
use super::meaning::{Binding, Meaning, Origin, Value};
use super::state::Scope;
use super::structures::Structure;
use super::table::{CORE, Role, name};
use crate::syntax::{Node, Symbol};

impl Scope {
    /// The bindings in scope that have just this name, innermost first, each with its index.
    #[inline]
    pub(super) fn candidates(&self, name: Symbol) -> impl Iterator<Item = (u32, &Binding)> {
        self.bindings.chain(self.symbols.folded(name)).filter(move |(_, binding)| binding.name == name)
    }

    /// The binding that `name` is taken to refer to.
    #[inline]
    pub fn binding(&self, name: Symbol) -> Option<&Binding> {
        self.binding_in(name, u32::MAX)
    }

    /// The same when only the frames up to `frame` are in scope.
    #[inline(always)]
    pub(super) fn binding_in(&self, name: Symbol, frame: u32) -> Option<&Binding> {
        let mut candidates = self.candidates(name).map(|(_, binding)| binding);
        candidates.find(|binding| binding.frame <= frame && binding.meaning != Meaning::Perhaps)
    }

    /// Whether a binding in scope that `is_counted`, even one on some hosts only, has this name.
    pub fn is_bound_anywhere(&self, name: Symbol, is_counted: impl Fn(&Binding) -> bool) -> bool {
        self.candidates(name).any(|(_, binding)| is_counted(binding))
    }

    /// Whether `name` has its standard meaning here, but not in every program that loads this file.
    pub fn is_disputed(&self, name: Symbol) -> bool {
        self.neighbours.surroundings.programs > 0
            && self.candidates(name).next().is_some_and(|(_, binding)| binding.origin == Origin::SomePrograms)
    }

    /// Whether `binding` is in a procedure or the like, not at the top of a file or library.
    pub fn is_local(&self, binding: &Binding) -> bool {
        binding.frame > self.bindings.environment.floor
    }

    /// The names that are bound within the innermost library or module, and not at its top.
    pub fn local_names(&self) -> Vec<Symbol> {
        let top = self.bindings.environment.top();
        self.bindings.all().rev().take_while(|binding| binding.frame > top).map(|binding| binding.name).collect()
    }

    #[inline]
    pub fn meaning(&self, name: Symbol) -> Meaning {
        let meaning = self.meaning_in(name, u32::MAX);
        if self.synonyms.treated.is_empty() || matches!(meaning, Meaning::Variable | Meaning::PatternVariable) {
            return meaning;
        }
        self.treated_as(name).map_or(meaning, Meaning::Unimported)
    }

    #[cold]
    fn treated_as(&self, name: Symbol) -> Option<Symbol> {
        self.synonyms.treated.get(&name).copied()
    }

    /// What `name` means when only the frames up to `frame` are in scope.
    pub fn meaning_in(&self, name: Symbol, frame: u32) -> Meaning {
        match self.binding_in(name, frame) {
            Some(binding) => binding.meaning,
            None => self.unbound_meaning(name),
        }
    }

    #[inline(always)]
    pub(super) fn unbound_meaning(&self, name: Symbol) -> Meaning {
        let environment = &self.bindings.environment;
        match self.known.entry(name) {
            None => self.macros.original(name).map_or(Meaning::Free, |original| self.template_meaning(name, original)),
            Some((_, groups)) if groups & environment.assumed != 0 => Meaning::Standard(name),
            Some(_) if name == name::CASE && environment.case_may_be_foreign => Meaning::Syntax,
            Some(_) => Meaning::Unimported(name),
        }
    }

    /// The meaning of a name that a macro's template brings, given its name and frame there.
    #[cold]
    fn template_meaning(&self, name: Symbol, (original, home): (Symbol, u32)) -> Meaning {
        self.macros.adopted.get(&name).copied().unwrap_or_else(|| self.meaning_in(original, home))
    }

    /// The meaning of `node`, if it is a symbol.
    pub fn meaning_of(&mut self, node: Node<'_>) -> Option<Meaning> {
        self.symbol(node).map(|name| self.meaning(name))
    }

    /// Whether the binding that `name` refers to in `frame` ever gets another value, by `set!` or by a second definition.
    ///
    /// For a local variable, the answer is whole only once its unit has been resolved.
    pub fn assigned(&self, name: Symbol, frame: u32) -> Assigned {
        let (folded, binding) = (self.symbols.folded(name), self.binding_in(name, frame));
        let noted = self.assignments.of(BindingId::of(folded, binding));
        match binding {
            Some(binding) if binding.value == Value::Several => Assigned::Surely,
            Some(binding) if self.is_local(binding) && self.mentions.may_be_unseen(folded) => {
                noted.max(Assigned::Perhaps)
            }
            _ => noted,
        }
    }

    /// How often the unit mentions `name`, whichever binding that refers to.
    pub fn mentions_of(&self, name: Symbol) -> u8 {
        self.mentions.count(self.symbols.folded(name))
    }

    /// Whether `node` has only the shape of a known form, and not its meaning.
    pub fn is_treated(&mut self, node: Node<'_>) -> bool {
        !self.synonyms.treated.is_empty()
            && self.symbol(node).is_some_and(|name| self.synonyms.treated.contains_key(&name))
    }

    /// The names of the matchers and records in scope, of the most recent few thousand bindings.
    pub fn matcher_names(&self) -> impl Iterator<Item = &str> {
        let recent = self.bindings.all().rev().take(2000);
        let matchers = recent.filter(|binding| matches!(binding.meaning, Meaning::Matcher(_) | Meaning::Record(_)));
        matchers.map(|binding| self.symbols.name(binding.name))
    }

    pub fn structure(&self, index: u32) -> &Structure {
        &self.structures[index as usize]
    }

    /// The known name that `node` stands for.
    #[inline]
    pub fn keyword(&mut self, node: Node<'_>) -> Option<Symbol> {
        let name = self.symbol(node).filter(|&name| self.synonyms.exist || self.known.entry(name).is_some())?;
        self.known_meaning(name)
    }

    #[inline]
    fn known_meaning(&self, name: Symbol) -> Option<Symbol> {
        match self.meaning(name) {
            Meaning::Standard(known) | Meaning::Unimported(known) => Some(known),
            _ => None,
        }
    }

    #[inline]
    pub fn is(&mut self, node: Node<'_>, keyword: Symbol) -> bool {
        self.symbol(node)
            .is_some_and(|name| (self.synonyms.exist || name == keyword) && self.known_meaning(name) == Some(keyword))
    }

    /// The known name that an unbound `node` would stand for only if its case were folded.
    pub fn folded_keyword(&mut self, node: Node<'_>) -> Option<Symbol> {
        let name = self.symbol(node)?;
        let name = self.macros.original(name).map_or(name, |(original, _)| original);
        let folded = self.symbols.folded(name);
        let is_unbound = folded != name && self.meaning(name) == Meaning::Free;
        (is_unbound && self.meaning(folded) == Meaning::Standard(folded)).then_some(folded)
    }

    /// The role of a name that [`Self::keyword`] gave.
    pub fn role(&self, keyword: Symbol) -> Role {
        self.known.entry(keyword).map_or(Role::Procedure, |(role, _)| role)
    }

    /// The known name at the head of `form`. `(LET ...)` counts as a binding form even without
    /// folding, because a host that folds would bind its names.
    pub fn head_keyword(&mut self, form: Node<'_>) -> Option<Symbol> {
        let head = form.head()?;
        self.keyword(head).or_else(|| self.folded_keyword(head))
    }

    pub fn head_role(&mut self, form: Node<'_>) -> Option<Role> {
        self.head_keyword(form).map(|keyword| self.role(keyword))
    }

    /// Whether `node` is a keyword that every host has, or that decase rewrites.
    pub fn is_reserved(&mut self, node: Node<'_>) -> bool {
        self.keyword(node).and_then(|keyword| self.known.entry(keyword)).is_some_and(|entry| match entry {
            (Role::Pure | Role::Procedure, _) => false,
            (role, groups) => groups == CORE || role.is_pattern_form(),
        })
    }
}
