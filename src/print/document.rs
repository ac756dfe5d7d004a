//! The few kinds of `pretty` document that the printer uses, allocated in the form's arena.

use std::convert::Infallible;

use pretty::{Doc, RefDoc, Render, RenderAnnotated};

use crate::code::Builder;
use crate::support::text::push_line_ending;

/// A layout with choices left open, for `pretty` to make.
pub type Document<'a> = RefDoc<'a>;

/// Allocates documents.
#[derive(Clone, Copy)]
pub struct Documents<'a>(pub Builder<'a>);

impl<'a> Documents<'a> {
    fn make(self, doc: Doc<'a, Document<'a>>) -> Document<'a> {
        RefDoc(self.0.alloc(doc))
    }

    /// Printable ASCII.
    pub fn plain(self, text: &'a str) -> Document<'a> {
        self.make(Doc::BorrowedText(text))
    }

    /// Text that counts as `width` columns.
    pub fn sized(self, width: usize, text: &'a str) -> Document<'a> {
        self.make(Doc::RenderLen(width, self.plain(text)))
    }

    /// Prints nothing, and keeps the groups around it off one line.
    pub fn break_parents(self) -> Document<'a> {
        self.make(Doc::FlatAlt(self.make(Doc::Nil), self.make(Doc::Hardline)))
    }

    /// Nested to the right, which `pretty` walks without a stack.
    pub fn concat(self, parts: &[Document<'a>]) -> Document<'a> {
        let whole = parts.iter().rev().copied().reduce(|rest, part| self.make(Doc::Append(part, rest)));
        whole.unwrap_or_else(|| self.make(Doc::Nil))
    }

    pub fn group(self, parts: &[Document<'a>]) -> Document<'a> {
        self.make(Doc::Group(self.concat(parts)))
    }

    pub fn hard_line(self, column: usize) -> Document<'a> {
        // A line is indented as the document after it is.
        let newline = self.concat(&[self.make(Doc::Hardline), self.make(Doc::Nil)]);
        self.make(Doc::Nest(column as isize, newline))
    }

    /// A space if the group around it fits on a line, and otherwise a new line.
    pub fn line(self, column: usize) -> Document<'a> {
        self.make(Doc::FlatAlt(self.hard_line(column), self.plain(" ")))
    }
}

pub fn render(document: Document<'_>, width: usize, ending: &'static str, out: &mut String) {
    let Ok(()) = document.render_raw(width, &mut Sink { out, ending });
}

/// Takes what `pretty` renders, and gives its lines the file's ending.
struct Sink<'o> {
    out: &'o mut String,
    ending: &'static str,
}

impl Render for Sink<'_> {
    type Error = Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Infallible> {
        self.write_str_all(text).map(|()| text.len())
    }

    fn write_str_all(&mut self, text: &str) -> Result<(), Infallible> {
        if text == "\n" {
            push_line_ending(self.out, self.ending)
        } else {
            self.out.push_str(text)
        }
        Ok(())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("no document of the printer's can fail")
    }
}

impl RenderAnnotated<'_, ()> for Sink<'_> {
    fn push_annotation(&mut self, (): &()) -> Result<(), Infallible> {
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
