//! List and vector patterns, with their repetitions.

use super::parse::{Place, Wright};
use crate::diagnostic::Checked;
use crate::forms::patterns::{Parser, malformed};
use crate::matching::{Access, Effects, Form, Modifier, Pattern, Predicate, Segment, Sequence, Structure};
use crate::scope::name;
use crate::syntax::{Kind, Node};

/// A greater count is a mistake, and might overflow a host's small integers.
const MAX_COUNT: usize = 1_000_000;

/// How few and how many times an element is repeated, and the items after the mark that says so.
type Repetition<'a> = (usize, Option<usize>, &'a [Node<'a>]);

/// The elements read so far.
#[derive(Default)]
struct Elements<'a> {
    patterns: Vec<Pattern<'a>>,
    /// For each element, the `get!` and `set!` patterns to match against what holds it.
    accessors: Vec<Vec<Pattern<'a>>>,
    segment: Option<Segment>,
}

impl<'a> Parser<'a, '_, Wright<'a>> {
    pub fn list(&mut self, node: Node<'a>, is_quoted: bool) -> Checked<Pattern<'a>> {
        let mut items = self.walk.builder().collect(node.items());
        if let Some(whole) = self.form_at(items, is_quoted, false) {
            return whole;
        }
        let (mut elements, mut tail) = (Elements::default(), None);
        while let Some(&first) = items.first() {
            if let Some(accessors) = elements.accessors.last_mut() {
                let mut is_tail = false;
                let place = Place::part(Access::Cdr, Some(Modifier::Standard(name::SET_CDR)));
                let pattern = self.stored(place, accessors, |this| {
                    let found = this.form_at(items, is_quoted, true).inspect(|_| is_tail = true);
                    found.map_or(Pattern::ANYTHING, |found| this.or_error(found))
                });
                if is_tail && elements.segment.is_some() {
                    return malformed(
                        first,
                        "a list pattern cannot have both a repetition and a tail",
                        "match the rest in a `match` of its own",
                    );
                }
                if is_tail {
                    tail = Some(pattern);
                    break;
                }
            }
            let place = Place::part(Access::Car, Some(Modifier::Standard(name::SET_CAR)));
            items = self.element(items, is_quoted, place, &mut elements)?;
        }
        // Such a variable is bound to the tail itself.
        if let (Some(segment), Some(last)) = (elements.segment, elements.patterns.last())
            && segment.index + 1 == elements.patterns.len()
        {
            let variable = last.variable.or(last.late_variable).filter(|_| matches!(last.form, Form::Anything));
            variable.into_iter().for_each(|variable| variable.uses.needs_copy.set(false));
        }
        Ok(self.pairs(&elements, tail))
    }

    pub fn vector(&mut self, node: Node<'a>, is_quoted: bool) -> Checked<Pattern<'a>> {
        let build = self.walk.builder();
        let (mut items, mut elements) = (build.collect(node.children()), Elements::default());
        while !items.is_empty() {
            let index = elements.patterns.len();
            let place = Place::part(Access::VectorRef(index), Some(Modifier::VectorSet(index)));
            items = self.element(items, is_quoted, place, &mut elements)?;
        }
        let Elements { patterns, accessors, segment } = elements;
        let sequence = Sequence { is_vector: true, elements: build.slice(&patterns), segment, tail: None };
        Ok(self.with_accessors(Pattern::new(Form::Sequence(build.alloc(sequence))), &accessors.concat()))
    }

    /// A `get!` or `set!` only makes a procedure, so it can come before the type is tested.
    pub fn with_accessors(&mut self, pattern: Pattern<'a>, accessors: &[Pattern<'a>]) -> Pattern<'a> {
        if accessors.is_empty() { pattern } else { self.all(accessors.iter().copied().chain([pattern])) }
    }

