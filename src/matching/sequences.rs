//! The steps for `list` and `vector` patterns.
//!
//! Nothing that could be noticed runs until the whole shape is known to be right. A segment's
//! variables get fresh lists wherever the clause could tell, so that changing the object does not change them.

use super::path::{Access, Path};
use super::pattern::{Effects, Form, Pattern, Segment, Sequence};
use super::row::{Step, Success};
use super::row_builder::{Capture, RowBuilder};
use super::test::{Condition, Predicate, Test};
use crate::code::{Binder, Expr, LetKind, Purpose};
use crate::scope::name;
use crate::syntax::Symbol;

/// A longer list is measured with `length`, not pair by pair.
const MAX_UNROLLED: usize = 8;

/// Up to this many elements after a segment are each found by the length of the list.
const MAX_FROM_END: usize = 2;

/// Subpatterns, each with the path to its part.
type Parts<'a> = Vec<(&'a Pattern<'a>, &'a Path<'a>)>;

/// How many elements a sequence must have.
#[derive(Clone, Copy)]
struct Length {
    fewest: usize,
    most: Option<usize>,
}

impl Length {
    fn of(sequence: &Sequence<'_>) -> Self {
        let count = sequence.elements.len();
        match sequence.segment {
            Some(Segment { fewest, most, .. }) => {
                Self { fewest: count - 1 + fewest, most: most.map(|most| count - 1 + most) }
            }
            None => Self { fewest: count, most: Some(count) },
        }
    }
}

