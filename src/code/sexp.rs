//! Spelled code: all that the printer knows of a rewrite.

use super::Builder;
use crate::read::{Comment, Node, Span};
use crate::scope::Datum;

#[derive(Clone, Copy)]
pub enum Sexp<'a> {
    Atom(&'a str),
    /// A subtree of the user's, with whatever edits lie in it.
    Source(Node<'a>),
    /// The same, without the edits on its root.
    Unedited(Node<'a>),
    /// Made by [`Sexp::list`].
    List(Shape, Width, &'a [Sexp<'a>]),
    /// A mark such as `'`, and what it marks.
    Marked(&'a (&'a str, Sexp<'a>)),
    /// Stands for a stretch of the source, whose comments and line it takes.
    From(&'a (Span, Sexp<'a>)),
    /// Any number of elements of the list around it.
    Splice(&'a [Sexp<'a>]),
    /// Put in by the printer.
    Comment(&'a Comment),
}

impl<'a> Sexp<'a> {
    #[inline]
    pub fn list(shape: Shape, elements: &'a [Self]) -> Self {
        let mut is_tall = match shape {
            Shape::Block { always_break, .. } => always_break,
            _ => shape == Shape::Clauses && elements.len() > 2,
        };
        let mut bytes = elements.len() + 1;
        for width in elements.iter().map(Self::width) {
            bytes += usize::from(width.bytes);
            is_tall |= width.is_tall;
        }
        Self::List(shape, Width { is_tall, ..Width::of(bytes) }, elements)
    }

    #[inline(always)]
    pub fn width(&self) -> Width {
        let (mut sexp, mut marks) = (self, 0);
        loop {
            match *sexp {
                Self::Atom(text) => return Width::of(marks + text.len()),
                Self::List(_, width, _) => return width,
                Self::Source(node) => return Width::of(marks + node.span().range().len()),
                Self::From((_, inner)) => sexp = inner,
                Self::Marked((mark, inner)) => (sexp, marks) = (inner, marks + mark.len()),
                Self::Unedited(_) | Self::Splice(_) | Self::Comment(_) => return Width::of(marks),
            }
        }
    }
}

/// At least how many bytes code takes if it is written on one line with the user's subtrees as they
/// are, and whether it holds a list that always takes several lines.
#[derive(Clone, Copy)]
pub struct Width {
    bytes: u16,
    is_tall: bool,
}

impl Width {
    fn of(bytes: usize) -> Self {
        Self { bytes: bytes.try_into().unwrap_or(u16::MAX), is_tall: false }
    }

    pub fn fits(self, room: usize) -> bool {
        !self.is_tall && usize::from(self.bytes) <= room
    }

    pub fn is_tall(self) -> bool {
        self.is_tall
    }
}

/// How a list is indented when it takes several lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Operands under the first operand.
    Call,
    /// A call that takes a line for each operand if it has several, as `cond` does.
    Clauses,
    /// Elements under the first element: a clause, or a list of bindings.
    Column,
    /// A column of data, in which nothing is code.
    Data,
    /// A keyword and some leading operands, then a body indented by two.
    Block { leading: u8, always_break: bool },
}

impl Shape {
    pub const fn block(leading: u8) -> Self {
        Self::Block { leading, always_break: false }
    }

    pub const fn tall_block(leading: u8) -> Self {
        Self::Block { leading, always_break: true }
    }
}

#[derive(Clone, Copy)]
pub struct Edit<'a> {
    pub node: Node<'a>,
    pub change: Change<'a>,
}

/// In the order in which they apply to one node, from the outside in.
#[derive(Clone, Copy)]
pub enum Change<'a> {
    /// Definitions go before the node.
    Precede(&'a [Sexp<'a>]),
    /// A `let` with this keyword and binding list goes around the node.
    Wrap(&'a [Sexp<'a>; 2]),
    Replace(Sexp<'a>),
}

impl Edit<'_> {
    pub fn order(&self) -> (usize, u8) {
        let rank = match self.change {
            Change::Precede(_) => 0,
            Change::Wrap(_) => 1,
            Change::Replace(_) => 2,
        };
        (self.node.index, rank)
    }
}

impl<'a> Builder<'a> {
    pub fn form(self, shape: Shape, elements: &[Sexp<'a>]) -> Sexp<'a> {
        Sexp::list(shape, self.slice(elements))
    }

    pub fn datum(self, datum: &Datum) -> Sexp<'a> {
        match datum {
            Datum::Atom(text) => Sexp::Atom(self.0.alloc_str(text)),
            Datum::Compound { opener, elements, closer } => {
                let elements = self.collect(elements.iter().map(|element| self.datum(element)));
                let (mark, marked) = match elements {
                    [marked] if closer.is_empty() => (&**opener, *marked),
                    [Sexp::Atom("lambda" | "let"), ..] => {
                        (&opener[..opener.len() - 1], Sexp::list(Shape::block(1), elements))
                    }
                    _ => (&opener[..opener.len() - 1], Sexp::list(Shape::Call, elements)),
                };
                if mark.is_empty() { marked } else { Sexp::Marked(self.alloc((&*self.0.alloc_str(mark), marked))) }
            }
        }
    }
}
