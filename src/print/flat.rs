//! A short cut: a list that is sure to stay on one line becomes a single piece of text.
//!
//! Most generated lists are such, and a document for each of their atoms would take three times as
//! long to build and render.

use super::layout::{Page, Position};
use super::shapes::must_end_line;
use crate::code::{Sexp, Shape};

/// This also bounds the recursion.
const MAX_LENGTH: usize = 100;

impl<'a> Page<'a> {
    pub(super) fn as_one_line(&mut self, sexp: Sexp<'a>, at: Position) -> Option<&'a str> {
        let room = self.width.checked_sub(at.column + at.closers)?;
        let mut line = std::mem::take(&mut self.line);
        line.clear();
        let is_plain = |line: &str| line.bytes().fold(true, |is_plain, byte| is_plain & (b' '..0x80).contains(&byte));
        let text = (self.write_flat(&sexp, room, &mut line) && is_plain(&line)).then(|| &*self.build.0.alloc_str(&line));
        self.line = line;
        text
    }

    fn write_flat(&self, sexp: &Sexp<'a>, room: usize, line: &mut String) -> bool {
        let text = match *sexp {
            Sexp::Atom(text) => text,
            Sexp::Source(node) if self.edits.within(node).is_empty() => node.text(),
            Sexp::From((_, inner)) => return self.write_flat(inner, room, line),
            Sexp::Marked((mark @ ("'" | "`"), inner)) => {
                line.push_str(mark);
                return line.len() < room && self.write_flat(inner, room, line);
            }
            Sexp::List(Shape::Block { always_break: true, .. }, _) | Sexp::List(Shape::Clauses, [_, _, _, ..]) => return false,
            Sexp::List(_, elements) => {
                line.push('(');
                for (index, element) in elements.iter().enumerate() {
                    if index > 0 {
                        line.push(' ');
                    }
                    if line.len() >= room.min(MAX_LENGTH) || !self.write_flat(element, room, line) {
                        return false;
                    }
                }
                line.push(')');
                return line.len() <= room;
            }
            _ => return false,
        };
        let fits = line.len() + text.len() <= room && !must_end_line(text);
        if fits {
            line.push_str(text);
        }
        fits
    }
}
