//! The rows that may still match at some point of a decision.

use std::ops::{Deref, DerefMut};

use super::facts::{find_first, remove_known};
use super::row::Row;
use super::test::Test;
use super::tuning::WINDOW;
use crate::code::{Builder, List};

/// A row, less the tests that are known to hold on the way here.
pub struct Candidate<'a> {
    pub row: &'a Row<'a>,
    pub tests: &'a mut [Test<'a>],
    /// Whether it has been found never to be chosen. Its code is written even so.
    pub is_useless: bool,
}

/// The rows that are still to be tried, in order. It is a queue in the arena.
pub struct Candidates<'a> {
    rows: List<'a, Candidate<'a>>,
    /// How many have been taken from the front.
    taken: usize,
}

impl<'a> Candidates<'a> {
    pub fn of(build: Builder<'a>, rows: &'a [Row<'a>]) -> Self {
        let candidate =
            |row: &'a Row<'a>| Candidate { row, tests: build.0.alloc_slice_copy(row.tests), is_useless: false };
        Self { rows: List::from_iter_in(rows.iter().map(candidate), build.0), taken: 0 }
    }

    pub fn only(build: Builder<'a>, row: Candidate<'a>) -> Self {
        let mut rows = build.list();
        rows.push(row);
        Self { rows, taken: 0 }
    }

    pub fn pop_front(&mut self) -> Option<Candidate<'a>> {
        let first = self.rows.get_mut(self.taken)?;
        self.taken += 1;
        Some(Candidate { tests: std::mem::take(&mut first.tests), ..*first })
    }

    /// Puts back a row that was taken from the front.
    pub fn put_back(&mut self, row: Candidate<'a>) {
        self.taken -= 1;
        self.rows[self.taken] = row;
    }

    pub fn push_back(&mut self, row: Candidate<'a>) {
        self.rows.push(row);
    }

    /// Takes a test that is known to hold out of the rows.
    pub fn assume(&mut self, known: &Test<'a>) {
        let last_clause = self.iter().rposition(|candidate| candidate.row.origin.is_some());
        for (index, candidate) in self.iter_mut().enumerate().take(WINDOW) {
            // A row with no test would leave nothing to the later clauses, which are there in case and are no mistake.
            if candidate.tests.len() > 1 || Some(index) >= last_clause {
                remove_known(&mut candidate.tests, known);
            }
        }
    }

    pub fn drop_last(&mut self) {
        self.rows.pop();
    }
}

impl<'a> Deref for Candidates<'a> {
    type Target = [Candidate<'a>];

    fn deref(&self) -> &Self::Target {
        &self.rows[self.taken..]
    }
}

impl DerefMut for Candidates<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.rows[self.taken..]
    }
}

impl<'a> Candidate<'a> {
    /// The test of this row that a switch on `test` would settle.
    pub fn answer_about(&self, test: &Test<'a>) -> Option<Test<'a>> {
        let index = find_first(self.tests, |own| own.part == test.part)?;
        let answer = self.tests[index];
        (self.row.ellipsis.is_none() && (answer.is_same_as(test) || answer.excludes(test))).then_some(answer)
    }

    /// A test that is sure to hold if this row is not chosen.
    pub fn shows_by_failing(&self) -> Option<Test<'a>> {
        let [only] = &*self.tests else { return None };
        only.opposite().filter(|_| self.row.is_certain() && !self.row.runs_user_code)
    }

    /// Whether the first tags that the two rows ask for are the same.
    pub fn has_tag_of(&self, other: &Self) -> bool {
        let tag = |row: &Self| row.tests.iter().take(WINDOW).copied().find(Test::is_tag_test);
        tag(self).zip(tag(other)).is_some_and(|(own, theirs)| own.is_same_as(&theirs))
    }

    /// Whether this row fails, before it could raise an error, on all that `other` matches.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        let mut harmless = self.tests.iter().take(WINDOW).take_while(|test| test.is_harmless());
        harmless.any(|test| other.tests.iter().take(WINDOW).any(|theirs| theirs.excludes(test)))
    }

    /// Whether this row is chosen for all that `later` matches.
    pub fn covers(&self, later: &Self) -> bool {
        let known = || later.tests.iter().take(WINDOW).take_while(|test| !test.runs_user_code);
        self.tests.iter().rev().all(|needed| known().any(|test| test.implies(needed))) && self.row.is_certain()
    }
}
