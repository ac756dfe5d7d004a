//! Standard Scheme indentation.
//!
//! Whatever precedes an element on its line is an atom, so the column at which it starts when its
//! list is broken is known in advance. `pretty` decides which lists to break.

use super::Edits;
use super::arrangement::Arrangement;
use super::document::{Document, Documents, render};
use super::shapes::is_glued;
use crate::code::{Builder, List, Sexp, Shape};
use crate::read::CommentKind;
use crate::stack::deeper;
use crate::text::{advance, end_column, ends_in_indentation, leading_line_ending};

/// Where an element starts, and how many closers follow it.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub column: usize,
    pub closers: usize,
    pub in_data: bool,
}

pub(super) struct Page<'a> {
    pub source: &'a str,
    pub width: usize,
    pub edits: Edits<'a>,
    pub build: Builder<'a>,
    pub documents: Documents<'a>,
    /// Past this column nothing is indented, so that output stays linear in the input.
    pub last_column: usize,
    /// Whether the layout of the source counts for nothing.
    pub is_canonical: bool,
    parts: List<'a, Document<'a>>,
    /// Scratch space.
    pub line: String,
}

impl<'a> Page<'a> {
    pub fn new(source: &'a str, width: usize, edits: Edits<'a>, build: Builder<'a>) -> Self {
        let (documents, last_column) = (Documents::new(build), width.clamp(80, 200) + 40);
        Self {
            source,
            width,
            edits,
            build,
            documents,
            last_column,
            is_canonical: false,
            parts: List::with_capacity_in(64, build.0),
            line: String::with_capacity(128),
        }
    }

    /// Appends `sexp` to `out`. The text `rest` will follow it.
    pub fn print(mut self, sexp: Sexp<'a>, rest: &str, ending: &'static str, out: &mut String) {
        let documents = self.documents;
        let closers = rest.bytes().take(self.width / 4).take_while(|byte| b")]".contains(byte)).count();
        let at = Position { column: end_column(out, self.last_column), closers, in_data: false };
        // A form that starts near the margin cannot fit, and squeezing it would only make it unreadable.
        if at.column > self.width / 4 * 3 {
            self.width = at.column + self.width / 2;
        }
        let items = self.items(&[sexp]);
        let arrangement = Arrangement::tall(at.column);
        self.parts.push(documents.sized(at.column, ""));
        let ends_line = self.elements(items, &arrangement, at);
        if ends_line && !rest.is_empty() && leading_line_ending(rest).is_none() {
            self.parts.push(documents.hard_line(at.column));
        }
        self.parts.push(documents.sized(closers, ""));
        render(documents.concat(&self.parts), self.width, ending, out);
    }

    pub fn element(&mut self, sexp: Sexp<'a>, at: Position) -> Document<'a> {
        match sexp {
            Sexp::Atom(text) => self.documents.text(text),
            Sexp::Source(node) | Sexp::Unedited(node) => self.source(node, at),
            Sexp::List(..) | Sexp::Marked(_) if let Some(line) = self.as_one_line(sexp, at) => {
                self.documents.plain(line)
            }
            Sexp::List(shape, elements) => {
                let items = self.items(elements);
                self.list(("(", ")"), shape, items, at)
            }
            Sexp::Marked(&(mark, inner)) => self.marked(mark, &[inner], at),
            Sexp::From(_) | Sexp::Splice(_) => self.marked("", &[sexp], at),
            Sexp::Comment(comment) => {
                let text = &self.source[comment.span.range()];
                // A comment at the end of a line is no reason to break what comes before it.
                if comment.kind == CommentKind::Line {
                    self.documents.sized(0, text)
                } else {
                    self.documents.text(text)
                }
            }
        }
    }

    /// A mark and its datum, which comments may surround.
    pub fn marked(&mut self, mark: &'a str, elements: &[Sexp<'a>], at: Position) -> Document<'a> {
        let items = self.items(elements);
        let would_splice = mark.ends_with(',')
            && items.first().and_then(|&item| self.atom(item)).is_some_and(|text| text.starts_with('@'));
        let mark = if would_splice { self.build.0.alloc_str(&format!("{mark} ")) } else { mark };
        self.list(
            (mark, ""),
            Shape::Column,
            items,
            Position { in_data: mark == "'" || at.in_data && !mark.contains(','), ..at },
        )
    }

    pub fn list(
        &mut self,
        (opener, closer): (&'a str, &'a str),
        shape: Shape,
        items: &[Sexp<'a>],
        at: Position,
    ) -> Document<'a> {
        let (documents, start) = (self.documents, self.parts.len());
        let in_data = at.in_data || shape == Shape::Data;
        let inside = Position { column: at.column + opener.len(), closers: at.closers + closer.len(), in_data };
        let arrangement = self.arrange(if in_data { Shape::Data } else { shape }, items, inside);
        self.parts.push(documents.text(opener));
        if deeper(|| self.elements(items, &arrangement, inside)) {
            self.parts.push(documents.hard_line(arrangement.column.min(self.last_column)));
        }
        self.parts.push(documents.text(closer));
        let content = documents.concat(&self.parts[start..]);
        self.parts.truncate(start);
        documents.group(content)
    }

    /// Pushes the elements with what separates them. Returns whether the last one must end its line.
    fn elements(&mut self, items: &[Sexp<'a>], arrangement: &Arrangement, inside: Position) -> bool {
        let documents = self.documents;
        let line = match arrangement {
            _ if arrangement.column >= self.last_column => documents.space,
            Arrangement { always_break: true, .. } => documents.hard_line(arrangement.column),
            Arrangement { fills: true, .. } => documents.group(documents.line(arrangement.column)),
            _ => documents.line(arrangement.column),
        };
        let (mut column, mut position, mut ends_line) = (inside.column, 0, false);
        let mut previous: Option<&str> = None;
        for (index, &item) in items.iter().enumerate() {
            let (atom, comment) =
                (self.atom(item), if let Sexp::Comment(comment) = item { Some(comment) } else { None });
            let is_line_comment = comment.is_some_and(|comment| comment.kind == CommentKind::Line);
            if index > 0 {
                let hangs = previous.is_some() && arrangement.hangs(position);
                let stays = match comment {
                    None => hangs || is_glued(previous, atom),
                    Some(comment) => {
                        hangs && !arrangement.is_block
                            || is_line_comment && !ends_in_indentation(&self.source[..comment.span.start])
                    }
                };
                if stays && !ends_line {
                    column = advance(column, previous.unwrap_or("")) + 1;
                    self.parts.push(documents.space);
                } else {
                    column = arrangement.margin(position);
                    let must_break =
                        ends_line || is_line_comment || column > arrangement.column && column < self.last_column;
                    self.parts.push(if must_break { documents.hard_line(column.min(self.last_column)) } else { line });
                }
            }
            let closers = if index + 1 == items.len() { inside.closers } else { 0 };
            let element = self.element(item, Position { column, closers, ..inside });
            self.parts.push(element);
            ends_line = is_line_comment;
            position += usize::from(comment.is_none());
            previous = atom;
        }
        ends_line
    }

    pub fn atom(&self, sexp: Sexp<'a>) -> Option<&'a str> {
        match sexp {
            Sexp::Atom(text) => Some(text),
            Sexp::Source(node) | Sexp::Unedited(node) if node.is_atom() => Some(node.text()),
            _ => None,
        }
    }
}
