//! Turns a row's steps into code, and settles where each failure goes.

use std::cell::Cell;

use super::row::{Row, Step, Success};
use super::test::Test;
use super::usefulness::takes_everything;
use crate::code::{Binder, Builder, Destination, Expr, Label, LetKind, List, Purpose};
use crate::scope::name;
use crate::support::stack::deeper;
use crate::syntax::{Kind, Node};

/// Where to go when a match fails. What stands there is built later.
pub struct Failure<'a> {
    pub label: Label<'a>,
    /// The lowerer's depth where it was made.
    depth: usize,
    /// One for each exit, and more if an exit is in a place where its code cannot stand.
    uses: Cell<usize>,
    /// The label of the latest exit, which leads to `label`, if code of the user's can stand there.
    last_exit: Cell<Option<&'a Label<'a>>>,
}

/// Builds the code for the rows of one form.
pub struct Lowerer<'a> {
    pub build: Builder<'a>,
    /// How many of the user's variables, and joins, are around the code being built. Code from
    /// outside must not move under those.
    depth: usize,
    /// Whether `<` can be used here.
    pub can_count: bool,
    /// The user's variables that have been bound so far.
    bound: List<'a, Node<'a>>,
}

impl<'a> Lowerer<'a> {
    pub fn new(build: Builder<'a>, can_count: bool) -> Self {
        Self { build, depth: 0, can_count, bound: build.list() }
    }

