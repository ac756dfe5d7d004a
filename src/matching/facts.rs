//! What one test says about another, and when a test may be asked before its turn.

use super::literal::{Literal, Predicate};
use super::path::{Access, Path};
use super::test::{Question, Test};
use super::tuning::{WINDOW, WORTHWHILE};
use crate::scope::name;
use crate::support::stack::deeper;
use crate::syntax::{Identity, Symbol};

impl<'a> Test<'a> {
    /// The constants that it compares its part with.
    pub fn literals(&self) -> &'a [&'a Literal<'a>] {
        if let Question::OneOf(literals) = self.question { literals } else { &[] }
    }

    /// Whether it compares with constants that one step tells apart, such as the tags of an evaluator.
    pub fn is_tag_test(&self) -> bool {
        let is_tag = |literal: &&Literal<'_>| literal.can_repeat && literal.comparison != name::EQUAL;
        matches!(self.question, Question::OneOf(literals) if literals.iter().all(is_tag))
    }

    /// Whether its constants can be the data of a clause of the host's `case`. SCM refuses a datum that stands twice.
    pub fn suits_host_case(&self) -> bool {
        let literals = self.literals();
        let is_new = |index: usize| literals[..index].iter().all(|earlier| are_distinct(earlier, literals[index]));
        self.is_tag_test() && literals.len() <= WINDOW && (0..literals.len()).all(is_new)
    }

    fn type_name(&self) -> Option<Symbol> {
        match self.question {
            Question::Is(predicate) => predicate.type_name(),
            Question::OneOf([first, rest @ ..]) if rest.iter().all(|other| other.type_name == first.type_name) => {
                first.type_name
            }
            _ => None,
        }
    }

    /// Whether several rows can share it, and its code be written more than once.
    pub fn can_repeat(&self) -> bool {
        match self.question {
            Question::Is(_) | Question::IsType(_) | Question::Length { .. } => true,
            Question::OneOf(literals) => literals.iter().all(|literal| literal.can_repeat),
            _ => false,
        }
    }

    /// Whether it can neither raise an error nor be noticed, once the parts around its own have been tested.
    pub fn is_harmless(&self) -> bool {
        self.part.is_plain
            && match self.question {
                Question::Is(Predicate::Record(_) | Predicate::Standard(name::IS_LIST)) => true,
                Question::Is(predicate) => predicate.type_name().is_some(),
                Question::IsTrue | Question::IsType(_) | Question::OneOf(_) | Question::Length { .. } => true,
                _ => false,
            }
    }

    /// Whether it takes about as long as `pair?`, and mentions its part once.
    pub fn is_quick(&self) -> bool {
        match self.question {
            Question::Is(predicate) => predicate.type_name().is_some(),
            Question::Length { measure, .. } => measure == name::VECTOR_LENGTH,
            Question::OneOf(_) => self.is_tag_test(),
            Question::IsTrue | Question::IsType(_) => true,
            _ => false,
        }
    }

    /// Whether it goes through a whole list, so that it had better wait for a tag.
    pub fn walks_list(&self) -> bool {
        matches!(self.question, Question::Is(Predicate::Standard(name::IS_LIST)))
    }

    /// About how many calls it takes.
    pub fn calls(&self) -> usize {
        self.part.calls() + if self.is_quick() { 1 } else { WORTHWHILE }
    }

    /// Whether its answer stands even after the user's code has changed the object.
    pub fn is_stable(&self) -> bool {
        self.part.is_root()
            && match self.question {
                Question::Is(predicate) => matches!(predicate, Predicate::Record(_)) || self.type_name().is_some(),
                Question::Length { measure, .. } => measure == name::VECTOR_LENGTH,
                _ => self.is_tag_test(),
            }
    }

    /// Whether it is sure to fail, without an error, if its part is `#f`.
    pub fn rejects_false(&self) -> bool {
        match self.question {
            Question::IsTrue | Question::IsType(_) => true,
            Question::Any(branches) => branches.iter().all(|tests| {
                tests.first().is_some_and(|first| first.part == self.part && deeper(|| first.rejects_false()))
            }),
            Question::Is(Predicate::Record(_) | Predicate::Standard(name::IS_LIST)) => true,
            Question::Is(predicate) => predicate.type_name().is_some_and(|known| known != name::IS_BOOLEAN),
            Question::OneOf(literals) => {
                literals.iter().all(|literal| literal.can_repeat && literal.identity != Identity::Boolean(false))
            }
            _ => false,
        }
    }

    /// Whether both ask the same of the same part.
    #[inline]
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.part == other.part && self.asks_the_same_as(other)
    }

    fn asks_the_same_as(&self, other: &Self) -> bool {
        use Question::*;
        match (self.question, other.question) {
            (Is(a), Is(b)) => a == b,
            (IsType(a), IsType(b)) => a == b,
            (OneOf(a), OneOf(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.identity == b.identity),
            (Length { measure, relation, count }, Length { measure: m, relation: r, count: c }) => {
                (measure, relation, count) == (m, r, c)
            }
            _ => false,
        }
    }

    /// Whether `other` is sure to fail when this holds.
    pub fn excludes(&self, other: &Self) -> bool {
        use Question::*;
        let differ_in_type = || self.type_name().zip(other.type_name()).is_some_and(|(a, b)| a != b);
        self.part == other.part
            && match (self.question, other.question) {
                (OneOf(a), OneOf(b)) if a.len().max(b.len()) <= WINDOW => {
                    a.iter().all(|a| b.iter().all(|b| are_distinct(a, b))) || differ_in_type()
                }
                (
                    Length { measure, relation: name::SAME_NUMBER, count },
                    Length { measure: m, relation: name::SAME_NUMBER, count: c },
                ) => measure == m && count != c,
                _ => differ_in_type(),
            }
    }

    /// Whether `other` is sure to hold when this does.
    pub fn implies(&self, other: &Self) -> bool {
        self.part == other.part
            && match (self.question, other.question) {
                (Question::OneOf(_), Question::Is(&Predicate::Standard(known))) => self.type_name() == Some(known),
                _ => self.is_same_as(other),
            }
    }

    /// The test that is sure to hold when this one fails: a list that is not null is a pair.
    pub fn opposite(&self) -> Option<Self> {
        let predicate = match self.question {
            _ if !self.part.is_list => return None,
            Question::Is(Predicate::Standard(name::IS_NULL)) => &Predicate::Standard(name::IS_PAIR),
            Question::Is(Predicate::Standard(name::IS_PAIR)) => &Predicate::Standard(name::IS_NULL),
            _ => return None,
        };
        Some(Self::new(self.part, Question::Is(predicate)))
    }

    /// Whether `part` is sure to exist once this has passed. A part from after the user's code has another parent.
    pub fn shows(&self, part: &Path<'a>) -> bool {
        let Some((parent, access)) = part.last else { return false };
        std::ptr::eq(parent, self.object())
            && part.is_plain
            && match (self.question, access) {
                (Question::Is(Predicate::Standard(name::IS_PAIR)), Access::Car | Access::Cdr) => true,
                (Question::IsType(_), Access::Indexed(name::STRUCT_REF, _)) => true,
                (Question::Length { measure: name::VECTOR_LENGTH, relation, count }, Access::VectorRef(index)) => {
                    relation != name::AT_MOST && index < count
                }
                _ => false,
            }
    }

    /// The part that it tells about.
    fn object(&self) -> &'a Path<'a> {
        match (self.question, self.part.last) {
            (Question::IsType(_), Some((object, _))) => object,
            _ => self.part,
        }
    }

    /// Whether `later` must wait for this test: `(null? (cdr x))` waits for `(pair? x)`, but not for `(eq? (car x) 'a)`.
    pub fn must_precede(&self, later: &Self) -> bool {
        !self.is_harmless() || !later.is_harmless() || later.part.may_be_within(self.object())
    }
}

