//! Puts text and line breaks into the output. `pretty` decides which groups stay on one line.
//!
//! What `pretty` decides never depends on text beyond a certain line break. So text goes
//! straight to the output until a group opens, and from there a document is gathered only as far as the
//! next line break that is outside every group.

use super::document::{Document, Documents, render};
use crate::code::{Builder, List};
use crate::support::text::{advance, find_line_break, push_line_ending};

/// No line is indented further than this.
pub const MAX_INDENTATION: usize = 240;

const SPACES: &str = match str::from_utf8(&[b' '; MAX_INDENTATION]) {
    Ok(spaces) => spaces,
    Err(_) => "",
};

/// The output, and what is gathered for `pretty` on its last lines.
pub struct LineWriter<'a, 'o> {
    /// Text that is added here directly must be handed to [`Self::adopt`] or taken off again.
    pub out: &'o mut String,
    pub width: usize,
    ending: &'static str,
    documents: Documents<'a>,
    /// The column at the end of `out`.
    column: usize,
    /// What is gathered for `pretty`.
    parts: List<'a, Document<'a>>,
    open_groups: usize,
}

/// Where an open group starts among the parts.
pub struct Group(usize);

impl<'a, 'o> LineWriter<'a, 'o> {
    pub fn new(out: &'o mut String, column: usize, width: usize, ending: &'static str, build: Builder<'a>) -> Self {
        let (documents, parts) = (Documents(build), List::new_in(build.0));
        Self { out, width, ending, documents, column, parts, open_groups: 0 }
    }

    /// Printable ASCII.
    #[inline(always)]
    pub fn plain(&mut self, text: &'a str) {
        if self.parts.is_empty() {
            self.out.push_str(text);
            self.column += text.len();
        } else {
            self.gather(self.documents.plain(text));
        }
    }

    /// Takes what was added to the output from `start` as if it had been given to [`Self::plain`].
    pub fn adopt(&mut self, start: usize) {
        if self.parts.is_empty() {
            self.column += self.out.len() - start;
        } else {
            self.gather(self.documents.plain(self.documents.0.0.alloc_str(&self.out[start..])));
            self.out.truncate(start);
        }
    }

    /// Text that is printed as it is, line breaks and all.
    pub fn text(&mut self, text: &'a str) {
        if is_plain(text) {
            return self.plain(text);
        }
        let first_line = &text[..find_line_break(text).unwrap_or(text.len())];
        self.sized(advance(0, first_line), text);
        if first_line.len() < text.len() && self.open_groups > 0 {
            self.gather(self.documents.break_parents());
        }
    }

    /// Text that counts as `width` columns.
    pub fn sized(&mut self, width: usize, text: &'a str) {
        if self.parts.is_empty() {
            self.out.push_str(text);
            self.column += width;
        } else {
            self.gather(self.documents.sized(width, text));
        }
    }

    pub fn hard_line(&mut self, column: usize) {
        if self.open_groups > 0 {
            return self.gather(self.documents.hard_line(column));
        }
        self.flush();
        push_line_ending(self.out, self.ending);
        self.out.push_str(&SPACES[..column.min(SPACES.len())]);
        self.column = column;
    }

    /// A space if the innermost open group fits on a line, and otherwise a new line.
    pub fn line(&mut self, column: usize) {
        self.gather(self.documents.line(column));
    }

    /// Whether it is certain that this many more columns do not fit on the line.
    pub fn would_overflow(&self, columns: usize) -> bool {
        self.parts.is_empty() && self.column + columns > self.width
    }

    pub fn open_group(&mut self) -> Group {
        if self.parts.is_empty() {
            self.parts.reserve(32);
            self.gather(self.documents.sized(self.column, ""));
        }
        self.open_groups += 1;
        Group(self.parts.len())
    }

    pub fn close_group(&mut self, Group(start): Group) {
        let group = self.documents.group(&self.parts[start..]);
        self.parts.truncate(start);
        self.gather(group);
        self.open_groups -= 1;
    }

    fn gather(&mut self, document: Document<'a>) {
        self.parts.push(document);
    }

    /// Writes what is gathered. No group may be open, and a line break or nothing must follow.
    #[inline]
    pub fn flush(&mut self) {
        if !self.parts.is_empty() {
            render(self.documents.concat(&self.parts), self.width, self.ending, self.out);
            self.parts.clear();
        }
    }
}

/// Whether each byte of `text` takes one column.
pub fn is_plain(text: &str) -> bool {
    let is_plain = |byte: u8| (b' '..0x80).contains(&byte);
    // Whole chunks are checked all at once, so the last one overlaps the others.
    let is_plain_chunk = |chunk: &[u8; 16]| chunk.iter().fold(true, |all, &byte| all & is_plain(byte));
    match text.as_bytes().last_chunk() {
        Some(last) => is_plain_chunk(last) && text.as_bytes().as_chunks().0.iter().all(is_plain_chunk),
        None => text.bytes().all(is_plain),
    }
}
