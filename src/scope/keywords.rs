//! Which known name, if any, the user's word stands for.

use super::table::CORE;
use super::{Meaning, Role, Scope};
use crate::syntax::{Node, Symbol};

impl Scope {
    /// The known name that `node` stands for.
    #[inline]
    pub fn keyword(&mut self, node: Node<'_>) -> Option<Symbol> {
        let name = self.symbol(node).filter(|&name| self.has_synonyms || self.known.entry(name).is_some())?;
        self.known_meaning(name)
    }

    #[inline(never)]
    fn known_meaning(&self, name: Symbol) -> Option<Symbol> {
        match self.meaning(name) {
            Meaning::Standard(known) | Meaning::Unimported(known) => Some(known),
            _ => None,
        }
    }

    #[inline]
    pub fn is(&mut self, node: Node<'_>, keyword: Symbol) -> bool {
        self.symbol(node)
            .is_some_and(|name| (self.has_synonyms || name == keyword) && self.known_meaning(name) == Some(keyword))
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
