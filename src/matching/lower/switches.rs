//! The code for switches and catches: a chain of arms.
//!
//! Rows nest within the tests that they share wherever an exit costs nothing, as when it is an atom.
//! Where the exit would need a procedure, they stand side by side and fall through to it instead.
//! The shared tests are then repeated, or made once by a name that is `#f` unless they hold:
//!
//! ```text
//! (if (pair? x)                          (let ((tag (and (pair? x) (car x))))
//!     (cond ((eq? (car x) 'a) (f))         (cond ((eq? tag 'a) (f))
//!           ((eq? (car x) 'b) (g))               ((eq? tag 'b) (g))
//!           (else 0))                            (else (complain x))))
//!     0)
//! ```

use super::chain::{Chain, Otherwise};
use super::lowerer::{Lowerer, Target};
use super::names::purpose_of;
use crate::code::{Arm, Binder, CondKind, Expr, LetKind, Purpose, Shape};
use crate::matching::decision::{Case, Decision, Label, first_test};
use crate::matching::path::Path;
use crate::matching::row::Outcome;
use crate::matching::test::{Question, Test};
use crate::matching::tuning::{MAX_DEPTH, WINDOW, WORTHWHILE};
use crate::support::stack::deeper;

/// What an arm may do if it fails halfway through its tests.
#[derive(Clone, Copy)]
enum Halfway {
    /// Nothing but go on to the next arm.
    FallThrough,
    /// The same, where no other arm comes before the end of the chain.
    Last,
    /// Exit at no cost, since no later arm of the switch can match.
    Exit(Label),
}

impl<'a> Lowerer<'a> {
    /// The code that tries the blocks of a catch in turn, and then exits to `label`.
    pub(super) fn chain(&mut self, blocks: &[Case<'a>], label: Label) -> Expr<'a> {
        if self.is_finding && blocks.len() > 1 {
            return self.first_found(blocks);
        }
        let (mut chain, names) = (Chain::new(self.build), self.named.len());
        let otherwise = self.add_blocks(&mut chain, blocks, label);
        self.forget_names(names);
        chain.finish(otherwise, self.settings)
    }

    /// Where a success is never `#f` and the last failure is, every failure can be, and a catch is an `or`.
    fn first_found(&mut self, blocks: &[Case<'a>]) -> Expr<'a> {
        let build = self.build;
        build.first_true(build.collect(blocks.iter().map(|block| {
            if let Some(exit) = block.exit {
                self.aim(exit, Target::Copy(Expr::Text("#f")));
            }
            self.body(&Chain::new(build), block.then)
        })))
    }

    fn add_blocks(&mut self, chain: &mut Chain<'a>, blocks: &[Case<'a>], label: Label) -> Otherwise<'a> {
        for (index, block) in blocks.iter().enumerate() {
            // A list that has failed `(null? (cdr x))` has a `(cddr x)`.
            if index == 0 || first_test(block).is_some_and(|test| test.part.is_list) {
                self.name_parts(chain, &blocks[index..]);
            }
            let (atom, is_last) = match &blocks[index + 1..] {
                [] => return self.add_last_block(chain, block, label),
                [last] => (self.copy_of(last.then), last.exit.is_none()),
                _ => (None, false),
            };
            let (Some(atom), Some(exit)) = (atom, block.exit) else {
                self.flatten(chain, &[], block, is_last);
                continue;
            };
            self.aim(exit, Target::Copy(atom));
            match *block.then {
                Decision::Switch(cases, _) if self.host_case_key(&[], cases).is_none() => {
                    self.nest(chain, cases, exit);
                }
                _ => return Otherwise { code: self.traced(chain, block), copies: 0 },
            }
        }
        self.end_by_exit(label)
    }

    fn add_last_block(&mut self, chain: &mut Chain<'a>, block: &Case<'a>, label: Label) -> Otherwise<'a> {
        if let Decision::Switch(cases, _) = *block.then
            && self.host_case_key(&[], cases).is_none()
        {
            self.nest(chain, cases, label);
            return self.end_by_exit(label);
        }
        // The call that stops the program is not a body of the user's, so it may stand in a few places.
        let is_stop = matches!(block.then, Decision::Success(Outcome::Stop(..)));
        Otherwise { code: self.traced(chain, block), copies: if is_stop { WORTHWHILE } else { 0 } }
    }

    fn end_by_exit(&mut self, label: Label) -> Otherwise<'a> {
        let copies = if matches!(self.target(label), Target::Later(_)) { 0 } else { usize::MAX };
        Otherwise { code: self.exit(label, &[]), copies }
    }

