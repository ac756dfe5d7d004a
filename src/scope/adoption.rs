//! Carries what a name means out of one file's scope, and into another's.

use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::import_sets::ImportSet;
use super::interface::{Entry, Exports, Interface};
use super::macros::Version;
use super::structures::{FieldName, Part, StoredExpr, Structure};
use super::{Assigned, Binding, Flaw, Meaning, Origin, Role, Scope, Target, name};
use crate::syntax::Symbol;

/// Each is a copy of the scope, so further ones see only the top level of the file that includes them.
const MAX_INCLUDE_SITES: usize = 256;

/// How another file's names reach this one.
#[derive(Clone, Copy)]
pub struct Route<'r> {
    pub origin: Origin,
    /// The imports that names must pass through. Without them, every name stays as it is.
    pub sets: Option<&'r [ImportSet]>,
}

impl Scope {
    /// Ends the learning of a file or library, whose frame is the current one.
    pub fn into_interface(self, exports: Exports, is_module: bool) -> Arc<Interface> {
        let entries: Vec<Entry> = self.symbols.all().map(|name| self.entry(name)).collect();
        let rules = |index| {
            let versions = self.macros.in_force(index as u32, usize::MAX).iter();
            versions.map(|version| (version.rules.clone(), version.file.clone())).collect()
        };
        let own: Vec<Symbol> = self.symbols.all().filter(|name| entries[name.index()].is_own).collect();
        Arc::new(Interface {
            assigned: own.iter().copied().filter(|name| entries[name.index()].is_assigned).collect(),
            own,
            entries,
            macros: (0..self.macros.count()).map(rules).collect(),
            exports,
            is_module,
            exposed: self.mentions.exposed().to_vec(),
            environment: self.bindings.environment,
            reach: self.macros.reach,
            include_sites: self.neighbours.include_sites.unwrap_or_default(),
            imported: self.neighbours.imported,
            text: OnceLock::new(),
            structures: self.structures,
            symbols: self.symbols,
        })
    }

    /// Makes [`Self::note_include`] keep what it sees.
    pub fn keep_include_sites(&mut self) {
        self.neighbours.include_sites = Some(HashMap::new());
    }

    /// Notes the local bindings around the name of an included file, as in `(lambda (memv) (include "a.scm"))`.
    pub fn note_include(&mut self, offset: usize) {
        if self.frame() > self.bindings.environment.top()
            && self.neighbours.surroundings.loaded.contains_key(&offset)
            && let Some(mut sites) = self.neighbours.include_sites.take_if(|sites| sites.len() < MAX_INCLUDE_SITES)
        {
            sites.insert(offset, self.clone().into_interface(Exports::default(), false));
            self.neighbours.include_sites = Some(sites);
        }
    }

    fn entry(&self, name: Symbol) -> Entry {
        let binding = self.binding(name).or_else(|| Some(self.candidates(name).next()?.1));
        let is_assigned = self.assigned(name, u32::MAX) == Assigned::Surely;
        let meaning = match self.meaning(name) {
            _ if self.implements(name) => Meaning::Standard(name),
            Meaning::Free | Meaning::Standard(_) if self.shadowing_binding(name, None).is_some() => Meaning::Perhaps,
            Meaning::Matcher(index) if self.is_hidden(self.structure(index)) => Meaning::Variable,
            Meaning::Record(index) if self.is_hidden(self.structure(index)) => {
                Meaning::UnusableRecord(Flaw::OutOfReach)
            }
            Meaning::Matcher(index) if is_assigned || !self.can_inline(self.structure(index)) => Meaning::Variable,
            Meaning::Record(index) if self.is_redefined(self.structure(index)) => {
                Meaning::UnusableRecord(Flaw::Redefined)
            }
            meaning => meaning,
        };
        let is_defined = binding
            .is_some_and(|binding| matches!(binding.origin, Origin::Definition | Origin::Binder) && !binding.is_loaded);
        // What another file assigns is not this one's to pass on: that file may itself be the one that asks.
        let is_assigned_elsewhere = self.assignments.globals.get(&self.symbols.folded(name)) == Some(&None);
        Entry {
            meaning,
            value: binding.map(|binding| binding.value).unwrap_or_default(),
            offset: binding.map(|binding| binding.offset),
            is_own: (is_defined || is_assigned && !is_assigned_elsewhere) && self.macros.original(name).is_none(),
            is_assigned,
            standard: if let Target::Standard(known) = self.target(name, u32::MAX) { Some(known) } else { None },
        }
    }

    /// Whether a local variable hides a name that the structure needs.
    fn is_hidden(&self, structure: &Structure) -> bool {
        let is_local =
            |binding: &Binding| self.is_local(binding) && binding.frame > self.bindings.environment.module.unwrap_or(0);
        structure.names().any(|name| self.shadowing_binding(name, Some(structure.predicate.home)).is_some_and(is_local))
    }

