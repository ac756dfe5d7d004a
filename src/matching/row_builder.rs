//! Turns a clause into a row.
//!
//! A variable stays a mere path for as long as it can, so that most rows are some tests and one
//! `let`. Before the user's code runs, every part that is still needed is fetched.

use super::path::{Access, Path};
use super::pattern::{Action, Clause, Effects, Expression, Form, Matcher, Pattern, Structure, UserCode, Variable};
use super::row::{Row, Step, Success};
use super::simple::SimpleExpr;
use super::test::{Condition, Test};
use crate::code::{Binder, Binding, Builder, Expr, List, Purpose};
use crate::support::stack::deeper;
use crate::syntax::Symbol;

/// A variable, and the path to its value until it is bound.
#[derive(Clone, Copy)]
pub struct Capture<'a> {
    pub variable: Variable<'a>,
    pub path: Option<&'a Path<'a>>,
}

impl<'a> Capture<'a> {
    pub fn value(&self) -> Expr<'a> {
        self.path.map_or(Expr::Text(self.variable.node.text()), |path| path.code)
    }
}

/// A row, as far as it has been built.
pub struct RowBuilder<'a> {
    pub build: Builder<'a>,
    steps: List<'a, Step<'a>>,
    /// The tests since the last step.
    pub tests: List<'a, Test<'a>>,
    pub variables: List<'a, Capture<'a>>,
    /// The variables before this index are all bound.
    settled: usize,
    /// Parts to fetch before the user's code next runs.
    to_save: List<'a, Binding<'a>>,
}

pub fn row<'a>(build: Builder<'a>, clause: &Clause<'a>, object: &'a Path<'a>) -> Row<'a> {
    let mut steps = RowBuilder::new(build);
    let success = match clause.action {
        Action::Body(ref pattern, guard, body) => {
            steps.parts(&[(pattern, object)]);
            guard.into_iter().for_each(|guard| steps.guard(guard));
            Success::Body(steps.body(body))
        }
        Action::Pass(receiver) => Success::Body(receiver.call(build, &[object.code])),
        Action::Arrow(Matcher::Called(matcher), receiver) => {
            Success::Arrow(build.alloc([matcher.code, object.code, Expr::Source(receiver.node)]))
        }
        Action::Arrow(Matcher::Known(structure), receiver) => {
            let parts = build.collect(structure.accessors.iter().map(|&access| object.then(build, access).code));
            let win = (!receiver.is_inert).then(|| steps.bind_temp(Purpose::Win, Expr::Source(receiver.node)));
            steps.test(object, Condition::Satisfies(structure.predicate));
            Success::Body(
                win.map_or_else(|| receiver.call(build, parts), |win| build.call(win.code, parts.iter().copied())),
            )
        }
    };
    Row {
        origin: Some(clause.node.span()),
        ellipsis: clause.ellipsis,
        ..steps.finish(success, clause.runs_user_code())
    }
}

impl<'a> RowBuilder<'a> {
    pub fn new(build: Builder<'a>) -> Self {
        Self {
            build,
            steps: build.list(),
            tests: build.list(),
            variables: build.list(),
            settled: 0,
            to_save: build.list(),
        }
    }

    /// The steps that match `pattern` alone.
    pub fn of(build: Builder<'a>, pattern: &Pattern<'a>, object: &'a Path<'a>) -> Self {
        let mut steps = Self::new(build);
        steps.parts(&[(pattern, object)]);
        steps
    }