    /// The one pattern that `items` are, if they are not just elements. `(a . (? p))` reads as `(a ? p)`.
    fn form_at(&mut self, items: &[Node<'a>], is_quoted: bool, is_tail: bool) -> Option<Checked<Pattern<'a>>> {
        match *items {
            [dot, tail] if dot.kind() == Kind::Dot => Some(Ok(self.subpattern(tail, is_quoted))),
            [way, mark, goal] if !is_quoted && self.word(mark) == "***" => Some(Ok(self.search(way, goal))),
            [mark, inner] if is_quoted => match &*self.word(mark) {
                "unquote" => Some(Ok(self.pattern(inner))),
                "unquote-splicing" => {
                    Some(malformed(mark, "this `,@` is not an element of a list", "write `,` in its place"))
                }
                "quasiquote" => {
                    Some(malformed(mark, "a quasi-pattern cannot hold another", "write `,('quasiquote pattern)`"))
                }
                _ => None,
            },
            _ if is_quoted => None,
            _ => self.keyword_form(items, is_tail),
        }
    }

    fn subpattern(&mut self, node: Node<'a>, is_quoted: bool) -> Pattern<'a> {
        if is_quoted { self.quasi_pattern(node) } else { self.pattern(node) }
    }

    fn search(&mut self, way: Node<'a>, goal: Node<'a>) -> Pattern<'a> {
        let way = self.gathered(way, |this| this.unstored(way));
        let goal = self.gathered(goal, |this| this.unstored(goal));
        Pattern::new(Form::Search(self.walk.builder().alloc([way, goal])))
    }

    /// Reads the first of `items` and any mark after it, and returns the rest.
    fn element(
        &mut self,
        items: &'a [Node<'a>],
        is_quoted: bool,
        place: Option<Place<'a>>,
        elements: &mut Elements<'a>,
    ) -> Checked<&'a [Node<'a>]> {
        let Some((&first, after)) = items.split_first() else { return Ok(items) };
        let (node, is_quoted, repetition) = match first.items().exactly() {
            Some([mark, inner]) if is_quoted && self.word(mark) == "unquote-splicing" => {
                (inner, false, Some((0, None, after)))
            }
            _ => (first, is_quoted, self.repetition(after, is_quoted)?),
        };
        let mut accessors = Vec::new();
        let place = place.filter(|_| repetition.is_none() && elements.segment.is_none());
        let pattern = self.stored(place, &mut accessors, |this| match repetition {
            Some(_) => this.gathered(node, |this| this.subpattern(node, is_quoted)),
            None => this.subpattern(node, is_quoted),
        });
        let index = elements.patterns.len();
        elements.patterns.push(pattern);
        elements.accessors.push(accessors);
        let Some((fewest, most, rest)) = repetition else { return Ok(after) };
        match elements.segment.replace(Segment { index, fewest, most, is_fetched_at_once: false }) {
            Some(_) => malformed(
                first,
                "a list or vector pattern can have only one repetition",
                "match the rest in a `match` of its own",
            ),
            None => Ok(rest),
        }
    }

    fn repetition(&mut self, items: &'a [Node<'a>], is_quoted: bool) -> Checked<Option<Repetition<'a>>> {
        let Some((&mark, after)) = items.split_first() else { return Ok(None) };
        if self.is_segment_mark(mark) {
            return Ok(Some((0, None, after)));
        }
        let count = |index: usize| after.get(index)?.text().parse::<usize>().ok().filter(|&count| count <= MAX_COUNT);
        Ok(match (&*self.word(mark), count(0), count(1)) {
            ("___", ..) => Some((0, None, after)),
            _ if is_quoted => None,
            ("..1" | "**1", ..) => Some((1, None, after)),
            ("=..", Some(count), _) => Some((count, Some(count), &after[1..])),
            ("*..", Some(fewest), Some(most)) if fewest <= most => Some((fewest, Some(most), &after[2..])),
            ("=..", ..) => return malformed(mark, "`=..` needs a count", "write `pattern =.. 3`"),
            ("*..", ..) => {
                return malformed(mark, "`*..` needs two counts, the smaller first", "write `pattern *.. 1 3`");
            }
            _ => None,
        })
    }

    /// A sequence has its whole shape checked first. Up to the last element that could tell, the list is taken pair by pair.
    fn pairs(&mut self, elements: &Elements<'a>, tail: Option<Pattern<'a>>) -> Pattern<'a> {
        let (build, patterns) = (self.walk.builder(), &elements.patterns);
        let is_final = |index: usize| index + 1 == patterns.len() && tail.is_none();
        let could_tell = |&index: &usize| {
            patterns[index].effects == Effects::Any && !is_final(index) || !elements.accessors[index].is_empty()
        };
        let unrepeated = elements.segment.map_or(patterns.len(), |segment| segment.index);
        let paired = (0..unrepeated).rfind(could_tell).map_or(0, |index| index + 1);
        let rest = tail.filter(|_| paired == patterns.len()).unwrap_or_else(|| {
            let segment = elements.segment.map(|segment| Segment { index: segment.index - paired, ..segment });
            let sequence = Sequence { is_vector: false, elements: build.slice(&patterns[paired..]), segment, tail };
            Pattern::new(Form::Sequence(build.alloc(sequence)))
        });
        let pair = Structure {
            predicate: Predicate::Standard(name::IS_PAIR),
            accessors: &[Access::Car, Access::Cdr],
            effects: Effects::None,
        };
        (0..paired).rfold(rest, |rest, index| {
            let pattern = Pattern::new(Form::Known(pair, build.slice(&[patterns[index], rest])));
            self.with_accessors(pattern, &elements.accessors[index])
        })
    }
}
