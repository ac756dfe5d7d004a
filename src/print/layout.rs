//! Standard Scheme indentation.
//!
//! Whatever precedes an element on its line is an atom, so the column at which it starts when its
//! list is broken is known in advance. `pretty` decides which lists to break.

use super::Edits;
use super::document::{Document, Documents, render};
use super::shapes::{is_glued, must_end_line};
use crate::code::{Builder, List, Sexp, Shape};
use crate::read::{Comment, CommentKind};
use crate::stack::deeper;
use crate::text::{advance, end_column, ends_in_indentation, find_line_break, leading_line_ending};

/// Operands go under a long operator, not after it, when less than this is left of the line.
const ROOM_FOR_OPERANDS: usize = 30;
const LONG_OPERATOR: usize = 7;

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

/// How the elements of one list are arranged.
struct Arrangement {
    /// How many elements after the first stay on its line.
    hanging: usize,
    /// How many more are set in further than the body.
    distinguished: usize,
    column: usize,
    always_break: bool,
    /// Whether each line takes as many elements as fit.
    fills: bool,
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
        let arrangement =
            Arrangement { hanging: 0, distinguished: 0, column: at.column, always_break: true, fills: false };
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
        if must_end_line(opener) {
            self.parts.push(documents.hard_line(inside.column.min(self.last_column)));
        }
        if deeper(|| self.elements(items, &arrangement, inside)) {
            self.parts.push(documents.hard_line(arrangement.column.min(self.last_column)));
        }
        self.parts.push(documents.text(closer));
        let content = documents.concat(&self.parts[start..]);
        self.parts.truncate(start);
        documents.group(content)
    }

    fn arrange(&self, shape: Shape, items: &[Sexp<'a>], inside: Position) -> Arrangement {
        let is_simple = |&item: &Sexp<'a>| {
            self.atom(item).is_some() || matches!(item, Sexp::Marked(&(_, inner)) if self.atom(inner).is_some())
        };
        let fills = matches!(shape, Shape::Data | Shape::Call) && items.len() > 4 && items.iter().all(is_simple);
        let column = Arrangement { hanging: 0, distinguished: 0, column: inside.column, always_break: false, fills };
        let Some(head) = items.first().and_then(|&head| self.atom(head)).filter(|head| find_line_break(head).is_none())
        else {
            return column;
        };
        let operands = advance(inside.column, head) + 1;
        let is_cramped = || {
            head.len() > LONG_OPERATOR
                && operands + ROOM_FOR_OPERANDS > self.width
                && items[1..].iter().any(|&item| !self.fits(item, operands))
        };
        match shape {
            Shape::Column | Shape::Data => column,
            Shape::Call if is_cramped() => column,
            Shape::Call => Arrangement { hanging: 1, column: operands, ..column },
            Shape::Clauses => Arrangement { hanging: 1, column: operands, always_break: items.len() > 2, ..column },
            Shape::Block { leading, always_break } => {
                let is_named = leading == 2 && items.get(1).is_some_and(|&name| self.atom(name).is_some());
                let hanging = usize::from(if is_named { 2 } else { leading.min(1) });
                Arrangement {
                    hanging,
                    distinguished: usize::from(leading) - hanging,
                    column: inside.column + 1,
                    always_break,
                    fills,
                }
            }
        }
    }

    /// Pushes the elements with what separates them. Returns whether the last one must end its line.
    fn elements(&mut self, items: &[Sexp<'a>], arrangement: &Arrangement, inside: Position) -> bool {
        let documents = self.documents;
        let is_flat = arrangement.column >= self.last_column;
        let line = match (is_flat, arrangement.always_break) {
            (true, _) => documents.space,
            (false, true) => documents.hard_line(arrangement.column),
            (false, false) if arrangement.fills => documents.group(documents.line(arrangement.column)),
            (false, false) => documents.line(arrangement.column),
        };
        let (mut column, mut data_seen, mut ends_line) = (inside.column, 0, false);
        let mut previous: Option<&str> = None;
        for (index, &item) in items.iter().enumerate() {
            let (atom, comment) =
                (self.atom(item), if let Sexp::Comment(comment) = item { Some(comment) } else { None });
            if index > 0 {
                let is_set_in = data_seen > 0
                    && data_seen <= arrangement.hanging + arrangement.distinguished
                    && arrangement.column == inside.column + 1;
                let margin = arrangement.column + if is_set_in && data_seen > arrangement.hanging { 2 } else { 0 };
                let stays = match comment {
                    Some(comment) => {
                        self.is_trailing(comment)
                            || previous.is_some() && data_seen == 1 && arrangement.hanging == 1 && !is_set_in
                    }
                    None => previous.is_some() && data_seen <= arrangement.hanging || is_glued(previous, atom),
                };
                let separator = match () {
                    () if stays && !ends_line => documents.space,
                    () if ends_line || comment.is_some_and(|comment| comment.kind == CommentKind::Line) => {
                        documents.hard_line(margin.min(self.last_column))
                    }
                    () if margin > arrangement.column && !is_flat => documents.hard_line(margin),
                    () => line,
                };
                column = if stays && !ends_line { advance(column, previous.unwrap_or("")) + 1 } else { margin };
                self.parts.push(separator);
            }
            let closers = if index + 1 == items.len() { inside.closers } else { 0 };
            let element = self.element(item, Position { column, closers, ..inside });
            self.parts.push(element);
            ends_line =
                comment.is_some_and(|comment| comment.kind == CommentKind::Line) || atom.is_some_and(must_end_line);
            data_seen += usize::from(comment.is_none());
            previous = atom;
        }
        ends_line
    }

    /// Whether the comment stays on the line of what precedes it.
    fn is_trailing(&self, comment: &Comment) -> bool {
        !ends_in_indentation(&self.source[..comment.span.start]) && comment.kind == CommentKind::Line
    }

    fn atom(&self, sexp: Sexp<'a>) -> Option<&'a str> {
        match sexp {
            Sexp::Atom(text) => Some(text),
            Sexp::Source(node) | Sexp::Unedited(node) if node.is_atom() => Some(node.text()),
            _ => None,
        }
    }

    /// Roughly whether `sexp` fits on the line from `column`, whatever its layout in the source.
    fn fits(&self, sexp: Sexp<'a>, column: usize) -> bool {
        self.room_after(sexp, self.width.saturating_sub(column)).is_some()
    }

    fn room_after(&self, sexp: Sexp<'a>, room: usize) -> Option<usize> {
        match sexp {
            Sexp::Atom(text) => room.checked_sub(text.len() + 1),
            Sexp::Source(node) | Sexp::Unedited(node) => node.subtree().try_fold(room, |room, node| {
                room.checked_sub(if node.is_atom() { node.span().range().len() + 1 } else { 2 })
            }),
            Sexp::List(_, items) | Sexp::Splice(items) => {
                items.iter().try_fold(room.checked_sub(2)?, |room, &item| self.room_after(item, room))
            }
            Sexp::Marked(&(_, inner)) | Sexp::From(&(_, inner)) => self.room_after(inner, room),
            Sexp::Comment(_) => Some(room),
        }
    }
}
