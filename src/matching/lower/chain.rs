//! Joins arms that are tried in turn into `cond`s, and gives an arm that fails late its way to the next.
//!
//! An arm fails late if it can still fail after its test has passed. One such arm gets a procedure
//! for the rest. Several guards share one loop, since an interpreter pays for every closure:
//!
//! ```text
//! (let retry ((failed 0))
//!   (cond ((and (< failed 1) (pair? x)) (let ((a (car x))) (if (small? a) a (retry 1))))
//!         ((and (< failed 2) ...) ...)
//!         (else ...)))
//! ```

use super::lowerer::Later;
use crate::code::{Arm, Binder, Binding, Builder, Destination, Expr, LetKind, List, Purpose};
use crate::matching::tuning::{Settings, WORTHWHILE};
use crate::scope::name;

/// What comes before the rest of a chain.
enum Link<'a> {
    Arm(Arm<'a>),
    /// Names for parts: side by side for a switch, or in sequence for one row.
    Names(LetKind<'a>, &'a [Binding<'a>]),
    Late {
        arm: Arm<'a>,
        rest: &'a Later<'a>,
        has_guard: bool,
    },
}

/// The end of a chain, where control goes if no arm is chosen.
#[derive(Clone, Copy)]
pub struct Otherwise<'a> {
    pub code: Expr<'a>,
    /// At how many exits the code may stand.
    pub copies: usize,
}

/// Arms that are tried in turn.
pub struct Chain<'a> {
    build: Builder<'a>,
    links: List<'a, Link<'a>>,
    /// How many of the links nest the rest within them, at worst.
    pub nesting: usize,
    /// Whether an arm fails late by a guard, and so may start a loop.
    pub has_guard: bool,
}

impl<'a> Chain<'a> {
    pub fn new(build: Builder<'a>) -> Self {
        Self { build, links: build.list(), nesting: 0, has_guard: false }
    }

    pub fn has_arms(&self) -> bool {
        self.links.iter().any(|link| !matches!(link, Link::Names(..)))
    }

    pub fn add_arm(&mut self, arm: Arm<'a>) {
        self.links.push(Link::Arm(arm));
    }

    /// An arm whose exits to `rest` go on with the links after it.
    pub fn add_late(&mut self, arm: Arm<'a>, rest: &'a Later<'a>, has_guard: bool) {
        self.links.push(Link::Late { arm, rest, has_guard });
        self.nesting += 1;
        self.has_guard |= has_guard;
    }

    pub fn add_names(&mut self, kind: LetKind<'a>, bindings: &[Binding<'a>]) {
        if !bindings.is_empty() {
            self.nesting += usize::from(!matches!(self.links.last(), Some(Link::Names(..))));
            self.links.push(Link::Names(kind, self.build.slice(bindings)));
        }
    }

    pub fn finish(self, otherwise: Otherwise<'a>, settings: Settings) -> Expr<'a> {
        let (build, links) = (self.build, self.links.into_bump_slice());
        let is_late = |link: &Link<'a>| matches!(link, Link::Late { .. });
        let after_names = links.iter().rposition(|link| matches!(link, Link::Names(..))).map_or(0, |index| index + 1);
        let start = links[after_names..].iter().position(is_late).map_or(links.len(), |index| after_names + index);
        let (front, back) = links.split_at(start);
        // An arm that can go straight to the end needs no procedure.
        let late = back.iter().filter(|link| is_late(link)).count() - usize::from(ends_in_copies(back, otherwise));
        let has_guard = back.iter().any(|link| matches!(link, Link::Late { has_guard: true, .. }));
        let code = if late > 1 && has_guard && settings.can_count {
            retry_loop(build, back, otherwise)
        } else if late > WORTHWHILE {
            procedures(build, back, otherwise, settings.keeps_order)
        } else {
            return nested(build, links, otherwise);
        };
        nested(build, front, Otherwise { code, copies: 0 })
    }
}

/// Whether the last link fails late, and the end of the chain can be copied to each of its exits.
fn ends_in_copies<'a>(links: &[Link<'a>], otherwise: Otherwise<'a>) -> bool {
    matches!(links.last(), Some(Link::Late { rest, .. }) if rest.exits.get() < otherwise.copies)
}

