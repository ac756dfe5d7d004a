//! The steps for `list` and `vector` patterns.
//!
//! Nothing that could be noticed runs until the whole shape is known to be right. A segment's
//! variables get fresh lists, so that changing the object does not change them.

use super::path::{Access, Path};
use super::pattern::{Effects, Pattern, Sequence};
use super::row::{Step, Success};
use super::row_builder::{Capture, RowBuilder};
use super::test::{Condition, Predicate, Test};
use crate::code::{Binder, Expr, LetKind, Purpose};
use crate::scope::name;
use crate::syntax::Symbol;

/// A longer list is measured with `length`, not pair by pair.
const MAX_UNROLLED: usize = 8;

/// Up to this many elements after a segment are each capture by reversing the list.
const MAX_REVERSALS: usize = 2;

/// Subpatterns, each with the path to its part.
type Parts<'a> = Vec<(&'a Pattern<'a>, &'a Path<'a>)>;

impl<'a> RowBuilder<'a> {
    pub(super) fn sequence(&mut self, sequence: &'a Sequence<'a>, object: &'a Path<'a>) {
        let (before, rest) = sequence.elements.split_at(sequence.segment.unwrap_or(sequence.elements.len()));
        let (count, is_exact) = (sequence.elements.len() - usize::from(!rest.is_empty()), rest.is_empty());
        let (mut parts, tail) = if sequence.is_vector {
            self.measured(name::IS_VECTOR, before, count, is_exact, object)
        } else if count > MAX_UNROLLED {
            self.measured(name::IS_LIST, before, count, is_exact, object)
        } else {
            self.unrolled(before, count, is_exact, object)
        };
        let [segment, after @ ..] = rest else { return self.parts(&parts) };
        let mut items = self.lighten(tail);
        if !after.is_empty() {
            let mut reversed = items.then(self.build, Access::Reverse);
            if after.len() > MAX_REVERSALS {
                reversed = self.bind_temp(Purpose::Reversed, reversed.code);
            }
            let from_end = after.iter().zip((0..after.len()).rev());
            parts.extend(from_end.map(|(pattern, index)| (pattern, self.element(reversed, index))));
            items = self.tail(reversed, after.len()).then(self.build, Access::Reverse);
        }
        self.parts_around(&parts, parts.len() - after.len(), segment, items);
    }

    fn is(&mut self, path: &'a Path<'a>, predicate: Symbol) {
        self.test(path, Condition::Satisfies(Predicate::Standard(predicate)));
    }

    fn tail(&self, list: &'a Path<'a>, count: usize) -> &'a Path<'a> {
        match count {
            0..=4 => (0..count).fold(list, |list, _| list.then(self.build, Access::Cdr)),
            _ => list.then(self.build, Access::ListTail(count)),
        }
    }

    fn element(&self, list: &'a Path<'a>, index: usize) -> &'a Path<'a> {
        match index {
            0..4 => self.tail(list, index).then(self.build, Access::Car),
            _ => list.then(self.build, Access::ListRef(index)),
        }
    }