    /// The code for a block that ends the chain.
    fn traced(&mut self, chain: &Chain<'a>, block: &Case<'a>) -> Expr<'a> {
        let code = match *block.then {
            Decision::Switch(cases, label) => self.host_case(&[], cases, label),
            _ => self.body(chain, block.then),
        };
        match block.origin {
            Some(origin) if !matches!(code, Expr::Cond(_)) => self.build.from(origin, code),
            _ => code,
        }
    }

    /// The code for what follows the test of an arm.
    fn body(&mut self, chain: &Chain<'a>, then: &'a Decision<'a>) -> Expr<'a> {
        let deeper_by = 1 + chain.nesting.min(WORTHWHILE);
        self.depth += deeper_by;
        let code = deeper(|| self.decision(then));
        self.depth -= deeper_by;
        code
    }

    /// The same where the test is made of these `tests`, so that the parts within theirs can be fetched.
    fn body_after(&mut self, chain: &Chain<'a>, tests: &'a [Test<'a>], then: &'a Decision<'a>) -> Expr<'a> {
        let before = self.passed.len();
        if then.is_choice() {
            self.passed.extend_from_slice(tests);
        }
        let code = self.body(chain, then);
        self.passed.truncate(before);
        code
    }

    /// Whether the tests that have passed on the way here show that `part` exists.
    fn has_shown(&self, part: &Path<'a>) -> bool {
        self.passed.iter().rev().take(MAX_DEPTH).any(|test| test.shows(part))
    }

    /// Whether the chain may nest once more.
    fn has_room(&self, chain: &Chain<'a>) -> bool {
        // A name between two guards would keep them from sharing a loop.
        let is_between_guards = chain.has_guard && self.guards_to_come > 0;
        !is_between_guards && chain.nesting < WORTHWHILE && self.depth + chain.nesting < MAX_DEPTH
    }

    /// Adds an arm for each case of a switch, whose exits cost nothing.
    fn nest(&mut self, chain: &mut Chain<'a>, cases: &'a [Case<'a>], label: Label) {
        self.name_parts(chain, cases);
        for case in cases {
            if self.depth + chain.nesting >= MAX_DEPTH && case.then.is_choice() {
                self.flatten(chain, &[], case, false);
            } else {
                self.add_arm(chain, case.tests, case, Halfway::Exit(label));
            }
        }
    }

    /// Names the parts that some cases use often, of those that are sure to exist here.
    fn name_parts(&mut self, chain: &mut Chain<'a>, cases: &[Case<'a>]) {
        if cases.len() > 1 && self.has_room(chain) && self.host_case_key(&[], cases).is_none() {
            let passed = self.build.slice(&self.passed[self.passed.len().saturating_sub(MAX_DEPTH)..]);
            let parts = self.often_used(cases, passed, WORTHWHILE);
            chain.add_names(LetKind::Parallel, self.name_all(&parts, Expr::And(&[])));
        }
    }

    /// Adds an arm for each row of `case`, so that a failure only has to fall through. The `outer` tests come first.
    fn flatten(&mut self, chain: &mut Chain<'a>, outer: &'a [Test<'a>], case: &Case<'a>, is_last: bool) {
        let build = self.build;
        let tests = match (outer, case.tests) {
            ([], tests) | (tests, []) => tests,
            (_, [tag, rest @ ..]) if can_lead(tag, outer) && (tag.part.calls() == 0 || self.has_shown(tag.part)) => {
                build.collect([tag].into_iter().chain(outer).chain(rest).copied())
            }
            _ => build.collect(outer.iter().chain(case.tests).copied()),
        };
        let is_too_deep = self.depth + chain.nesting >= MAX_DEPTH && case.then.is_choice();
        match (case.exit, *case.then) {
            (None, _) if !is_too_deep => {
                self.add_arm(chain, tests, case, if is_last { Halfway::Last } else { Halfway::FallThrough });
            }
            (Some(label), Decision::Switch(cases, _)) if self.host_case_key(tests, cases).is_some() => {
                self.add_late(chain, &[], case, label, |this, _| this.host_case(tests, cases, label));
            }
            (_, Decision::Switch(cases, _) | Decision::Catch(cases, _)) => {
                deeper(|| self.flatten_cases(chain, tests, cases, is_last));
            }
            (_, Decision::Find { search, then: &Decision::Switch([then], _) }) if self.has_room(chain) => {
                let condition = self.all(tests);
                let value = build.both(condition, self.found(search));
                chain.add_names(LetKind::Sequential, &[(Binder::Temp(search.found), value)]);
                deeper(|| self.flatten(chain, &[], &Case { origin: case.origin, ..*then }, is_last));
            }
            (label, _) => {
                let label = label.unwrap_or(Label::NO_MATCH);
                self.add_late(chain, tests, case, label, |this, chain| this.body(chain, case.then));
            }
        }
    }

    /// Flattens each of the `cases`, which share the `outer` tests.
    fn flatten_cases(&mut self, chain: &mut Chain<'a>, outer: &'a [Test<'a>], mut cases: &[Case<'a>], is_last: bool) {
        let (scope, mut is_first) = (self.named.len(), true);
        if outer.is_empty() {
            self.name_parts(chain, cases);
        }
        while !cases.is_empty() {
            let run = cases_on_one_part(cases).max(1);
            let inner_scope = self.named.len();
            let once = self.test_once(chain, outer, &cases[..run]).map(|tests| (run, tests));
            // If nothing else pays for the first cases, a plain flag may pay for them all.
            let is_first = std::mem::take(&mut is_first) && run < cases.len();
            let once = once.or_else(|| Some((cases.len(), is_first.then(|| self.test_once(chain, outer, cases))??)));
            let (count, tests) = once.unwrap_or((run, outer));
            for (index, case) in cases[..count].iter().enumerate() {
                self.flatten(chain, tests, case, is_last && index + 1 == cases.len());
            }
            self.forget_names(inner_scope);
            cases = &cases[count..];
        }
        self.forget_names(scope);
    }

    /// Puts the answer to the `outer` tests into a variable if that pays, and returns what each case must then ask.
    ///
    /// That is nothing, if the cases all start with a part that must not be `#f`: the variable then holds that part.
    fn test_once(
        &mut self,
        chain: &mut Chain<'a>,
        outer: &'a [Test<'a>],
        cases: &[Case<'a>],
    ) -> Option<&'a [Test<'a>]> {
        let build = self.build;
        let is_led_by_tag =
            |case: &Case<'a>| case.tests.first().is_some_and(|test| can_lead(test, outer) && test.part.calls() == 0);
        if outer.is_empty() || cases.len() < 2 || cases.iter().take(WINDOW).all(is_led_by_tag) {
            return None;
        }
        let first =
            first_test(&cases[0]).filter(|test| test.part.calls() > 0 && cases_on_one_part(cases) == cases.len());
        let calls = outer.iter().map(Test::calls).sum::<usize>();
        let arms = cases.iter().map(arms_for).sum::<usize>();
        let saving = (arms - 1) * first.map_or(calls.saturating_sub(1), |test| calls + test.part.calls());
        // An object often fails the first test, and then two arms save nothing.
        let needed = if arms < WORTHWHILE { 2 * WORTHWHILE } else { WORTHWHILE };
        if saving < needed || !self.has_room(chain) {
            return None;
        }
        let condition = self.all(outer);
        let (binding, remaining) = match first {
            Some(test) if test.part.calls() > 0 => {
                (self.name(test.part, purpose_of(test.part, Some(test)), condition), &[][..])
            }
            _ => {
                let flag = build.temp(Purpose::Matched);
                let is_set = Test::new(Path::root(build, Expr::Temp(flag)), Question::IsTrue);
                ((Binder::Temp(flag), condition), build.slice(&[is_set]))
            }
        };
        chain.add_names(LetKind::Parallel, &[binding]);
        // Each further name costs a conditional too.
        let parts = self.often_used(cases, &outer[outer.len().saturating_sub(MAX_DEPTH)..], WORTHWHILE * MAX_DEPTH);
        chain.add_names(LetKind::Parallel, self.name_all(&parts, binding.0.reference()));
        Some(remaining)
    }

    /// Adds the arm for a case that needs no procedure to fail. Its names reach the body if they can.
    fn add_arm(&mut self, chain: &mut Chain<'a>, tests: &'a [Test<'a>], case: &Case<'a>, halfway: Halfway) {
        let (build, scope) = (self.build, self.named.len());
        let after = &[Case { tests: &[], ..*case }];
        let names = match halfway {
            _ if case.ellipsis.is_some() || !self.has_room(chain) => Vec::new(),
            Halfway::FallThrough => Vec::new(),
            Halfway::Last if chain.has_arms() => Vec::new(),
            Halfway::Last => self.choose_names(tests, after, false),
            Halfway::Exit(_) => self.choose_names(tests, after, true),
        };
        let (test, body) = match (names.first(), halfway) {
            (None, _) => (self.all(tests), self.body_after(chain, tests, case.then)),
            (Some(&(first @ 1.., _)), Halfway::Exit(label)) => {
                let rest = build.slice(&[Case { tests: &tests[first..], origin: None, ..*case }]);
                (
                    self.all(&tests[..first]),
                    self.body_after(chain, &tests[..first], build.alloc(Decision::Switch(rest, label))),
                )
            }
            _ => {
                let (bindings, test) = self.all_with_names(tests, &names);
                chain.add_names(LetKind::Sequential, bindings);
                (test, self.body_after(chain, tests, case.then))
            }
        };
        self.forget_names(scope);
        let arm = Arm { test, body, origin: case.origin, ellipsis: case.ellipsis };
        chain.add_arm(arm);
    }

    /// Adds an arm whose `body` exits to `label`, which leads to the rest of the chain.
    fn add_late(
        &mut self,
        chain: &mut Chain<'a>,
        tests: &'a [Test<'a>],
        case: &Case<'a>,
        label: Label,
        body: impl FnOnce(&mut Self, &Chain<'a>) -> Expr<'a>,
    ) {
        let rest = self.later();
        let outer = self.aim(label, Target::Later(rest));
        let arm = Arm { test: self.all(tests), body: body(self, chain), origin: case.origin, ellipsis: None };
        self.aim(label, outer);
        self.guards_to_come = self.guards_to_come.saturating_sub(usize::from(case.has_guard));
        chain.add_late(arm, rest, case.has_guard);
    }

    /// The part that the host's `case` can choose among these cases by, once the `outer` tests hold.
    fn host_case_key(&self, outer: &[Test<'a>], cases: &[Case<'a>]) -> Option<&'a Path<'a>> {
        // A variable of the user's may be named `case` or `else`.
        if !self.settings.uses_host_case || cases.len() < WORTHWHILE || self.enclosures > 0 {
            return None;
        }
        let key = cases[0].tests.first()?.part;
        let is_tagged = |case: &Case<'a>| {
            case.tests.first().is_some_and(Test::suits_host_case) && (outer.is_empty() || fails_on_false(case, key))
        };
        cases.iter().all(is_tagged).then_some(key)
    }

    /// ```text
    /// (case (and (pair? x) (car x)) ((add) ...) ((sub) ...) (else exit))
    /// ```
    fn host_case(&mut self, outer: &'a [Test<'a>], cases: &'a [Case<'a>], label: Label) -> Expr<'a> {
        let (build, chain) = (self.build, Chain::new(self.build));
        let condition = self.all(outer);
        let key = build.both(condition, self.part(cases[0].tests[0].part));
        let arms = build.collect(cases.iter().map(|case| {
            let data = case.tests[0].literals().iter().map(|literal| literal.as_datum());
            let then = match &case.tests[1..] {
                [] => case.then,
                tests => build.alloc(Decision::Switch(build.slice(&[Case { tests, origin: None, ..*case }]), label)),
            };
            Arm {
                origin: case.origin,
                ..Arm::new(Expr::List(Shape::Data, build.collect(data)), self.body(&chain, then))
            }
        }));
        build.conditional(CondKind::Case(key), arms, self.exit(label, &[]))
    }
}

