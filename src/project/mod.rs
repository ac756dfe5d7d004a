//! Files, and the Cargo helper. Nothing here knows what a form is.

pub mod build;
pub mod files;
