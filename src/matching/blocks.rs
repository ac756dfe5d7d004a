//! Cuts rows into blocks, each of which shares the tests that neighbours have in common.
//!
//! On an interpreter a failure thunk costs a closure, so a cheap test is repeated when sharing it
//! would need one.

use super::path::Path;
use super::row::Row;
use super::test::{Condition, Test};
use crate::code::{Builder, Expr, List, Purpose, Temp};

/// What a thunk must save, in type tests.
const THUNK_COST: usize = 6;
/// How many rows make it worth fetching their tag once.
const MIN_TAGGED_ROWS: usize = 3;
/// How many later rows are checked for being ruled out, which keeps planning linear.
const MAX_EXCLUDED_ROWS: usize = 32;

/// Neighbouring rows that are compiled together.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub rows: &'a [Row<'a>],
    /// How many tests they share, up to any that names a part.
    pub shared: usize,
    /// Whether a later row may match after those tests have passed and the block has failed.
    pub falls_through: bool,
    /// Fetched before the block, for it and for those after it.
    pub tag: Option<Tag<'a>>,
}

/// A part that several rows compare with literals.
///
/// ```text
/// (let ((tag (and (pair? x) (car x)))) (cond ((and (eq? tag 'add) ...) ...) ...))
/// ```
#[derive(Clone, Copy)]
pub struct Tag<'a> {
    pub name: &'a Temp<'a>,
    pub value: Expr<'a>,
    /// Whether one of the rows may change it, so that it must be fetched again when that row fails.
    pub may_change: bool,
}

/// The blocks of `rows`, whose first `done` tests have passed. Only if a loop `can_retry` may a tag be fetched again.
pub fn blocks<'a>(build: Builder<'a>, mut rows: &'a [Row<'a>], done: usize, can_retry: bool) -> List<'a, Block<'a>> {
    let (mut blocks, mut tagged) = (build.list(), &[][..]);
    while !rows.is_empty() {
        let mut tag = None;
        if tagged.is_empty()
            && let Some((count, at)) = tagged_run(rows, done, can_retry)
        {
            let (fetched, comparing) = retag(build, &rows[..count], done, at);
            (tag, tagged) = (Some(fetched), comparing);
        }
        let block = if tagged.is_empty() { first_block(rows, rows, done) } else { first_block(tagged, rows, done) };
        rows = &rows[block.rows.len()..];
        tagged = tagged.get(block.rows.len()..).unwrap_or_default();
        blocks.push(Block { tag, ..block });
    }
    blocks
}

/// `originals` are `rows` as they were before any tag was fetched, and all the rows after them.
fn first_block<'a>(rows: &'a [Row<'a>], originals: &[Row<'a>], done: usize) -> Block<'a> {
    let block = |count, shared, falls_through| Block { rows: &rows[..count], shared, falls_through, tag: None };
    // A row that has lost its first tests to a tag still stands for them.
    let passed =
        |shared: usize| &originals[0].tests[done..done + shared + originals[0].tests.len() - rows[0].tests.len()];
    let (count, shared) = group(rows, done);
    if count > 1 {
        let grouped = &rows[..count];
        // `((pair 1 _) a) ((pair _ _) b)`: once it is a pair, one of the two is chosen.
        let is_exhaustive = grouped.iter().any(|row| always_matches(row, done + shared));
        if shared > 0 && (is_exhaustive || rules_out(passed(shared), originals, count)) {
            return block(count, shared, false);
        }
        let cost: usize = rows[0].tests[done..done + shared].iter().map(Test::cost).sum();
        let needs_thunk_anyway = grouped.iter().any(|row| row.branches_after(done));
        // Apart, such rows share one loop with those after them. Together they would need a thunk besides.
        let are_guarded = count < originals.len()
            && grouped.iter().filter(|row| row.runs_user_code && row.can_fail_late()).count() > 1;
        if !are_guarded && ((count - 1) * cost >= THUNK_COST || needs_thunk_anyway) {
            return block(count, shared, true);
        }
    }
    let shared = before_name(&rows[0].tests[done..]).len();
    let is_final = !rows[0].branches_after(done) || shared > 0 && rules_out(passed(shared), originals, 1);
    block(1, shared, !is_final)
}

