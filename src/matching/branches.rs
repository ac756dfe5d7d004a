//! The rows of patterns that try more than one way: `or`, `not` and a search of a tree.

use super::facts::{remove_known, shared_test, telling_tests};
use super::literal::{Literal, Predicate};
use super::path::{Access, Path};
use super::pattern::{Effects, Pattern, Variable};
use super::row::{End, Outcome, Row, Search, Step};
use super::row_builder::RowBuilder;
use super::test::{Capture, Question, Test, Value};
use super::tuning::{WINDOW, WORTHWHILE};
use crate::code::{Binder, Expr, List, Purpose};
use crate::scope::name;

impl<'a> RowBuilder<'a> {
    fn before_branches(&mut self, effects: Effects, object: &'a Path<'a>) -> &'a Path<'a> {
        if effects != Effects::Any {
            return object;
        }
        let object = self.save(object);
        self.bind_all();
        object
    }

    pub(super) fn negation(&mut self, pattern: &Pattern<'a>, object: &'a Path<'a>) {
        let (build, object) = (self.build, self.before_branches(pattern.effects, object));
        let (row, runs_user_code) = (self.nested(pattern, object), pattern.effects == Effects::Any);
        if row.is_flat() {
            let question = Question::NotAll(row.tests.into_bump_slice());
            self.tests.push(Test { part: object, question, runs_user_code });
        } else {
            self.push(Step::Not(build.alloc(row.finish(End::Yield(&[]), runs_user_code))));
        }
    }

    /// What the branches have in common is tested once. The rest is one more test, if it is cheap to
    /// find each variable afterwards. If not, the branch that matches gives their values as a list. Only
    /// a branch that runs the user's code, and so may match twice, needs a procedure for the rest of the row.
    ///
    /// ```text
    /// (or (pair 0 x) (pair x 0))   ==>   (pair? p), (or (eqv? (car p) 0) (eqv? (cdr p) 0)),
    ///                                    and x is (if (eqv? (car p) 0) (cdr p) (car p))
    /// ```
    pub(super) fn alternatives(&mut self, patterns: &[Pattern<'a>], effects: Effects, object: &'a Path<'a>) {
        let (build, object) = (self.build, self.before_branches(effects, object));
        let mut branches: Vec<Self> = patterns.iter().map(|pattern| self.nested(pattern, object)).collect();
        let are_flat = branches.iter().all(Self::is_flat);
        if are_flat && effects != Effects::Any {
            self.take_shared_tests(&mut branches);
            branches = self.merge_synonyms(branches);
        }
        let variables: Vec<_> = branches.iter().take(1).flat_map(Self::captures).map(|it| it.variable).collect();
        let values: Vec<_> = branches.iter().map(|branch| branch.values_of(&variables)).collect();
        if are_flat {
            let tests = build.collect(branches.iter().map(|branch| build.slice(&branch.tests)));
            if let Some(found) = self.values_after(tests, &variables, &values) {
                self.any(tests, object, effects == Effects::Any);
                for (variable, value) in variables.into_iter().zip(found) {
                    self.capture(Some(variable), value);
                }
                return;
            }
        }
        if effects == Effects::Any {
            let rows = branches.into_iter().zip(values).zip(patterns);
            let rows =
                rows.map(|((row, values), pattern)| row.finish(End::Yield(values), pattern.effects == Effects::Any));
            self.push(Step::Or { branches: build.collect(rows), variables: self.binders(&variables) });
            for variable in variables {
                self.note_bound(variable);
            }
            return;
        }
        // A variable that every branch finds in the same place need not be in the list.
        let common = |index| common_part(&values, index).filter(|_| are_flat);
        let listed: Vec<usize> = (0..variables.len()).filter(|&index| common(index).is_none()).collect();
        let rows = branches.into_iter().zip(&values).map(|(row, values)| {
            row.finish(End::Yield(build.collect(listed.iter().map(|&index| values[index]))), false)
        });
        let found = self.find(build.collect(rows), true);
        self.keeps_names |= listed.len() > WORTHWHILE;
        for (index, &variable) in variables.iter().enumerate() {
            let part =
                common(index).unwrap_or_else(|| self.element(found, listed.partition_point(|&other| other < index)));
            self.capture(Some(variable), Value::Part(part));
        }
    }

    /// Tests that one of the rows matches, and returns the variable that then holds what it yields.
    pub(super) fn find(&mut self, rows: &'a [Row<'a>], makes_list: bool) -> &'a Path<'a> {
        let temp = self.build.temp(Purpose::Found);
        let found = Path::root(self.build, Expr::Temp(temp));
        self.push(Step::Find { found: temp, rows, makes_list });
        self.test(found, Question::IsTrue);
        found
    }

