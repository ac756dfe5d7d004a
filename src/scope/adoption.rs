//! Carries a macro, a matcher or a record from another file's scope into this one.

use std::sync::Arc;

use super::import_sets::ImportSet;
use super::interface::Interface;
use super::macros::Macro;
use super::structures::{FieldName, Flaw, Part, StoredExpr, Structure};
use super::{Meaning, Origin, Scope, Target};
use crate::syntax::Symbol;

/// What lies between the other scope and this one.
#[derive(Clone, Copy)]
pub struct Border<'b> {
    pub origin: Origin,
    /// The imports that names must pass through. Without them, every name stays as it is.
    pub sets: Option<&'b [ImportSet]>,
}

impl Scope {
    /// What the other file's `name` means here.
    pub(super) fn adopt(&mut self, other: &Arc<Interface>, name: Symbol, border: Border<'_>) -> Meaning {
        let scope = &other.scope;
        match scope.meaning(name) {
            _ if other.implements(name) => Meaning::Standard(name),
            Meaning::Free | Meaning::Standard(_) if scope.hider(name, None).is_some() => Meaning::Perhaps,
            // The other file has it from a library that decase has not seen.
            Meaning::Unimported(known) => self.foreign_meaning(known),
            meaning @ (Meaning::Syntax | Meaning::Macro(_)) => {
                for &exposed in &other.exposed {
                    let exposed = self.symbols.intern(scope.symbols.name(exposed));
                    self.expose(exposed);
                }
                self.adopt_syntax(other, meaning)
            }
            Meaning::Matcher(index) => {
                let matcher = scope.structure(index);
                let is_sound = !scope.may_be_assigned(name) && scope.can_inline(matcher);
                let adopted = is_sound.then(|| self.adopt_structure(other, matcher, border)).flatten();
                let is_whole = |matcher: &Structure| !matcher.parts.iter().any(|part| matches!(part, Part::Private));
                adopted.filter(is_whole).map_or(Meaning::Variable, |copy| Meaning::Matcher(self.add_structure(copy)))
            }
            Meaning::Record(index) if scope.is_redefined(scope.structure(index)) => {
                Meaning::UnusableRecord(Flaw::Redefined)
            }
            Meaning::Record(index) => match self.adopt_structure(other, scope.structure(index), border) {
                Some(copy) => Meaning::Record(self.add_structure(copy)),
                None => Meaning::UnusableRecord(Flaw::OutOfReach),
            },
            meaning => meaning,
        }
    }

    fn adopt_syntax(&mut self, other: &Arc<Interface>, meaning: Meaning) -> Meaning {
        let Meaning::Macro(index) = meaning else { return meaning };
        let theirs = &other.scope.macros;
        let Macro { versions, file, .. } = theirs.defined[index as usize].clone();
        // Its helpers may be the ones that do.
        self.macros.may_build_case |= theirs.may_build_case;
        self.macros.may_assign |= theirs.may_assign;
        self.add_macro(Macro {
            versions: versions.at_end(),
            home: self.frame(),
            file: file.or_else(|| Some(other.clone())),
        })
    }

    /// What a name in a template of the other file means, unless that is for this file to say.
    pub(super) fn adopt_template_name(&mut self, other: &Arc<Interface>, name: &str) -> Option<Meaning> {
        let name = other.scope.symbols.get(name)?;
        if other.scope.binding(name).is_none() && !other.is_module() {
            return None;
        }
        Some(match other.scope.meaning(name) {
            _ if other.implements(name) => Meaning::Standard(name),
            Meaning::Matcher(_) | Meaning::Record(_) | Meaning::UnusableRecord(_) => Meaning::Variable,
            meaning => self.adopt_syntax(other, meaning),
        })
    }

    /// A copy, if its predicate can be reached. An accessor that cannot makes its part private.
    fn adopt_structure(&mut self, other: &Interface, structure: &Structure, border: Border<'_>) -> Option<Structure> {
        let predicate = self.adopt_expression(other, &structure.predicate, border)?;
        let part = |part: &Part| match part {
            Part::Accessor(accessor) => {
                self.adopt_expression(other, accessor, border).map_or(Part::Private, Part::Accessor)
            }
            _ => part.clone(),
        };
        let parts = structure.parts.iter().map(part).collect();
        let field = |field: &FieldName| FieldName {
            name: field.name.map(|name| self.symbols.intern(other.scope.symbols.name(name))),
            modifier: field.modifier.as_ref().and_then(|modifier| self.adopt_expression(other, modifier, border)),
        };
        Some(Structure { predicate, parts, fields: structure.fields.iter().map(field).collect() })
    }

    fn adopt_expression(
        &mut self,
        other: &Interface,
        stored: &StoredExpr,
        border: Border<'_>,
    ) -> Option<Arc<StoredExpr>> {
        let theirs = |name| other.scope.symbols.name(name);
        let local_name = |name: Symbol| match (border.sets, &other.exports) {
            (Some(sets), Some(exports)) if other.scope.target(name, stored.home) != Target::Standard(name) => {
                let outer_names = exports.outer_names.get(&name)?;
                outer_names.iter().find_map(|outer| sets.iter().find_map(|set| set.local_name(outer)))
            }
            _ => Some(theirs(name).into()),
        };
        let origin = if stored.origin == Origin::Import { Origin::Import } else { border.origin };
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
