//! How much decase takes on.
//!
//! The sizes are chosen so that the work on a text which reaches one of them fits in 4 GiB.

/// The size of the largest input that decase reads: 256 MiB.
pub const MAX_INPUT_BYTES: usize = 256 << 20;

/// A little under a power of two, so that the output is refused before its buffer doubles.
pub const MAX_OUTPUT_BYTES: usize = 1_000_000_000;

/// An expansion nests a few times deeper than its source, and must be readable too.
pub const MAX_DEPTH: usize = 10_000;

/// The data and comments of a top-level form: enough for the largest input at two bytes each.
pub const MAX_READ_ITEMS: usize = 135_000_000;

/// The data and comments of a form that is laid out afresh.
pub const MAX_PRINTED_ITEMS: usize = 5_000_000;

/// The clauses of one `case*`, and the data of its patterns.
pub const MAX_PATTERN_ITEMS: usize = 1_200_000;

/// The variables of one `case*`, each counted again for every `...` and `or` around it.
/// This allows 2,000 such levels with a variable at each.
pub const MAX_NAMINGS: usize = 2_100_000;

/// The generated code of one unit, which is all held until the unit is printed.
pub const MAX_ARENA_BYTES: usize = 1_000_000_000;

/// The matchers and records that are remembered. A record counts twice: by type and by constructor.
pub const MAX_STRUCTURES: usize = 2_000_000;
