//! A stretch of the text, in bytes.

use std::ops::Range;

/// The offsets of a first byte and of the one after the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn at(start: usize, length: usize) -> Self {
        Self { start, end: start + length }
    }

    /// The smallest span that takes in both.
    pub fn join(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}
