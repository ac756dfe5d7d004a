//! Loops that stand in for list procedures which the program has redefined.
//!
//! Saving the original instead would save the user's own when the file is loaded a second time.

use super::{Binder, Builder, Expr, LetKind, Purpose, Speller};
use crate::scope::name;
use crate::syntax::Symbol;

impl<'a> Speller<'a, '_> {
    /// The loop for a call of the standard procedure `known`, if it is out of reach and has one.
    pub(super) fn loop_for(&self, known: Symbol, operands: &[Expr<'a>]) -> Option<Expr<'a>> {
        if self.scope.is_available(known) {
            return None;
        }
        let build = self.build;
        // For the rest, an alias outside a local variable is shorter and as safe.
        let has_alias =
            self.scope.shadowing_binding(known, None).is_some_and(|shadowing| self.scope.is_local(shadowing));
        Some(match (known, operands) {
            (name::MAP, &[function, list]) => map(build, function, list),
            (name::REVERSE, &[list]) => reverse(build, list),
            (name::VECTOR_TO_LIST, &[vector]) => vector_to_list(build, vector),
            _ if has_alias => return None,
            (name::IS_LIST, &[object]) => is_list(build, object),
            (name::LENGTH, &[list]) => length(build, list),
            (name::LIST_TAIL, &[list, count]) => list_tail(build, list, count),
            (name::LIST_REF, &[list, count]) => build.car(list_tail(build, list, count)),
            _ => return None,
        })
    }
}

impl<'a> Builder<'a> {
    pub fn car(self, pair: Expr<'a>) -> Expr<'a> {
        Expr::Car(self.alloc(pair))
    }

    pub fn cdr(self, pair: Expr<'a>) -> Expr<'a> {
        Expr::Cdr(self.alloc(pair))
    }

    pub fn element(self, list: Expr<'a>, index: usize) -> Expr<'a> {
        match index {
            0 => self.car(list),
            1 => self.car(self.cdr(list)),
            _ => self.standard(name::LIST_REF, [list, self.number(index)]),
        }
    }

    pub fn is_null(self, object: Expr<'a>) -> Expr<'a> {
        Expr::IsNull(self.alloc(object))
    }

    /// A named `let`. `body` gets the loop's procedure and its variables.
    pub fn named_let<const N: usize>(
        self,
        variables: [(Purpose, Expr<'a>); N],
        body: impl FnOnce(Expr<'a>, [Expr<'a>; N]) -> Expr<'a>,
    ) -> Expr<'a> {
        let again = self.temp(Purpose::Loop);
        let bindings = variables.map(|(purpose, start)| (Binder::Temp(self.temp(purpose)), start));
        let body = body(Expr::Temp(again), bindings.map(|(binder, _)| binder.reference()));
        self.let_as(LetKind::Loop(Binder::Temp(again)), self.slice(&bindings), body)
    }
}

fn map<'a>(build: Builder<'a>, function: Expr<'a>, list: Expr<'a>) -> Expr<'a> {
    build.named_let([(Purpose::Items, list)], |again, [items]| {
        let first = match function {
            Expr::Function(lambda) if let &[item] = lambda.parameters => {
                build.let_as(LetKind::UsedOnce, build.slice(&[(item, build.car(items))]), lambda.body)
            }
            _ => build.call(function, [build.car(items)]),
        };
        let rest = build.call(again, [build.cdr(items)]);
        build.branch(build.is_null(items), Expr::EmptyList, build.standard(name::CONS, [first, rest]))
    })
}

fn reverse<'a>(build: Builder<'a>, list: Expr<'a>) -> Expr<'a> {
    build.named_let([(Purpose::Items, list), (Purpose::Reversed, Expr::EmptyList)], |again, [items, reversed]| {
        let longer = build.standard(name::CONS, [build.car(items), reversed]);
        build.branch(build.is_null(items), reversed, build.call(again, [build.cdr(items), longer]))
    })
}

fn vector_to_list<'a>(build: Builder<'a>, vector: Expr<'a>) -> Expr<'a> {
    let last = less_one(build, build.standard(name::VECTOR_LENGTH, [vector]));
    build.named_let([(Purpose::Index, last), (Purpose::Items, Expr::EmptyList)], |again, [index, items]| {
        let longer = build.standard(name::CONS, [build.standard(name::VECTOR_REF, [vector, index]), items]);
        let remains = build.standard(name::AT_LEAST, [index, Expr::Text("0")]);
        build.branch(remains, build.call(again, [less_one(build, index), longer]), items)
    })
}

/// One pointer goes twice as fast as the other, so that a circular list ends the loop too.
fn is_list<'a>(build: Builder<'a>, object: Expr<'a>) -> Expr<'a> {
    build.named_let([(Purpose::Items, object), (Purpose::Part, object)], |again, [fast, slow]| {
        let is_pair = |object| build.standard(name::IS_PAIR, [object]);
        let (next, faster) = (build.cdr(fast), build.cdr(build.cdr(fast)));
        let has_lapped = Expr::Not(build.alloc(build.same(name::EQ, next, slow)));
        let goes_on =
            Expr::And(build.slice(&[is_pair(next), has_lapped, build.call(again, [faster, build.cdr(slow)])]));
        build.branch(is_pair(fast), Expr::Or(build.slice(&[build.is_null(next), goes_on])), build.is_null(fast))
    })
}

fn length<'a>(build: Builder<'a>, list: Expr<'a>) -> Expr<'a> {
    build.named_let([(Purpose::Items, list), (Purpose::Index, Expr::Text("0"))], |again, [items, count]| {
        let more = build.standard(name::PLUS, [count, Expr::Text("1")]);
        build.branch(build.is_null(items), count, build.call(again, [build.cdr(items), more]))
    })
}

fn list_tail<'a>(build: Builder<'a>, list: Expr<'a>, count: Expr<'a>) -> Expr<'a> {
    build.named_let([(Purpose::Items, list), (Purpose::Index, count)], |again, [items, count]| {
        let is_there = build.standard(name::SAME_NUMBER, [count, Expr::Text("0")]);
        build.branch(is_there, items, build.call(again, [build.cdr(items), less_one(build, count)]))
    })
}

fn less_one<'a>(build: Builder<'a>, number: Expr<'a>) -> Expr<'a> {
    build.standard(name::MINUS, [number, Expr::Text("1")])
}
