//! The steps for patterns that try more than one way: `or`, `not` and a search of a tree.

use super::Access;
use super::path::Path;
use super::pattern::{Effects, Form, Pattern};
use super::row::{Row, Step, Success};
use super::row_builder::{Capture, RowBuilder};
use super::test::{Condition, Literal, Predicate, Test};
use crate::code::{Binder, Expr, Purpose};
use crate::scope::name;

impl<'a> RowBuilder<'a> {
    fn before_branches(&mut self, effects: Effects, object: &'a Path<'a>) -> &'a Path<'a> {
        if effects != Effects::Any {
            return object;
        }
        let object = self.save(object);
        self.settle();
        object
    }

    pub(super) fn negation(&mut self, pattern: &Pattern<'a>, object: &'a Path<'a>) {
        let (build, object) = (self.build, self.before_branches(pattern.effects, object));
        let (steps, runs_user_code) = (Self::of(build, pattern, object), pattern.effects == Effects::Any);
        if steps.is_flat() {
            self.tests.push(Test::unique(Expr::Not(build.alloc(Test::all(build, &steps.tests))), runs_user_code));
        } else {
            self.push(Step::Not(build.alloc(steps.finish(Success::Body(Expr::Unspecified), true))));
        }
    }

    /// One test, if every branch is flat and finds each variable in the same place.
    pub(super) fn alternatives(&mut self, patterns: &[Pattern<'a>], effects: Effects, object: &'a Path<'a>) {
        let build = self.build;
        let literal = |pattern: &Pattern<'a>| match pattern.form {
            Form::Literal(literal) if pattern.variable.is_none() => Some(literal),
            _ => None,
        };
        if let Some(literals) = patterns.iter().map(literal).collect::<Option<Vec<_>>>().filter(|all| all.len() > 1) {
            return self.tests.push(Test::unique(Literal::any(build, &literals, object), false));
        }
        let object = self.before_branches(effects, object);
        let mut branches: Vec<Self> = patterns.iter().map(|pattern| Self::of(build, pattern, object)).collect();
        branches.iter_mut().for_each(|branch| branch.variables.sort_by_key(|capture| capture.variable.name));
        let first = branches.first().map_or(&[][..], |branch| build.slice(&branch.variables));
        let mut order: Vec<usize> = (0..first.len()).collect();
        order.sort_by_key(|&index| first[index].variable.node.index);
        let is_like_first =
            |branch: &Self| branch.is_one_test() && branch.variables.iter().zip(first).all(|(a, b)| a.path == b.path);
        if branches.iter().all(is_like_first) {
            let any = Expr::Or(build.collect(branches.iter().map(|branch| Test::all(build, &branch.tests))));
            self.tests.push(Test::unique(any, effects == Effects::Any));
            return order.iter().for_each(|&index| self.name(Some(first[index].variable), first[index].path));
        }
        let matched = build.temp(Purpose::Matched);
        let rows = branches.into_iter().zip(patterns).map(|(branch, pattern)| {
            let values = order.iter().filter_map(|&index| branch.variables.get(index)).map(Capture::value);
            let call = build.call(Expr::Temp(matched), values);
            branch.finish(Success::Body(call), pattern.effects == Effects::Any)
        });
        let variables = build.collect(order.iter().map(|&index| Binder::User(first[index].variable.node)));
        self.push(Step::Or { branches: build.collect(rows), matched, variables });
        order.iter().for_each(|&index| self.name(Some(first[index].variable), None));
    }

    /// ```text
    /// (way *** goal)   ==>   (let search ((part object) (found '()) (lose next))
    ///                          (cond (goal (matched (reverse found) ...))
    ///                                ((and (pair? part) way) each of (cdr part), in turn)
    ///                                (else (lose))))
    /// ```
    pub(super) fn search(&mut self, way: &Pattern<'a>, goal: &Pattern<'a>, object: &'a Path<'a>) {
        let (build, object) = (self.build, self.before_branches(way.effects.max(goal.effects), object));
        let [again, node, lose, matched] =
            [Purpose::Search, Purpose::Part, Purpose::Lose, Purpose::Matched].map(|purpose| build.temp(purpose));
        let here = Path::root(build, Expr::Temp(node));

        let mut descent = Self::new(build);
        descent.test(here, Condition::Satisfies(Predicate::Standard(name::IS_PAIR)));
        descent.parts(&[(way, here.then(build, Access::Car))]);
        let gathered: Vec<_> = descent.variables.iter().map(|&capture| (capture, build.temp(Purpose::Found))).collect();
        let each_child = build.named_let([(Purpose::Items, build.cdr(here.code))], |next_child, [items]| {
            let longer = gathered
                .iter()
                .map(|(capture, so_far)| build.standard(name::CONS, [capture.value(), Expr::Temp(so_far)]));
            let later = build.lambda(&[], build.call(next_child, [build.cdr(items)]));
            let descend = build.call(Expr::Temp(again), [build.car(items)].into_iter().chain(longer).chain([later]));
            build.branch(build.standard(name::IS_PAIR, [items]), descend, build.call(Expr::Temp(lose), []))
        });

        let arrival = Self::of(build, goal, here);
        let ways = gathered.iter().map(|(_, so_far)| build.standard(name::REVERSE, [Expr::Temp(so_far)]));
        let call = build.call(Expr::Temp(matched), ways.chain(arrival.variables.iter().map(Capture::value)));
        let variables: Vec<_> =
            descent.variables.iter().chain(&arrival.variables).map(|capture| capture.variable).collect();

        let rows: [Row<'a>; 2] = [
            arrival.finish(Success::Body(call), goal.effects == Effects::Any),
            descent.finish(Success::Body(each_child), true),
        ];
        let empty = gathered.iter().map(|&(_, so_far)| (Binder::Temp(so_far), Expr::EmptyList));
        let start = build.collect([(Binder::Temp(node), object.code)].into_iter().chain(empty));
        let search = Self::new(build).finish(Success::Search { again, start, lose, rows: build.slice(&rows) }, true);
        let binders = build.collect(variables.iter().map(|variable| Binder::User(variable.node)));
        self.push(Step::Or { branches: build.slice(&[search]), matched, variables: binders });
        variables.into_iter().for_each(|variable| self.name(Some(variable), None));
    }
}
