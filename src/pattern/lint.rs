//! What can be said against a row once it is a list of tests.

use super::clauses::hidden_shape;
use super::row::Row;
use super::test::Test;
use crate::diagnostic::{Code, Problem};
use crate::walk::Walker;

/// A row is compared with this many before it, if they have at most this many tests.
const WINDOW: usize = 32;

pub fn unreachable_rows<'a>(walker: &mut Walker<'a, '_>, rows: &[Row<'a>]) {
    let mut catch_all = None;
    for (index, row) in rows.iter().enumerate() {
        let tests = &row.tests[..row.tests.len().min(WINDOW)];
        let is_implied = |needed: &Test<'a>| tests.iter().any(|test| test.implies(needed));
        let covers = |earlier: &&Row<'a>| {
            earlier.tests.len() <= tests.len() + 1 && earlier.tests.iter().rev().all(is_implied) && is_certain(earlier)
        };
        let cover = catch_all.or_else(|| rows[index.saturating_sub(WINDOW)..index].iter().find(covers));
        if let Some((span, cover)) = row.origin.zip(cover.and_then(|cover| cover.origin)) {
            let problem = Problem::new(
                Code::UnreachableClause,
                span,
                "this clause is never chosen",
                "remove it, or move it before the wider clause",
            );
            walker.report(problem.related(cover, "this clause takes all that it matches"));
        }
        if row.tests.is_empty() && is_certain(row) {
            catch_all.get_or_insert(row);
        }
    }
}

fn is_certain(row: &Row<'_>) -> bool {
    !row.can_fail_late() && row.ellipsis.is_none()
}

/// A macro's ellipsis can repeat a row only as one arm of a `cond`.
pub fn unrepeatable_rows<'a>(walker: &mut Walker<'a, '_>, rows: &[Row<'a>]) {
    for ellipsis in rows.iter().filter(|row| row.can_fail_late()).filter_map(|row| row.ellipsis) {
        walker.report(hidden_shape(ellipsis));
    }
}
