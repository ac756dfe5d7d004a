//! One top-level form, as spans into the text.
//!
//! Nodes lie in one vector in source order, so a subtree is a range of it and nothing is freed
//! recursively. `'x` is a list whose first element is the symbol `quote`, spelled `'`.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use super::atom;
use super::dialect::Dialect;
use super::symbols::{Symbol, Symbols};
use crate::support::Span;
use crate::support::limits::MAX_READ_ITEMS;

/// The kind of a datum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    List,
    /// `'x` and its relatives.
    Abbreviation,
    /// `#(...)`, or any other `#tag(...)`.
    Vector,
    /// `#0=datum`.
    Labelled,
    /// A token and the datum that it touches and applies to: `tag,(f x)` or `#$(f x)`.
    Glued,
    Symbol,
    /// A symbol such as `x'` or `a,b`, which most readers end at the mark.
    MarkedSymbol,
    /// A symbol with bars or escapes.
    EscapedSymbol,
    /// The mark of an abbreviation.
    Mark,
    Number,
    Boolean,
    Character,
    String,
    /// Any other `#...` token, or one of Scribble's `@` forms.
    Opaque,
    Dot,
}

impl Kind {
    pub(super) fn has_children(self) -> bool {
        matches!(self, Self::List | Self::Abbreviation | Self::Vector | Self::Labelled | Self::Glued)
    }
}

/// Whether code can follow a comment on its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommentKind {
    /// Runs to the end of its line.
    Line,
    /// `#| |#`, `#;datum` and directives such as `#!r6rs`.
    Block,
}

/// Where a comment is.
#[derive(Clone, Copy, Debug)]
pub struct Comment {
    start: u32,
    end: u32,
    pub kind: CommentKind,
}

impl Comment {
    pub(super) fn new(span: Span, kind: CommentKind) -> Self {
        Self { start: span.start as u32, end: span.end as u32, kind }
    }

    pub fn span(&self) -> Span {
        Span { start: self.start as usize, end: self.end as usize }
    }
}

/// A node as it is stored.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub start: u32,
    pub end: u32,
    /// For a node with children, the index after them; for a symbol, its interned name.
    link: Cell<u32>,
    pub kind: Kind,
    pub folded: bool,
}

const UNLINKED: u32 = u32::MAX;

impl Entry {
    pub fn new(kind: Kind, bytes: Range<usize>, folded: bool) -> Self {
        Self { start: bytes.start as u32, end: bytes.end as u32, link: Cell::new(UNLINKED), kind, folded }
    }

    /// Ends a node with children at this offset, and before the node with this index.
    pub fn close(&mut self, end: usize, following: usize) {
        (self.end, self.link) = (end as u32, Cell::new(following as u32));
    }

    /// For a node with children, the index after them.
    pub fn following(&self) -> usize {
        self.link.get() as usize
    }

    /// A symbol's name, if it has been interned.
    pub fn interned(&self) -> Option<Symbol> {
        Some(self.link.get()).filter(|&link| link != UNLINKED).map(Symbol)
    }

    pub fn rename(&mut self, symbol: Symbol) {
        self.link.set(symbol.0);
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Symbol | Kind::MarkedSymbol | Kind::EscapedSymbol | Kind::Mark)
    }

    #[inline(always)]
    pub fn text<'t>(&self, text: &'t str) -> &'t str {
        let text = &text[self.start as usize..self.end as usize];
        if self.kind == Kind::Mark { atom::abbreviated_name(text) } else { text }
    }

    pub fn name<'t>(&self, text: &'t str) -> Cow<'t, str> {
        match self.kind {
            Kind::EscapedSymbol => atom::symbol_name(self.text(text), self.folded).into(),
            _ if self.folded => atom::fold(self.text(text)),
            _ => self.text(text).into(),
        }
    }

    #[inline(always)]
    pub fn intern(&self, text: &str, symbols: &mut Symbols) -> Symbol {
        let symbol = if self.kind == Kind::Symbol && !self.folded {
            symbols.intern_within(text, self.start as usize..self.end as usize)
        } else {
            symbols.intern(&self.name(text))
        };
        self.link.set(symbol.0);
        symbol
    }
}

/// Where a node of an assembled tree came from.
#[derive(Clone, Copy, Debug)]
pub struct Provenance {
    /// The node of the source that it is a copy of, if it is one.
    pub index: Option<u32>,
    /// The nearest place in the source.
    pub offset: u32,
    /// Whether it is a new list that ends in however many elements the macro's caller gave.
    pub is_open_ended: bool,
}

/// The nodes and comments of one top-level form.
#[derive(Debug)]
pub struct Tree<'s> {
    pub text: &'s str,
    pub(super) entries: Vec<Entry>,
    /// The comments in the form and before it, in order.
    pub comments: Vec<Comment>,
    /// The `#!fold-case` and `#!no-fold-case` among them, or inside them.
    pub(super) folding_directives: Vec<Span>,
    /// A token such as `#/a`, which would read differently if its terminator came to follow it.
    pub open_ended: Option<Span>,
    /// Whether it has a lone bar or a Unicode space, which some host may read differently if blanks change.
    pub depends_on_layout: bool,
    /// The Unicode spaces that some hosts read as part of a name.
    pub spaces_in_words: Vec<Span>,
    /// The indices of the `{ }` groups and `@` forms.
    pub(super) kept: Vec<u32>,
    pub dialect: Dialect,
    /// One for each node, if the tree was assembled and not read.
    pub(super) provenances: Vec<Provenance>,
}

impl<'s> Tree<'s> {
    pub(super) fn new(text: &'s str, dialect: Dialect) -> Self {
        // By doubling, this comes to just over the limit rather than to almost twice it.
        let entries = Vec::with_capacity(MAX_READ_ITEMS.div_ceil(1 << 22));
        Self {
            text,
            entries,
            comments: Vec::new(),
            folding_directives: Vec::new(),
            open_ended: None,
            depends_on_layout: false,
            spaces_in_words: Vec::new(),
            kept: Vec::new(),
            provenances: Vec::new(),
            dialect,
        }
    }

    /// The comments that start within `range`.
    pub fn comments_in(&self, range: Range<usize>) -> &[Comment] {
        let rest = &self.comments[self.comments.partition_point(|c| c.span().start < range.start)..];
        &rest[..rest.partition_point(|c| c.span().start < range.end)]
    }

    pub fn folding_directive_in(&self, span: Span) -> Option<Span> {
        let first = self.folding_directives.partition_point(|directive| directive.start < span.start);
        self.folding_directives.get(first).copied().filter(|directive| directive.start < span.end)
    }

    /// Whether the comment is `; decase: skip`.
    pub fn asks_to_skip(&self, comment: &Comment) -> bool {
        let text = &self.text[comment.span().range()];
        let words = &text[text.bytes().take_while(|byte| matches!(byte, b';' | b'#' | b'|' | b' ' | b'\t')).count()..];
        let request = words.strip_prefix("decase:").and_then(|rest| rest.trim_start().strip_prefix("skip"));
        request.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    }
}
