//! One top-level form, as spans into the text.
//!
//! Nodes lie in one vector in source order, so a subtree is a range of it and nothing is freed
//! recursively. `'x` is a list whose first element is the symbol `quote`, spelled `'`.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use super::atom;
use super::symbols::{Symbol, Symbols};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn at(start: usize, length: usize) -> Self {
        Self { start, end: start + length }
    }

    /// The smallest span that takes in both.
    pub fn join(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    List,
    /// `'x` and its relatives.
    Abbreviation,
    /// `#(...)`, or any other `#tag(...)`.
    Vector,
    /// `#0=datum`.
    Labelled,
    Symbol,
    /// A symbol with bars or escapes.
    EscapedSymbol,
    /// The mark of an abbreviation.
    Mark,
    Number,
    Boolean,
    Character,
    String,
    /// Any other `#...` token.
    Opaque,
    Dot,
}

impl Kind {
    fn has_children(self) -> bool {
        matches!(self, Self::List | Self::Abbreviation | Self::Vector | Self::Labelled)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommentKind {
    /// Runs to the end of its line.
    Line,
    /// `#| |#`, `#;datum` and directives such as `#!r6rs`.
    Block,
}

#[derive(Clone, Copy, Debug)]
pub struct Comment {
    pub span: Span,
    pub kind: CommentKind,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub start: u32,
    end: u32,
    /// For a node with children, the index after them; for a symbol, its interned name.
    link: Cell<u32>,
    pub kind: Kind,
    folded: bool,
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

    fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Symbol | Kind::EscapedSymbol | Kind::Mark)
    }

    #[inline(always)]
    fn text<'t>(&self, text: &'t str) -> &'t str {
        let text = &text[self.start as usize..self.end as usize];
        if self.kind == Kind::Mark { atom::abbreviated_name(text) } else { text }
    }

    fn name<'t>(&self, text: &'t str) -> Cow<'t, str> {
        match self.kind {
            Kind::EscapedSymbol => atom::symbol_name(self.text(text), self.folded).into(),
            _ if self.folded => atom::fold(self.text(text)),
            _ => self.text(text).into(),
        }
    }

    #[inline(always)]
    fn intern(&self, text: &str, symbols: &mut Symbols) -> Symbol {
        let symbol = if self.kind == Kind::Symbol && !self.folded {
            symbols.intern_within(text, self.start as usize..self.end as usize)
        } else {
            symbols.intern(&self.name(text))
        };
        self.link.set(symbol.0);
        symbol
    }
}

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
}

