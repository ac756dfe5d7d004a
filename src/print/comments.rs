//! Finds a place for each comment of a rewritten form that is in none of the parts it keeps.

use super::anchors::{Anchors, Orphan};
use crate::code::{Builder, List, Sexp, Traced};
use crate::support::stack::deeper;
use crate::support::text::{ends_in_indentation, find_line_break};
use crate::syntax::{Comment, CommentKind, Node, Tree};

/// Which side of its anchor a comment goes on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Before,
    After,
}

/// The number of an anchor, and a comment that goes beside it.
type Placement<'a> = (u32, Side, &'a Comment);

pub fn orphans<'a>(form: Node<'a>, sexp: Sexp<'a>, build: Builder<'a>) -> &'a [&'a Comment] {
    Anchors::new(form, &sexp, build)
        .map_or(&[], |anchors| build.collect(anchors.orphans().map(|orphan| orphan.comment)))
}

/// `sexp`, which replaces `form`, with each orphan beside what it described.
pub fn attach<'a>(form: Node<'a>, sexp: Sexp<'a>, build: Builder<'a>) -> Sexp<'a> {
    let Some(anchors) = Anchors::new(form, &sexp, build) else { return sexp };
    let (mut placements, mut items) = (build.list(), List::with_capacity_in(16, build.0));
    for Orphan { comment, previous, next } in anchors.orphans() {
        match (previous, next) {
            (Some(anchor), _) if next.is_none() || looks_back(form.tree, comment, anchor.offset) => {
                placements.push((anchor.number, Side::After, comment))
            }
            (_, Some(anchor)) => placements.push((anchor.number, Side::Before, comment)),
            _ => items.push(Sexp::Comment(comment)),
        }
    }
    if placements.is_empty() && items.is_empty() {
        return sexp;
    }
    placements.sort_by_key(|&(number, side, _)| (number, side));
    let end = form.children().last().map_or(usize::MAX, |last| last.span().end);
    let starts_line = |comment: &&Comment| ends_in_indentation(&form.tree.text[..comment.span().start]);
    let footnote = form.comments().iter().rev().take_while(|comment| comment.span().start >= end).find(starts_line);
    let mut inserter =
        CommentInserter { build, afters: &anchors.afters, placements: &placements, anchors_seen: 0, items, footnote };
    inserter.insert(sexp);
    debug_assert!(inserter.placements.is_empty(), "every comment has a place");
    Sexp::Splice(inserter.items.into_bump_slice())
}

/// Whether `comment` is about the code before it, not the code after it.
fn looks_back(tree: &Tree<'_>, comment: &Comment, previous_end: usize) -> bool {
    let (before, after) = (&tree.text[..comment.span().start], &tree.text[comment.span().end..]);
    let ends_its_line = || {
        comment.kind == CommentKind::Line
            && !ends_in_indentation(before)
            && find_line_break(&before[previous_end..]).is_none()
    };
    after.trim_start().starts_with([')', ']']) || ends_its_line() && !tree.asks_to_skip(comment)
}

/// Copies code, putting the comments in.
struct CommentInserter<'a, 'p> {
    build: Builder<'a>,
    afters: &'p [u32],
    placements: &'p [Placement<'a>],
    anchors_seen: u32,
    items: List<'a, Sexp<'a>>,
    /// A comment on a line of its own after the last clause, which stays in the list of clauses.
    footnote: Option<&'a Comment>,
}

impl<'a> CommentInserter<'a, '_> {
    fn insert(&mut self, sexp: Sexp<'a>) {
        let build = self.build;
        match sexp {
            _ if self.placements.is_empty() => self.items.push(sexp),
            Sexp::Source(_) => self.anchored(|this| this.items.push(sexp)),
            Sexp::From(&Traced { sexp: inner, .. }) => {
                let after = self.afters[self.anchors_seen as usize];
                self.anchored(|this| match this.placements.first() {
                    Some(next) if next.0 < after => this.insert(inner),
                    _ => {
                        this.anchors_seen = after;
                        this.items.push(inner);
                    }
                });
            }
            Sexp::Marked(&(mark, inner)) => self
                .enclose(&[inner], |inner| Sexp::Marked(build.alloc((mark, inner.first().copied().unwrap_or(sexp))))),
            Sexp::List(shape, width, elements) => {
                self.enclose(elements, |elements| Sexp::List(shape, width, build.slice(elements)))
            }
            Sexp::Splice(elements) => elements.iter().for_each(|&element| self.insert(element)),
            Sexp::Atom(_) | Sexp::Unedited(_) | Sexp::Comment(_) => self.items.push(sexp),
        }
    }

    fn anchored(&mut self, insert: impl FnOnce(&mut Self)) {
        let count = self.placements.iter().take_while(|placement| placement.0 == self.anchors_seen).count();
        let (own, rest) = self.placements.split_at(count);
        let on =
            |side| own.iter().filter(move |placement| placement.1 == side).map(|placement| Sexp::Comment(placement.2));
        self.placements = rest;
        self.anchors_seen += 1;
        self.items.extend(on(Side::Before));
        insert(self);
        self.items.extend(on(Side::After));
    }

    /// Comments at either end of a list move out of it, so that its parentheses stay gathered.
    fn enclose(&mut self, elements: &[Sexp<'a>], make: impl FnOnce(&[Sexp<'a>]) -> Sexp<'a>) {
        let start = self.items.len();
        for &element in elements {
            if self.placements.is_empty() || matches!(element, Sexp::Atom(_)) {
                self.items.push(element);
            } else {
                deeper(|| self.insert(element));
            }
        }
        let is_comment = |item: &&Sexp<'_>| matches!(item, Sexp::Comment(_));
        let first = start + self.items[start..].iter().take_while(is_comment).count();
        let mut end = self.items.len() - self.items[first..].iter().rev().take_while(is_comment).count();
        let is_footnote =
            |item: &Sexp<'_>| matches!((item, self.footnote), (Sexp::Comment(a), Some(b)) if std::ptr::eq(*a, b));
        if self.items[end..].iter().any(is_footnote) {
            end = self.items.len();
        }
        let enclosed = make(&self.items[first..end]);
        let trailing = self.build.slice(&self.items[end..]);
        self.items.truncate(first);
        self.items.push(enclosed);
        self.items.extend_from_slice_copy(trailing);
    }
}
