//! Turns the clause matrix into a decision. Each rule of the algorithm is a method, under its usual name.

use super::candidates::{Candidate, Candidates};
use super::decision::{Case, Decision, Find, Label, Win};
use super::facts::{can_come_first, remove_known, shared_test};
use super::row::{End, Row, Step, has_guard};
use super::test::Test;
use super::tuning::{Settings, WINDOW, WORTHWHILE};
use crate::code::{Builder, List};
use crate::support::Span;
use crate::support::stack::deeper;

/// The rows that go on from one answer of a switch.
struct Group<'a> {
    answer: Test<'a>,
    rows: Candidates<'a>,
}

/// Where some rows go when they end.
#[derive(Clone, Copy)]
struct Exits {
    failure: Label,
    /// For the rows of an `or`, a `not` or a loop, where one that matches goes.
    success: Label,
}

/// Builds the decision for one form.
pub struct Decider<'a> {
    build: Builder<'a>,
    settings: Settings,
    /// For each label, how many exits go there.
    pub exits: List<'a, usize>,
    /// Each clause that is never chosen, with one that takes all that it matches.
    pub useless: Vec<(Span, Span)>,
}

impl<'a> Decider<'a> {
    pub fn new(build: Builder<'a>, settings: Settings) -> Self {
        let mut exits = build.list();
        exits.push(0);
        Self { build, settings, exits, useless: Vec::new() }
    }