impl<'s> Tree<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        Self { text, entries: Vec::new(), comments: Vec::new(), folding_directives: Vec::new(), open_ended: None }
    }

    /// The form, unless only comments were left to read.
    pub fn root(&self) -> Option<Node<'_>> {
        (!self.entries.is_empty()).then_some(Node { tree: self, index: 0 })
    }

    /// The comments that start within `range`.
    pub fn comments_in(&self, range: Range<usize>) -> &[Comment] {
        let rest = &self.comments[self.comments.partition_point(|c| c.span.start < range.start)..];
        &rest[..rest.partition_point(|c| c.span.start < range.end)]
    }

    pub fn folding_directive_in(&self, span: Span) -> Option<Span> {
        let first = self.folding_directives.partition_point(|directive| directive.start < span.start);
        self.folding_directives.get(first).copied().filter(|directive| directive.start < span.end)
    }

    /// The first node that starts at or after `offset`.
    pub fn node_after(&self, offset: usize) -> Option<Node<'_>> {
        let index = self.entries.partition_point(|entry| (entry.start as usize) < offset);
        (index < self.entries.len()).then_some(Node { tree: self, index })
    }

    /// Whether the comment is `; decase: skip`.
    pub fn asks_to_skip(&self, comment: &Comment) -> bool {
        let words = self.text[comment.span.range()].trim_start_matches([';', '#', '|', ' ', '\t']);
        let request = words.strip_prefix("decase:").and_then(|rest| rest.trim_start().strip_prefix("skip"));
        request.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node<'t> {
    pub tree: &'t Tree<'t>,
    /// The node's place in source order.
    pub index: usize,
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index]
    }

    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    pub fn span(self) -> Span {
        Span { start: self.entry().start as usize, end: self.entry().end as usize }
    }

    /// How the node is written when it stands alone.
    #[inline]
    pub fn text(self) -> &'t str {
        self.entry().text(self.tree.text)
    }

    pub fn is_list(self) -> bool {
        matches!(self.kind(), Kind::List | Kind::Abbreviation)
    }

    pub fn is_atom(self) -> bool {
        !self.kind().has_children()
    }

    pub fn is_symbol(self) -> bool {
        self.entry().is_symbol()
    }

    pub fn is_empty_list(self) -> bool {
        self.kind() == Kind::List && self.after() == self.index + 1
    }

    /// Whether case folding was in force where the node stands.
    pub fn is_folded(self) -> bool {
        self.entry().folded
    }

    /// A symbol's name, with escapes undone and case folded if that is in force.
    pub fn name(self) -> Cow<'t, str> {
        self.entry().name(self.tree.text)
    }

    #[inline(always)]
    pub fn symbol(self, symbols: &mut Symbols) -> Option<Symbol> {
        let entry = self.entry();
        entry.is_symbol().then(|| match entry.link.get() {
            UNLINKED => self.intern(symbols),
            known => Symbol(known),
        })
    }

    #[inline(never)]
    fn intern(self, symbols: &mut Symbols) -> Symbol {
        self.entry().intern(self.tree.text, symbols)
    }

    /// Calls `visit` with each symbol in the subtree.
    #[inline(always)]
    pub fn visit_symbols(self, symbols: &mut Symbols, mut visit: impl FnMut(Symbol, &Symbols)) {
        for entry in self.tree.entries[self.index..self.after()].iter().filter(|entry| entry.is_symbol()) {
            visit(entry.intern(self.tree.text, symbols), symbols);
        }
    }

    /// The index after the node's subtree.
    pub fn after(self) -> usize {
        if self.is_atom() { self.index + 1 } else { self.entry().link.get() as usize }
    }

    /// How many nodes the subtree has.
    pub fn size(self) -> usize {
        self.after() - self.index
    }

    /// The node and everything in it, in source order.
    pub fn subtree(self) -> impl Iterator<Item = Node<'t>> {
        (self.index..self.after()).map(move |index| Node { index, ..self })
    }

    /// Calls `visit` with each list in the subtree that starts with a symbol, and that symbol's kind and text.
    #[inline(always)]
    pub fn visit_heads(self, mut visit: impl FnMut(Node<'t>, Kind, &'t [u8])) {
        let entries = &self.tree.entries[self.index..self.after()];
        for (index, [list, head]) in (self.index..).zip(entries.array_windows()) {
            if list.kind == Kind::List
                && matches!(head.kind, Kind::Symbol | Kind::EscapedSymbol)
                && head.start < list.end
            {
                visit(
                    Node { index, ..self },
                    head.kind,
                    &self.tree.text.as_bytes()[head.start as usize..head.end as usize],
                );
            }
        }
    }

    /// The children as written, dots and all.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        let end = self.after();
        let within = move |index| (index < end).then_some(Node { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| within(child.after()))
    }

    /// The elements as a host sees them: `(a . (b c))` has three. Any other dot is an element.
    pub fn elements(self) -> Elements<'t> {
        Elements { tree: self.tree, next: self.index + 1, end: self.after() }
    }

    /// The elements of a list, and none for anything else.
    pub fn items(self) -> Elements<'t> {
        let elements = self.elements();
        if self.is_list() { elements } else { Elements { end: elements.next, ..elements } }
    }

    /// The node as a sequence of one.
    pub fn alone(self) -> Elements<'t> {
        Elements { tree: self.tree, next: self.index, end: self.after() }
    }

    #[inline(always)]
    pub fn head(self) -> Option<Node<'t>> {
        let first = Node { index: self.index + 1, ..self };
        match self.is_list() && first.index < self.after() {
            true if first.kind() == Kind::Dot => self.head_after_dot(),
            is_there => is_there.then_some(first),
        }
    }

    #[cold]
    fn head_after_dot(self) -> Option<Node<'t>> {
        self.items().next()
    }

    pub fn is_proper_list(self) -> bool {
        self.is_list() && self.elements().all(|element| element.kind() != Kind::Dot)
    }

    /// The text before the first child and after the last, without blanks or comments.
    pub fn delimiters(self) -> (&'t str, &'t str) {
        let text = self.text();
        match self.kind() {
            Kind::Abbreviation => {
                let mark = Node { index: self.index + 1, ..self };
                (&self.tree.text[mark.span().range()], "")
            }
            Kind::Labelled => (text.split_inclusive('=').next().unwrap_or(text), ""),
            _ => (text.split_inclusive(['(', '[', '{']).next().unwrap_or(text), &text[text.len() - 1..]),
        }
    }

    pub fn comments(self) -> &'t [Comment] {
        self.tree.comments_in(self.span().range())
    }
}

#[derive(Clone)]
pub struct Elements<'t> {
    tree: &'t Tree<'t>,
    next: usize,
    end: usize,
}

impl<'t> Elements<'t> {
    pub fn peek(&self) -> Option<Node<'t>> {
        self.clone().next()
    }

    /// The elements after the next one.
    pub fn rest(mut self) -> Self {
        self.next();
        self
    }

    /// The remaining elements, if there are exactly `N`.
    pub fn exactly<const N: usize>(mut self) -> Option<[Node<'t>; N]> {
        let mut nodes = [self.peek()?; N];
        for node in &mut nodes {
            *node = self.next()?;
        }
        self.next().is_none().then_some(nodes)
    }
}

impl<'t> Iterator for Elements<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        while self.next < self.end {
            let node = Node { tree: self.tree, index: self.next };
            self.next = node.after();
            if node.kind() == Kind::Dot && self.next < self.end {
                let tail = Node { index: self.next, ..node };
                if tail.is_list() && tail.after() == self.end {
                    self.next += 1;
                    continue;
                }
            }
            return Some(node);
        }
        None
    }
}