    pub fn finish(mut self, success: Success<'a>, runs_user_code: bool) -> Row<'a> {
        self.end_tests();
        let (tests, steps) = match self.steps.into_bump_slice() {
            [Step::Tests(tests), steps @ ..] => (*tests, steps),
            steps => (&[][..], steps),
        };
        Row { tests, steps, success, runs_user_code, origin: None, ellipsis: None }
    }

    /// Whether there is nothing but tests so far.
    pub fn is_flat(&self) -> bool {
        self.steps.is_empty()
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

    pub fn test(&mut self, path: &'a Path<'a>, condition: Condition<'a>) {
        self.tests.push(Test::new(self.build, path, condition));
    }

    pub fn bind_temp(&mut self, purpose: Purpose, value: Expr<'a>) -> &'a Path<'a> {
        let temp = self.build.temp(purpose);
        self.push(Step::Bind(self.build.slice(&[(Binder::Temp(temp), value)])));
        Path::root(self.build, Expr::Temp(temp))
    }

    pub fn lighten(&mut self, path: &'a Path<'a>) -> &'a Path<'a> {
        if path.is_heavy() { self.bind_temp(Purpose::Part, path.code) } else { path }
    }

    /// A name for what `path` reaches now. It can be used after the next [`Self::settle`].
    pub fn save(&mut self, path: &'a Path<'a>) -> &'a Path<'a> {
        if path.is_root() {
            return path;
        }
        let temp = self.build.temp(Purpose::Part);
        self.to_save.push((Binder::Temp(temp), path.code));
        Path::root(self.build, Expr::Temp(temp))
    }

    /// Binds every variable and saved part that is not bound yet.
    pub fn settle(&mut self) {
        let unbound = self.variables[self.settled..]
            .iter_mut()
            .filter_map(|capture| Some((Binder::User(capture.variable.node), capture.path.take()?.code)));
        let mut bindings = self.build.list();
        unbound.for_each(|binding| bindings.push(binding));
        bindings.sort_unstable_by_key(|binding| if let Binder::User(node) = binding.0 { node.index } else { 0 });
        self.to_save.drain(..).for_each(|binding| bindings.push(binding));
        self.settled = self.variables.len();
        if !bindings.is_empty() {
            self.push(Step::Bind(bindings.into_bump_slice()));
        }
    }

    /// Whether nothing that the user's code does can change what the variables are to be.
    fn is_safe_from_changes(&self) -> bool {
        let unbound = &self.variables[self.settled..];
        self.to_save.is_empty()
            && unbound.len() <= 8
            && unbound.iter().all(|capture| capture.path.is_none_or(Path::is_root))
    }

    pub fn name(&mut self, variable: Option<Variable<'a>>, path: Option<&'a Path<'a>>) {
        self.variables.extend(variable.map(|variable| Capture { variable, path }));
    }

    /// Binds the parts at once, and then matches them from left to right.
    pub fn parts(&mut self, parts: &[(&Pattern<'a>, &'a Path<'a>)]) {
        parts.iter().for_each(|&(pattern, path)| self.name(pattern.variable, Some(path)));
        let first_effect = parts.iter().position(|part| part.0.effects == Effects::Any);
        let (early, late) = parts.split_at(first_effect.map_or(parts.len(), |index| index + 1));
        let saved = self.build.collect(
            late.iter().filter(|part| !part.0.is_anything()).map(|&(pattern, path)| (*pattern, self.save(path))),
        );
        early.iter().for_each(|&(pattern, path)| self.pattern(pattern, path));
        saved.iter().for_each(|(pattern, path)| self.pattern(pattern, path));
    }

    fn same_object(&mut self, patterns: &[Pattern<'a>], object: &'a Path<'a>) {
        self.parts(self.build.collect(patterns.iter().map(|pattern| (pattern, object))));
    }

    /// Matches `pattern`, whose own variable is noted already.
    pub fn pattern(&mut self, pattern: &Pattern<'a>, object: &'a Path<'a>) {
        match pattern.form {
            Form::Anything => {}
            Form::Literal(literal) => self.test(object, Condition::Equals(literal)),
            _ => deeper(|| self.compound(pattern, object)),
        }
    }

    fn compound(&mut self, pattern: &Pattern<'a>, object: &'a Path<'a>) {
        let object = self.lighten(object);
        if let Form::Protocol(matcher, parts) = pattern.form {
            return self.call(matcher, parts, pattern.late_variable, object);
        }
        self.name(pattern.late_variable, Some(object));
        match pattern.form {
            Form::Known(structure, parts) => self.known(structure, parts, object),
            Form::Satisfies(predicate, patterns) => {
                let object = self.before_user_code(predicate, object, !patterns.is_empty());
                self.tests.push(Test::unique(self.build.call(predicate.code, [object.code])));
                self.same_object(patterns, object);
            }
            Form::Sequence(sequence) => self.sequence(sequence, object),
            Form::And(patterns) => self.same_object(patterns, object),
            Form::Or(branches) => self.alternatives(branches, pattern.effects, object),
            Form::Not(inner) => {
                let object = self.before_branches(inner.effects, object);
                let steps = Self::of(self.build, inner, object);
                match steps.is_flat() {
                    true => {
                        self.tests.push(Test::unique(Expr::Not(self.build.alloc(Test::all(self.build, &steps.tests)))))
                    }
                    false => {
                        self.push(Step::Not(self.build.alloc(steps.finish(Success::Body(Expr::Unspecified), true))))
                    }
                }
            }
            Form::Anything | Form::Literal(_) | Form::Protocol(..) => {}
        }
    }

    fn known(&mut self, structure: Structure<'a>, patterns: &[Pattern<'a>], object: &'a Path<'a>) {
        let build = self.build;
        self.test(object, Condition::Satisfies(structure.predicate));
        let is_wanted =
            |(pattern, _): &(&Pattern<'a>, &Access<'a>)| pattern.variable.is_some() || !pattern.is_anything();
        let parts = patterns
            .iter()
            .zip(structure.accessors)
            .filter(is_wanted)
            .map(|(pattern, &access)| (pattern, object.then(build, access)));
        self.parts(build.collect(parts));
    }

    /// The object to hand to `code`, with all that it could see or change bound first.
    fn before_user_code(&mut self, code: UserCode<'a>, object: &'a Path<'a>, is_needed_after: bool) -> &'a Path<'a> {
        let object = if is_needed_after || !code.is_outer_name { self.save(object) } else { object };
        if !code.is_outer_name || !self.is_safe_from_changes() {
            self.settle();
        }
        object
    }

    fn before_branches(&mut self, effects: Effects, object: &'a Path<'a>) -> &'a Path<'a> {
        if effects != Effects::Any {
            return object;
        }
        let object = self.save(object);
        self.settle();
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
        self.push(Step::Call { matcher: matcher.code, object: object.code, parts: binders });
        self.name(late_variable, Some(object));
        let mut parts = Vec::new();
        for (pattern, binder) in patterns.iter().zip(binders) {
            match binder {
                Binder::User(_) => self.name(pattern.variable, None),
                Binder::Temp(temp) => parts.push((pattern, Path::root(build, Expr::Temp(temp)))),
            }
        }
        self.parts(&parts);
    }

    /// One test, if every branch is flat and finds each variable in the same place.
    fn alternatives(&mut self, patterns: &[Pattern<'a>], effects: Effects, object: &'a Path<'a>) {
        let (build, object) = (self.build, self.before_branches(effects, object));
        let mut branches: Vec<Self> = patterns.iter().map(|pattern| Self::of(build, pattern, object)).collect();
        branches.iter_mut().for_each(|branch| branch.variables.sort_by_key(|capture| capture.variable.name));
        let first = branches.first().map_or(&[][..], |branch| build.slice(&branch.variables));
        let mut order: Vec<usize> = (0..first.len()).collect();
        order.sort_by_key(|&index| first[index].variable.node.index);
        let is_like_first =
            |branch: &Self| branch.is_flat() && branch.variables.iter().zip(first).all(|(a, b)| a.path == b.path);
        if branches.iter().all(is_like_first) {
            self.tests.push(Test::unique(Expr::Or(
                build.collect(branches.iter().map(|branch| Test::all(build, &branch.tests))),
            )));
            return self.variables.extend(order.iter().map(|&index| first[index]));
        }
        let matched = build.temp(Purpose::Matched);
        let rows = branches.into_iter().zip(patterns).map(|(branch, pattern)| {
            let call = build.call(
                Expr::Temp(matched),
                order.iter().filter_map(|&index| branch.variables.get(index)).map(Capture::value),
            );
            branch.finish(Success::Body(call), pattern.effects == Effects::Any)
        });
        let variables = build.collect(order.iter().map(|&index| Binder::User(first[index].variable.node)));
        self.push(Step::Or { branches: build.collect(rows), matched, variables });
        order.iter().for_each(|&index| self.name(Some(first[index].variable), None));
    }

    fn guard(&mut self, guard: Expression<'a>) {
        // The variables are still needed after it, so it must not be able to change them.
        let term = guard.term.filter(|term| term.is_pure() || self.is_safe_from_changes());
        let code = self.with_variables(Expression { term, ..guard }, |path, uses| uses == 0 || !path.is_costly);
        self.tests.push(Test::unique(code));
    }

    fn body(&mut self, body: Expression<'a>) -> Expr<'a> {
        // The subject's own variable is as open to change as a part is.
        let may_change = |name| self.unbound_path(name).is_some_and(|path| !matches!(path.code, Expr::Temp(_)));
        let term = body.term.filter(|term| term.reads_first(&may_change));
        let is_lone_name = matches!(term, Some(SimpleExpr::Name(..)));
        self.with_variables(Expression { term, ..body }, |path, uses| {
            path.is_root() || uses == 0 || uses == 1 && (is_lone_name || !path.is_costly)
        })
    }

    fn unbound_path(&self, name: Symbol) -> Option<&'a Path<'a>> {
        self.variables[self.settled..].iter().find(|capture| capture.variable.name == name)?.path
    }

    /// `expression` with paths in place of its variables, if each path `suits` its number of uses.
    /// If not, the variables are bound.
    fn with_variables(&mut self, expression: Expression<'a>, suits: impl Fn(&Path<'a>, usize) -> bool) -> Expr<'a> {
        if let Some(term) = expression.term {
            let unbound = self.variables[self.settled..]
                .iter()
                .filter_map(|capture| Some((capture.variable.name, capture.path?)));
            let mut uses = unbound.map(|(variable, path)| (path, term.count(&|name| name == variable)));
            if uses.clone().all(|(_, uses)| uses == 0) {
                return expression.code;
            }
            if uses.all(|(path, uses)| suits(path, uses)) {
                return term.substitute(self.build, &|name| Some(self.unbound_path(name)?.code));
            }
        }
        self.settle();
        expression.code
    }
}
