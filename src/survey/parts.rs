//! Cuts a large text into parts, and reads them ahead on several threads.
//!
//! A cut is only a guess at where a top-level form ends. What was read from it counts only if the
//! reading from the start of the text arrives at the same place, in the same state.

use std::ops::Range;

use memchr::memchr2_iter;

use super::signs::Signs;
use crate::options::Options;
use crate::read::{Bookmark, Kind, Node, Reader, Span};
use crate::scope::defined_name;

/// Small enough to keep the threads equally busy, and the work in their caches.
const PART_BYTES: usize = 16 << 10;

/// Less than this is done before a thread has started.
const MIN_BYTES_PER_THREAD: usize = 48 << 10;

/// Each thread copies the scope, which can be as large as the text.
const MAX_COPIED_BYTES: usize = 256 << 20;
const MAX_THREADS: usize = 8;

pub fn threads_for(text: &str, options: &Options) -> usize {
    let useful = (text.len() / MIN_BYTES_PER_THREAD).min(MAX_COPIED_BYTES / text.len().max(1));
    options.threads.min(useful).clamp(1, MAX_THREADS)
}

/// The parts of `text`. Each but the first starts with a `(` or `;` at the start of a line, and
/// has only blanks between it and a `)`.
pub fn cut(text: &str) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    let next_cut = |from: usize| {
        let starts = memchr2_iter(b'\n', b'\r', bytes.get(from..)?).map(|at| from + at + 1);
        starts
            .filter(|&at| matches!(bytes.get(at), Some(b'(' | b';')))
            .find(|&at| text[..form_end(text, at)].ends_with(')'))
    };
    let part = |start: usize| start..next_cut(start + PART_BYTES).unwrap_or(text.len());
    std::iter::successors(Some(part(0)), |last| (last.end < text.len()).then(|| part(last.end))).collect()
}

/// Where the last form before a cut ends, if the guess is right.
pub fn form_end(text: &str, cut: usize) -> usize {
    text[..cut].trim_ascii_end().len()
}

/// What was read of a part.
pub struct Preview {
    pub start: Bookmark,
    pub end: Bookmark,
    pub forms: Vec<Glimpse>,
}

pub struct Glimpse {
    pub bookmark: Bookmark,
    pub signs: Signs,
    /// The name, if the form is a plain `define` that needs no second look.
    pub defined: Option<Span>,
}

/// Reads a part, unless it has an error or might read differently with the rest of the text.
pub fn preview(text: &str, part: Range<usize>, folding: bool, takes_every_case: bool) -> Option<Preview> {
    let start = Bookmark::new(form_end(text, part.start), folding);
    let (mut reader, mut preview) =
        (Reader::new(&text[..part.end], folding), Preview { start, end: start, forms: Vec::new() });
    reader.seek(start);
    while let Some(form) = reader.next_form() {
        if !form.is_atom() {
            let signs = Signs::of(form, takes_every_case);
            let defined = plainly_defined(form).filter(|_| !signs.assignment);
            preview.forms.push(Glimpse { bookmark: preview.end, signs, defined });
        }
        preview.end = reader.bookmark();
    }
    (reader.problems.is_empty() && !reader.has_missed_terminator()).then_some(preview)
}

fn plainly_defined(form: Node<'_>) -> Option<Span> {
    let mut items = form.items();
    items.next().filter(|head| head.text() == "define")?;
    let name = defined_name(items.next()?);
    (name.kind() == Kind::Symbol && !name.is_folded()).then(|| name.span())
}
