//! Spans, lines, limits, stack growth and threads. Nothing here knows Scheme.

pub mod limits;
pub mod parallel;
pub mod roomy;
mod span;
pub mod stack;
pub mod text;

pub use span::Span;
