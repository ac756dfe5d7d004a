//! Chooses the parts that get names: those that save some calls, and those that would be too long to write out.

use super::lowerer::Lowerer;
use crate::code::{Binder, Binding, Expr, Purpose};
use crate::matching::decision::{Case, Decision, first_test};
use crate::matching::path::{Access, Path};
use crate::matching::row::Outcome;
use crate::matching::test::{Question, Test, Value, WithVariables};
use crate::matching::tuning::{MAX_DEPTH, WINDOW, WORTHWHILE};
use crate::support::stack::deeper;

/// A part to name, before the test or the value with this index.
pub type Name<'a> = (usize, &'a Path<'a>);

/// The parts that the code to come will fetch, as far as it is worth looking.
#[derive(Default)]
struct Fetches<'a> {
    parts: Vec<&'a Path<'a>>,
    /// Those of them that are compared with tags.
    tags: Vec<&'a Path<'a>>,
}

impl<'a> Fetches<'a> {
    fn is_full(&self) -> bool {
        self.parts.len() >= WINDOW
    }

    fn add_tests(&mut self, tests: &[Test<'a>]) {
        for test in tests {
            match test.question {
                _ if self.is_full() => return,
                Question::Any(branches) => {
                    for tests in branches.iter().take(WINDOW) {
                        deeper(|| self.add_tests(tests));
                    }
                }
                Question::NotAll(tests) => deeper(|| self.add_tests(tests)),
                Question::Guard(guard) => self.add_variables(guard),
                _ => {
                    self.parts.push(test.part);
                    if test.is_tag_test() {
                        self.tags.push(test.part);
                    }
                }
            }
        }
    }

    fn add_variables(&mut self, code: &WithVariables<'a>) {
        for part in code.captures.iter().take(WINDOW).filter_map(|capture| capture.value.fetched_part()) {
            // A part that the user names gains nothing by a second name.
            self.parts
                .push(part.last.filter(|_| !code.is_substituted && !part.is_costly).map_or(part, |(parent, _)| parent));
        }
    }

    fn add_values(&mut self, values: impl Iterator<Item = Value<'a>>) {
        self.parts.extend(values.take(WINDOW).filter_map(Value::fetched_part));
    }

    fn add_cases(&mut self, cases: &[Case<'a>]) {
        for case in cases.iter().take(WINDOW) {
            self.add_tests(case.tests);
            self.add_decision(case.then);
        }
    }

    /// It stops at the user's code, after which the parts are new ones.
    fn add_decision(&mut self, decision: &Decision<'a>) {
        match *decision {
            _ if self.is_full() => {}
            Decision::Success(Outcome::Body(body)) => self.add_variables(body),
            Decision::Success(Outcome::Receive(_, values)) | Decision::Exit(_, values) => {
                self.add_values(values.iter().copied());
            }
            Decision::Switch(cases, _) | Decision::Catch(cases, _) => self.add_cases(cases),
            Decision::Find { search, .. } => self.add_decision(search.body),
            Decision::Bind(bindings, _) => self.add_values(bindings.iter().map(|binding| binding.1)),
            Decision::Call { object, .. } => self.parts.push(object),
            _ => {}
        }
    }

    /// How many calls a name for `part` would save.
    fn saving(&self, part: &Path<'a>) -> usize {
        let calls =
            || self.parts.iter().filter(|path| path.steps >= part.steps).map(|path| path.calls()).sum::<usize>();
        let (before, own) = (calls(), part.calls());
        part.variable.set(Some(Expr::Unspecified));
        let after = calls();
        part.variable.set(None);
        before.saturating_sub(after + own)
    }
}

impl<'a> Lowerer<'a> {
    /// Names `part` until [`Self::forget_names`]. The name is `#f` unless `condition` holds.
    pub(super) fn name(&mut self, part: &'a Path<'a>, purpose: Purpose, condition: Expr<'a>) -> Binding<'a> {
        let value = self.build.both(condition, self.part(part));
        self.name_as(part, purpose, value)
    }

    fn name_as(&mut self, part: &'a Path<'a>, purpose: Purpose, value: Expr<'a>) -> Binding<'a> {
        let temp = self.build.temp(purpose);
        part.variable.set(Some(Expr::Temp(temp)));
        self.named.push(part);
        (Binder::Temp(temp), value)
    }

    /// Ends the scope of all but this many names.
    pub(super) fn forget_names(&mut self, count: usize) {
        while self.named.len() > count
            && let Some(part) = self.named.pop()
        {
            part.variable.set(None);
        }
    }

    /// Counts a part as named while the later ones are chosen.
    fn pencil_in(&mut self, name: Name<'a>, names: &mut Vec<Name<'a>>) {
        name.1.variable.set(Some(Expr::Unspecified));
        self.named.push(name.1);
        names.push(name);
    }

    /// The parts whose names would each save `needed` calls in `cases`. They are sure to exist, since
    /// the first test of all is about one of them, and the tests that have `passed` show the others.
    pub(super) fn often_used(
        &mut self,
        cases: &[Case<'a>],
        passed: &[Test<'a>],
        needed: usize,
    ) -> Vec<(&'a Path<'a>, Purpose)> {
        let mut parts = Vec::from_iter(first_test(&cases[0]).map(|test| test.part).filter(|part| could_pay(part)));
        let mut fetches = Fetches::default();
        if !parts.is_empty() || !passed.is_empty() {
            fetches.add_cases(cases);
        }
        for fetched in &fetches.parts {
            let part = fetched.unnamed_way().find(|part| passed.iter().any(|test| test.shows(part)));
            parts.extend(part.filter(|part| could_pay(part) && !parts.contains(part)));
        }
        let (scope, mut names) = (self.named.len(), Vec::new());
        for part in parts {
            if fetches.saving(part) >= needed {
                self.pencil_in((0, part), &mut names);
            }
        }
        self.forget_names(scope);
        names
            .into_iter()
            .map(|(_, part)| {
                (
                    part,
                    if fetches.tags.iter().filter(|&&tag| tag == part).count() > 1 {
                        Purpose::Tag
                    } else {
                        purpose_of(part, None)
                    },
                )
            })
            .collect()
    }

    /// Names parts side by side: the code for one never uses the name of another.
    pub(super) fn name_all(&mut self, parts: &[(&'a Path<'a>, Purpose)], condition: Expr<'a>) -> &'a [Binding<'a>] {
        let build = self.build;
        let values = build.collect(parts.iter().map(|&(part, _)| build.both(condition, self.part(part))));
        build.collect(parts.iter().zip(values).map(|(&(part, purpose), &value)| self.name_as(part, purpose, value)))
    }

    /// The names for some tests, and for the cases `after` them that are in their scope.
    ///
    /// A name after a test is `#f` if that test fails, which the next test must notice. The first
    /// name is free of that rule if it `can_wait` until the tests before it have passed.
    pub(super) fn choose_names(&mut self, tests: &[Test<'a>], after: &[Case<'a>], can_wait: bool) -> Vec<Name<'a>> {
        let (mut names, scope) = (Vec::new(), self.named.len());
        let mut fetches = Fetches::default();
        let fetches_after = most_fetches(after);
        for (index, test) in tests.iter().enumerate() {
            // The most that a name can save is the calls for its part, at each fetch.
            let most = tests.len() - index + fetches_after;
            if test.part.is_root() || test.part.is_near() && most < 2 * WORTHWHILE {
                continue;
            }
            self.name_far_parts((index, test.part), &mut names);
            let is_free = index == 0 || can_wait && names.is_empty();
            let part = match test.part.costly_part() {
                Some(costly) => costly,
                None if is_free || test.rejects_false() => test.part,
                None => continue,
            };
            if !could_pay(part) || most * part.calls() < 2 * WORTHWHILE {
                continue;
            }
            fetches.parts.clear();
            fetches.add_tests(&tests[index..]);
            fetches.add_cases(after);
            // Within one row a name costs a `let` and a conditional.
            let needed = if part.is_costly || index == 0 { WORTHWHILE } else { 2 * WORTHWHILE };
            if fetches.saving(part) >= needed {
                self.pencil_in((index, part), &mut names);
            }
        }
        self.forget_names(scope);
        names
    }

    /// The names to give before some values are fetched.
    pub(super) fn choose_names_for_values(&mut self, values: &[Value<'a>]) -> Vec<Name<'a>> {
        let (mut names, scope) = (Vec::new(), self.named.len());
        let mut fetches = Fetches::default();
        for (index, value) in values.iter().enumerate() {
            let Some(part) = value.fetched_part().filter(|part| !part.is_near() && part.calls() > 1) else { continue };
            if let Some((parent, _)) = part.last {
                self.name_far_parts((index, parent), &mut names);
            }
            if index + 1 == values.len() {
                break;
            }
            fetches.parts.clear();
            fetches.add_values(values[index..].iter().copied());
            let savings = part.unnamed_way().map(|part| (fetches.saving(part), part));
            if let Some((saving, best)) = savings.max_by_key(|&(saving, _)| saving)
                && saving >= if best.is_costly { WORTHWHILE } else { 2 * WORTHWHILE }
            {
                self.pencil_in((index, best), &mut names);
            }
        }
        self.forget_names(scope);
        names
    }

    /// Names enough parts on the way to this one that no chain of accessors grows too long.
    fn name_far_parts(&mut self, (index, part): Name<'a>, names: &mut Vec<Name<'a>>) {
        if part.steps <= MAX_DEPTH || part.unnamed_way().nth(MAX_DEPTH).is_none() {
            return;
        }
        let way: Vec<_> = part.unnamed_way().collect();
        for &part in way.iter().step_by(MAX_DEPTH - 1).rev() {
            self.pencil_in((index, part), names);
        }
    }
}

/// At most how many parts some cases fetch, if that is quick to say.
fn most_fetches(cases: &[Case<'_>]) -> usize {
    match cases {
        [] => 0,
        [Case { tests: [], then: Decision::Success(Outcome::Body(body)), .. }] => body.captures.len(),
        _ => WINDOW,
    }
}

/// Whether a name could be better than the accessors. `(cddr x)` takes no more calls than `(cdr rest)`.
fn could_pay(part: &Path<'_>) -> bool {
    let is_one_cdr = matches!(part.last, Some((parent, Access::Cdr)) if parent.variable.get().is_some());
    part.variable.get().is_none() && !is_one_cdr
}

/// What to call a part, given the first test of it.
pub fn purpose_of(part: &Path<'_>, test: Option<&Test<'_>>) -> Purpose {
    match part.last {
        _ if test.is_some_and(|test| std::ptr::addr_eq(test.part, part) && test.is_tag_test()) => Purpose::Tag,
        Some((_, Access::TypeOf(_))) => Purpose::Tag,
        Some((_, Access::Cdr)) => Purpose::Rest,
        Some((_, Access::Reverse)) => Purpose::Reversed,
        Some((_, access)) if access.builds_list() => Purpose::Items,
        _ => Purpose::Part,
    }
}
