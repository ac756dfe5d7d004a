//! Finds a place for each comment of a rewritten form that is in none of the parts it keeps.

use std::cmp::Reverse;
use std::slice;

use crate::code::{Builder, List, Sexp};
use crate::read::{Comment, CommentKind, Node, Span, Tree};
use crate::stack::deeper;
use crate::text::{ends_in_indentation, find_line_break};

/// Generated code that stands for a stretch of the source.
#[derive(Clone, Copy)]
struct Anchor {
    span: Span,
    /// Its place among the anchors, in printing order.
    number: u32,
    /// The number after those of the anchors in it.
    after: u32,
    is_source: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Before,
    After,
}

type Placement<'a> = (u32, Side, &'a Comment);

fn collect_anchors(sexps: &[Sexp<'_>], anchors: &mut List<'_, Anchor>) {
    for sexp in sexps {
        let number = anchors.len() as u32;
        match *sexp {
            Sexp::Source(node) => {
                anchors.push(Anchor { span: node.span(), number, after: number + 1, is_source: true })
            }
            Sexp::From((span, inner)) => {
                anchors.push(Anchor { span: *span, number, after: number, is_source: false });
                deeper(|| collect_anchors(slice::from_ref(inner), anchors));
                anchors[number as usize].after = anchors.len() as u32;
            }
            Sexp::Marked((_, inner)) => collect_anchors(slice::from_ref(inner), anchors),
            Sexp::List(_, elements) | Sexp::Splice(elements) => deeper(|| collect_anchors(elements, anchors)),
            Sexp::Atom(_) | Sexp::Unedited(_) | Sexp::Comment(_) => {}
        }
    }
}

/// The anchors of the code that replaces a form.
struct Anchors<'a> {
    in_printing_order: &'a [Anchor],
    in_source_order: &'a [Anchor],
    /// The form's comments that are in none of the subtrees that it keeps.
    orphans: &'a [&'a Comment],
}

impl<'a> Anchors<'a> {
    fn new(form: Node<'a>, sexp: Sexp<'a>, build: Builder<'a>) -> Option<Self> {
        let mut comments = Some(form.comments()).filter(|comments| !comments.is_empty())?;
        let mut anchors = List::with_capacity_in(32, build.0);
        collect_anchors(&[sexp], &mut anchors);
        let in_source_order = build.0.alloc_slice_copy(&anchors);
        in_source_order.sort_by_key(|anchor| anchor.span.start);
        let mut orphans = build.list();
        for kept in in_source_order.iter().filter(|anchor| anchor.is_source) {
            if comments.first().is_some_and(|first| first.span.start < kept.span.end) {
                orphans.extend(comments.iter().take_while(|comment| comment.span.start < kept.span.start));
                comments = &comments[comments.partition_point(|comment| comment.span.start < kept.span.end)..];
            }
        }
        orphans.extend(comments);
        let anchors =
            Self { in_printing_order: anchors.into_bump_slice(), in_source_order, orphans: orphans.into_bump_slice() };
        (!anchors.orphans.is_empty()).then_some(anchors)
    }
}

pub fn orphans<'a>(form: Node<'a>, sexp: Sexp<'a>, build: Builder<'a>) -> &'a [&'a Comment] {
    Anchors::new(form, sexp, build).map_or(&[], |anchors| anchors.orphans)
}

/// `sexp`, which replaces `form`, with each orphan beside what it described.
pub fn attach<'a>(form: Node<'a>, sexp: Sexp<'a>, build: Builder<'a>) -> Sexp<'a> {
    let Some(anchors) = Anchors::new(form, sexp, build) else { return sexp };
    let (mut placements, mut items) = (build.list(), List::with_capacity_in(16, build.0));
    let mut later = anchors.in_source_order.iter().peekable();
    let (mut begun, mut previous) = (build.list::<&Anchor>(), None::<&Anchor>);
    for &comment in anchors.orphans {
        begun.extend(std::iter::from_fn(|| later.next_if(|anchor| anchor.span.start < comment.span.start)));
        let has_ended = |anchor: &&Anchor| anchor.span.end <= comment.span.start;
        // Of those that end last, the outermost.
        previous = previous
            .into_iter()
            .chain(begun.iter().copied().filter(has_ended))
            .min_by_key(|anchor| (Reverse(anchor.span.end), anchor.number));
        begun.retain(|anchor| !has_ended(anchor));
        match (previous, later.peek()) {
            (Some(anchor), next) if next.is_none() || looks_back(form.tree, comment, anchor.span) => {
                placements.push((anchor.number, Side::After, comment))
            }
            (_, Some(anchor)) => placements.push((anchor.number, Side::Before, comment)),
            _ => items.push(Sexp::Comment(comment)),
        }
    }
    placements.sort_by_key(|&(number, side, _)| (number, side));
    let mut weaver =
        Weaver { build, anchors: anchors.in_printing_order, placements: &placements, anchors_seen: 0, items };
    weaver.weave(sexp);
    debug_assert!(weaver.placements.is_empty(), "every comment has a place");
    Sexp::Splice(weaver.items.into_bump_slice())
}

/// Whether `comment` is about the code before it, not the code after it.
fn looks_back(tree: &Tree<'_>, comment: &Comment, previous: Span) -> bool {
    let (before, after) = (&tree.text[..comment.span.start], &tree.text[comment.span.end..]);
    let ends_its_line = || {
        comment.kind == CommentKind::Line
            && !ends_in_indentation(before)
            && find_line_break(&before[previous.end..]).is_none()
    };
    after.trim_start().starts_with([')', ']']) || ends_its_line() && !tree.asks_to_skip(comment)
}

/// Copies code, putting the comments in.
struct Weaver<'a, 'p> {
    build: Builder<'a>,
    anchors: &'p [Anchor],
    placements: &'p [Placement<'a>],
    anchors_seen: u32,
    items: List<'a, Sexp<'a>>,
}

impl<'a> Weaver<'a, '_> {
    fn weave(&mut self, sexp: Sexp<'a>) {
        let build = self.build;
        match sexp {
            _ if self.placements.is_empty() => self.items.push(sexp),
            Sexp::Source(_) => self.anchored(|this| this.items.push(sexp)),
            Sexp::From(&(_, inner)) => {
                let after = self.anchors[self.anchors_seen as usize].after;
                self.anchored(|this| match this.placements.first() {
                    Some(next) if next.0 < after => this.weave(inner),
                    _ => {
                        this.anchors_seen = after;
                        this.items.push(inner);
                    }
                });
            }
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
        let trailing = self.build.slice(&self.items[end..]);
        self.items.truncate(first);
        self.items.push(enclosed);
        self.items.extend_from_slice_copy(trailing);
    }
}