impl<'a> RowBuilder<'a> {
    pub(super) fn sequence(&mut self, sequence: &'a Sequence<'a>, object: &'a Path<'a>) {
        let build = self.build;
        if let Some(elements) = object.elements {
            return self.parts(build.collect(sequence.elements.iter().zip(elements.iter().copied())));
        }
        let (before, rest) =
            sequence.elements.split_at(sequence.segment.map_or(sequence.elements.len(), |it| it.index));
        let length = Length::of(sequence);
        let is_short = length.fewest <= MAX_UNROLLED && length.most.is_none_or(|most| most == length.fewest);
        let (mut parts, mut items) = if sequence.is_vector {
            self.measured(name::IS_VECTOR, before, length, object)
        } else if is_short || sequence.tail.is_some() {
            self.unrolled(before, length, sequence.tail.is_some(), object)
        } else {
            self.measured(name::IS_LIST, before, length, object)
        };
        parts.extend(sequence.tail.as_ref().map(|tail| (tail, items)));
        let [segment, after @ ..] = rest else { return self.parts(&parts) };
        let from_end = after.iter().zip((1..=after.len()).rev());
        let is_worth_reversing =
            after.len() > MAX_FROM_END || !segment.is_ignored() && after.iter().all(Pattern::is_anything);
        let is_fetched_at_once = sequence.segment.is_some_and(|segment| segment.is_fetched_at_once);
        if after.is_empty() {
            return self.parts_around(&parts, parts.len(), segment, items, is_fetched_at_once);
        }
        if is_worth_reversing && !sequence.is_vector {
            let reversed = self.bind_temp(Purpose::Reversed, items.then(build, Access::Reverse).code);
            parts.extend(from_end.map(|(pattern, distance)| (pattern, self.element(reversed, distance - 1))));
            items = self.tail(reversed, after.len()).then(build, Access::Reverse);
        } else {
            parts.extend(from_end.map(|(pattern, distance)| match sequence.is_vector {
                true => (pattern, object.then(build, Access::VectorRefFromEnd(distance))),
                false => (pattern, items.then(build, Access::ListRefFromEnd(distance))),
            }));
            items = self.tail(items.then(build, Access::Reverse), after.len()).then(build, Access::Reverse);
        }
        self.parts_around(&parts, parts.len() - after.len(), segment, items, is_fetched_at_once);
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
        length: Length,
        object: &'a Path<'a>,
    ) -> (Parts<'a>, &'a Path<'a>) {
        let (build, is_vector) = (self.build, predicate == name::IS_VECTOR);
        self.is(object, predicate);
        let measure = if is_vector { name::VECTOR_LENGTH } else { name::LENGTH };
        let mut compare = |relation, count| self.test(object, Condition::Length { measure, relation, count });
        if length.most == Some(length.fewest) {
            compare(name::SAME_NUMBER, length.fewest);
        } else {
            Some(length.fewest).filter(|&count| count > 0).into_iter().for_each(|count| compare(name::AT_LEAST, count));
            length.most.into_iter().for_each(|count| compare(name::AT_MOST, count));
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
        length: Length,
        is_dotted: bool,
        object: &'a Path<'a>,
    ) -> (Parts<'a>, &'a Path<'a>) {
        let (mut parts, mut pair, mut tail) = (Parts::new(), object, object);
        let mut is_unnoticed = true;
        for index in 0..length.fewest {
            if pair.weight > 3 {
                pair = self.lighten(pair, length.fewest - index, Purpose::Rest);
            }
            self.is(pair, name::IS_PAIR);
            let (element, next) = (pair.then(self.build, Access::Car), pair.then(self.build, Access::Cdr));
            if let Some(pattern) = before.get(index) {
                is_unnoticed &= pattern.effects == Effects::None;
                if is_unnoticed && is_shallow(pattern) {
                    self.parts(&[(pattern, element)]);
                } else {
                    parts.push((pattern, element));
                }
                tail = next;
            }
            pair = next;
        }
        if !is_dotted {
            self.is(pair, if length.most.is_some() { name::IS_NULL } else { name::IS_LIST });
        }
        (parts, tail)
    }

    /// As [`Self::parts`], with a segment before the part at `position`.
    fn parts_around(
        &mut self,
        parts: &Parts<'a>,
        position: usize,
        segment: &'a Pattern<'a>,
        mut items: &'a Path<'a>,
        is_fetched_at_once: bool,
    ) {
        let build = self.build;
        let (before, after) = parts.split_at(position);
        let is_after_effects = before.iter().any(|part| part.0.effects == Effects::Any);
        let has_effects = is_after_effects || segment.effects == Effects::Any;
        if has_effects && !segment.is_ignored() {
            items = self.save(if is_fetched_at_once { self.fresh(items) } else { items });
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
        if segment.is_anything() {
            let needs_copy = segment.variable.is_some_and(|variable| variable.uses.needs_copy.get());
            self.name(segment.variable, Some(if needs_copy { self.fresh(items) } else { items }));
        } else {
            let items = self.lighten(items, 1, Purpose::Part);
            self.segment(segment, items);
        }
        self.parts(build.collect(later.iter().map(|(pattern, path)| (pattern, *path))));
    }

    fn fresh(&self, list: &'a Path<'a>) -> &'a Path<'a> {
        if list.is_fresh_list { list } else { list.then(self.build, Access::Copy) }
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
        if pattern.effects != Effects::Any && element.is_one_test() && element.variables.iter().all(is_light) {
            if !element.tests.is_empty() {
                element.tests.push(Test::unique(build.call(Expr::Temp(again), [Expr::Cdr(items_code)]), false));
                let every = Expr::Or(
                    build.slice(&[Expr::IsNull(items_code), build.bind(fetch, Test::all(build, &element.tests))]),
                );
                self.tests.push(Test::unique(
                    build.let_as(
                        LetKind::Loop(Binder::Temp(again)),
                        build.slice(&[(Binder::Temp(items), list.code)]),
                        every,
                    ),
                    false,
                ));
            }
            for capture in element.variables {
                let each = capture.path.map(|part| match part.is_variable() {
                    true if capture.variable.uses.needs_copy.get() => self.fresh(list),
                    true => list,
                    false => list.then(build, Access::Map(item, part)),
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

/// Whether a pattern is one test of its object and no more. Those that go deeper wait for the list's
/// own shape, which clauses are more likely to share.
fn is_shallow(pattern: &Pattern<'_>) -> bool {
    match pattern.form {
        Form::Anything | Form::Literal(_) => true,
        Form::Known(structure, parts) => {
            structure.accessors.iter().all(|&access| access == Access::Itself) && parts.iter().all(Pattern::is_anything)
        }
        Form::Or(patterns) => patterns.iter().all(|pattern| matches!(pattern.form, Form::Literal(_))),
        _ => false,
    }
}
