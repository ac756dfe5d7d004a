//! What the head of a pattern stands for, and matchers as procedures.

use super::parse::{Parser, malformed};
use super::path::{Access, Path};
use super::syntax::{Effects, Matcher, Structure, UserCode};
use super::test::Predicate;
use crate::code::{Binder, Builder, Code, Lambda, Loan, Purpose};
use crate::diagnostic::{self, Checked, Problem, brief};
use crate::read::{Elements, Kind, Node, Symbol};
use crate::scope::{Borrowed, Flaw, Meaning, Origin, Part, Role, name};
use crate::walk::Walker;

fn builtin<'a>(matcher: Symbol) -> Option<Structure<'a>> {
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

impl<'a> Parser<'a, '_, '_> {
    pub fn arrow_matcher(&mut self, matcher: Node<'a>) -> Checked<Matcher<'a>> {
        let is_builtin_pattern = |this: &mut Self| {
            let keyword = matcher.head().and_then(|head| this.walker.scope.keyword(head));
            keyword.is_some_and(|keyword| {
                builtin(keyword).is_some()
                    || matches!(keyword, name::LIST | name::VECTOR | name::SATISFIES | name::QUOTE)
            })
        };
        let is_pattern_word = matches!(
            self.walker.scope.keyword(matcher),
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
        let scope = &mut *self.walker.scope;
        let is_datum = !head.is_symbol() && head.head().is_none() || scope.head_keyword(head) == Some(name::QUOTE);
        if is_datum || scope.is_reserved(head) {
            return malformed(
                head,
                format!("`{}` is not a matcher", brief(head.text())),
                "write `(list pattern ...)` to match a list",
            );
        }
        let symbol = scope.symbol(head);
        let known = match symbol.map(|symbol| (symbol, scope.meaning(symbol))) {
            Some((_, Meaning::Standard(known) | Meaning::Unimported(known))) => builtin(known),
            Some((symbol, Meaning::Matcher(index))) if !scope.may_be_assigned(symbol) => {
                let structure = self.structure(index, Effects::Errors);
                if !self.can_inline(symbol, index) {
                    check_count(head, structure, pattern)?;
                    return Ok(Matcher::Called(self.user_code(head)));
                }
                Some(structure)
            }
            Some((_, Meaning::Record(index))) => Some(self.record(head, index, pattern)?),
            Some((_, Meaning::UnusableRecord(why))) => return unusable_record(head, why),
            _ => None,
        };
        let Some(structure) = known else {
            self.warn_if_hiding(head);
            return Ok(Matcher::Called(self.user_code(head)));
        };
        check_count(head, structure, pattern)?;
        Ok(Matcher::Known(structure))
    }

    /// Whether the matcher's expressions mean here what they meant where it was defined.
    fn can_inline(&self, matcher: Symbol, index: u32) -> bool {
        let (scope, structure) = (&*self.walker.scope, self.walker.scope.structure(index));
        let origin = |name| scope.binding(name).map(|binding| binding.origin);
        let is_hidden = |name| {
            scope.hider(name, Some(structure.predicate.home)).is_some_and(|hider| hider.frame <= self.outer_frame)
                || origin(matcher) == Some(Origin::Companion) && matches!(origin(name), Some(Origin::Definition))
        };
        self.walker.options.inline && !structure.names().any(is_hidden)
    }

    fn record(&mut self, head: Node<'a>, index: u32, pattern: Use<'a, '_>) -> Checked<Structure<'a>> {
        let (scope, record) = (&*self.walker.scope, self.walker.scope.structure(index));
        if scope.is_redefined(record) || record.names().any(|name| scope.may_be_assigned(name)) {
            return unusable_record(head, Flaw::Redefined);
        }
        let private: Vec<usize> =
            (0..record.parts.len()).filter(|&position| matches!(record.parts[position], Part::Private)).collect();
        for position in private {
            let part = pattern.map_or(Some(head), |(_, parts)| parts.get(position).copied());
            if let Some(part) = part.filter(|&part| !self.walker.scope.is(part, name::WILDCARD)) {
                return malformed(
                    part,
                    "this field has no accessor",
                    "write `_` in its place, or give the field an accessor",
                );
            }
        }
        Ok(self.structure(index, Effects::None))
    }

    fn structure(&self, index: u32, effects: Effects) -> Structure<'a> {
        let (build, structure) = (self.walker.build, self.walker.scope.structure(index));
        let loan = |borrowed: &Borrowed| {
            let Borrowed { datum, names, home, identity } = borrowed;
            build.alloc(Loan {
                expression: build.datum(datum),
                names: build.slice(names),
                home: *home,
                identity: *identity,
            })
        };
        let accessors = structure.parts.iter().map(|part| {
            if let Part::Accessor(accessor) = part { Access::Loan(loan(accessor)) } else { Access::Itself }
        });
        Structure {
            predicate: Predicate::Loan(loan(&structure.predicate)),
            accessors: build.collect(accessors),
            effects,
        }
    }

    fn warn_if_hiding(&mut self, head: Node<'a>) {
        let scope = &mut *self.walker.scope;
        let Some(symbol) = scope
            .symbol(head)
            .filter(|&symbol| builtin(symbol).is_some() || matches!(symbol, name::LIST | name::VECTOR))
        else {
            return;
        };
        // A top-level `pair` is likely the prelude's, but a top-level `list` is unlikely to be a matcher.
        let is_suspect = |binding| scope.is_local(binding) || matches!(symbol, name::LIST | name::VECTOR);
        let hider =
            scope.binding(symbol).filter(|&binding| binding.meaning == Meaning::Variable && is_suspect(binding));
        if let Some(span) = hider.and_then(|binding| binding.span()) {
            let message =
                format!("a variable hides the built-in matcher `{}`, so the variable's value is called", head.text());
            let problem = Problem::new(
                diagnostic::Code::HiddenMatcher,
                head.span(),
                message,
                "give the variable another name, unless it holds a matcher",
            );
            self.walker.report(problem.related(span, "bound here"));
        }
    }

    pub fn user_code(&mut self, node: Node<'a>) -> UserCode<'a> {
        let binding = self
            .walker
            .scope
            .symbol(node)
            .and_then(|name| self.walker.scope.hider(name, Some(self.outer_frame)).copied());
        UserCode {
            is_outer_name: self.walker.is_variable(node) && binding.is_none(),
            code: with_builtin_values(self.walker, node),
        }
    }
}

fn unusable_record<T>(head: Node<'_>, why: Flaw) -> Checked<T> {
    let message = format!("the record `{}` cannot be matched, because {why}", brief(head.text()));
    malformed(head, message, "give it a matcher with `define-algebraic-matcher`")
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
    Problem::new(diagnostic::Code::WrongPartCount, pattern.span(), message, help).fail()
}

/// Walks an expression that is to be called, in which the built-in matchers are values.
///
/// ```text
/// (either pair m)   ==>   (let ((pair (lambda (object win lose) ...))) (either pair m))
/// ```
fn with_builtin_values<'a>(walker: &mut Walker<'a, '_>, expression: Node<'a>) -> Code<'a> {
    let build = walker.build;
    if walker.scope.is_reserved(expression) {
        let problem = Problem::new(
            diagnostic::Code::MalformedForm,
            expression.span(),
            "this is syntax, not a procedure",
            "put it in a `lambda`",
        );
        walker.report(problem);
    }
    let outer = std::mem::take(&mut walker.builtin_values);
    walker.expression(expression);
    let used = std::mem::replace(&mut walker.builtin_values, outer);
    let bindings = (0..).map(Symbol).zip(used).filter_map(|(known, node)| {
        let node = node.filter(|_| known != name::STRING || is_string_a_matcher(walker, expression))?;
        let procedure = match builtin(known) {
            Some(structure) => as_procedure(build, |object| {
                (
                    structure.predicate.applied(build, object),
                    build.collect(structure.accessors.iter().map(|&access| object.then(build, access).code)),
                )
            }),
            None => identity(build),
        };
        Some((Binder::User(node), Code::Lambda(build.alloc(procedure))))
    });
    build.bind(build.collect(bindings), Code::Source(expression))
}

/// `string` is a standard procedure too. It is the matcher if it is only ever handed to the user's.
fn is_string_a_matcher<'a>(walker: &mut Walker<'a, '_>, expression: Node<'a>) -> bool {
    expression.is_list()
        && expression.subtree().filter(|node| node.kind() == Kind::List).all(|list| {
            let is_standard_call = matches!(walker.scope.head_role(list), Some(Role::Pure | Role::Procedure));
            !is_standard_call || !list.items().any(|item| walker.scope.is(item, name::STRING))
        })
}

pub fn identity(build: Builder<'_>) -> Lambda<'_> {
    let item = build.temp(Purpose::Item);
    Lambda { parameters: build.slice(&[Binder::Temp(item)]), body: Code::Temp(item) }
}

/// The matcher procedure for the test and the parts that `describe` gives.
fn as_procedure<'a>(
    build: Builder<'a>,
    describe: impl FnOnce(&'a Path<'a>) -> (Code<'a>, &'a [Code<'a>]),
) -> Lambda<'a> {
    let temps = [Purpose::Object, Purpose::Win, Purpose::Lose].map(|purpose| build.temp(purpose));
    let [object, win, lose] = temps.map(Code::Temp);
    let (test, parts) = describe(Path::root(build, object));
    Lambda {
        parameters: build.slice(&temps.map(Binder::Temp)),
        body: build.branch(test, build.call(win, parts.iter().copied()), build.call(lose, [])),
    }
}

/// ```text
/// (define-algebraic-matcher box box? unbox)
///   ==>   (define (box object win lose) (if (box? object) (win (unbox object)) (lose)))
/// ```
pub fn definition<'a>(walker: &mut Walker<'a, '_>, matcher: Node<'a>, expressions: Elements<'a>) -> Code<'a> {
    let build = walker.build;
    let mut lambda = as_procedure(build, |object| {
        let calls = build.collect(expressions.map(|node| match () {
            () if walker.is_ellipsis(node) => Code::Source(node),
            () if walker.scope.is(node, name::ID_PROJECT) => build.from(node.span(), object.code),
            () => build.call(with_builtin_values(walker, node), [object.code]),
        }));
        calls.split_first().map_or((object.code, calls), |(test, parts)| (*test, parts))
    });
    lambda.body = Code::WithAliases(build.alloc(lambda.body));
    Code::Define(build.alloc((Code::Source(matcher), lambda)))
}