    /// Tests the type and the length. Returns the parts before any segment, and the list after them.
    fn measured(
        &mut self,
        predicate: Symbol,
        before: &'a [Pattern<'a>],
        count: usize,
        is_exact: bool,
        object: &'a Path<'a>,
    ) -> (Parts<'a>, &'a Path<'a>) {
        let (build, is_vector) = (self.build, predicate == name::IS_VECTOR);
        self.is(object, predicate);
        if is_exact || count > 0 {
            self.test(
                object,
                Condition::Length {
                    measure: if is_vector { name::VECTOR_LENGTH } else { name::LENGTH },
                    count,
                    is_exact,
                },
            );
        }
        let element =
            |index| if is_vector { object.then(build, Access::VectorRef(index)) } else { self.element(object, index) };
        let list = if is_vector { object.then(build, Access::VectorToList) } else { object };
        (before.iter().zip((0..).map(element)).collect(), self.tail(list, before.len()))
    }

    /// The same pair by pair. A literal such as a tag is tested as soon as it can be reached.
    fn unrolled(
        &mut self,
        before: &'a [Pattern<'a>],
        count: usize,
        is_exact: bool,
        object: &'a Path<'a>,
    ) -> (Parts<'a>, &'a Path<'a>) {
        let (mut parts, mut pair, mut tail) = (Parts::new(), object, object);
        let mut is_unnoticed = true;
        for index in 0..count {
            self.is(pair, name::IS_PAIR);
            let (element, next) = (pair.then(self.build, Access::Car), pair.then(self.build, Access::Cdr));
            if let Some(pattern) = before.get(index) {
                is_unnoticed &= pattern.effects == Effects::None;
                if is_unnoticed {
                    self.parts(&[(pattern, element)]);
                } else {
                    parts.push((pattern, element));
                }
                tail = next;
            }
            pair = next;
        }
        self.is(pair, if is_exact { name::IS_NULL } else { name::IS_LIST });
        (parts, tail)
    }

    /// As [`Self::parts`], with a segment before the part at `position`.
    fn parts_around(&mut self, parts: &Parts<'a>, position: usize, segment: &'a Pattern<'a>, mut items: &'a Path<'a>) {
        let build = self.build;
        let (before, after) = parts.split_at(position);
        let is_after_effects = before.iter().any(|part| part.0.effects == Effects::Any);
        let has_effects = is_after_effects || segment.effects == Effects::Any;
        if has_effects {
            items = self.save(self.fresh(items));
        }
        // The parts after it are named, and saved if need be, before anything runs.
        let mut later = Vec::new();
        for &(pattern, path) in after {
            let is_needed = has_effects && !pattern.is_anything();
            later.push((Pattern { variable: None, ..*pattern }, if is_needed { self.save(path) } else { path }));
        }
        after.iter().for_each(|&(pattern, path)| self.name(pattern.variable, Some(path)));
        self.parts(before);
        if has_effects {
            self.settle();
        }
        let items = self.lighten(items);
        self.segment(segment, items);
        self.parts(build.collect(later.iter().map(|(pattern, path)| (pattern, *path))));
    }

    fn fresh(&self, list: &'a Path<'a>) -> &'a Path<'a> {
        let item = self.build.temp(Purpose::Item);
        if list.is_fresh_list {
            list
        } else {
            list.then(self.build, Access::Map(item, Path::root(self.build, Expr::Temp(item))))
        }
    }

    /// ```text
    /// (pair a _) ...   ==>   (let loop ((items x)) (or (null? items) ...)), and a is (map car x)
    /// ```
    fn segment(&mut self, pattern: &Pattern<'a>, list: &'a Path<'a>) {
        let build = self.build;
        let [again, items, item] = [Purpose::Loop, Purpose::Items, Purpose::Item].map(|purpose| build.temp(purpose));
        let items_code = build.alloc(Expr::Temp(items));
        let mut element = RowBuilder::new(build);
        let element_path = Path::root(build, Expr::Temp(item));
        let fetch = build.slice(&[(Binder::Temp(item), Expr::Car(items_code))]);
        element.parts(&[(pattern, element_path)]);
        let is_light = |capture: &Capture<'a>| capture.path.is_some_and(|path| !path.is_heavy());
        if pattern.effects != Effects::Any && element.is_flat() && element.variables.iter().all(is_light) {
            if !element.tests.is_empty() {
                element.tests.push(Test::unique(build.call(Expr::Temp(again), [Expr::Cdr(items_code)])));
                let every = Expr::Or(
                    build.slice(&[Expr::IsNull(items_code), build.bind(fetch, Test::all(build, &element.tests))]),
                );
                self.tests.push(Test::unique(build.let_as(
                    LetKind::Loop(again),
                    build.slice(&[(Binder::Temp(items), list.code)]),
                    every,
                )));
            }
            for capture in element.variables {
                let each = capture.path.map(|part| {
                    if part.is_root() { self.fresh(list) } else { list.then(build, Access::Map(item, part)) }
                });
                self.name(Some(capture.variable), each);
            }
            return;
        }
        let gathered: Vec<_> = element.variables.iter().map(|capture| (*capture, build.temp(Purpose::Found))).collect();
        let longer =
            gathered.iter().map(|(capture, so_far)| build.standard(name::CONS, [capture.value(), Expr::Temp(so_far)]));
        let next = build.call(Expr::Temp(again), [Expr::Cdr(items_code)].into_iter().chain(longer));
        let start = [(Binder::Temp(items), list.code)]
            .into_iter()
            .chain(gathered.iter().map(|&(_, so_far)| (Binder::Temp(so_far), Expr::EmptyList)));
        let element = build.alloc(element.finish(Success::Body(next), true));
        self.push(Step::Loop { again, items, start: build.collect(start), fetch, element });
        for (capture, so_far) in gathered {
            self.name(Some(capture.variable), Some(Path::root(build, Expr::Temp(so_far)).then(build, Access::Reverse)));
        }
    }
}
