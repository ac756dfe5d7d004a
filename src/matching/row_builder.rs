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
use crate::scope::name;
use crate::support::stack::deeper;
use crate::syntax::{Kind, Node, Symbol};

/// A part is named if the paths through it would otherwise take more steps than this.
const MAX_STEPS: usize = 5;

/// A longer atom is not repeated.
const MAX_ATOM_BYTES: usize = 32;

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
    /// Whether the row must come to one arm of a `cond`, for a macro's ellipsis to repeat.
    is_repeated: bool,
}

pub fn row<'a>(build: Builder<'a>, clause: &Clause<'a>, object: &'a Path<'a>) -> Row<'a> {
    let mut steps = RowBuilder { is_repeated: clause.ellipsis.is_some(), ..RowBuilder::new(build) };
    let mut atom = None;
    let success = match clause.action {
        Action::Body(ref pattern, guard, body) => {
            steps.parts(&[(pattern, object)]);
            guard.into_iter().for_each(|guard| steps.guard(guard));
            atom = steps.atom(body).filter(|_| clause.ellipsis.is_none());
            Success::Body(steps.body(body))
        }
        Action::Resumable(ref pattern, name, body) => {
            steps.parts(&[(pattern, object)]);
            steps.settle();
            steps.push(Step::Resumption(name));
            Success::Body(body.code)
        }
        Action::Stop(stop) => Success::Body(stop(build, object.code)),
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
    Row { origin: clause.origin, ellipsis: clause.ellipsis, atom, ..steps.finish(success, clause.runs_user_code()) }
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
            is_repeated: false,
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
        let named_until = tests.iter().rposition(|test| test.name().is_some()).map_or(0, |index| index + 1);
        Row { tests, steps, success, runs_user_code, named_until, atom: None, origin: None, ellipsis: None }
    }

    /// Whether there is nothing but tests so far.
    pub fn is_flat(&self) -> bool {
        self.steps.is_empty()
    }

    /// Whether the tests can be one expression, and the variables be fetched outside it.
    pub fn is_one_test(&self) -> bool {
        self.is_flat() && (self.variables.is_empty() || self.tests.iter().all(|test| test.name().is_none()))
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

    /// `path`, or a name for it if it is long and is to be followed for this many more steps.
    pub fn lighten(&mut self, path: &'a Path<'a>, steps: usize, purpose: Purpose) -> &'a Path<'a> {
        let would_be_long = path.weight >= 2 && steps >= 2 && path.weight + steps > MAX_STEPS;
        let would_be_repeated = path.is_costly && steps >= 1;
        if !path.is_heavy() && (self.is_repeated || !would_be_long && !would_be_repeated) {
            return path;
        }
        let temp = self.build.temp(purpose);
        self.test(path, Condition::Named(temp));
        path.then(self.build, Access::Named(temp))
    }

    /// A name for what `path` reaches now. It can be used after the next [`Self::settle`].
    pub fn save(&mut self, path: &'a Path<'a>) -> &'a Path<'a> {
        if path.is_variable() {
            return path;
        }
        let temp = self.build.temp(Purpose::Part);
        self.to_save.push((Binder::Temp(temp), path.code));
        Path::root(self.build, Expr::Temp(temp))
    }

    /// Binds every variable and saved part that is not bound yet.
    pub fn settle(&mut self) {
        let unbound = self.variables[self.settled..].iter_mut().filter_map(|capture| {
            let path = capture.path.take()?;
            capture.variable.uses.value.set(capture.value());
            Some((Binder::User(capture.variable.node), path.code))
        });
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
            && unbound.iter().all(|capture| capture.path.is_none_or(Path::is_variable))
    }

    pub fn name(&mut self, variable: Option<Variable<'a>>, path: Option<&'a Path<'a>>) {
        if let Some(variable) = variable.filter(|variable| variable.is_used()) {
            let capture = Capture { variable, path };
            variable.uses.value.set(capture.value());
            self.variables.push(capture);
        }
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

    pub fn same_object(&mut self, patterns: &[Pattern<'a>], object: &'a Path<'a>) {
        self.parts(self.build.collect(patterns.iter().map(|pattern| (pattern, object))));
    }

    /// Matches `pattern`, whose own variable is noted already.
    pub fn pattern(&mut self, pattern: &Pattern<'a>, object: &'a Path<'a>) {
        match pattern.form {
            Form::Anything => self.name(pattern.late_variable, Some(object)),
            Form::Literal(literal) => self.test(object, Condition::Equals(literal)),
            Form::Same(earlier) => {
                let is_same = self.build.same(name::EQUAL, object.code, earlier.uses.value.get());
                self.tests.push(Test::unique(is_same, false));
            }
            _ => deeper(|| self.compound(pattern, object)),
        }
    }

    fn compound(&mut self, pattern: &Pattern<'a>, object: &'a Path<'a>) {
        let object = self.lighten(object, reach(pattern), Purpose::Part);
        if let Form::Protocol(matcher, parts) = pattern.form {
            return self.call(matcher, parts, pattern.late_variable, object);
        }
        self.name(pattern.late_variable, Some(object));
        match pattern.form {
            Form::Known(structure, parts) => self.known(structure, parts, object),
            Form::Satisfies(predicate, patterns) => {
                let object = if predicate.is_pure {
                    object
                } else {
                    self.before_user_code(predicate, object, !patterns.is_empty())
                };
                self.tests.push(Test::unique(predicate.call(self.build, &[object.code]), !predicate.is_pure));
                self.same_object(patterns, object);
            }
            Form::Sequence(sequence) => self.sequence(sequence, object),
            Form::And(patterns) => self.same_object(patterns, object),
            Form::Or(branches) => self.alternatives(branches, pattern.effects, object),
            Form::Not(inner) => self.negation(inner, object),
            Form::View(view, inner) => self.view(view, inner, object),
            Form::Search([way, goal]) => self.search(way, goal, object),
            Form::Anything | Form::Literal(_) | Form::Same(_) | Form::Protocol(..) => {}
        }
    }

    fn known(&mut self, structure: Structure<'a>, patterns: &[Pattern<'a>], object: &'a Path<'a>) {
        let build = self.build;
        self.test(object, Condition::Satisfies(structure.predicate));
        let parts = patterns
            .iter()
            .zip(structure.accessors)
            .filter(|(pattern, _)| !pattern.is_ignored())
            .map(|(pattern, &access)| (pattern, object.then(build, access)));
        self.parts(build.collect(parts));
    }

    /// The object to hand to `code`, with all that it could see or change bound first.
    pub fn before_user_code(
        &mut self,
        code: UserCode<'a>,
        object: &'a Path<'a>,
        is_needed_after: bool,
    ) -> &'a Path<'a> {
        let object = if is_needed_after || !code.is_outer_name { self.save(object) } else { object };
        if !code.is_outer_name || !self.is_safe_from_changes() {
            self.settle();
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
        self.push(Step::Call { matcher, object: object.code, parts: binders });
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

    fn guard(&mut self, guard: Expression<'a>) {
        // The variables are still needed after it, so it must not be able to change them.
        let term = guard.term.filter(|term| term.is_pure() || self.is_safe_from_changes());
        let code = self.with_variables(Expression { term, ..guard }, |path, uses| uses == 0 || !path.is_costly);
        self.tests.push(Test::unique(code, !guard.term.is_some_and(SimpleExpr::is_pure)));
    }

    fn body(&mut self, body: Expression<'a>) -> Expr<'a> {
        let unbound = self.variables[self.settled..].iter_mut();
        unbound.filter(|capture| !capture.variable.uses.in_body.get()).for_each(|capture| capture.path = None);
        // The subject's own variable is as open to change as a part is.
        let may_change = |name| self.unbound_path(name).is_some_and(|path| !matches!(path.code, Expr::Temp(_)));
        let term = body.term.filter(|term| !body.keeps_names && term.reads_first(&may_change));
        let is_lone_name = matches!(term, Some(SimpleExpr::Name(..)));
        self.with_variables(Expression { term, ..body }, |path, uses| {
            path.is_variable() || uses == 0 || uses == 1 && (is_lone_name || !path.is_costly)
        })
    }

    /// A copy of the body, if nothing comes before it and it is a short constant or a name.
    fn atom(&self, body: Expression<'a>) -> Option<Expr<'a>> {
        let is_short_constant = |node: Node<'a>| {
            let datum = if node.kind() == Kind::Abbreviation { node.items().nth(1) } else { Some(node) };
            node.comments().is_empty() && datum.is_some_and(|datum| datum.is_atom() || datum.is_empty_list())
        };
        let copy = |node: Node<'a>| (node.text().len() <= MAX_ATOM_BYTES).then(|| Expr::Text(node.text()));
        match body.term.filter(|_| !body.keeps_names && self.is_flat() && self.tests.is_empty())? {
            SimpleExpr::Constant(node) if is_short_constant(node) => copy(node),
            SimpleExpr::Name(node, name) => self.unbound_path(name).map_or_else(|| copy(node), |path| Some(path.code)),
            _ => None,
        }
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

/// About how many steps into its object a pattern takes, before any subpattern does.
fn reach(pattern: &Pattern<'_>) -> usize {
    match pattern.form {
        Form::Sequence(sequence) => sequence.elements.len() + usize::from(sequence.segment.is_some()),
        Form::Known(structure, parts) => {
            let fetched = parts.iter().zip(structure.accessors).filter(|(part, _)| !part.is_ignored());
            fetched.filter(|(_, access)| **access != Access::Itself).count()
        }
        _ => 0,
    }
}
