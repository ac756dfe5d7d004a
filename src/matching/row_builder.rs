//! Turns a clause into a row.
//!
//! A variable stays a mere path for as long as it can, so that most rows are some tests and a body.
//! Before the user's code runs, every part that is needed after it is fetched.

use super::literal::Predicate;
use super::path::{Access, Path};
use super::pattern::{
    Action, Clause, Effects, Expression, Form, Matcher, Pattern, Structure, UserCode, Variable, View,
};
use super::row::{End, Outcome, Row, Step};
use super::simple::SimpleExpr;
use super::test::{Capture, Question, Test, Value, WithVariables};
use super::tuning::WINDOW;
use crate::code::{Binder, Builder, Expr, List, Purpose};
use crate::scope::name;
use crate::support::stack::deeper;
use crate::syntax::Identity;

/// A row, as far as it has been built.
pub struct RowBuilder<'a> {
    pub build: Builder<'a>,
    steps: List<'a, Step<'a>>,
    /// The tests since the last step.
    pub tests: List<'a, Test<'a>>,
    /// The variables that a step has bound, and the others.
    bound: List<'a, Variable<'a>>,
    pub unbound: List<'a, Capture<'a>>,
    /// Parts to fetch before the user's code next runs.
    to_save: List<'a, (Binder<'a>, Value<'a>)>,
    /// Whether the paths would tell a reader of the body nothing, so that it had better keep its variables.
    pub keeps_names: bool,
    /// Whether a macro's ellipsis repeats the row, which must then be one arm of a `cond`.
    pub is_repeated: bool,
}

