//! A place in a tree, and the ways to move on from it.

use std::borrow::Cow;

use wide::u32x4;

use super::symbols::{Symbol, Symbols};
use super::tree::{Comment, Entry, Kind, Tree};
use super::words::words_in;
use crate::support::Span;
use crate::support::limits::MAX_PRINTED_ITEMS;
use crate::support::text::find_line_break;

/// A datum in a tree.
#[derive(Clone, Copy, Debug)]
pub struct Node<'t> {
    pub tree: &'t Tree<'t>,
    /// The node's place in source order.
    pub index: usize,
}

/// How a name appears in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mention {
    Symbol,
    /// Inside another token, where anything may be done with it.
    Word,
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

    /// The datum without its labels: the `a` of `#0=a`.
    pub fn unlabelled(mut self) -> Self {
        while self.kind() == Kind::Labelled {
            self.index += 1;
        }
        self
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
        entry.is_symbol().then(|| entry.interned().unwrap_or_else(|| self.intern(symbols)))
    }

    #[inline(never)]
    fn intern(self, symbols: &mut Symbols) -> Symbol {
        self.entry().intern(self.tree.text, symbols)
    }

    /// Calls `visit` with each symbol in the subtree, and with each word of a token that decase does not look into.
    #[inline(always)]
    pub fn visit_names(self, symbols: &mut Symbols, mut visit: impl FnMut(Symbol, Mention, &Symbols)) {
        for (index, entry) in (self.index..).zip(&self.tree.entries[self.index..self.after()]) {
            if matches!(entry.kind, Kind::List | Kind::Number) {
                continue;
            }
            if entry.is_symbol() {
                visit(entry.intern(self.tree.text, symbols), Mention::Symbol, symbols);
            }
            if entry.kind != Kind::Symbol && !(Node { index, ..self }).unread_text().is_empty() {
                for word in words_in(Node { index, ..self }.unread_text()) {
                    visit(symbols.intern(word), Mention::Word, symbols);
                }
            }
        }
    }

    /// The part of the node's own text in which some host may see names that decase does not.
    pub fn unread_text(self) -> &'t str {
        let is_constant = |text: &str| ["#:", "#!", "#rx", "#px"].iter().any(|start| text.starts_with(start));
        match self.kind() {
            Kind::MarkedSymbol => self.text(),
            Kind::EscapedSymbol if !self.text().starts_with("#{") => self.text(),
            Kind::Opaque | Kind::Character if self.text().len() > 3 && self.text().contains(['\'', '`', ',']) => {
                self.text()
            }
            Kind::Opaque if !is_constant(self.text()) => self.text(),
            Kind::Glued => self.delimiters().0,
            _ => "",
        }
    }

    /// Whether it is an `@` form of several lines, whose text loses indentation according to the column of its `{`.
    pub fn depends_on_column(self) -> bool {
        let has_text_after_brace = |line: &str| line.contains('{') && !line.trim_end().ends_with('{');
        self.kind() == Kind::Opaque
            && self.text().starts_with('@')
            && find_line_break(self.text()).is_some_and(|end| has_text_after_brace(&self.text()[..end]))
    }

    /// Whether it is a `{ }` group, which may be infix code.
    pub fn is_braced(self) -> bool {
        matches!(self.kind(), Kind::List | Kind::Vector) && self.tree.text.as_bytes()[self.span().end - 1] == b'}'
    }

    /// Whether `next` touches it in a way that means something to some reader, as in `f(x)`, `a[i]` or `r"text"`.
    pub fn is_joined_to(self, next: Self) -> bool {
        let Span { start, end } = self.span();
        if end != next.span().start {
            return false;
        }
        let (text, bytes) = (self.tree.text, self.tree.text.as_bytes());
        let ends_list = !self.is_atom() && matches!(bytes[end - 1], b')' | b']');
        // `(define(f x)` is the same to all.
        let is_operator = self.kind() == Kind::Symbol && text[..start].trim_end().ends_with(['(', '[']);
        match bytes[end] {
            b'{' => true,
            b'(' | b'[' if is_operator => false,
            _ => !ends_list,
        }
    }

    pub fn has_joined_items(self) -> bool {
        self.kind() == Kind::List && self.items().zip(self.items().rest()).any(|(item, next)| item.is_joined_to(next))
    }

    /// The index after the node's subtree.
    pub fn after(self) -> usize {
        if self.is_atom() { self.index + 1 } else { self.entry().following() }
    }

    /// How many nodes the subtree has.
    pub fn size(self) -> usize {
        self.after() - self.index
    }

    /// Whether the node is small enough to be laid out afresh.
    pub fn is_printable(self) -> bool {
        self.text().len() <= MAX_PRINTED_ITEMS / 2 || self.size() + self.comments().len() <= MAX_PRINTED_ITEMS
    }

    /// The node and everything in it, in source order.
    pub fn subtree(self) -> impl Iterator<Item = Node<'t>> {
        (self.index..self.after()).map(move |index| Node { index, ..self })
    }

    /// Calls `visit` with each list in the subtree that starts with a symbol, and with that symbol, if it is escaped or
    /// its last four bytes are among `endings`. All are compared at once, since most nodes have none of them.
    #[inline(always)]
    pub fn visit_heads<const N: usize>(self, endings: [&[u8; 4]; N], mut visit: impl FnMut(Node<'t>, Node<'t>)) {
        const { assert!(0 < N && N <= 16) };
        let in_lower_case = |bytes: &[u8; 4]| u32::from_le_bytes(*bytes) | 0x2020_2020;
        let group =
            |group| u32x4::from_array(std::array::from_fn(|lane| in_lower_case(endings[(4 * group + lane) % N])));
        let groups: [u32x4; 4] = std::array::from_fn(group);
        let text = self.tree.text.as_bytes();
        for (index, [list, entry]) in (self.index..).zip(self.tree.entries[self.index..self.after()].array_windows()) {
            if list.kind != Kind::List {
                continue;
            }
            let ending = text[..entry.end as usize].last_chunk().map_or(0, in_lower_case);
            let mut same = u32x4::splat(0);
            for group in &groups[..N.div_ceil(4)] {
                same |= group.simd_eq(u32x4::splat(ending));
            }
            if (same.any() || entry.kind == Kind::EscapedSymbol) && entry.is_symbol() && index + 1 < list.following() {
                visit(Node { index, ..self }, Node { index: index + 1, ..self });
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
            Kind::Glued => (&text[..Node { index: self.index + 1, ..self }.span().start - self.span().start], ""),
            Kind::Labelled => (text.split_inclusive('=').next().unwrap_or(text), ""),
            _ => (text.split_inclusive(['(', '[', '{']).next().unwrap_or(text), &text[text.len() - 1..]),
        }
    }

    pub fn comments(self) -> &'t [Comment] {
        self.tree.comments_in(self.span().range())
    }
}

/// The remaining elements of a list.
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
