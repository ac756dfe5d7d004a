//! The few kinds of `pretty` document that the printer uses, allocated in the form's arena.

use std::convert::Infallible;

use pretty::{Doc, RefDoc, Render, RenderAnnotated};

use crate::code::Builder;
use crate::text::{advance, find_line_break, push_line_ending};

pub type Document<'a> = RefDoc<'a>;

#[derive(Clone, Copy)]
pub struct Documents<'a> {
    build: Builder<'a>,
    pub nothing: Document<'a>,
    pub space: Document<'a>,
    /// Prints nothing, and keeps the groups around it off one line.
    pub break_parents: Document<'a>,
    newline: Document<'a>,
}

impl<'a> Documents<'a> {
    pub fn new(build: Builder<'a>) -> Self {
        let make = |doc| RefDoc(build.alloc(doc));
        let (nothing, hard_line) = (make(Doc::Nil), make(Doc::Hardline));
        Self {
            build,
            nothing,
            space: make(Doc::BorrowedText(" ")),
            break_parents: make(Doc::FlatAlt(nothing, hard_line)),
            // A line is indented as the document after it is.
            newline: make(Doc::Append(hard_line, nothing)),
        }
    }

    fn make(self, doc: Doc<'a, Document<'a>>) -> Document<'a> {
        RefDoc(self.build.alloc(doc))
    }

    /// Text that is printed as it is, line breaks and all.
    pub fn text(self, text: &'a str) -> Document<'a> {
        if text.bytes().all(|byte| (b' '..0x80).contains(&byte)) {
            return self.plain(text);
        }
        match find_line_break(text) {
            None => self.sized(advance(0, text), text),
            Some(end) => self.append(self.sized(advance(0, &text[..end]), text), self.break_parents),
        }
    }

    /// Printable ASCII.
    pub fn plain(self, text: &'a str) -> Document<'a> {
        self.make(Doc::BorrowedText(text))
    }

    /// Text that counts as `width` columns.
    pub fn sized(self, width: usize, text: &'a str) -> Document<'a> {
        self.make(Doc::RenderLen(width, self.make(Doc::BorrowedText(text))))
    }

    pub fn append(self, first: Document<'a>, second: Document<'a>) -> Document<'a> {
        self.make(Doc::Append(first, second))
    }

    /// Nested to the right, which `pretty` walks without a stack.
    pub fn concat(self, parts: &[Document<'a>]) -> Document<'a> {
        parts.iter().rev().copied().reduce(|rest, part| self.append(part, rest)).unwrap_or(self.nothing)
    }

    pub fn group(self, content: Document<'a>) -> Document<'a> {
        self.make(Doc::Group(content))
    }

    pub fn hard_line(self, column: usize) -> Document<'a> {
        self.make(Doc::Nest(column as isize, self.newline))
    }

    /// A space if the group around it fits on a line, and otherwise a new line.
    pub fn line(self, column: usize) -> Document<'a> {
        self.make(Doc::FlatAlt(self.hard_line(column), self.space))
    }
}

pub fn render(document: Document<'_>, width: usize, ending: &'static str, out: &mut String) {
    let Ok(()) = document.render_raw(width, &mut Sink { out, ending });
}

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
