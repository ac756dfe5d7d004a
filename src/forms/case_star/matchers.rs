//! What the head of a pattern stands for.

use super::lint;
use super::parse::{Parser, malformed};
use super::procedures::{Builtins, with_builtin_values};
use crate::code::Closure;
use crate::diagnostic::{Checked, Code, Problem, brief};
use crate::matching::{Access, Effects, Matcher, Predicate, Structure, UserCode};
use crate::scope::{Flaw, Meaning, Part, StoredExpr, name};
use crate::syntax::{Node, Symbol};

/// The test and the parts of a built-in matcher.
pub fn builtin<'a>(matcher: Symbol) -> Option<Structure<'a>> {
    let (predicate, accessors): (_, &[Access<'a>]) = match matcher {
        name::PAIR => (name::IS_PAIR, &[Access::Car, Access::Cdr]),
        name::NULL => (name::IS_NULL, &[]),
        name::BOOLEAN => (name::IS_BOOLEAN, &[Access::Itself]),
        name::NUMBER => (name::IS_NUMBER, &[Access::Itself]),
        name::SYMBOL => (name::IS_SYMBOL, &[Access::Itself]),
        name::CHAR => (name::IS_CHAR, &[Access::Itself]),
        name::STRING => (name::IS_STRING, &[Access::Itself]),
        _ => return None,
    };
    Some(Structure { predicate: Predicate::Standard(predicate), accessors, effects: Effects::None })
}

/// A pattern and its subpatterns.
type Use<'a, 'n> = Option<(Node<'a>, &'n [Node<'a>])>;

impl<'a> Parser<'a, '_> {
    pub fn arrow_matcher(&mut self, matcher: Node<'a>) -> Checked<Matcher<'a>> {
        let is_builtin_pattern = |this: &mut Self| {
            let keyword = matcher.head().and_then(|head| this.walk.scope().keyword(head));
            keyword.is_some_and(|keyword| {
                builtin(keyword).is_some()
                    || matches!(keyword, name::LIST | name::VECTOR | name::SATISFIES | name::QUOTE)
            })
        };
        let is_pattern_word = matches!(
            self.walk.scope().keyword(matcher),
            Some(name::LIST | name::VECTOR | name::NOT | name::SATISFIES | name::WILDCARD)
        );
        if is_pattern_word || is_builtin_pattern(self) || !matcher.is_symbol() && matcher.head().is_none() {
            return malformed(
                matcher,
                "`=>` follows a matcher or `else`, not a pattern",
                "write `(pair => receiver)`, or call the receiver in a body",
            );
        }
        self.matcher(matcher, None)
    }

    pub fn matcher(&mut self, head: Node<'a>, pattern: Use<'a, '_>) -> Checked<Matcher<'a>> {
        let scope = self.walk.scope();
        let is_datum = !head.is_symbol() && head.head().is_none() || scope.head_keyword(head) == Some(name::QUOTE);
        if is_datum || scope.is_reserved(head) {
            return malformed(
                head,
                format!("`{}` is not a matcher", brief(head.text())),
                "write `(list pattern ...)` to match a list, or `(or datum ...)` for a choice of values",
            );
        }
        let symbol = scope.symbol(head);
        let known = match symbol.map(|symbol| (symbol, scope.meaning(symbol))) {
            Some((_, Meaning::Standard(known) | Meaning::Unimported(known))) => builtin(known),
            Some((symbol, Meaning::Matcher(index))) if !scope.may_be_assigned(symbol) => {
                let structure = self.structure(index, Effects::Errors);
                if !self.can_inline(index) {
                    check_count(head, structure, pattern)?;
                    return Ok(Matcher::Called(self.user_code(head, Builtins::Matchers)));
                }
                Some(structure)
            }
            Some((_, Meaning::Record(index))) => Some(self.record(head, index, pattern)?),
            Some((_, Meaning::UnusableRecord(why))) => return unusable_record(head, why),
            _ => None,
        };
        let Some(structure) = known else {
            lint::called_matcher(self.walk.scope(), head).into_iter().for_each(|warning| self.walk.report(warning));
            return Ok(Matcher::Called(self.user_code(head, Builtins::Matchers)));
        };
        check_count(head, structure, pattern)?;
        Ok(Matcher::Known(structure))
    }

    /// Whether the matcher's expressions mean here what they meant where it was defined.
    fn can_inline(&mut self, index: u32) -> bool {
        if !self.walk.options().inline {
            return false;
        }
        let scope = &*self.walk.scope();
        let structure = scope.structure(index);
        let is_hidden = |name| {
            scope.hider(name, Some(structure.predicate.home)).is_some_and(|hider| hider.frame <= self.outer_frame)
        };
        scope.can_inline(structure) && !structure.names().any(is_hidden)
    }

    fn record(&mut self, head: Node<'a>, index: u32, pattern: Use<'a, '_>) -> Checked<Structure<'a>> {
        let scope = &*self.walk.scope();
        let record = scope.structure(index);
        if scope.is_redefined(record) {
            return unusable_record(head, Flaw::Redefined);
        }
        let private: Vec<usize> =
            (0..record.parts.len()).filter(|&position| matches!(record.parts[position], Part::Private)).collect();
        for position in private {
            let part = pattern.map_or(Some(head), |(_, parts)| parts.get(position).copied());
            if let Some(part) = part.filter(|&part| !self.walk.scope().is(part, name::WILDCARD)) {
                return malformed(
                    part,
                    "this field has no accessor here",
                    "write `_` in its place, or give the field an accessor, and export and import that",
                );
            }
        }
        Ok(self.structure(index, Effects::None))
    }

    fn structure(&mut self, index: u32, effects: Effects) -> Structure<'a> {
        let (build, structure) = (self.walk.builder(), self.walk.scope().structure(index));
        let closure = |stored: &StoredExpr| {
            let StoredExpr { datum, names, home, identity, .. } = stored;
            build.alloc(Closure {
                expression: build.datum(datum),
                names: build.slice(names),
                home: *home,
                identity: *identity,
            })
        };
        let predicate = closure(&structure.predicate);
        let accessors = structure.parts.iter().map(|part| {
            if let Part::Accessor(accessor) = part { Access::Closure(closure(accessor)) } else { Access::Itself }
        });
        Structure {
            predicate: if effects == Effects::None {
                Predicate::Record(predicate)
            } else {
                Predicate::Closure(predicate)
            },
            accessors: build.collect(accessors),
            effects,
        }
    }

    pub fn user_code(&mut self, node: Node<'a>, builtins: Builtins) -> UserCode<'a> {
        let binding = self
            .walk
            .scope()
            .symbol(node)
            .and_then(|name| self.walk.scope().hider(name, Some(self.outer_frame)).copied());
        UserCode {
            is_outer_name: self.walk.scope().is_variable(node) && binding.is_none(),
            code: with_builtin_values(self.walk, node, builtins),
        }
    }
}

fn unusable_record<T>(head: Node<'_>, why: Flaw) -> Checked<T> {
    let message = format!("the record `{}` cannot be matched, because {why}", brief(head.text()));
    let help = match why {
        Flaw::OutOfReach => "export and import its predicate and accessors, or a matcher for it",
        _ => "give it a matcher with `define-algebraic-matcher`",
    };
    malformed(head, message, help)
}

fn check_count(head: Node<'_>, structure: Structure<'_>, pattern: Use<'_, '_>) -> Checked<()> {
    let Some((pattern, parts)) = pattern.filter(|(_, parts)| parts.len() != structure.accessors.len()) else {
        return Ok(());
    };
    let (count, matcher) = (structure.accessors.len(), brief(head.text()));
    let message = format!(
        "`{matcher}` has {count} part{}, but this pattern has {}",
        if count == 1 { "" } else { "s" },
        parts.len()
    );
    let help = format!("write `({matcher}{})`, with a pattern in place of any `_`", " _".repeat(count.min(20)));
    Problem::new(Code::WrongPartCount, pattern.span(), message, help).fail()
}
