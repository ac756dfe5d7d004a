//! The code for tests.

use super::lowerer::Lowerer;
use super::names::{Name, purpose_of};
use crate::code::{Binder, Binding, Expr, LetKind, Purpose, Shape};
use crate::matching::literal::Literal;
use crate::matching::path::Path;
use crate::matching::test::{Question, Test};
use crate::matching::tuning::WORTHWHILE;
use crate::scope::name;
use crate::support::stack::deeper;

impl<'a> Lowerer<'a> {
    /// One expression for whether all the tests hold. The names that it gives do not reach outside it.
    ///
    /// ```text
    /// (and (pair? x) (let ((part (car x))) (and (pair? part) ...)))
    /// ```
    pub(super) fn all(&mut self, tests: &[Test<'a>]) -> Expr<'a> {
        let (build, scope) = (self.build, self.named.len());
        let mut names = self.choose_names(tests, &[], true);
        let Some(&(first, _)) = names.first() else { return self.conjunction(tests) };
        for name in &mut names {
            name.0 -= first;
        }
        let before = self.conjunction(&tests[..first]);
        let (bindings, after) = self.all_with_names(&tests[first..], &names);
        self.forget_names(scope);
        build.both(before, build.let_as(LetKind::Sequential, bindings, after))
    }

    fn conjunction(&mut self, tests: &[Test<'a>]) -> Expr<'a> {
        let arena = self.build.0;
        Expr::And(arena.alloc_slice_fill_with(tests.len(), |index| self.test(&tests[index])))
    }

    /// The names, and the test that follows them. Each name takes in the tests before it, so none nests in another.
    ///
    /// ```text
    /// (let* ((part (and (pair? x) (car x)))
    ///        (rest (and (pair? part) (pair? (cdr part)) (cddr part))))
    ///   (and (pair? rest) ...))
    /// ```
    pub(super) fn all_with_names(
        &mut self,
        tests: &[Test<'a>],
        mut names: &[Name<'a>],
    ) -> (&'a [Binding<'a>], Expr<'a>) {
        let build = self.build;
        let (mut bindings, mut conditions) = (build.list(), build.list());
        for (index, test) in tests.iter().enumerate() {
            let own;
            (own, names) = names.split_at(names.iter().take_while(|name| name.0 == index).count());
            match *own {
                [] => {}
                [(_, part)] if part == test.part && test.rejects_false() => {
                    bindings.push(self.name(part, purpose_of(part, Some(test)), Expr::And(build.slice(&conditions))));
                    conditions.clear();
                }
                [(_, part)] if part.is_fresh_list && !conditions.is_empty() => {
                    bindings.push(self.name(part, purpose_of(part, None), Expr::And(build.slice(&conditions))));
                    conditions.clear();
                    conditions.push(part.code(build));
                }
                _ => {
                    // These parts may be `#f` in their own right, so another variable tells whether the tests held.
                    if !conditions.is_empty() {
                        let flag = build.temp(Purpose::Matched);
                        bindings.push((Binder::Temp(flag), Expr::And(build.slice(&conditions))));
                        conditions.clear();
                        conditions.push(Expr::Temp(flag));
                    }
                    for &(_, part) in own {
                        bindings.push(self.name(
                            part,
                            purpose_of(part, Some(test)),
                            Expr::And(build.slice(&conditions)),
                        ));
                    }
                }
            }
            conditions.push(self.test(test));
        }
        (bindings.into_bump_slice(), Expr::And(conditions.into_bump_slice()))
    }

    fn test(&mut self, test: &Test<'a>) -> Expr<'a> {
        let (build, part) = (self.build, test.part);
        match test.question {
            Question::IsTrue => part.code(build),
            Question::Is(predicate) => predicate.applied(build, part.code(build)),
            Question::IsType(variable) => build.same(name::EQ, part.code(build), Expr::Text(variable)),
            Question::OneOf([literal]) => literal.compared(build, part.code(build)),
            Question::OneOf(literals) => self.one_of(literals, part.code(build)),
            Question::Length { measure, relation, count } => {
                build.standard(relation, [build.standard(measure, [part.code(build)]), build.number(count)])
            }
            Question::SameAs(other) => build.same(name::EQUAL, part.code(build), self.part(other)),
            Question::Any(branches) => Expr::Or(deeper(|| build.collect(branches.iter().map(|tests| self.all(tests))))),
            Question::NotAll(tests) => Expr::Not(build.alloc(deeper(|| self.all(tests)))),
            Question::Each(&(item, tests)) => deeper(|| self.each(part, item, tests)),
            Question::Accepts(predicate) => predicate.call(build, &[part.code(build)]),
            Question::Guard(guard) => self.with_variables(guard),
        }
    }

    /// ```text
    /// (or 'a 'b)   ==>   (memq object '(a b))
    /// ```
    fn one_of(&self, literals: &[&'a Literal<'a>], object: Expr<'a>) -> Expr<'a> {
        let build = self.build;
        let needs = |comparison| literals.iter().any(|literal| literal.comparison == comparison);
        let search = match (needs(name::EQUAL), needs(name::EQV)) {
            (true, _) => name::MEMBER,
            (false, true) => name::MEMV,
            (false, false) => name::MEMQ,
        };
        let data = Expr::List(Shape::Data, build.collect(literals.iter().map(|literal| literal.as_datum())));
        let searched = build.standard(search, [object, Expr::Quote(build.alloc(data))]);
        let compared = Expr::Or(build.collect(literals.iter().map(|literal| literal.compared(build, object))));
        build.if_available(&[search, name::QUOTE], searched, compared)
    }

    /// ```text
    /// (let loop ((items list)) (or (null? items) (and (symbol? (car items)) (loop (cdr items)))))
    /// ```
    fn each(&mut self, list: &'a Path<'a>, item: &'a Path<'a>, tests: &[Test<'a>]) -> Expr<'a> {
        let build = self.build;
        build.named_let([(Purpose::Items, list.code(build))], |again, [items]| {
            let (variable, first) = (item.variable.get(), build.car(items));
            let goes_on = |this: &mut Self| build.both(this.all(tests), build.call(again, [build.cdr(items)]));
            let is_seldom_used = tests.len() < WORTHWHILE && tests.iter().all(Test::is_quick);
            let body = match variable {
                Some(Expr::Temp(temp)) if !is_seldom_used => {
                    let body = goes_on(self);
                    if item.is_read() { build.bind_temp(temp, first, body) } else { body }
                }
                _ => {
                    item.variable.set(Some(first));
                    let body = goes_on(self);
                    item.variable.set(variable);
                    body
                }
            };
            Expr::Or(build.slice(&[build.is_null(items), body]))
        })
    }
}
