//! The code for the values of variables, and for the guards and bodies that use them.

use super::lowerer::Lowerer;
use super::names::purpose_of;
use crate::code::{Arm, Binder, Builder, Expr, LetKind, Purpose};
use crate::matching::path::Path;
use crate::matching::pattern::{Modifier, View};
use crate::matching::test::{Capture, Value, WithVariables};
use crate::matching::tuning::MAX_DEPTH;
use crate::scope::name;

impl<'a> Lowerer<'a> {
    /// The code for a part, however far it is from a name.
    pub(super) fn part(&mut self, part: &'a Path<'a>) -> Expr<'a> {
        if part.unnamed_way().nth(MAX_DEPTH + 1).is_none() {
            return part.code(self.build);
        }
        self.with_values(&[Value::Part(part)], |codes| codes[0])
    }

    /// What `form` makes of the code for the values, within the names that they share.
    pub(super) fn with_values(
        &mut self,
        values: &[Value<'a>],
        form: impl FnOnce(&'a [Expr<'a>]) -> Expr<'a>,
    ) -> Expr<'a> {
        let (build, scope) = (self.build, self.named.len());
        let mut names = self.choose_names_for_values(values);
        if names.is_empty() {
            return form(build.0.alloc_slice_fill_with(values.len(), |index| self.value(values[index])));
        }
        names.sort_by_key(|&(_, part)| part.steps);
        let bindings =
            build.collect(names.into_iter().map(|(_, part)| self.name(part, purpose_of(part, None), Expr::And(&[]))));
        let code = form(build.collect(values.iter().map(|&value| self.value(value))));
        self.forget_names(scope);
        build.let_as(LetKind::Sequential, bindings, code)
    }

    /// A guard or a body, with the values in place of its variables or bound to them.
    pub(super) fn with_variables(&mut self, code: &WithVariables<'a>) -> Expr<'a> {
        let (build, WithVariables { expression, captures, is_substituted }) = (self.build, *code);
        if captures.is_empty() {
            return expression.code;
        }
        self.with_values(build.collect(captures.iter().map(|capture| capture.value)), |mut values| {
            // `(let ((a (car x))) ...)` tells a reader more than `(let ((a part)) ...)`.
            if !is_substituted && values.iter().all(|value| matches!(value, Expr::Temp(_))) {
                let anew = |(capture, &value): (&Capture<'a>, _)| {
                    capture.value.part().and_then(|part| part.fetched_anew(build)).unwrap_or(value)
                };
                values = build.collect(captures.iter().zip(values).map(anew));
            }
            let pairs = || captures.iter().map(|capture| capture.variable).zip(values.iter().copied());
            match expression.term {
                Some(term) if is_substituted => {
                    term.substitute(build, &|name| Some(pairs().find(|pair| pair.0.name == name)?.1))
                }
                _ => {
                    let bindings = pairs().map(|(variable, value)| (Binder::User(variable.node), value));
                    build.bind(build.collect(bindings), expression.code)
                }
            }
        })
    }

    fn value(&mut self, value: Value<'a>) -> Expr<'a> {
        let build = self.build;
        match value {
            Value::Part(part) => part.code(build),
            Value::Either([]) | Value::EmptyList => Expr::EmptyList,
            Value::Either([earlier @ .., (_, last)]) => {
                let arms = earlier.iter().map(|&(tests, part)| Arm::new(self.all(tests), part.code(build)));
                build.cond(build.collect(arms), last.code(build))
            }
            Value::View(&view, object) => viewed(build, view, object.code(build)),
            Value::Onto(&first, rest) => build.standard(name::CONS, [self.value(first), Expr::Temp(rest)]),
        }
    }
}

fn viewed<'a>(build: Builder<'a>, view: View<'a>, object: Expr<'a>) -> Expr<'a> {
    match view {
        View::Pure(known) => build.standard(known, [object]),
        View::User(procedure) => procedure.call(build, &[object]),
        View::Getter(access) => build.lambda(&[], access.applied(build, object)),
        View::Reader(variable) => build.lambda(&[], Expr::Text(variable.text())),
        View::Setter(modifier) => setter(build, modifier, object),
    }
}

fn setter<'a>(build: Builder<'a>, modifier: Modifier<'a>, object: Expr<'a>) -> Expr<'a> {
    let parameter = build.temp(Purpose::Value);
    let value = Expr::Temp(parameter);
    let store = match modifier {
        Modifier::Standard(known) => build.standard(known, [object, value]),
        Modifier::VectorSet(index) => build.standard(name::VECTOR_SET, [object, build.number(index), value]),
        Modifier::Indexed(procedure, index) => build.standard(procedure, [object, build.number(index), value]),
        Modifier::Closure(closure) => build.call(Expr::Closure(closure), [object, value]),
        Modifier::Assignment(variable) => build.assign(Expr::Text(variable.text()), value),
    };
    build.lambda(build.slice(&[Binder::Temp(parameter)]), store)
}
