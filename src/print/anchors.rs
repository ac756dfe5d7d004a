//! Finds the generated code that stands nearest to each comment of a rewritten form.
//!
//! An anchor is code that stands for a stretch of the source. Anchors are numbered in printing order.

use std::slice;

use crate::code::{Builder, List, Sexp, Traced};
use crate::support::Span;
use crate::support::stack::deeper;
use crate::syntax::{Comment, Node};

/// Where an anchor starts or ends in the source.
#[derive(Clone, Copy)]
pub struct Edge {
    pub offset: usize,
    pub number: u32,
}

/// What lies between two comments. Of edges at one offset, the outermost anchor's counts.
#[derive(Clone, Copy, Default)]
struct Gap {
    first_start: Option<Edge>,
    last_end: Option<Edge>,
    /// A subtree that is kept starts here, and holds the comments before this one.
    kept_until: usize,
}

/// A comment that is in none of the subtrees that are kept, and the nearest edges on each side.
pub struct Orphan<'a> {
    pub comment: &'a Comment,
    pub previous: Option<Edge>,
    pub next: Option<Edge>,
}

/// The anchors of one rewritten form, by the comments that they lie between.
pub struct Anchors<'a> {
    comments: &'a [Comment],
    /// One before each comment, and one after the last.
    gaps: &'a mut [Gap],
    /// For each anchor, the number after those of the anchors in it.
    pub afters: List<'a, u32>,
}

impl<'a> Anchors<'a> {
    /// Those of `sexp`, which replaces `form`, unless that has no comments.
    pub fn new(form: Node<'a>, sexp: &Sexp<'a>, build: Builder<'a>) -> Option<Self> {
        let comments = Some(form.comments()).filter(|comments| !comments.is_empty())?;
        let gaps = build.0.alloc_slice_fill_default(comments.len() + 1);
        let mut anchors = Self { comments, gaps, afters: List::with_capacity_in(32, build.0) };
        anchors.visit(slice::from_ref(sexp));
        for index in (1..anchors.gaps.len()).rev() {
            anchors.gaps[index - 1].first_start =
                anchors.gaps[index - 1].first_start.or(anchors.gaps[index].first_start);
        }
        Some(anchors)
    }

    pub fn orphans(&self) -> impl Iterator<Item = Orphan<'a>> {
        let (mut previous, mut kept_until) = (None, 0);
        self.comments.iter().zip(self.gaps.windows(2)).enumerate().filter_map(move |(index, (comment, gaps))| {
            (previous, kept_until) = (gaps[0].last_end.or(previous), gaps[0].kept_until.max(kept_until));
            (index >= kept_until).then_some(Orphan { comment, previous, next: gaps[1].first_start })
        })
    }

    fn visit(&mut self, sexps: &[Sexp<'a>]) {
        for sexp in sexps {
            match *sexp {
                Sexp::Atom(_) | Sexp::Unedited(_) | Sexp::Comment(_) => {}
                Sexp::Source(node) => {
                    self.add(node.span(), true);
                }
                Sexp::From(Traced { origin, is_self_contained, sexp }) => {
                    let number = self.afters.len();
                    // Only to a comment among them could the anchors inside be any nearer.
                    if self.add(*origin, false) || !is_self_contained {
                        self.visit(slice::from_ref(sexp));
                        self.afters[number] = self.afters.len() as u32;
                    }
                }
                Sexp::Marked((_, inner)) => self.visit(slice::from_ref(inner)),
                Sexp::List(_, _, elements) | Sexp::Splice(elements) => deeper(|| self.visit(elements)),
            }
        }
    }

    /// Returns whether the anchor's stretch has a comment in it.
    #[inline(always)]
    fn add(&mut self, Span { start, end }: Span, is_kept: bool) -> bool {
        let number = self.afters.len() as u32;
        self.afters.push(number + 1);
        let [first, last] =
            [start, end].map(|edge| self.comments.partition_point(|comment| comment.span().start < edge));
        let gap = &mut self.gaps[first];
        if gap.first_start.is_none_or(|other| start < other.offset) {
            gap.first_start = Some(Edge { offset: start, number });
        }
        if is_kept {
            gap.kept_until = gap.kept_until.max(last);
        }
        let gap = &mut self.gaps[last];
        if gap.last_end.is_none_or(|other| end > other.offset) {
            gap.last_end = Some(Edge { offset: end, number });
        }
        first < last
    }
}