/// Whether every host tells two constants apart.
fn are_distinct(a: &Literal<'_>, b: &Literal<'_>) -> bool {
    a.distinction.zip(b.distinction).is_some_and(|(a, b)| a != b)
}

/// Whether the test at `index` can be asked before all the others.
pub fn can_come_first(tests: &[Test<'_>], index: usize) -> bool {
    !tests[..index].iter().rev().any(|earlier| earlier.must_precede(&tests[index]))
}

/// The index of the first test that `is_wanted` picks, if it can be asked first and other rows can share it.
pub fn find_first<'a>(tests: &[Test<'a>], is_wanted: impl Fn(&Test<'a>) -> bool) -> Option<usize> {
    let index = tests.iter().take(WINDOW).position(is_wanted)?;
    (tests[index].can_repeat() && can_come_first(tests, index)).then_some(index)
}

/// A test that can come first in `first` and in all the `others`.
pub fn shared_test<'t, 'a: 't>(
    first: &[Test<'a>],
    others: impl Iterator<Item = &'t [Test<'a>]> + Clone,
) -> Option<Test<'a>> {
    let is_shared = |&(index, test): &(usize, &Test<'a>)| {
        others.clone().all(|tests| find_first(tests, |other| other.is_same_as(test)).is_some())
            && test.can_repeat()
            && can_come_first(first, index)
    };
    first.iter().take(WINDOW).enumerate().find(is_shared).map(|(_, &test)| test)
}

/// As few of a branch's `tests` as tell that it has matched, when it or one of the `later` branches is known to.
pub fn telling_tests<'t, 'a>(tests: &'t [Test<'a>], later: &[&[Test<'a>]]) -> &'t [Test<'a>] {
    let rules_out = |test: &Test<'a>, other: &[Test<'a>]| other.iter().take(WINDOW).any(|theirs| test.excludes(theirs));
    let tells = |&index: &usize| {
        later.len() <= WORTHWHILE
            && later.iter().all(|other| rules_out(&tests[index], other))
            && can_come_first(tests, index)
    };
    let cost = |&index: &usize| tests[index].calls() + tests[index].literals().len();
    (0..tests.len().min(WINDOW)).filter(tells).min_by_key(cost).map_or(tests, |index| &tests[index..=index])
}

/// Takes out the test that is now known to hold, and the next ones too while they follow from it.
pub fn remove_known<'a>(tests: &mut &'a mut [Test<'a>], known: &Test<'a>) {
    let mut next = tests.iter().position(|test| test.is_same_as(known));
    while let Some(index) = next {
        tests[..=index].rotate_right(1);
        *tests = &mut std::mem::take(tests)[1..];
        next = tests.first().is_some_and(|test| known.implies(test)).then_some(0);
    }
}
