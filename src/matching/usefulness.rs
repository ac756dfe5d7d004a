//! Finds the rows that no object reaches. It finds the plain cases, not all.

use super::row::Row;
use crate::support::Span;

/// A row is compared with this many before it, if they have at most this many tests.
const WINDOW: usize = 32;

/// The place of each such row, and of the row that covers it.
pub fn covered_rows(rows: &[Row<'_>]) -> Vec<(Span, Span)> {
    let (mut covered, mut catch_all) = (Vec::new(), None);
    for (index, row) in rows.iter().enumerate() {
        let recent = &rows[index.saturating_sub(WINDOW)..index];
        let cover = catch_all.or_else(|| recent.iter().find(|earlier| covers(earlier, row)));
        covered.extend(row.origin.zip(cover.and_then(|cover| cover.origin)));
        if takes_everything(row) {
            catch_all.get_or_insert(row);
        }
    }
    covered
}

pub fn takes_everything(row: &Row<'_>) -> bool {
    row.tests.is_empty() && is_certain(row)
}

fn covers<'a>(earlier: &Row<'a>, row: &Row<'a>) -> bool {
    let tests = &row.tests[..row.tests.len().min(WINDOW)];
    earlier.tests.len() <= tests.len() + 1
        && earlier.tests.iter().rev().all(|needed| tests.iter().any(|test| test.implies(needed)))
        && is_certain(earlier)
}

fn is_certain(row: &Row<'_>) -> bool {
    !row.can_fail_late() && row.ellipsis.is_none()
}