/// A row for each clause.
pub fn matrix<'a>(build: Builder<'a>, clauses: &[Clause<'a>], mut subject: &'a Path<'a>) -> &'a [Row<'a>] {
    build.collect(clauses.iter().map(|clause| {
        let row = row(build, clause, subject);
        if row.runs_user_code {
            subject = subject.afresh(build);
        }
        row
    }))
}

fn row<'a>(build: Builder<'a>, clause: &Clause<'a>, object: &'a Path<'a>) -> Row<'a> {
    let mut row = RowBuilder { is_repeated: clause.ellipsis.is_some(), ..RowBuilder::new(build) };
    let end = match clause.action {
        Action::Body(ref pattern, guard, body) => {
            row.parts(&[(pattern, object)]);
            if let Some(guard) = guard {
                row.guard(guard, object);
            }
            End::Outcome(row.body(body))
        }
        Action::Resumable(ref pattern, name, body) => {
            row.parts(&[(pattern, object)]);
            row.bind_all();
            row.push(Step::Resumption { name, can_be_early: clause.is_resumption_free });
            End::Outcome(row.body(body))
        }
        Action::Stop(stop) => End::Outcome(Outcome::Stop(stop, object)),
        Action::Pass(receiver) => {
            End::Outcome(Outcome::Receive(build.alloc(receiver), build.slice(&[Value::Part(object)])))
        }
        Action::Arrow(Matcher::Called(matcher), receiver) => {
            End::Arrow { matcher: build.alloc(matcher), object, receiver: receiver.node }
        }
        Action::Arrow(Matcher::Known(structure), receiver) => {
            let parts =
                build.collect(structure.accessors.iter().map(|&access| Value::Part(object.then(build, access))));
            // Both expressions of an arrow clause are evaluated before anything is tested.
            let outcome = if receiver.is_inert {
                Outcome::Receive(build.alloc(receiver), parts)
            } else {
                let (win, value) = (build.temp(Purpose::Win), Path::root(build, Expr::Source(receiver.node)));
                row.push(Step::Bind(build.slice(&[(Binder::Temp(win), Value::Part(value))])));
                Outcome::Apply(win, parts)
            };
            row.test(object, Question::Is(build.alloc(structure.predicate)));
            End::Outcome(outcome)
        }
    };
    Row { origin: clause.origin, ellipsis: clause.ellipsis, ..row.finish(end, clause.runs_user_code()) }
}

impl<'a> RowBuilder<'a> {
    pub fn new(build: Builder<'a>) -> Self {
        let (steps, bound, to_save) = (List::new_in(build.0), List::new_in(build.0), List::new_in(build.0));
        Self {
            build,
            steps,
            tests: build.list(),
            bound,
            unbound: List::new_in(build.0),
            to_save,
            keeps_names: false,
            is_repeated: false,
        }
    }

    /// A row within this one, which matches `pattern` alone.
    pub fn nested(&self, pattern: &Pattern<'a>, object: &'a Path<'a>) -> Self {
        let mut row = Self { is_repeated: self.is_repeated, ..Self::new(self.build) };
        row.parts(&[(pattern, object)]);
        row
    }

    pub fn finish(mut self, end: End<'a>, runs_user_code: bool) -> Row<'a> {
        let (tests, steps) = if self.is_flat() {
            (self.tests.into_bump_slice(), &[][..])
        } else {
            self.end_tests();
            match self.steps.into_bump_slice() {
                [Step::Tests(tests), steps @ ..] => (*tests, steps),
                steps => (&[][..], steps),
            }
        };
        Row { tests, steps, end, runs_user_code, origin: None, ellipsis: None }
    }

    /// Whether there is nothing but tests so far.
    pub fn is_flat(&self) -> bool {
        self.steps.is_empty()
    }

    /// Every variable so far, in the order of the source, with its value at this point.
    pub fn captures(&self) -> Vec<Capture<'a>> {
        let bound =
            self.bound.iter().map(|&variable| Capture { variable, value: Value::Part(self.root_for(variable)) });
        let mut captures: Vec<_> = bound.chain(self.unbound.iter().copied()).collect();
        captures.sort_by_key(|capture| capture.variable.node.index);
        captures
    }

    fn root_for(&self, variable: Variable<'a>) -> &'a Path<'a> {
        Path::root(self.build, Expr::Text(variable.node.text()))
    }

    fn end_tests(&mut self) {
        if !self.tests.is_empty() {
            self.steps.push(Step::Tests(std::mem::replace(&mut self.tests, self.build.list()).into_bump_slice()));
        }
    }

    pub fn push(&mut self, step: Step<'a>) {
        self.end_tests();
        self.steps.push(step);
    }

    pub fn test(&mut self, part: &'a Path<'a>, question: Question<'a>) {
        let test = Test::new(part, question);
        // As in `(? pair? (a . b))`.
        if !self.tests.last().is_some_and(|last| last.implies(&test)) {
            self.tests.push(test);
        }
    }

    /// A root for what `path` reaches now. It can be used after the next [`Self::bind_all`].
    pub fn save(&mut self, path: &'a Path<'a>) -> &'a Path<'a> {
        if path.is_root() {
            return path.afresh(self.build);
        }
        let temp = self.build.temp(Purpose::Part);
        self.to_save.push((Binder::Temp(temp), Value::Part(path)));
        Path::root(self.build, Expr::Temp(temp))
    }

    /// Binds every variable and saved part that is not bound yet.
    pub fn bind_all(&mut self) {
        if self.unbound.is_empty() && self.to_save.is_empty() {
            return;
        }
        self.unbound.sort_by_key(|capture| capture.variable.node.index);
        let variables = self.unbound.iter().map(|capture| (Binder::User(capture.variable.node), capture.value));
        let bindings = self.build.collect(variables.chain(self.to_save.drain(..)));
        for capture in self.unbound.drain(..) {
            capture.variable.uses.path.set(None);
            self.bound.push(capture.variable);
        }
        self.push(Step::Bind(bindings));
    }

    /// Notes the value of a variable, unless nothing needs it.
    pub fn capture(&mut self, variable: Option<Variable<'a>>, value: Value<'a>) {
        if let Some(variable) = variable
            && variable.is_used()
        {
            variable.uses.path.set(value.part());
            self.unbound.push(Capture { variable, value });
        }
    }

    /// Notes that the last step binds `variable`.
    pub fn note_bound(&mut self, variable: Variable<'a>) {
        variable.uses.path.set(None);
        if variable.is_used() {
            self.bound.push(variable);
        }
    }

    /// Binds the parts at once, and then matches them from left to right.
    pub fn parts(&mut self, parts: &[(&Pattern<'a>, &'a Path<'a>)]) {
        for &(pattern, path) in parts {
            self.capture(pattern.variable, Value::Part(path));
        }
        let Some(first_effect) = parts.iter().position(|part| part.0.effects == Effects::Any) else {
            for &(pattern, path) in parts.iter().filter(|part| !part.0.is_anything()) {
                self.pattern(pattern, path);
            }
            return;
        };
        let (early, late) = parts.split_at(first_effect + 1);
        let late = late.iter().filter(|part| !part.0.is_anything());
        let saved: Vec<_> = late.map(|&(pattern, path)| (pattern, self.save(path))).collect();
        for &(pattern, path) in early.iter().chain(&saved) {
            self.pattern(pattern, path);
        }
    }

    fn same_object(&mut self, patterns: &[Pattern<'a>], object: &'a Path<'a>) {
        self.parts(self.build.collect(patterns.iter().map(|pattern| (pattern, object))));
    }

    /// Matches `pattern`, whose own variable is noted already.
    fn pattern(&mut self, pattern: &Pattern<'a>, object: &'a Path<'a>) {
        let build = self.build;
        if !matches!(pattern.form, Form::Protocol(..)) {
            self.capture(pattern.late_variable, Value::Part(object));
        }
        match pattern.form {
            Form::Anything => {}
            Form::Literal(literal) if literal.identity == Identity::EmptyList => {
                self.test(object, Question::Is(&Predicate::Standard(name::IS_NULL)));
            }
            Form::Literal(literal) => self.test(object, Question::OneOf(build.slice(&[literal]))),
            Form::Same(earlier) => {
                let value = earlier.uses.path.get().unwrap_or_else(|| self.root_for(earlier));
                self.test(object, Question::SameAs(value));
            }
            Form::Known(structure, parts) => deeper(|| self.known(structure, parts, object)),
            Form::Protocol(matcher, parts) => deeper(|| self.call(matcher, parts, pattern.late_variable, object)),
            Form::Satisfies(predicate, patterns) => deeper(|| self.satisfies(predicate, patterns, object)),
            Form::Sequence(sequence) => deeper(|| self.sequence(sequence, object)),
            Form::And(patterns) => deeper(|| self.same_object(patterns, object)),
            Form::Or(branches) => deeper(|| self.alternatives(branches, pattern.effects, object)),
            Form::Not(inner) => deeper(|| self.negation(inner, object)),
            Form::View(view, inner) => deeper(|| self.view(view, inner, object)),
            Form::Search([way, goal]) => deeper(|| self.search(way, goal, object)),
        }
    }

    fn known(&mut self, structure: Structure<'a>, patterns: &[Pattern<'a>], object: &'a Path<'a>) {
        let build = self.build;
        match structure.predicate {
            Predicate::HasType(type_of, variable) => {
                self.test(object.then(build, Access::TypeOf(type_of)), Question::IsType(variable));
            }
            predicate => self.test(object, Question::Is(build.alloc(predicate))),
        }
        let part = |access| match (structure.predicate, access) {
            (Predicate::Record(_), Access::Closure(accessor)) => object.then(build, Access::Field(accessor)),
            _ => object.then(build, access),
        };
        let needed = patterns.iter().zip(structure.accessors).filter(|(pattern, _)| !pattern.is_ignored());
        self.parts(build.collect(needed.map(|(pattern, &access)| (pattern, part(access)))));
    }

    fn satisfies(&mut self, predicate: UserCode<'a>, mut patterns: &[Pattern<'a>], mut object: &'a Path<'a>) {
        // `(? good? x)`: the variable can hold the part while the predicate runs.
        if let ([only], Expr::Source(name)) = (patterns, predicate.code)
            && let Some(variable) = only.variable.filter(|variable| only.is_anything() && variable.uses.in_body.get())
            && predicate.is_outer_name
            && !predicate.is_pure
            && !object.is_root()
            && !name.text().eq_ignore_ascii_case(variable.node.text())
        {
            self.capture(Some(variable), Value::Part(object));
            self.bind_all();
            (object, patterns) = (self.root_for(variable), &[]);
        } else if !predicate.is_pure {
            object = self.before_user_code(predicate, object, patterns.iter().any(|pattern| !pattern.is_ignored()));
        }
        let question = match predicate.as_guard {
            Some(&(variable, body)) => {
                self.as_test(body, [Capture { variable, value: Value::Part(object) }].into_iter())
            }
            None => Question::Accepts(self.build.alloc(predicate)),
        };
        self.tests.push(Test { part: object, question, runs_user_code: !predicate.is_pure });
        self.same_object(patterns, object);
    }

    /// The object to hand to `code`, with all that it could see or change bound first.
    fn before_user_code(&mut self, code: UserCode<'a>, object: &'a Path<'a>, is_needed_after: bool) -> &'a Path<'a> {
        let is_inert = code.is_outer_name || code.lambda.is_some();
        let object = if is_needed_after || !is_inert { self.save(object) } else { object };
        let is_safe = self.unbound.len() <= WINDOW && self.unbound.iter().all(|capture| capture.value.is_root());
        if !(code.is_outer_name && is_safe && self.to_save.is_empty()) {
            self.bind_all();
        }
        object
    }

    /// ```text
    /// (m a (null))   ==>   (m object (lambda (a part) (if (null? part) ... (next))) next)
    /// ```
    fn call(
        &mut self,
        matcher: UserCode<'a>,
        patterns: &[Pattern<'a>],
        late_variable: Option<Variable<'a>>,
        object: &'a Path<'a>,
    ) {
        let build = self.build;
        let object = self.before_user_code(matcher, object, late_variable.is_some());
        let binders = build.collect(patterns.iter().map(|pattern| match pattern.variable {
            Some(variable) if pattern.is_anything() => Binder::User(variable.node),
            _ => Binder::Temp(build.temp(Purpose::Part)),
        }));
        self.push(Step::Call { matcher: build.alloc(matcher), object, parts: binders });
        self.capture(late_variable, Value::Part(object));
        let mut parts = Vec::new();
        for (pattern, binder) in patterns.iter().zip(binders) {
            match (binder, pattern.variable) {
                (Binder::User(_), Some(variable)) => self.note_bound(variable),
                _ => parts.push((pattern, Path::root(build, binder.reference()))),
            }
        }
        self.parts(&parts);
    }

    /// ```text
    /// (= f (a . _))   ==>   (let ((part (f object))) (if (pair? part) ...))
    /// ```
    fn view(&mut self, view: View<'a>, pattern: &Pattern<'a>, object: &'a Path<'a>) {
        let build = self.build;
        let object = match view {
            View::Pure(known) => return self.parts(&[(pattern, object.then(build, Access::Apply(known)))]),
            View::User(procedure) => self.before_user_code(procedure, object, false),
            View::Reader(_) => object,
            // The procedure must still reach the object after the path to it has changed.
            View::Getter(_) | View::Setter(_) if object.is_root() => object,
            View::Getter(_) | View::Setter(_) => self.bind_part(Value::Part(object)),
        };
        let value = Value::View(build.alloc(view), object);
        match pattern.variable {
            Some(variable) if pattern.is_anything() && variable.is_used() => {
                self.push(Step::Bind(build.slice(&[(Binder::User(variable.node), value)])));
                self.note_bound(variable);
            }
            _ => {
                let value = self.bind_part(value);
                self.parts(&[(pattern, value)]);
            }
        }
    }

    fn bind_part(&mut self, value: Value<'a>) -> &'a Path<'a> {
        let temp = self.build.temp(Purpose::Part);
        self.push(Step::Bind(self.build.slice(&[(Binder::Temp(temp), value)])));
        Path::root(self.build, Expr::Temp(temp))
    }

    /// A guard is one more test, unless the body needs a value that the guard could change.
    ///
    /// ```text
    /// ((pair a _ :as p) :when (set-car! p 0) a)   ; `a` must be fetched before the guard
    /// ```
    fn guard(&mut self, guard: Expression<'a>, object: &'a Path<'a>) {
        // A simple expression has no `set!` in it.
        let survives = |capture: &Capture<'a>| {
            !capture.variable.uses.in_body.get() || capture.value.is_root() && guard.term.is_some()
        };
        if !guard.is_pure() && !self.unbound.iter().all(survives) {
            self.bind_all();
        }
        let needed = self.unbound.iter().copied().filter(|capture| capture.variable.uses.before_body.get());
        let question = self.as_test(guard, needed);
        self.tests.push(Test { part: object, question, runs_user_code: !guard.is_pure() });
    }

    fn as_test(&self, guard: Expression<'a>, captures: impl Iterator<Item = Capture<'a>>) -> Question<'a> {
        let is_lone_name = matches!(guard.term, Some(SimpleExpr::Name(..)));
        let suits = |value: Value<'a>, _| is_lone_name || value.part().is_some_and(|path| !path.is_costly);
        Question::Guard(self.with_variables(guard, captures, suits))
    }

    fn body(&self, body: Expression<'a>) -> Outcome<'a> {
        let needed = self.unbound.iter().copied().filter(|capture| capture.variable.uses.in_body.get());
        let is_lone_name = matches!(body.term, Some(SimpleExpr::Name(..)));
        let suits = |value: Value<'a>, uses| {
            // `(map car items)` explains itself, where a reversed or copied list reads better with its name.
            let is_mapped = |path: &Path<'a>| matches!(path.last, Some((_, Access::Map(..))));
            let can_wait = value.part().is_some_and(|path| !path.is_costly || is_mapped(path) && body.is_pure());
            value.is_root() || uses == 1 && !body.keeps_names && !self.keeps_names && (can_wait || is_lone_name)
        };
        Outcome::Body(self.with_variables(body, needed, suits))
    }

    /// Values take the places of the variables if each `suits` its number of uses, and is read before anything changes.
    ///
    /// ```text
    /// ((pair a _ :as p) (list (set-car! p 0) a))   ; `(car x)` in place of `a` might give 0
    /// ```
    fn with_variables(
        &self,
        expression: Expression<'a>,
        captures: impl Iterator<Item = Capture<'a>>,
        suits: impl Fn(Value<'a>, usize) -> bool,
    ) -> &'a WithVariables<'a> {
        let mut list = List::with_capacity_in(self.unbound.len(), self.build.0);
        for capture in captures {
            list.push(capture);
        }
        list.sort_by_key(|capture| capture.variable.node.index);
        let mut is_substituted = false;
        if let Some(term) = expression.term {
            let uses = |capture: &Capture<'a>| term.count(&|name| name == capture.variable.name);
            let is_constant = |capture: &Capture<'a>| capture.value.part().is_some_and(|path| path.is_constant);
            let may_change = |name| list.iter().any(|capture| capture.variable.name == name && !is_constant(capture));
            let is_suited = |capture: &Capture<'a>| match uses(capture) {
                0 => true,
                count => suits(capture.value, count),
            };
            is_substituted = list.iter().all(is_suited) && term.reads_first(&may_change);
            if is_substituted {
                list.retain(|capture| uses(capture) > 0);
            }
        }
        self.build.alloc(WithVariables { expression, captures: list.into_bump_slice(), is_substituted })
    }
}