fn always_matches(row: &Row<'_>, done: usize) -> bool {
    row.tests.len() == done && !row.can_fail_late() && row.ellipsis.is_none()
}

fn before_name<'t, 'a>(tests: &'t [Test<'a>]) -> &'t [Test<'a>] {
    &tests[..tests.iter().take_while(|test| test.name().is_none()).count()]
}

/// How many rows start with the next test of the first, and how many tests they all share before any name.
fn group<'a>(rows: &[Row<'a>], done: usize) -> (usize, usize) {
    let tests = &rows[0].tests[done..];
    let unnamed = before_name(tests).len();
    let (mut count, mut shared) = (1, if rows[0].ellipsis.is_some() { 0 } else { unnamed.max(1).min(tests.len()) });
    for pair in rows.windows(2).take_while(|pair| pair[1].ellipsis.is_none()) {
        let is_shared = |(a, b): &(&Test<'a>, &Test<'a>)| a == b && (!pair[0].runs_user_code || a.is_stable());
        match tests[..shared].iter().zip(&pair[1].tests[done..]).take_while(is_shared).count() {
            0 => break,
            common => (count, shared) = (count + 1, common),
        }
    }
    (count, shared.min(unnamed))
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
        (path, Condition::Equals(literal)) if literal.can_be_tag() && !path.is_variable() => Some(path),
        _ => None,
    }
}

/// How many rows at the front compare the same part, and the index of that test.
fn tagged_run<'a>(rows: &[Row<'a>], done: usize, can_retry: bool) -> Option<(usize, usize)> {
    let first = &rows[0];
    let (at, path) =
        (done..done + before_name(&first.tests[done..]).len()).find_map(|at| Some((at, tag_of(first, at)?)))?;
    let belongs = |row: &&Row<'a>| {
        tag_of(row, at) == Some(path) && row.tests[done..at] == first.tests[done..at] && row.ellipsis.is_none()
    };
    // Such a row goes on to the next arm after the user's code has run, with no chance to fetch the tag again.
    let leaves_tag_stale =
        |row: &Row<'a>| row.runs_user_code && (!can_retry || row.tests.iter().any(|test| test.runs_user_code));
    let mut count = 0;
    for row in rows.iter().take_while(belongs) {
        count += 1;
        if leaves_tag_stale(row) {
            break;
        }
    }
    let has_several_tags = rows[..count].iter().any(|row| row.tests[at] != first.tests[at]);
    let is_worth_it = count >= MIN_TAGGED_ROWS + usize::from(at == done) && has_several_tags;
    // If more rows than these share the first test, it is better shared by them all.
    (is_worth_it && count >= group(rows, done).0).then_some((count, at))
}

/// The tag, and the rows with a comparison of it in place of the tests that they share around `at`.
fn retag<'a>(build: Builder<'a>, rows: &[Row<'a>], done: usize, at: usize) -> (Tag<'a>, &'a [Row<'a>]) {
    let (name, first) = (build.temp(Purpose::Tag), rows[0].tests);
    let is_common =
        |&index: &usize| first[index].is_harmless() && rows.iter().all(|row| row.tests.get(index) == first.get(index));
    let end = at + 1 + (at + 1..first.len()).take_while(is_common).count();
    let common = first[done..at].iter().chain(&first[at + 1..end]).map(|test| test.code);
    let value = Expr::And(build.collect(common.chain(tag_of(&rows[0], at).map(|path| path.code))));
    let path = Path::root(build, Expr::Temp(name));
    let retagged = rows.iter().map(|row| {
        let test = row.tests[at];
        let code = test.meaning.map_or(test.code, |(_, condition)| Test::new(build, path, condition).code);
        let tests =
            row.tests[..done].iter().copied().chain([Test { code, ..test }]).chain(row.tests[end..].iter().copied());
        let named_until = if row.named_until > at { row.named_until - (end - 1 - done) } else { row.named_until };
        Row { tests: build.collect(tests), named_until, ..*row }
    });
    let may_change = rows.iter().rev().skip(1).any(|row| row.runs_user_code);
    (Tag { name, value, may_change }, build.collect(retagged))
}
