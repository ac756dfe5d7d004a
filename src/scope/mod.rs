//! The resolver: what each name means at the point that the walk has reached.
//!
//! A [`Binding`] is a value, and a name resolves to one of them or to nothing known. Where several
//! definitions are candidates, `candidates.rs` gives the binding a meaning that is right for them all.
//! Each question about a name has one function:
//!
//! | question | function |
//! | --- | --- |
//! | What does the user's name mean? | [`Scope::meaning`], which gives the benefit of the doubt |
//! | Is this the standard `car`, for generated code to rely on? | [`Scope::target`], which gives none |
//! | Is it assigned? | [`Scope::assigned`] |
//! | Can evaluating this have an effect? | [`Scope::is_pure`] |

// The data, each type with its own methods.
mod assignments;
mod bindings;
mod dialects;
mod import_sets;
mod interface;
mod macros;
mod match_libraries;
mod meaning;
mod mentions;
mod records;
mod structures;
mod table;

// `Scope`, which holds them, and the questions that it answers.
mod availability;
mod expressions;
mod lookup;
mod purity;
mod state;
mod templates;

// How bindings come about.
mod adoption;
mod candidates;
mod definitions;
mod exports;
mod imports;
mod matchers;
mod neighbours;
mod programs;
mod shapes;
mod snapshot;

pub use assignments::Assigned;
pub use dialects::{INCLUSIONS, Inclusion, ModuleParts, Search};
pub use import_sets::{Filter, ImportSet, Source};
pub use interface::{Exports, Interface, Sibling, Surroundings};
pub use macros::Step;
pub use match_libraries::{Keywords, MATCH_FORMS, MatchImports, MatchLibrary, OtherMatch};
pub use meaning::{Binding, Flaw, Meaning, Origin, Target, Value};
pub use records::expressions_in_record;
pub use shapes::{PatternPart, match_pattern_parts, visit_formals};
pub use snapshot::Snapshot;
pub use state::Scope;
pub use structures::{Children, Datum, Part, StoredExpr};
pub use table::{Role, accessor, known_forms, known_name, name};
