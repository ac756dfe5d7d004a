//! Arranges rows into `cond`s, sharing the tests that neighbours have in common.
//!
//! On an interpreter a failure thunk costs a closure, so a cheap test is repeated when sharing it
//! would need one.

use super::lower::{Failure, Lowerer};
use super::path::Path;
use super::row::Row;
use super::test::{Condition, Test};
use crate::code::{Arm, Binder, Destination, Expr, LetKind, Purpose};
use crate::support::Span;
use crate::support::stack::deeper;

/// What a thunk must save, in type tests.
const THUNK_COST: usize = 4;
/// How many rows make it worth fetching their tag once.
const MIN_TAGGED_ROWS: usize = 3;
/// With more links than this, nesting would push the text ever further right.
const MAX_NESTED_LINKS: usize = 2;
/// How many later rows are checked for being ruled out, which keeps planning linear.
const MAX_EXCLUDED_ROWS: usize = 32;

/// Some arms, and then code that goes on to the next link by an exit.
struct Link<'a> {
    arms: &'a [Arm<'a>],
    code: Expr<'a>,
    next: &'a Failure<'a>,
}

/// The rows at the front that are compiled together.
enum Block {
    /// They share this many tests. If they then fail, no later row can match.
    Arm { rows: usize, shared: usize },
    /// They share this many tests, and may fail after those.
    Link { rows: usize, shared: usize },
    /// They share this many tests, and then compare one part with literals.
    Tagged { rows: usize, shared: usize },
}