/// Each link around the rest.
fn nested<'a>(build: Builder<'a>, links: &'a [Link<'a>], otherwise: Otherwise<'a>) -> Expr<'a> {
    let (mut code, mut is_copied) = (otherwise.code, ends_in_copies(links, otherwise));
    let are_alike = |a: &Link<'a>, b: &Link<'a>| {
        matches!((a, b), (Link::Arm(_), Link::Arm(_)) | (Link::Names(..), Link::Names(..)))
    };
    for run in links.chunk_by(are_alike).rev() {
        code = match run[0] {
            Link::Arm(_) => {
                let arms = run.iter().filter_map(|link| if let Link::Arm(arm) = link { Some(*arm) } else { None });
                build.decision(build.collect(arms), code)
            }
            Link::Names(..) => within_names(build, run, code),
            Link::Late { arm, rest, .. } if is_copied => {
                rest.place.destination.set(Destination::Inline(code));
                alone(build, arm, rest)
            }
            Link::Late { arm, rest, .. } => rest.lead_to(build, alone(build, arm, rest), code, Purpose::Next),
        };
        is_copied = false;
    }
    code
}

/// A `let` for each of a few switches, and otherwise one `let*`. Chicken's interpreter gives `let*` an extra frame,
/// which adds a tenth to the time of a dispatch on tags.
fn within_names<'a>(build: Builder<'a>, links: &[Link<'a>], code: Expr<'a>) -> Expr<'a> {
    let levels = links.iter().filter_map(|link| if let Link::Names(_, names) = *link { Some(names) } else { None });
    if links.len() <= WORTHWHILE && links.iter().all(|link| matches!(link, Link::Names(LetKind::Parallel, _))) {
        // A lone name may yet join the subject's in one `let*`.
        let kind = |names: &[Binding<'a>]| if names.len() > 1 { LetKind::Parallel } else { LetKind::Sequential };
        return levels.rfold(code, |code, names| build.let_as(kind(names), names, code));
    }
    build.let_as(LetKind::Sequential, build.collect(levels.flatten().copied()), code)
}

/// An arm that exits if its test fails too.
fn alone<'a>(build: Builder<'a>, arm: Arm<'a>, rest: &'a Later<'a>) -> Expr<'a> {
    if let Expr::And([]) = arm.test {
        return arm.origin.map_or(arm.body, |origin| build.from(origin, arm.body));
    }
    rest.exits.update(|exits| exits + 1);
    build.decision(build.slice(&[arm]), Expr::Exit(&rest.place))
}

fn retry_loop<'a>(build: Builder<'a>, links: &[Link<'a>], otherwise: Otherwise<'a>) -> Expr<'a> {
    let (retry, failed) = (build.temp(Purpose::Retry), build.temp(Purpose::Failed));
    let last_late = links.iter().rposition(|link| matches!(link, Link::Late { .. })).unwrap_or(0);
    let (mut arms, mut count) = (build.list(), 1);
    for (index, link) in links.iter().enumerate() {
        let (&Link::Arm(mut arm) | &Link::Late { mut arm, .. }) = link else { continue };
        let number = build.number(count);
        if index <= last_late {
            arm.test = build.both(build.standard(name::LESS, [Expr::Temp(failed), number]), arm.test);
        }
        if let Link::Late { rest, .. } = link {
            rest.place.destination.set(Destination::Inline(build.call(Expr::Temp(retry), [number])));
            count += 1;
        }
        arms.push(arm);
    }
    let start = build.slice(&[(Binder::Temp(failed), Expr::Text("0"))]);
    build.let_as(LetKind::Loop(Binder::Temp(retry)), start, build.decision(arms.into_bump_slice(), otherwise.code))
}

/// A procedure for what follows each late arm, side by side so that the code stays near the margin.
///
/// ```text
/// (letrec ((next (lambda () (m2 x win next-1))) (next-1 (lambda () ...))) (m1 x win next))
/// ```
fn procedures<'a>(build: Builder<'a>, links: &'a [Link<'a>], otherwise: Otherwise<'a>, keeps_order: bool) -> Expr<'a> {
    let (mut pieces, mut arms, mut procedure) = (build.list(), build.list(), build.temp(Purpose::Next));
    for link in links {
        match *link {
            Link::Arm(arm) => arms.push(arm),
            Link::Late { arm, rest, .. } => {
                pieces.push((procedure, build.decision(build.slice(&arms), alone(build, arm, rest))));
                arms.clear();
                procedure = build.temp(Purpose::Next);
                rest.place.destination.set(Destination::Procedure(procedure));
            }
            Link::Names(..) => debug_assert!(false, "a name would be out of the later procedures' scope"),
        }
    }
    pieces.push((procedure, build.decision(build.slice(&arms), otherwise.code)));
    let (first, first_code) = pieces[0];
    let (bound, body) =
        if keeps_order { (&pieces[..], build.call(Expr::Temp(first), [])) } else { (&pieces[1..], first_code) };
    let bindings = build.collect(bound.iter().map(|&(name, code)| (Binder::Temp(name), build.lambda(&[], code))));
    build.let_as(LetKind::Recursive, bindings, body)
}