    fn take_shared_tests(&mut self, branches: &mut [Self]) {
        let empty = || List::new_in(self.build.0);
        let take = |branch: &mut Self| std::mem::replace(&mut branch.tests, empty()).into_bump_slice_mut();
        let mut remaining: Vec<_> = branches.iter_mut().map(take).collect();
        while let [first, others @ ..] = &remaining[..]
            && let Some(test) = shared_test(first, others.iter().map(|tests| &**tests))
        {
            self.tests.push(test);
            remaining.iter_mut().for_each(|tests| remove_known(tests, &test));
        }
        for (branch, tests) in branches.iter_mut().zip(remaining) {
            branch.tests.extend_from_slice(tests);
        }
    }

    /// Makes one branch of neighbours that differ only in a tag: `(or ('if a b) ('when a b))`.
    fn merge_synonyms(&self, branches: Vec<Self>) -> Vec<Self> {
        let mut runs: Vec<(Self, List<'a, &'a Literal<'a>>)> = Vec::new();
        for branch in branches {
            let literals = branch.tag().map_or(&[][..], |index| branch.tests[index].literals());
            match runs.last_mut() {
                Some((first, all)) if first.is_synonym_of(&branch) => all.extend_from_slice(literals),
                _ => runs.push((branch, List::from_iter_in(literals.iter().copied(), self.build.0))),
            }
        }
        let merged = runs.into_iter().map(|(mut branch, literals)| {
            if let Some(index) = branch.tag() {
                branch.tests[index].question = Question::OneOf(literals.into_bump_slice());
            }
            branch
        });
        merged.collect()
    }

    /// The index of the first test that compares with constants.
    fn tag(&self) -> Option<usize> {
        self.tests.iter().position(|test| !test.literals().is_empty())
    }

    fn is_synonym_of(&self, other: &Self) -> bool {
        let Some(tag) = self.tag().filter(|&tag| other.tag() == Some(tag)) else { return false };
        let is_same_test = |(index, (own, theirs)): (usize, (&Test<'a>, &Test<'a>))| {
            if index == tag { own.part == theirs.part } else { own.can_repeat() && own.is_same_as(theirs) }
        };
        let is_same_capture = |(own, theirs): (&Capture<'a>, &Capture<'a>)| {
            own.variable.name == theirs.variable.name
                && own.value.part().is_some_and(|part| Some(part) == theirs.value.part())
        };
        (self.tests.len(), self.unbound.len()) == (other.tests.len(), other.unbound.len())
            && self.tests.iter().zip(&other.tests).enumerate().all(is_same_test)
            && self.unbound.iter().zip(&other.unbound).all(is_same_capture)
    }

    /// This branch's values for the variables that have these names.
    fn values_of(&self, variables: &[Variable<'a>]) -> &'a [Value<'a>] {
        let mut captures = self.captures();
        captures.sort_by_key(|capture| capture.variable.name);
        self.build.collect(variables.iter().map(|variable| {
            match captures.binary_search_by_key(&variable.name, |capture| capture.variable.name) {
                Ok(index) => captures[index].value,
                // The parser lets a branch lack only a variable that nothing uses.
                Err(_) => Value::EmptyList,
            }
        }))
    }

    /// The value of each variable once some branch is known to match, if finding them repeats few tests.
    fn values_after(
        &self,
        tests: &'a [&'a [Test<'a>]],
        variables: &[Variable<'a>],
        values: &[&'a [Value<'a>]],
    ) -> Option<Vec<Value<'a>>> {
        let tests = self.build.collect((0..tests.len()).map(|index| telling_tests(tests[index], &tests[index + 1..])));
        let deciding = || tests.iter().rev().skip(1).flat_map(|tests| tests.iter());
        let (mut found, mut repeated) = (Vec::new(), 0);
        for (index, variable) in variables.iter().enumerate() {
            if let Some(part) = common_part(values, index) {
                found.push(Value::Part(part));
                continue;
            }
            let paths = values.iter().map(|values| values[index].part()).collect::<Option<Vec<_>>>()?;
            repeated += deciding().count();
            let is_cheap = repeated <= WORTHWHILE && paths.iter().all(|path| path.is_short());
            let can_repeat = deciding().all(|test| test.can_repeat() && test.part.is_short());
            if !is_cheap || !can_repeat || variable.uses.is_compared.get() {
                return None;
            }
            found.push(Value::Either(self.build.collect(tests.iter().copied().zip(paths))));
        }
        Some(found)
    }

    /// Tests that some branch matches. A choice of literals is one question.
    fn any(&mut self, branches: &'a [&'a [Test<'a>]], object: &'a Path<'a>, runs_user_code: bool) {
        let compares =
            |tests: &[Test<'a>], part| matches!(tests, [only] if only.part == part && !only.literals().is_empty());
        match branches {
            _ if !runs_user_code && branches.iter().any(|tests| tests.is_empty()) => {}
            [only] => self.tests.extend_from_slice(only),
            [[first], ..] if branches.iter().all(|tests| compares(tests, first.part)) => {
                let literals = branches.iter().flat_map(|tests| tests[0].literals()).copied();
                let test = Test::new(first.part, Question::OneOf(self.build.collect(literals)));
                // Most objects fail on the tag, so it is tested as soon as it can be.
                let later = self.tests.iter().rev().take(WINDOW).take_while(|earlier| !earlier.must_precede(&test));
                self.tests.insert(self.tests.len() - later.count(), test);
            }
            _ => {
                let first = branches.first().and_then(|tests| tests.first()).filter(|_| !runs_user_code);
                let part = first.map_or(object, |first| first.part);
                self.tests.push(Test { part, question: Question::Any(branches), runs_user_code });
            }
        }
    }

    fn binders(&self, variables: &[Variable<'a>]) -> &'a [Binder<'a>] {
        self.build.collect(variables.iter().map(|variable| Binder::User(variable.node)))
    }

    /// ```text
    /// (way *** goal)   ==>   (let search ((part object) (found '()) (lose next))
    ///                          (cond (goal (matched (reverse found) ...))
    ///                                ((and (pair? part) way) each of (cdr part), in turn)
    ///                                (else (lose))))
    /// ```
    pub(super) fn search(&mut self, way: &Pattern<'a>, goal: &Pattern<'a>, object: &'a Path<'a>) {
        let (build, object) = (self.build, self.before_branches(way.effects.max(goal.effects), object));
        let [again, node, lose] = [Purpose::Search, Purpose::Part, Purpose::Lose].map(|purpose| build.temp(purpose));
        let here = Path::root(build, Expr::Temp(node));

        let mut descent = Self::new(build);
        descent.test(here, Question::Is(&Predicate::Standard(name::IS_PAIR)));
        descent.parts(&[(way, here.then(build, Access::Car))]);
        let gathered = descent.gather(node, object);
        let search = build.alloc(Search { again, node, lose, start: gathered.start });

        let arrival = self.nested(goal, here);
        let captures: Vec<Capture<'a>> = gathered.results.into_iter().chain(arrival.captures()).collect();
        let values = build.collect(captures.iter().map(|capture| capture.value));
        let rows = build.alloc([
            arrival.finish(End::Yield(values), goal.effects == Effects::Any),
            descent.finish(End::Outcome(Outcome::Descend(search, &gathered.longer[1..])), way.effects == Effects::Any),
        ]);
        let variables: Vec<_> = captures.iter().map(|capture| capture.variable).collect();
        self.push(Step::Search { search, rows, variables: self.binders(&variables) });
        for variable in variables {
            self.note_bound(variable);
        }
    }
}

/// The part that is the value at `index` in every branch.
fn common_part<'a>(values: &[&[Value<'a>]], index: usize) -> Option<&'a Path<'a>> {
    let first = values.first()?[index].part()?;
    values.iter().all(|values| values[index].part() == Some(first)).then_some(first)
}