/// Whether `test` had better come before the `outer` tests. Most objects fail on a tag.
///
/// Its part must be sure to exist without them, as one with a name is.
fn can_lead(test: &Test<'_>, outer: &[Test<'_>]) -> bool {
    test.is_tag_test() && outer.iter().all(Test::is_harmless)
}

/// About how many arms a case comes to when it is flattened.
fn arms_for(case: &Case<'_>) -> usize {
    match (case.exit, case.then) {
        (Some(_), Decision::Switch(cases, _) | Decision::Catch(cases, _)) => cases.len(),
        _ => 1,
    }
}

/// Whether each way through a case starts with a test of `part` that `#f` fails.
fn fails_on_false<'a>(case: &Case<'a>, part: &Path<'a>) -> bool {
    let starts_so = |case: &Case<'a>| case.tests.first().is_some_and(|test| test.part == part && test.rejects_false());
    match (case.tests, case.then) {
        ([], Decision::Switch(cases, _)) => cases.iter().all(starts_so),
        _ => starts_so(case),
    }
}

/// How many cases at the front fail if one and the same part is `#f`.
fn cases_on_one_part(cases: &[Case<'_>]) -> usize {
    let Some(test) = cases.first().and_then(first_test) else { return 0 };
    cases.iter().take_while(|case| fails_on_false(case, test.part)).count()
}