    pub fn decide(&mut self, rows: &'a [Row<'a>]) -> &'a Decision<'a> {
        self.rows(rows, Exits { failure: Label::NO_MATCH, success: Label::NO_MATCH })
    }

    fn rows(&mut self, rows: &'a [Row<'a>], exits: Exits) -> &'a Decision<'a> {
        self.mixture(Candidates::of(self.build, rows), exits)
    }

    fn label(&mut self) -> Label {
        self.exits.push(0);
        Label(self.exits.len() - 1)
    }

    fn exit_to(&mut self, label: Label) -> Label {
        self.exits[label.0] += 1;
        label
    }

    /// The mixture rule: cuts the rows into blocks that one switch can choose among. Each exits to the next.
    fn mixture(&mut self, mut rows: Candidates<'a>, exits: Exits) -> &'a Decision<'a> {
        let mut blocks = self.build.list();
        while let Some(first) = rows.pop_front() {
            let mut groups = List::new_in(self.build.0);
            let known = first.shows_by_failing();
            let alone = match self.choose_test(&first, &rows) {
                Some(test) if known.is_none() => {
                    groups = self.split(test, first, &mut rows);
                    None
                }
                _ => {
                    self.note_covered(&first, &mut rows);
                    Some(first)
                }
            };
            if let Some(known) = known {
                rows.assume(&known);
            }
            let exits = Exits { failure: if rows.is_empty() { exits.failure } else { self.label() }, ..exits };
            let origin = origin_of(groups.iter().flat_map(|group| group.rows.iter()).chain(&alone));
            let has_guard = alone.as_ref().is_some_and(|alone| alone.row.has_guard());
            let block = self.case(origin, &[], exits.failure, |this| match alone {
                Some(row) => this.only_row(row, exits),
                None => this.switch(groups, exits),
            });
            blocks.push(Case { has_guard, ..block });
        }
        match blocks[..] {
            [] => self.build.alloc(Decision::Exit(self.exit_to(exits.failure), &[])),
            [only] if only.origin.is_none() || only.then.is_choice() => only.then,
            _ => self.build.alloc(Decision::Catch(blocks.into_bump_slice(), exits.failure)),
        }
    }

    /// The test of the first row to switch on. It is about the part that most rows after it need
    /// too. Of those, a test that most rows share comes first, such as a length that several tags have, and then a tag.
    fn choose_test(&self, first: &Candidate<'a>, later: &Candidates<'a>) -> Option<Test<'a>> {
        if first.row.ellipsis.is_some() || later.is_empty() {
            return None;
        }
        if let [only] = first.tests[..] {
            return only.can_repeat().then_some(only);
        }
        let (mut best, rivals) = (None, later.len().min(WINDOW));
        for (index, test) in first.tests.iter().enumerate().take(WINDOW) {
            if !test.can_repeat() || !can_come_first(first.tests, index) {
                continue;
            }
            let (mut needed, mut same, mut tags, mut last) = (0, 0, 1, first);
            for row in later.iter().take(WINDOW) {
                let Some(answer) = row.answer_about(test) else { break };
                needed += 1;
                if answer.is_same_as(test) {
                    same += 1;
                    tags += usize::from(tags < WORTHWHILE && !row.has_tag_of(last));
                    last = row;
                }
            }
            let is_tag = test.is_tag_test() && same < needed;
            let is_common = (same == needed || tags >= WORTHWHILE && 2 * same > needed) && !test.walks_list();
            // The host's `case` is quickest if it is asked once, at the top.
            let score = (needed, is_tag && self.settings.uses_host_case, is_common, is_tag, same);
            if best.is_none_or(|(most, _)| score > most) {
                best = Some((score, *test));
            }
            if same == rivals && is_common && !self.settings.uses_host_case {
                break;
            }
        }
        best.map(|(_, test)| test)
    }

    /// Takes the rows that a switch on the part of `test` can choose among, and sorts them by their answers.
    ///
    /// A row moves up to join one with the same answer if it and the rows that it passes cannot both match.
    /// Nothing moves past the user's code, and nothing follows it in the switch unless no change can alter the answer.
    fn split(&mut self, test: Test<'a>, first: Candidate<'a>, rows: &mut Candidates<'a>) -> List<'a, Group<'a>> {
        let mut has_run_user_code = first.row.runs_user_code;
        let (build, mut groups) = (self.build, self.build.list());
        groups.push(Group { answer: test, rows: Candidates::only(build, first) });
        let mut passed: List<'a, Candidate<'a>> = List::new_in(build.0);
        while passed.len() < WINDOW
            && (!has_run_user_code || groups.iter().all(|group| group.answer.is_stable()))
            && let Some(mut row) = rows.pop_front()
        {
            let can_move = !self.settings.keeps_order && !row.row.runs_user_code;
            let answer = row.answer_about(&test).filter(|answer| !has_run_user_code || answer.is_stable());
            let same = answer.and_then(|answer| groups.iter().position(|group| group.answer.is_same_as(&answer)));
            let is_new = |answer| groups.len() < WINDOW && groups.iter().all(|group| group.answer.excludes(answer));
            let runs_user_code = row.row.runs_user_code;
            match (same, answer) {
                (Some(index), _) if passed.is_empty() && index + 1 == groups.len() => groups[index].rows.push_back(row),
                (Some(index), _) if can_move && passed.iter().all(|other| row.is_apart_from(other)) => {
                    groups[index].rows.push_back(row);
                }
                (None, Some(answer)) if passed.is_empty() && is_new(&answer) => {
                    groups.push(Group { answer, rows: Candidates::only(build, row) });
                }
                _ => {
                    let mut earlier = groups.iter().flat_map(|group| group.rows.iter()).take(WINDOW);
                    if !has_run_user_code && let Some(cover) = earlier.find(|earlier| earlier.covers(&row)) {
                        self.note_useless(&mut row, cover);
                    }
                    let is_barrier = runs_user_code || row.tests.is_empty() || row.row.ellipsis.is_some();
                    passed.push(row);
                    if is_barrier {
                        break;
                    }
                }
            }
            has_run_user_code |= runs_user_code;
        }
        for row in passed.into_iter().rev() {
            rows.put_back(row);
        }
        groups
    }

    /// The constructor rule: one case for each answer, whose rows need not ask again.
    fn switch(&mut self, groups: List<'a, Group<'a>>, exits: Exits) -> &'a Decision<'a> {
        let mut cases = List::with_capacity_in(groups.len(), self.build.0);
        for Group { answer, mut rows } in groups {
            let (mut tests, mut next) = (List::new_in(self.build.0), Some(answer));
            while rows.len() > 1
                && let Some(test) = next
            {
                tests.push(test);
                for row in rows.iter_mut() {
                    remove_known(&mut row.tests, &test);
                }
                next = shared_test(rows[0].tests, rows.iter().skip(1).map(|row| &*row.tests))
                    .filter(|test| !test.walks_list());
                if rows.iter().rev().skip(1).any(|row| row.row.runs_user_code) {
                    next = next.filter(Test::is_stable);
                }
            }
            cases.push(if rows.len() == 1 {
                let (row, tests) = (rows[0].row, std::mem::take(&mut rows[0].tests));
                // A row that has the case to itself keeps its tests in their order, but for the answer.
                if let Some(index) = tests.iter().position(|test| test.is_same_as(&answer)) {
                    tests[..=index].rotate_right(1);
                }
                self.last_case(row, tests, exits)
            } else {
                self.case(origin_of(rows.iter()), tests.into_bump_slice(), exits.failure, |this| {
                    this.mixture(rows, exits)
                })
            });
        }
        self.build.alloc(Decision::Switch(cases.into_bump_slice(), self.exit_to(exits.failure)))
    }

    /// A row that has no test to share. If it has none at all, this is the variable rule.
    fn only_row(&mut self, Candidate { row, tests, .. }: Candidate<'a>, exits: Exits) -> &'a Decision<'a> {
        if tests.is_empty() && row.ellipsis.is_none() {
            return self.steps(row.steps, row.end, exits);
        }
        let case = self.last_case(row, tests, exits);
        self.build.alloc(Decision::Switch(self.build.slice(&[case]), self.exit_to(exits.failure)))
    }

    fn last_case(&mut self, row: &'a Row<'a>, tests: &'a [Test<'a>], exits: Exits) -> Case<'a> {
        let then = |this: &mut Self| this.steps(row.steps, row.end, exits);
        Case { ellipsis: row.ellipsis, has_guard: row.has_guard(), ..self.case(row.origin, tests, exits.failure, then) }
    }

    fn case(
        &mut self,
        origin: Option<Span>,
        tests: &'a [Test<'a>],
        failure: Label,
        then: impl FnOnce(&mut Self) -> &'a Decision<'a>,
    ) -> Case<'a> {
        let before = self.exits[failure.0];
        let then = deeper(|| then(self));
        let exit = (self.exits[failure.0] > before).then_some(failure);
        Case { tests, then, exit, has_guard: false, origin, ellipsis: None }
    }

    /// Notes the rows right after `first` that it leaves nothing to match.
    fn note_covered(&mut self, first: &Candidate<'a>, rows: &mut Candidates<'a>) {
        if first.is_useless {
            return;
        }
        for row in rows.iter_mut().take_while(|row| first.covers(row)) {
            self.note_useless(row, first);
        }
        // A row that no clause stands for, such as the one that stops the program, need not be kept.
        if rows.last().is_some_and(|last| last.is_useless && last.row.origin.is_none()) {
            rows.drop_last();
        }
    }

    fn note_useless(&mut self, row: &mut Candidate<'a>, cover: &Candidate<'a>) {
        if !std::mem::replace(&mut row.is_useless, true) {
            self.useless.extend(row.row.origin.zip(cover.row.origin));
        }
    }

    /// What a row does by itself, once its tests have passed.
    fn steps(&mut self, steps: &'a [Step<'a>], end: End<'a>, exits: Exits) -> &'a Decision<'a> {
        let build = self.build;
        let [step, steps @ ..] = steps else {
            return build.alloc(match end {
                End::Outcome(outcome) => Decision::Success(outcome),
                End::Yield(values) => Decision::Exit(self.exit_to(exits.success), values),
                End::Arrow { matcher, object, receiver } => {
                    Decision::Call { matcher, object, win: Win::Receiver(receiver), lose: self.exit_to(exits.failure) }
                }
            });
        };
        let rest = |this: &mut Self| deeper(|| this.steps(steps, end, exits));
        build.alloc(match *step {
            Step::Tests(tests) => {
                let has_guard = has_guard(steps);
                let case = Case { has_guard, ..self.case(None, tests, exits.failure, rest) };
                Decision::Switch(build.slice(&[case]), self.exit_to(exits.failure))
            }
            Step::Bind(bindings) => Decision::Bind(bindings, rest(self)),
            Step::Call { matcher, object, parts } => {
                Decision::Call { matcher, object, win: Win::Bind(parts, rest(self)), lose: self.exit_to(exits.failure) }
            }
            Step::Resumption { name, can_be_early } => {
                Decision::Offer { name, can_be_early, label: self.exit_to(exits.failure), then: rest(self) }
            }
            Step::Find { found, rows, makes_list } => {
                let (yes, no) = (self.label(), self.label());
                let body = deeper(|| self.rows(rows, Exits { success: yes, failure: no }));
                Decision::Find { search: build.alloc(Find { found, makes_list, yes, no, body }), then: rest(self) }
            }
            Step::Or { branches, variables } => {
                let label = self.label();
                let body = deeper(|| self.rows(branches, Exits { success: label, ..exits }));
                Decision::Join { label, variables, body, handler: rest(self) }
            }
            Step::Not(row) => {
                let label = self.label();
                let reversed = Exits { failure: label, success: exits.failure };
                let body = deeper(|| self.rows(std::slice::from_ref(row), reversed));
                Decision::Join { label, variables: &[], body, handler: rest(self) }
            }
            Step::Each(repetition, row) => {
                let again = self.label();
                let element = deeper(|| self.rows(std::slice::from_ref(row), Exits { success: again, ..exits }));
                Decision::Each { repetition, again, element, done: rest(self) }
            }
            Step::Search { search, rows, variables } => {
                let (label, back_up) = (self.label(), self.label());
                let node = deeper(|| self.rows(rows, Exits { failure: back_up, success: label }));
                let body =
                    build.alloc(Decision::Search { search, back_up, node, give_up: self.exit_to(exits.failure) });
                Decision::Join { label, variables, body, handler: rest(self) }
            }
        })
    }
}

/// The stretch of source that some rows come from.
fn origin_of<'r, 'a: 'r>(rows: impl IntoIterator<Item = &'r Candidate<'a>>) -> Option<Span> {
    rows.into_iter().filter_map(|candidate| candidate.row.origin).reduce(Span::join)
}
