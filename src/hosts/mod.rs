//! What each host has, and the definitions that can make up for what it lacks. All of it is data:
//!
//! - `hosts.tsv` says how to start each host.
//! - `features/*.scm` is the catalogue. It says how to probe each feature, and the ways to supply it.
//! - `table.tsv` and `names.tsv` hold what the probes found. `tests/hosts/probes.rs` writes them.

mod catalogue;
mod definition;
pub mod probes;
mod supply;
mod table;
mod target;

pub use catalogue::{CATALOGUE, Call, Feature};
pub use definition::PREFIX;
pub use supply::{Prelude, Program, Resolution, Supplier};
pub use table::{host_started_by, target_names};
pub use target::{HostName, Target};