    /// With no match, the value is unspecified. A last row that is only an atom is repeated wherever it is needed.
    pub fn rows(&mut self, rows: &'a [Row<'a>]) -> Expr<'a> {
        let is_reached = |(_, earlier): &(_, &[Row<'a>])| !earlier.iter().any(takes_everything);
        let Some((last @ Row { atom: Some(atom), .. }, earlier @ [_, ..])) = rows.split_last().filter(is_reached)
        else {
            return self.plan(rows, 0, self.failure());
        };
        let fallback = self.failure();
        let code = self.plan(earlier, 0, fallback);
        let original = self.plan(std::slice::from_ref(last), 0, self.failure());
        if self.bound.iter().any(|&variable| may_hide(variable, *atom)) {
            return self.join(code, fallback, original, Purpose::Next);
        }
        fallback.label.destination.set(Destination::Inline(*atom));
        fallback.last_exit.get().into_iter().for_each(|exit| exit.destination.set(Destination::Inline(original)));
        code
    }

    pub fn failure(&self) -> &'a Failure<'a> {
        let label = Label::to(Expr::Unspecified);
        self.build.alloc(Failure { label, depth: self.depth, uses: Cell::new(0), last_exit: Cell::new(None) })
    }

    fn label(&self, failure: &'a Failure<'a>) -> &'a Label<'a> {
        failure.uses.update(|uses| uses + 1 + usize::from(self.depth != failure.depth));
        let exit = self.build.alloc(Label::to(Expr::Exit(&failure.label)));
        failure.last_exit.set(Some(exit).filter(|_| self.depth == failure.depth));
        exit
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

    /// Runs `build` for code that is within `binders`.
    fn within(
        &mut self,
        binders: impl IntoIterator<Item = Binder<'a>>,
        build: impl FnOnce(&mut Self) -> Expr<'a>,
    ) -> Expr<'a> {
        let before = self.bound.len();
        self.bound.extend(
            binders.into_iter().filter_map(|binder| if let Binder::User(node) = binder { Some(node) } else { None }),
        );
        self.enclosed(self.bound.len() > before, build)
    }

    /// What `row` does once its first `done` tests have passed.
    pub fn rest_of_row(&mut self, row: &Row<'a>, done: usize, failure: &'a Failure<'a>) -> Expr<'a> {
        let then = self.steps(row.steps, failure, &|this| this.success(row.success, failure));
        self.tested(&row.tests[done..], then, failure)
    }

    fn success(&mut self, success: Success<'a>, failure: &'a Failure<'a>) -> Expr<'a> {
        let build = self.build;
        match success {
            Success::Body(code) => code,
            Success::Arrow(&[matcher, object, receiver]) => {
                build.call(matcher, [object, receiver, Expr::ExitProcedure(self.label(failure))])
            }
            Success::Search { again, start, lose, rows } => {
                let (give_up, back_up) = (Expr::ExitProcedure(self.label(failure)), self.failure());
                back_up.label.destination.set(Destination::Procedure(lose));
                let variables = build.collect(start.iter().copied().chain([(Binder::Temp(lose), give_up)]));
                build.let_as(LetKind::Loop(Binder::Temp(again)), variables, self.plan(rows, 0, back_up))
            }
        }
    }

    /// `then`, within the tests and within the names that they give.
    fn tested(&mut self, tests: &[Test<'a>], then: Expr<'a>, failure: &'a Failure<'a>) -> Expr<'a> {
        let build = self.build;
        let runs = tests.chunk_by(|a, b| a.name().is_none() && b.name().is_none());
        runs.rev().fold(then, |then, run| match run[0].name() {
            Some(temp) => build.bind_temp(temp, run[0].code, then),
            None => build.branch(Test::all(build, run), then, self.exit(failure)),
        })
    }

    fn steps(
        &mut self,
        steps: &[Step<'a>],
        failure: &'a Failure<'a>,
        success: &dyn Fn(&mut Self) -> Expr<'a>,
    ) -> Expr<'a> {
        let build = self.build;
        let [step, steps @ ..] = steps else { return success(self) };
        let rest = |this: &mut Self| deeper(|| this.steps(steps, failure, success));
        match *step {
            Step::Tests(tests) => {
                let then = rest(self);
                self.tested(tests, then, failure)
            }
            Step::Bind(bindings) => build.bind(bindings, self.within(bindings.iter().map(|binding| binding.0), rest)),
            Step::Call { matcher, object, parts } => {
                let win = build.lambda(parts, self.within(parts.iter().copied(), rest));
                matcher.call(build, &[object, win, Expr::ExitProcedure(self.label(failure))])
            }
            Step::Resumption(name) => {
                let resume = (Binder::User(name), Expr::ExitProcedure(self.label(failure)));
                // The later clauses come after the body in the source, so they do not stand here.
                failure.uses.update(|uses| uses + 1);
                build.bind(build.slice(&[resume]), self.within([resume.0], rest))
            }
            Step::Or { branches, matched, variables } => {
                let matched_code = self.enclosed(true, |this| this.within(variables.iter().copied(), rest));
                let join = build.slice(&[(Binder::Temp(matched), build.lambda(variables, matched_code))]);
                build.let_as(LetKind::Continuation, join, self.enclosed(true, |this| this.plan(branches, 0, failure)))
            }
            Step::Not(row) => self.enclosed(true, |this| {
                let mismatch = this.failure();
                let then = this.steps(row.steps, mismatch, &|this| this.exit(failure));
                let code = this.tested(row.tests, then, mismatch);
                let rest = rest(this);
                this.join(code, mismatch, rest, Purpose::Matched)
            }),
            Step::Loop { again, items, start, fetch, element } => self.enclosed(true, |this| {
                let each = build.bind(fetch, this.plan(std::slice::from_ref(element), 0, failure));
                let body = build.branch(build.standard(name::IS_PAIR, [Expr::Temp(items)]), each, rest(this));
                build.let_as(LetKind::Loop(Binder::Temp(again)), start, body)
            }),
        }
    }
}

/// Whether `atom` could mean something else where `variable` is bound, on any host.
fn may_hide(variable: Node<'_>, atom: Expr<'_>) -> bool {
    let Expr::Text(text) = atom else { return false };
    let is_plain = |name: &str| name.is_ascii() && !name.contains(['|', '\\', '{']);
    let name = if text.starts_with('\'') { "quote" } else { text };
    let is_name = !name.starts_with('"') && (!name.starts_with('#') || name.starts_with("#{"));
    is_name && (variable.kind() != Kind::Symbol || !is_plain(name) || variable.text().eq_ignore_ascii_case(name))
}