    /// Whether `name` is this file's implementation of what decase itself supplies or understands.
    fn implements(&self, name: Symbol) -> bool {
        let is_macro = |name| matches!(self.meaning(name), Meaning::Syntax | Meaning::Macro(_));
        match self.role(name) {
            // The SRFI 9 that a small host loads makes the usual records.
            Role::DefineRecordType => is_macro(name),
            // The file is Pattern Case.
            role => (role == Role::Builtin || role.is_pattern_form()) && is_macro(name::DEFINE_MATCHER),
        }
    }

    /// What the other file's `name` means here.
    pub(super) fn adopt(&mut self, other: &Arc<Interface>, name: Symbol, route: Route<'_>) -> Meaning {
        match other.entries[name.index()].meaning {
            // The other file has it from a library that decase has not seen.
            Meaning::Unimported(known) => self.foreign_meaning(known),
            meaning @ (Meaning::Syntax | Meaning::Macro(_)) => {
                for &exposed in &other.exposed {
                    let exposed = self.symbols.intern(other.symbols.name(exposed));
                    self.mentions.expose(exposed);
                }
                self.adopt_syntax(other, meaning)
            }
            Meaning::Matcher(index) => match self.adopt_structure(other, index, route) {
                Some(copy) if !copy.parts.iter().any(|part| matches!(part, Part::Private)) => {
                    Meaning::Matcher(self.add_structure(copy))
                }
                _ => Meaning::Variable,
            },
            Meaning::Record(index) => match self.adopt_structure(other, index, route) {
                Some(copy) => Meaning::Record(self.add_structure(copy)),
                None => Meaning::UnusableRecord(Flaw::OutOfReach),
            },
            meaning => meaning,
        }
    }

    fn adopt_syntax(&mut self, other: &Arc<Interface>, meaning: Meaning) -> Meaning {
        let Meaning::Macro(index) = meaning else { return meaning };
        let (home, rules) = (self.frame(), other.macros[index as usize].iter().cloned());
        self.macros.add(rules.map(|(rules, file)| Version::new(rules, home, file.or(Some(other.clone())))).collect())
    }

    /// What a name in a template of the other file means, unless that is for this file to say.
    pub(super) fn adopt_template_name(&mut self, other: &Arc<Interface>, name: &str) -> Option<Meaning> {
        let (_, entry) = other.entry(name)?;
        match entry.meaning {
            Meaning::Perhaps => None,
            _ if entry.offset.is_none() && !other.is_module => None,
            Meaning::Matcher(_) | Meaning::Record(_) | Meaning::UnusableRecord(_) => Some(Meaning::Variable),
            meaning => Some(self.adopt_syntax(other, meaning)),
        }
    }

    /// A copy, if its predicate can be reached. An accessor that cannot makes its part private.
    fn adopt_structure(&mut self, other: &Interface, index: u32, route: Route<'_>) -> Option<Structure> {
        let structure = &other.structures[index as usize];
        let predicate = self.adopt_expression(other, &structure.predicate, route)?;
        let part = |part: &Part| match part {
            Part::Accessor(accessor) => {
                self.adopt_expression(other, accessor, route).map_or(Part::Private, Part::Accessor)
            }
            _ => part.clone(),
        };
        let parts = structure.parts.iter().map(part).collect();
        let field = |field: &FieldName| FieldName {
            name: field.name.map(|name| self.symbols.intern(other.symbols.name(name))),
            modifier: field.modifier.as_ref().and_then(|modifier| self.adopt_expression(other, modifier, route)),
        };
        Some(Structure {
            predicate,
            parts,
            fields: structure.fields.iter().map(field).collect(),
            children: structure.children,
        })
    }

    fn adopt_expression(
        &mut self,
        other: &Interface,
        stored: &StoredExpr,
        route: Route<'_>,
    ) -> Option<Arc<StoredExpr>> {
        let theirs = |name| other.symbols.name(name);
        let local_name = |name: Symbol| match route.sets {
            Some(sets) if other.entries[name.index()].standard != Some(name) => {
                let outer_names = other.exports.outer_names.get(&name)?;
                outer_names.iter().find_map(|outer| sets.iter().find_map(|set| set.local_name(outer)))
            }
            _ => Some(theirs(name).into()),
        };
        let origin = if stored.origin == Origin::Import { Origin::Import } else { route.origin };
        if let (&[name], true) = (&stored.names[..], stored.datum.is_atom()) {
            let local = self.symbols.intern(&local_name(name)?);
            return self.stored_name(local).map(|stored| Arc::new(StoredExpr { origin, ..stored }));
        }
        // To rename inside an expression, one would have to know what it binds and quotes.
        if stored.names.iter().any(|&name| local_name(name).is_none_or(|local| local != theirs(name))) {
            return None;
        }
        Some(Arc::new(StoredExpr {
            datum: stored.datum.clone(),
            names: stored.names.iter().map(|&name| self.symbols.intern(theirs(name))).collect(),
            home: self.frame(),
            identity: self.symbols.intern(theirs(stored.identity)),
            origin,
        }))
    }
}
