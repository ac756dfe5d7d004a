//! Joins blocks of rows into `cond`s, and decides how one that fails late reaches the next.
//!
//! One such block gets a thunk for the rest. Several share one loop, which costs one closure:
//!
//! ```text
//! (let retry ((failed 0))
//!   (cond ((and (< failed 1) (pair? x)) (let ((a (car x))) (if (small? a) a (retry 1))))
//!         ((and (< failed 2) ...) ...)
//!         (else ...)))
//! ```

use super::blocks::{Block, blocks};
use super::lower::{Failure, Lowerer};
use super::row::Row;
use super::test::Test;
use crate::code::{Arm, Binder, Destination, Expr, LetKind, Purpose, Temp};
use crate::scope::name;
use crate::support::Span;
use crate::support::stack::deeper;

/// What is wrapped around the code for the blocks that come after it.
enum Prefix<'a> {
    Arm(Arm<'a>),
    /// Code that goes on to the rest by this failure.
    Link(Expr<'a>, &'a Failure<'a>),
    Tag(&'a Temp<'a>, Expr<'a>),
    Loop(Retry<'a>),
}

/// A loop over some blocks, whose variable says how many of them have failed late.
#[derive(Clone, Copy)]
struct Retry<'a> {
    again: &'a Temp<'a>,
    failed: &'a Temp<'a>,
    /// The index after the last block that needs it.
    end: usize,
    count: usize,
}

impl<'a> Lowerer<'a> {
    /// The code for `rows`, whose first `done` tests have passed.
    pub(super) fn plan(&mut self, rows: &'a [Row<'a>], done: usize, failure: &'a Failure<'a>) -> Expr<'a> {
        let build = self.build;
        let blocks = blocks(build, rows, done, self.can_count);
        let (mut prefixes, mut retry, mut last) = (build.list(), None::<Retry<'a>>, None);
        for (index, block) in blocks.iter().enumerate() {
            let is_last = index + 1 == blocks.len();
            retry = retry.filter(|retry| index < retry.end);
            if retry.is_none() {
                retry = self.loop_from(&blocks, index);
                prefixes.extend(retry.map(Prefix::Loop));
            }
            prefixes.extend(block.tag.map(|tag| Prefix::Tag(tag.name, tag.value)));
            let is_link = block.falls_through && !is_last;
            let has_no_test = block.shared == 0 && block.rows[0].ellipsis.is_none();
            if let Some(retry) = &mut retry {
                prefixes.push(Prefix::Arm(self.arm_of_loop(block, done, retry, is_link, failure)));
            } else if is_link {
                let next = self.failure();
                let code = match has_no_test {
                    true => self.traced_body(block, done, next),
                    false => build.cond(build.slice(&[self.arm(block, done, next)]), self.exit(next)),
                };
                prefixes.push(Prefix::Link(code, next));
            } else if is_last && has_no_test {
                last = Some(self.traced_body(block, done, failure));
            } else {
                prefixes.push(Prefix::Arm(self.arm(block, done, failure)));
            }
        }
        let last = last.unwrap_or_else(|| self.exit(failure));
        self.wrap(&prefixes, last)
    }

    fn wrap(&self, prefixes: &[Prefix<'a>], last: Expr<'a>) -> Expr<'a> {
        let build = self.build;
        let runs = prefixes.chunk_by(|a, b| matches!((a, b), (Prefix::Arm(_), Prefix::Arm(_))));
        runs.rev().fold(last, |rest, run| match run[0] {
            Prefix::Arm(_) => {
                let arms =
                    run.iter().filter_map(|prefix| if let Prefix::Arm(arm) = prefix { Some(*arm) } else { None });
                build.cond(build.collect(arms), rest)
            }
            Prefix::Link(code, next) => self.join(code, next, rest, Purpose::Next),
            Prefix::Tag(tag, value) => build.bind_temp(tag, value, rest),
            Prefix::Loop(Retry { again, failed, .. }) => build.let_as(
                LetKind::Loop(Binder::Temp(again)),
                build.slice(&[(Binder::Temp(failed), Expr::Text("0"))]),
                rest,
            ),
        })
    }

    /// The loop that starts at this block, if one is needed there.
    fn loop_from(&self, blocks: &[Block<'a>], start: usize) -> Option<Retry<'a>> {
        let refetches_tag = blocks[start].tag.is_some_and(|tag| tag.may_change);
        if !self.can_count || !refetches_tag && !blocks[start].falls_through {
            return None;
        }
        let links: Vec<usize> = (start..blocks.len() - 1).filter(|&index| blocks[index].falls_through).collect();
        // Two matchers read well with one nested in the other's failure, and cost closures either way.
        let is_call = |&index: &usize| blocks[index].shared == 0 && blocks[index].rows[0].starts_with_call();
        let has_thunks = links.len() > 2 || links.len() == 2 && !links.iter().all(is_call);
        let end = links.last().filter(|_| refetches_tag || has_thunks)? + 1;
        Some(Retry { again: self.build.temp(Purpose::Retry), failed: self.build.temp(Purpose::Failed), end, count: 0 })
    }

    fn arm_of_loop(
        &mut self,
        block: &Block<'a>,
        done: usize,
        retry: &mut Retry<'a>,
        is_link: bool,
        mut failure: &'a Failure<'a>,
    ) -> Arm<'a> {
        let (build, number) = (self.build, self.build.number(retry.count + 1));
        if is_link {
            failure = self.failure();
            failure.label.destination.set(Destination::Inline(build.call(Expr::Temp(retry.again), [number])));
            retry.count += 1;
        }
        // After a tag, which most objects fail, the count is seldom looked at.
        let tests = &block.rows[0].tests[done..done + block.shared];
        let tag = tests.iter().take_while(|test| test.is_harmless()).position(Test::is_comparison);
        let (before, after) = tests.split_at(tag.map_or(0, |index| index + 1));
        let is_untried = build.standard(name::LESS, [Expr::Temp(retry.failed), number]);
        let codes = before.iter().map(|test| test.code).chain([is_untried]).chain(after.iter().map(|test| test.code));
        Arm { test: Expr::And(build.collect(codes)), ..self.arm(block, done, failure) }
    }

    fn arm(&mut self, block: &Block<'a>, done: usize, failure: &'a Failure<'a>) -> Arm<'a> {
        let first = &block.rows[0];
        let test = Test::all(self.build, &first.tests[done..done + block.shared]);
        Arm { test, body: self.body(block, done, failure), origin: origin(block), ellipsis: first.ellipsis }
    }

    fn traced_body(&mut self, block: &Block<'a>, done: usize, failure: &'a Failure<'a>) -> Expr<'a> {
        let code = self.body(block, done, failure);
        origin(block).map_or(code, |origin| self.build.from(origin, code))
    }

    /// What the block does once its shared tests have passed.
    fn body(&mut self, block: &Block<'a>, done: usize, failure: &'a Failure<'a>) -> Expr<'a> {
        let (rows, next) = (block.rows, done + block.shared);
        if let [row] = rows {
            return self.rest_of_row(row, next, failure);
        }
        let naming = rows[0].tests.get(next).filter(|_| block.shared == 0);
        let Some((temp, value)) = naming.and_then(|test| Some((test.name()?, test.code))) else {
            return deeper(|| self.plan(rows, next, failure));
        };
        rows[1..].iter().filter_map(|row| row.tests[next].name()).for_each(|same| same.stand_for(Expr::Temp(temp)));
        self.build.bind_temp(temp, value, deeper(|| self.plan(rows, next + 1, failure)))
    }
}

fn origin(block: &Block<'_>) -> Option<Span> {
    Some(Span { end: block.rows.last()?.origin?.end, ..block.rows.first()?.origin? })
}
