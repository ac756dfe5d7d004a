//! Turns a row's steps into code, and settles where each failure goes.

use std::cell::Cell;

use super::row::{Row, Step, Success};
use super::test::Test;
use crate::code::{Binder, Builder, Destination, Expr, Label, LetKind, Purpose};
use crate::scope::name;
use crate::support::stack::deeper;

/// Where to go when a match fails. What stands there is built later.
pub struct Failure<'a> {
    pub label: Label<'a>,
    /// The lowerer's depth where it was made.
    depth: usize,
    /// One for each exit, and more if an exit is in a place where its code cannot stand.
    uses: Cell<usize>,
}

/// Builds the code for the rows of one form.
pub struct Lowerer<'a> {
    pub build: Builder<'a>,
    /// How many of the user's variables, and joins, are around the code being built. Code from
    /// outside must not move under those.
    depth: usize,
}

impl<'a> Lowerer<'a> {
    pub fn new(build: Builder<'a>) -> Self {
        Self { build, depth: 0 }
    }

    /// With no match, the value is unspecified.
    pub fn rows(&mut self, rows: &[Row<'a>]) -> Expr<'a> {
        self.plan(rows, 0, self.failure())
    }

    pub fn failure(&self) -> &'a Failure<'a> {
        let label = Label { destination: Cell::new(Destination::Inline(Expr::Unspecified)) };
        self.build.alloc(Failure { label, depth: self.depth, uses: Cell::new(0) })
    }

    fn label(&self, failure: &'a Failure<'a>) -> &'a Label<'a> {
        failure.uses.update(|uses| uses + 1 + usize::from(self.depth != failure.depth));
        &failure.label
    }

    pub fn exit(&self, failure: &'a Failure<'a>) -> Expr<'a> {
        Expr::Exit(self.label(failure))
    }

    /// `code`, in which `failure` leads to `rest`: in place if it is used once, or else by a thunk.
    pub fn join(&self, code: Expr<'a>, failure: &'a Failure<'a>, rest: Expr<'a>, purpose: Purpose) -> Expr<'a> {
        let build = self.build;
        if failure.uses.get() == 1 {
            failure.label.destination.set(Destination::Inline(rest));
            return code;
        }
        let thunk = build.temp(purpose);
        failure.label.destination.set(Destination::Procedure(thunk));
        build.let_as(LetKind::Continuation, build.slice(&[(Binder::Temp(thunk), build.lambda(&[], rest))]), code)
    }

    fn enclosed(&mut self, is_enclosed: bool, build: impl FnOnce(&mut Self) -> Expr<'a>) -> Expr<'a> {
        self.depth += usize::from(is_enclosed);
        let code = deeper(|| build(self));
        self.depth -= usize::from(is_enclosed);
        code
    }

    /// What `row` does once its tests have passed.
    pub fn after_tests(&mut self, row: &Row<'a>, failure: &'a Failure<'a>) -> Expr<'a> {
        let build = self.build;
        self.steps(row.steps, failure, &|this| match row.success {
            Success::Body(code) => code,
            Success::Arrow(&[matcher, object, receiver]) => {
                build.call(matcher, [object, receiver, Expr::ExitProcedure(this.label(failure))])
            }
        })
    }

    fn tested(&mut self, tests: &[Test<'a>], then: Expr<'a>, failure: &'a Failure<'a>) -> Expr<'a> {
        if tests.is_empty() { then } else { self.build.branch(Test::all(self.build, tests), then, self.exit(failure)) }
    }

    fn steps(
        &mut self,
        steps: &[Step<'a>],
        failure: &'a Failure<'a>,
        success: &dyn Fn(&mut Self) -> Expr<'a>,
    ) -> Expr<'a> {
        let build = self.build;
        let [step, steps @ ..] = steps else { return success(self) };
        let rest =
            |this: &mut Self, is_enclosed| this.enclosed(is_enclosed, |this| this.steps(steps, failure, success));
        let is_users = |binder: &Binder<'a>| matches!(binder, Binder::User(_));
        match *step {
            Step::Tests(tests) => {
                let then = rest(self, false);
                self.tested(tests, then, failure)
            }
            Step::Bind(bindings) => {
                build.bind(bindings, rest(self, bindings.iter().any(|binding| is_users(&binding.0))))
            }
            Step::Call { matcher, object, parts } => {
                let win = build.lambda(parts, rest(self, parts.iter().any(is_users)));
                build.call(matcher, [object, win, Expr::ExitProcedure(self.label(failure))])
            }
            Step::Or { branches, matched, variables } => {
                let join = build.slice(&[(Binder::Temp(matched), build.lambda(variables, rest(self, true)))]);
                build.let_as(LetKind::Continuation, join, self.enclosed(true, |this| this.plan(branches, 0, failure)))
            }
            Step::Not(row) => self.enclosed(true, |this| {
                let mismatch = this.failure();
                let then = this.steps(row.steps, mismatch, &|this| this.exit(failure));
                let code = this.tested(row.tests, then, mismatch);
                let rest = rest(this, false);
                this.join(code, mismatch, rest, Purpose::Matched)
            }),
            Step::Loop { again, items, start, fetch, element } => self.enclosed(true, |this| {
                let each = build.bind(fetch, this.plan(std::slice::from_ref(element), 0, failure));
                let body = build.branch(build.standard(name::IS_PAIR, [Expr::Temp(items)]), each, rest(this, false));
                build.let_as(LetKind::Loop(again), start, body)
            }),
        }
    }
}
