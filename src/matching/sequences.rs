//! The rows of `list` and `vector` patterns.
//!
//! Nothing that could be noticed runs until the whole shape is known to be right. A segment's
//! variables get fresh lists wherever the clause could tell, so that changing the object does not change them.

use super::literal::Predicate;
use super::path::{Access, Path};
use super::pattern::{Effects, Form, Pattern, Segment, Sequence};
use super::row::{Bindings, End, Repetition, Step};
use super::row_builder::RowBuilder;
use super::test::{Capture, Question, Value};
use super::tuning::{MAX_DEPTH, WORTHWHILE};
use crate::code::{Binder, Expr, List, Purpose, Temp};
use crate::scope::name;
use crate::syntax::Symbol;

/// Subpatterns, each with the path to its part.
type Parts<'a> = List<'a, (&'a Pattern<'a>, &'a Path<'a>)>;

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

/// The variables of a loop that walks an object, and gathers a list for each pattern variable.
pub struct Gathered<'a> {
    /// What is walked, and then the lists: their first values, and those for the next turn.
    pub start: Bindings<'a>,
    pub longer: &'a [Value<'a>],
    /// The pattern variables, with their values once the loop has ended.
    pub results: Vec<Capture<'a>>,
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
        // A longer list is measured with `length`, not pair by pair.
        let is_short = length.fewest <= MAX_DEPTH && length.most.is_none_or(|most| most == length.fewest);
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
            after.len() >= WORTHWHILE || !segment.is_ignored() && after.iter().all(Pattern::is_anything);
        let is_fetched_at_once = sequence.segment.is_some_and(|segment| segment.is_fetched_at_once);
        if after.is_empty() {
            return self.parts_around(&parts, parts.len(), segment, items, is_fetched_at_once);
        }
        if is_worth_reversing && !sequence.is_vector {
            let reversed = items.then(build, Access::Reverse);
            parts.extend(from_end.map(|(pattern, distance)| (pattern, self.element(reversed, distance - 1))));
            items = self.tail(reversed, after.len()).then(build, Access::Reverse);
        } else {
            let access = if sequence.is_vector { Access::VectorRefFromEnd } else { Access::ListRefFromEnd };
            parts.extend(from_end.map(|(pattern, distance)| (pattern, object.then(build, access(distance)))));
            items = self.tail(items.then(build, Access::Reverse), after.len()).then(build, Access::Reverse);
        }
        self.parts_around(&parts, parts.len() - after.len(), segment, items, is_fetched_at_once);
    }

    fn is(&mut self, path: &'a Path<'a>, predicate: Symbol) {
        self.test(path, Question::Is(self.build.alloc(Predicate::Standard(predicate))));
    }

    fn tail(&self, list: &'a Path<'a>, count: usize) -> &'a Path<'a> {
        if count > WORTHWHILE {
            return list.then(self.build, Access::Indexed(name::LIST_TAIL, count));
        }
        (0..count).fold(list, |list, _| list.then(self.build, Access::Cdr))
    }

    pub(super) fn element(&self, list: &'a Path<'a>, index: usize) -> &'a Path<'a> {
        if index >= WORTHWHILE {
            return list.then(self.build, Access::Indexed(name::LIST_REF, index));
        }
        self.tail(list, index).then(self.build, Access::Car)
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
        let mut compare = |relation, count| self.test(object, Question::Length { measure, relation, count });
        if length.most == Some(length.fewest) {
            compare(name::SAME_NUMBER, length.fewest);
        } else {
            if length.fewest > 0 {
                compare(name::AT_LEAST, length.fewest);
            }
            if let Some(most) = length.most {
                compare(name::AT_MOST, most);
            }
        }
        let element =
            |index| if is_vector { object.then(build, Access::VectorRef(index)) } else { self.element(object, index) };
        let list = if is_vector { object.then(build, Access::VectorToList) } else { object };
        (List::from_iter_in(before.iter().zip((0..).map(element)), build.0), self.tail(list, before.len()))
    }

    /// The same pair by pair. A literal such as a tag is tested as soon as it can be reached.
    fn unrolled(
        &mut self,
        before: &'a [Pattern<'a>],
        length: Length,
        is_dotted: bool,
        object: &'a Path<'a>,
    ) -> (Parts<'a>, &'a Path<'a>) {
        let (mut parts, mut pair, mut tail) = (self.build.list(), object, object);
        let mut is_unnoticed = true;
        for index in 0..length.fewest {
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
        for &(pattern, path) in after {
            self.capture(pattern.variable, Value::Part(path));
        }
        self.parts(before);
        if has_effects {
            self.bind_all();
        }
        if segment.is_anything() {
            let is_copy = has_effects && is_fetched_at_once;
            let needs_copy = !is_copy && segment.variable.is_some_and(|variable| variable.uses.needs_copy.get());
            self.capture(segment.variable, Value::Part(if needs_copy { self.fresh(items) } else { items }));
        } else {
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
        let (build, item) = (self.build, self.build.temp(Purpose::Item));
        let (items, runs_user_code) = (build.temp(Purpose::Items), pattern.effects == Effects::Any);
        let item_path = match runs_user_code {
            true => Path::root(build, Expr::Temp(items)).then(build, Access::Car),
            false => Path::root(build, Expr::Temp(item)),
        };
        let element = self.nested(pattern, item_path);
        let is_near = |capture: &Capture<'a>| capture.value.part().is_some_and(Path::is_short);
        // Elements that are tested in a loop anyway are gathered by the same loop.
        let is_copied = |capture: &Capture<'a>| capture.value.is_root() && capture.variable.uses.needs_copy.get();
        let gathers = !element.tests.is_empty() && !list.is_fresh_list && element.unbound.iter().any(is_copied);
        if gathers && !self.is_repeated || runs_user_code || !element.is_flat() || !element.unbound.iter().all(is_near)
        {
            let Gathered { start, longer, results } = element.gather(items, list);
            let row = element.finish(End::Yield(longer), runs_user_code);
            let item = (!runs_user_code).then_some(item);
            let each = Step::Each(build.alloc(Repetition { items, item, start }), build.alloc(row));
            if gathers
                && !runs_user_code
                && let [only] = results[..]
            {
                // The loop gives its list or `#f`, so the row needs no procedure to fail from within it.
                let mut alone = Self::new(build);
                alone.push(each);
                let found =
                    self.find(build.slice(&[alone.finish(End::Yield(build.slice(&[only.value])), false)]), false);
                return self.capture(Some(only.variable), Value::Part(found));
            }
            self.push(each);
            for result in results {
                self.capture(Some(result.variable), result.value);
            }
            return;
        }
        if !element.tests.is_empty() {
            self.test(list, Question::Each(build.alloc((item_path, element.tests.into_bump_slice()))));
        }
        let is_alone = element.unbound.len() == 1;
        for Capture { variable, value } in element.unbound {
            let each = match value.part() {
                Some(part) if !part.is_root() => list.then(build, Access::Map(item, part)),
                _ if !variable.uses.needs_copy.get() => list,
                _ if is_alone => self.fresh(list),
                // `(vector (and a b) ...)` must not give both the one list that `vector->list` makes.
                _ => list.then(build, Access::Copy),
            };
            self.capture(Some(variable), Value::Part(each));
        }
    }

    /// The loop that tries this row at each turn, as `walker` goes down `object`.
    pub(super) fn gather(&self, walker: &'a Temp<'a>, object: &'a Path<'a>) -> Gathered<'a> {
        let build = self.build;
        let (mut start, mut longer, mut results) = (build.list(), build.list(), Vec::new());
        start.push((Binder::Temp(walker), Value::Part(object)));
        longer.push(Value::Part(Path::root(build, Expr::Temp(walker)).then(build, Access::Cdr)));
        for Capture { variable, value } in self.captures() {
            let found = build.temp(Purpose::Found);
            start.push((Binder::Temp(found), Value::EmptyList));
            longer.push(Value::Onto(build.alloc(value), found));
            let in_order = Path::root(build, Expr::Temp(found)).then(build, Access::Reverse);
            results.push(Capture { variable, value: Value::Part(in_order) });
        }
        Gathered { start: start.into_bump_slice(), longer: longer.into_bump_slice(), results }
    }
}

/// Whether a pattern is one test of its object and no more. Those that go deeper wait for the list's
/// own shape, which clauses are more likely to share.
fn is_shallow(pattern: &Pattern<'_>) -> bool {
    match pattern.form {
        Form::Anything | Form::Literal(_) => true,
        Form::Known(structure, parts) => {
            structure.accessors.iter().all(|access| matches!(access, Access::Itself))
                && parts.iter().all(Pattern::is_anything)
        }
        Form::Or(patterns) => patterns.iter().all(|pattern| matches!(pattern.form, Form::Literal(_))),
        _ => false,
    }
}
