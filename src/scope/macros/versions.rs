//! The definitions of a macro whose name is defined more than once.
//!
//! A plain definition replaces those before it, from where it stands. One in a clause of `cond-expand`
//! may or may not, so a use must be right for all of them.

use std::sync::Arc;

use super::Rules;
use crate::scope::{Meaning, Scope};
use crate::syntax::Node;

/// A macro with more definitions counts as unknown, so that the work stays linear.
const MAX_VERSIONS: usize = 64;

/// The definitions of one name, in source order.
#[derive(Clone)]
pub struct Versions(Arc<[Version]>);

#[derive(Clone)]
struct Version {
    rules: Arc<Rules>,
    /// The offset from which it holds.
    start: usize,
    replaces_earlier: bool,
}

impl Versions {
    pub fn one(rules: Rules) -> Self {
        Self(Arc::new([Version { rules: Arc::new(rules), start: 0, replaces_earlier: true }]))
    }

    /// The rules that may be in force at `offset`.
    pub fn at(&self, offset: usize) -> impl Iterator<Item = &Rules> {
        self.in_force(offset).iter().map(|version| &*version.rules)
    }

    /// What another file gets: those that are in force at the end of this one.
    pub fn at_end(&self) -> Self {
        Self(self.in_force(usize::MAX).iter().map(|version| Version { start: 0, ..version.clone() }).collect())
    }

    pub fn are_several(&self) -> bool {
        self.0.len() > 1
    }

    fn in_force(&self, offset: usize) -> &[Version] {
        let begun = &self.0[..self.0.iter().take_while(|version| version.start <= offset).count()];
        &begun[begun.iter().rposition(|version| version.replaces_earlier).unwrap_or(0)..]
    }
}

impl Scope {
    /// `name` is about to be defined as `meaning`. If this frame has it as a macro already, the new one takes over
    /// the old one's definitions.
    pub(in crate::scope) fn keep_earlier_versions(&mut self, name: Node<'_>, meaning: Meaning, is_certain: bool) {
        let binding = self.symbol(name).and_then(|name| self.binding(name)).filter(|it| it.frame == self.frame());
        let (Some(Meaning::Macro(old)), Meaning::Macro(new)) = (binding.map(|it| it.meaning), meaning) else { return };
        let Ok([old, new]) = self.macros.defined.get_disjoint_mut([old as usize, new as usize]) else { return };
        if old.file.is_none() && old.versions.0.len() < MAX_VERSIONS {
            let (start, replaces_earlier) = (name.source_offset(), is_certain);
            let added = new.versions.0.iter().map(|version| Version { start, replaces_earlier, ..version.clone() });
            new.versions = Versions(old.versions.0.iter().cloned().chain(added).collect());
        }
    }
}
