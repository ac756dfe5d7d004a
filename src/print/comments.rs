//! Finds a place for each comment of a rewritten form that is in none of the parts it keeps.

use crate::code::{Builder, List, Sexp};
use crate::read::{Comment, CommentKind, Node, Span};
use crate::stack::deeper;
use crate::text::{ends_in_indentation, find_line_break};

/// Generated code that stands for a stretch of the source.
#[derive(Clone, Copy)]
struct Anchor {
    span: Span,
    /// Its place among the anchors, in printing order.
    number: usize,
    is_source: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Before,
    After,
}

type Placement<'a> = (usize, Side, &'a Comment);

fn collect_anchors(sexp: Sexp<'_>, anchors: &mut List<'_, Anchor>) {
    let number = anchors.len();
    match sexp {
        Sexp::Source(node) => anchors.push(Anchor { span: node.span(), number, is_source: true }),
        Sexp::From(&(span, inner)) => {
            anchors.push(Anchor { span, number, is_source: false });
            collect_anchors(inner, anchors);
        }
        Sexp::Marked(&(_, inner)) => collect_anchors(inner, anchors),
        Sexp::List(_, elements) | Sexp::Splice(elements) => {
            deeper(|| elements.iter().for_each(|&element| collect_anchors(element, anchors)))
        }
        Sexp::Atom(_) | Sexp::Unedited(_) | Sexp::Comment(_) => {}
    }
}

/// The anchors of `sexp` in source order, and the comments of `form` that its subtrees leave out.
fn survey<'a>(form: Node<'a>, sexp: Sexp<'a>, build: Builder<'a>) -> (List<'a, Anchor>, &'a [&'a Comment]) {
    let mut anchors = build.list();
    if form.comments().is_empty() {
        return (anchors, &[]);
    }
    collect_anchors(sexp, &mut anchors);
    anchors.sort_unstable_by_key(|anchor| (anchor.span.start, anchor.number));
    let (mut orphans, mut start) = (build.list(), form.span().start);
    for kept in
        anchors.iter().filter(|anchor| anchor.is_source).map(|anchor| anchor.span).chain([Span::at(form.span().end, 0)])
    {
        orphans.extend(form.tree.comments_in(start..kept.start));
        start = start.max(kept.end);
    }
    (anchors, orphans.into_bump_slice())
}

pub fn orphans<'a>(form: Node<'a>, sexp: Sexp<'a>, build: Builder<'a>) -> &'a [&'a Comment] {
    survey(form, sexp, build).1
}

/// `sexp`, which replaces `form`, with each orphan beside what it described.
pub fn attach<'a>(form: Node<'a>, sexp: Sexp<'a>, build: Builder<'a>) -> Sexp<'a> {
    let (by_start, orphans) = survey(form, sexp, build);
    if orphans.is_empty() {
        return sexp;
    }
    let mut by_end = by_start.clone();
    by_end.sort_unstable_by_key(|anchor| (anchor.span.end, std::cmp::Reverse(anchor.number)));
    let (text, mut placements, mut items) = (form.tree.text, build.list(), build.list());
    for &comment in orphans {
        let next = by_start.get(by_start.partition_point(|anchor| anchor.span.start < comment.span.end));
        let previous = by_end[..by_end.partition_point(|anchor| anchor.span.end <= comment.span.start)].last();
        let is_on_its_line = |anchor: &Anchor| {
            !ends_in_indentation(&text[..comment.span.start])
                && find_line_break(&text[anchor.span.end..comment.span.start]).is_none()
        };
        let ends_list = || text[comment.span.end..].trim_start().starts_with([')', ']']);
        let looks_back = |anchor| {
            ends_list()
                || comment.kind == CommentKind::Line && !form.tree.asks_to_skip(comment) && is_on_its_line(anchor)
        };
        match (previous, next) {
            (Some(anchor), _) if next.is_none() || looks_back(anchor) => {
                placements.push((anchor.number, Side::After, comment))
            }
            (_, Some(anchor)) => placements.push((anchor.number, Side::Before, comment)),
            _ => items.push(Sexp::Comment(comment)),
        }
    }
    placements.sort_unstable_by_key(|&(number, side, comment)| (number, side, comment.span.start));
    let mut weaver = Weaver { build, placements: &placements, anchors_seen: 0, items };
    weaver.weave(sexp);
    debug_assert!(weaver.placements.is_empty(), "every comment has a place");
    Sexp::Splice(weaver.items.into_bump_slice())
}

/// Copies code, putting the comments in.
struct Weaver<'a, 'p> {
    build: Builder<'a>,
    placements: &'p [Placement<'a>],
    anchors_seen: usize,
    items: List<'a, Sexp<'a>>,
}

impl<'a> Weaver<'a, '_> {
    fn weave(&mut self, sexp: Sexp<'a>) {
        let build = self.build;
        match sexp {
            Sexp::Source(_) => self.anchored(|this| this.items.push(sexp)),
            Sexp::From(&(_, inner)) => self.anchored(|this| this.weave(inner)),
            Sexp::Marked(&(mark, inner)) => self
                .enclose(&[inner], |inner| Sexp::Marked(build.alloc((mark, inner.first().copied().unwrap_or(sexp))))),
            Sexp::List(shape, elements) => self.enclose(elements, |elements| build.form(shape, elements)),
            Sexp::Splice(elements) => elements.iter().for_each(|&element| self.weave(element)),
            Sexp::Atom(_) | Sexp::Unedited(_) | Sexp::Comment(_) => self.items.push(sexp),
        }
    }

    fn anchored(&mut self, weave: impl FnOnce(&mut Self)) {
        let count = self.placements.iter().take_while(|placement| placement.0 == self.anchors_seen).count();
        let (own, rest) = self.placements.split_at(count);
        let on =
            |side| own.iter().filter(move |placement| placement.1 == side).map(|placement| Sexp::Comment(placement.2));
        self.placements = rest;
        self.anchors_seen += 1;
        self.items.extend(on(Side::Before));
        weave(self);
        self.items.extend(on(Side::After));
    }

    /// Comments at either end of a list move out of it, so that its parentheses stay gathered.
    fn enclose(&mut self, elements: &[Sexp<'a>], make: impl FnOnce(&[Sexp<'a>]) -> Sexp<'a>) {
        let start = self.items.len();
        deeper(|| elements.iter().for_each(|&element| self.weave(element)));
        let is_comment = |item: &&Sexp<'_>| matches!(item, Sexp::Comment(_));
        let first = start + self.items[start..].iter().take_while(is_comment).count();
        let end = self.items.len() - self.items[first..].iter().rev().take_while(is_comment).count();
        let enclosed = make(&self.items[first..end]);
        self.items.splice(first..end, [enclosed]);
    }
}
