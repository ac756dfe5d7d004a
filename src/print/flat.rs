//! A short cut: a list that is sure to stay on one line becomes a single piece of text.
//!
//! Most generated lists are such, and a document for each of their atoms would take three times as
//! long to build and render.

use super::layout::{Page, Position};
use crate::code::{Sexp, Shape};

/// This also bounds the recursion.
const MAX_LENGTH: usize = 100;

impl<'a> Page<'a> {
    pub(super) fn as_one_line(&mut self, sexp: Sexp<'a>, at: Position) -> Option<&'a str> {
        let room = self.width.checked_sub(at.column + at.closers)?;
        let mut line = std::mem::take(&mut self.line);
        line.clear();
        let is_plain = |line: &str| line.bytes().fold(true, |is_plain, byte| is_plain & (b' '..0x80).contains(&byte));
        let text = (self.write_flat(&[sexp], room, &mut line) && line.pop().is_some() && is_plain(&line))
            .then(|| &*self.build.0.alloc_str(&line));
        self.line = line;
        text
    }

    /// Writes each element and a space. Returns whether all but the last space fits in `room`.
    fn write_flat(&self, elements: &[Sexp<'a>], room: usize, line: &mut String) -> bool {
        for mut element in elements {
            while let Sexp::From((_, inner)) | Sexp::Marked(("'", inner)) = element {
                if let Sexp::Marked(_) = element {
                    line.push('\'');
                }
                element = inner;
            }
            let text = match *element {
                Sexp::Atom(text) => text,
                Sexp::Source(node) if self.edits.within(node).is_empty() => node.text(),
                Sexp::List(Shape::Block { always_break: true, .. }, _) | Sexp::List(Shape::Clauses, [_, _, _, ..]) => {
                    return false;
                }
                Sexp::List(_, inner @ [_, ..]) if line.len() < room.min(MAX_LENGTH) => {
                    line.push('(');
                    if !self.write_flat(inner, room, line) || line.len() > room {
                        return false;
                    }
                    line.pop();
                    line.push_str(") ");
                    continue;
                }
                Sexp::List(_, []) => "()",
                _ => return false,
            };
            if line.len() + text.len() > room {
                return false;
            }
            line.push_str(text);
            line.push(' ');
        }
        true
    }
}
