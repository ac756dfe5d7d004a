//! Rewrites Scheme's `case` with `=>`, and `case*` pattern matching, into plain R5RS.
//!
//! Every byte outside a rewritten form stays as it is, and no comment inside one is lost.
//!
//! - [`expand`] takes source text, under [`Options`].
//! - [`expand_value`] takes and gives a [`lexpr::Value`].
//! - [`build::expand_dir`] expands a directory from a `build.rs`.
//!
//! ```
//! let expansion = decase::expand("(case* x ((pair a _) a))", &decase::Options::new())?;
//! assert_eq!(expansion.as_str(), Some("(cond ((pair? x) (car x)))"));
//! # Ok::<(), decase::Error>(())
//! ```

#![warn(missing_docs)]

pub mod build;
mod case;
mod code;
mod diagnostic;
mod encoding;
mod expand;
pub mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod limits;
mod options;
mod parallel;
mod pattern;
mod print;
mod read;
mod rewrite;
mod scope;
mod stack;
mod survey;
mod text;
mod value;
mod walk;

pub use diagnostic::{Code, Diagnostic, Error, Location, Severity};
pub use expand::{Expansion, expand};
/// The version of `lexpr` whose values [`expand_value`] takes.
pub use lexpr;
pub use limits::MAX_INPUT_BYTES;
pub use options::{Compare, Layout, Options, Style};
pub use value::{expand_value, expand_values};

/// Portable definitions of the built-in matchers and `id-project`, for code that calls them directly.
pub const PRELUDE: &str = include_str!("prelude.scm");