impl<'a> Lowerer<'a> {
    /// The code for `rows`, whose first `done` tests have passed.
    pub(super) fn plan(&mut self, mut rows: &[Row<'a>], done: usize, failure: &'a Failure<'a>) -> Expr<'a> {
        let build = self.build;
        let (mut links, mut arms) = (build.list(), build.list());
        let otherwise = loop {
            let Some(first) = rows.first() else { break self.exit(failure) };
            let block = first_block(rows, done);
            let (Block::Arm { rows: count, shared }
            | Block::Link { rows: count, shared }
            | Block::Tagged { rows: count, shared }) = block;
            let (own, later) = rows.split_at(count);
            rows = later;
            let next = if later.is_empty() || matches!(block, Block::Arm { .. }) { failure } else { self.failure() };
            let code = match block {
                Block::Tagged { .. } => self.tagged(own, done, shared, next),
                _ if shared == 0 && first.ellipsis.is_none() && (later.is_empty() || first.can_fail_late()) => {
                    let code = self.after_tests(first, next);
                    first.origin.map_or(code, |origin| build.from(origin, code))
                }
                Block::Arm { .. } => {
                    arms.push(self.arm(own, done, shared, next));
                    continue;
                }
                Block::Link { .. } => build.cond(build.slice(&[self.arm(own, done, shared, next)]), self.exit(next)),
            };
            if later.is_empty() {
                break code;
            }
            links.push(Link { arms: std::mem::replace(&mut arms, build.list()).into_bump_slice(), code, next });
        };
        let choice =
            |arms: &'a [Arm<'a>], otherwise| if arms.is_empty() { otherwise } else { build.cond(arms, otherwise) };
        let last = choice(arms.into_bump_slice(), otherwise);
        if links.len() <= MAX_NESTED_LINKS {
            return links
                .iter()
                .rev()
                .fold(last, |rest, link| choice(link.arms, self.join(link.code, link.next, rest, Purpose::Next)));
        }
        let tries = build.collect((0..=links.len()).map(|_| build.temp(Purpose::Try)));
        links
            .iter()
            .zip(&tries[1..])
            .for_each(|(link, next)| link.next.label.destination.set(Destination::Procedure(next)));
        let bodies = links.iter().map(|link| choice(link.arms, link.code)).chain([last]);
        let procedures =
            build.collect(tries.iter().zip(bodies).map(|(name, body)| (Binder::Temp(name), build.lambda(&[], body))));
        build.let_as(LetKind::Recursive, procedures, build.call(Expr::Temp(tries[0]), []))
    }

    fn arm(&mut self, rows: &[Row<'a>], done: usize, shared: usize, failure: &'a Failure<'a>) -> Arm<'a> {
        let test = Test::all(self.build, &rows[0].tests[done..done + shared]);
        match rows {
            [row] => Arm { test, body: self.after_tests(row, failure), origin: row.origin, ellipsis: row.ellipsis },
            _ => {
                let origin = rows[0]
                    .origin
                    .zip(rows[rows.len() - 1].origin)
                    .map(|(first, last)| Span { end: last.end, ..first });
                Arm { origin, ..Arm::new(test, deeper(|| self.plan(rows, done + shared, failure))) }
            }
        }
    }

    /// ```text
    /// (let ((tag (and (pair? x) (car x)))) (cond ((and (eq? tag 'add) ...) ...) ...))
    /// ```
    fn tagged(&mut self, rows: &[Row<'a>], done: usize, shared: usize, failure: &'a Failure<'a>) -> Expr<'a> {
        let (build, tag, at) = (self.build, self.build.temp(Purpose::Tag), done + shared);
        let tag_path = Path::root(build, Expr::Temp(tag));
        let fetch =
            rows[0].tests[done..at].iter().map(|test| test.code).chain(tag_of(&rows[0], at).map(|path| path.code));
        let retagged = build.collect(rows.iter().map(|row| {
            let comparison = row.tests[at].meaning.map(|(_, condition)| Test::new(build, tag_path, condition));
            Row { tests: build.collect(comparison.into_iter().chain(row.tests[at + 1..].iter().copied())), ..*row }
        }));
        let arms = build.collect(retagged.chunks(1).map(|row| self.arm(row, 0, row[0].tests.len(), failure)));
        build.bind_temp(tag, Expr::And(build.collect(fetch)), build.cond(arms, self.exit(failure)))
    }
}

fn always_matches(row: &Row<'_>, done: usize) -> bool {
    row.tests.len() == done && !row.can_fail_late() && row.ellipsis.is_none()
}

fn first_block(rows: &[Row<'_>], done: usize) -> Block {
    let (count, shared) = group(rows, done);
    let tests = &rows[0].tests[done..];
    let (grouped, shared_tests) = (&rows[..count], &tests[..shared]);
    // `((pair 1 _) a) ((pair _ _) b)`: once it is a pair, one of the two is chosen.
    let is_exhaustive = || grouped.iter().any(|row| always_matches(row, done + shared));
    if count > 1 && (is_exhaustive() || rules_out(shared_tests, rows, count)) {
        return Block::Arm { rows: count, shared };
    }
    if let Some(tagged) = tagged_run(rows, done) {
        return tagged;
    }
    let saves_a_thunks_worth = (count - 1) * shared_tests.iter().map(Test::cost).sum::<usize>() >= THUNK_COST;
    let needs_thunk_anyway = grouped.iter().any(Row::can_fail_late);
    if count > 1 && (saves_a_thunks_worth || needs_thunk_anyway) {
        return Block::Link { rows: count, shared };
    }
    let never_falls_through = !rows[0].can_fail_late() || !tests.is_empty() && rules_out(tests, rows, 1);
    if never_falls_through {
        Block::Arm { rows: 1, shared: tests.len() }
    } else {
        Block::Link { rows: 1, shared: tests.len() }
    }
}

/// How many rows start with the next test of the first, and how many tests they all share.
fn group<'a>(rows: &[Row<'a>], done: usize) -> (usize, usize) {
    let first = &rows[0].tests[done..];
    let (mut count, mut shared) = (1, if rows[0].ellipsis.is_some() { 0 } else { first.len() });
    for pair in rows.windows(2).take_while(|pair| pair[1].ellipsis.is_none()) {
        let is_shared = |(a, b): &(&Test<'a>, &Test<'a>)| a == b && (!pair[0].runs_user_code || a.is_stable());
        match first[..shared].iter().zip(&pair[1].tests[done..]).take_while(is_shared).count() {
            0 => break,
            common => (count, shared) = (count + 1, common),
        }
    }
    (count, shared)
}

/// Whether, once `passed` hold and the first `count` rows have failed, no other row can match.
fn rules_out<'a>(passed: &[Test<'a>], rows: &[Row<'a>], count: usize) -> bool {
    let (own, later) = rows.split_at(count);
    let may_have_changed = own.iter().any(|row| row.runs_user_code);
    let passed = || passed.iter().take(MAX_EXCLUDED_ROWS).filter(|test| !may_have_changed || test.is_stable());
    let is_ruled_out = |row: &Row<'a>| {
        let mut pure_tests = row.tests.iter().take(MAX_EXCLUDED_ROWS).take_while(|test| test.meaning.is_some());
        pure_tests.any(|test| passed().any(|known| known.excludes(test)))
    };
    later.len() <= MAX_EXCLUDED_ROWS && later.iter().rev().all(is_ruled_out)
}

/// The part that the row's test at this index compares with a literal.
fn tag_of<'a>(row: &Row<'a>, at: usize) -> Option<&'a Path<'a>> {
    match row.tests.get(at)?.meaning? {
        (path, Condition::Equals(literal)) if literal.can_be_tag() && !path.is_root() => Some(path),
        _ => None,
    }
}

fn tagged_run<'a>(rows: &[Row<'a>], done: usize) -> Option<Block> {
    let first = &rows[0];
    let (at, path) = (done..first.tests.len()).find_map(|at| Some((at, tag_of(first, at)?)))?;
    let belongs = |row: &&Row<'a>| {
        tag_of(row, at) == Some(path)
            && row.tests[done..at] == first.tests[done..at]
            && !row.can_fail_late()
            && !row.runs_user_code
            && row.ellipsis.is_none()
    };
    let count = rows.iter().take_while(belongs).count();
    (count >= MIN_TAGGED_ROWS + usize::from(at == done)).then_some(Block::Tagged { rows: count, shared: at - done })
}
