//! Reads a pattern from left to right, so that each expression in it sees the variables before it.

use std::borrow::Cow;

use super::wright::{Place, Wright};
use crate::code::Expr;
use crate::diagnostic::{Checked, brief};
use crate::forms::patterns::{Parser, malformed};
use crate::forms::problems::hidden_shape;
use crate::matching::{Form, Modifier, Pattern, UserCode, View};
use crate::scope::Meaning;
use crate::support::stack::deeper;
use crate::syntax::{Kind, Node};

impl<'a> Parser<'a, '_, Wright<'a>> {
    /// The pattern of a clause.
    pub fn whole_pattern(&mut self, node: Node<'a>, clause: Node<'a>) -> Pattern<'a> {
        self.language.mentioned.clear();
        self.language.clause = Some(clause);
        let is_hidden = |subject: Node<'a>| node.subtree().any(|part| part.text().eq_ignore_ascii_case(subject.text()));
        let variable =
            self.language.subject.filter(|&subject| self.walk.scope().is_variable(subject) && !is_hidden(subject));
        let place =
            variable.map(|name| Place { getter: View::Reader(name), modifier: Some(Modifier::Assignment(name)) });
        let mut accessors = Vec::new();
        let pattern = self.stored(place, &mut accessors, |this| this.pattern(node));
        if accessors.is_empty() { pattern } else { self.all(accessors.into_iter().chain([pattern])) }
    }

    /// The pattern that `read` reads for an object in `place`. Its `get!` and `set!` are added to `accessors`.
    pub fn stored(
        &mut self,
        place: Option<Place<'a>>,
        accessors: &mut Vec<Pattern<'a>>,
        read: impl FnOnce(&mut Self) -> Pattern<'a>,
    ) -> Pattern<'a> {
        let (outer, start) = (std::mem::replace(&mut self.language.place, place), self.language.accessors.len());
        let pattern = read(self);
        accessors.extend(self.language.accessors.drain(start..));
        self.language.place = outer;
        pattern
    }

    /// A pattern for an object that has no place of its own.
    pub fn unstored(&mut self, node: Node<'a>) -> Pattern<'a> {
        self.stored(None, &mut Vec::new(), |this| this.pattern(node))
    }

    pub fn all(&mut self, patterns: impl IntoIterator<Item = Pattern<'a>>) -> Pattern<'a> {
        Pattern::new(Form::And(self.walk.builder().collect(patterns)))
    }

    pub fn pattern(&mut self, node: Node<'a>) -> Pattern<'a> {
        let scope = self.walk.scope();
        let pattern = match node.kind() {
            _ if scope.is_placeholder(node) || scope.is_variadic(node) => hidden_shape(node).fail(),
            _ if node.is_symbol() => self.variable(node),
            Kind::List | Kind::Abbreviation if !node.is_empty_list() => deeper(|| self.list(node, false)),
            Kind::Vector if node.delimiters().0 == "#(" => deeper(|| self.vector(node, false)),
            Kind::Labelled | Kind::Glued | Kind::Dot => {
                malformed(node, "this is not a pattern", "quote it to match that value")
            }
            _ => Ok(self.literal(None, node)),
        };
        self.or_error(pattern)
    }

    /// What follows a backquote.
    pub fn quasi_pattern(&mut self, node: Node<'a>) -> Pattern<'a> {
        let pattern = match node.kind() {
            _ if self.walk.scope().is_placeholder(node) || self.walk.scope().is_variadic(node) => {
                hidden_shape(node).fail()
            }
            Kind::List | Kind::Abbreviation if !node.is_empty_list() => deeper(|| self.list(node, true)),
            Kind::Vector if node.delimiters().0 == "#(" => deeper(|| self.vector(node, true)),
            _ => Ok(self.literal(None, node)),
        };
        self.or_error(pattern)
    }

    /// The name of a word that may be a keyword of patterns. A local variable outside the form is not one.
    pub fn word(&mut self, node: Node<'a>) -> Cow<'a, str> {
        let scope = self.walk.scope();
        let Some(name) = scope.symbol(node) else { return Cow::Borrowed("") };
        let binder = scope.binding(name).and_then(|binding| binding.span());
        let is_bound_in_form = self.language.clause.is_none()
            && binder.is_some_and(|span| self.language.form.span().range().contains(&span.start));
        let is_keyword = match scope.meaning_in(name, self.outer_frame) {
            // A `match-define`, or a form that is left to the library, seems to bind the marks in its pattern.
            Meaning::Variable if !node.text().contains(char::is_alphabetic) && node.text().len() > 2 => true,
            Meaning::Variable if is_bound_in_form => true,
            Meaning::Variable => scope.meaning_in(name, 0) == Meaning::Variable,
            meaning => meaning != Meaning::PatternVariable,
        };
        if is_keyword { node.name() } else { Cow::Borrowed("") }
    }

    /// The pattern that `items` are, if they start with a keyword. The tail of a list is one only if it has the right shape.
    pub fn keyword_form(&mut self, items: &[Node<'a>], is_tail: bool) -> Option<Checked<Pattern<'a>>> {
        let (&head, operands) = items.split_first()?;
        let word = self.word(head);
        let is_dotted = || operands.iter().rev().nth(1).is_some_and(|dot| dot.kind() == Kind::Dot);
        let shape = match (&*word, operands) {
            ("quote" | "quasiquote" | "get!" | "set!" | "and" | "or" | "not" | "?" | "=" | "$" | "@", _)
                if is_dotted() =>
            {
                return None;
            }
            ("quote", &[datum]) => return Some(Ok(self.literal(None, datum))),
            ("quasiquote", &[datum]) => return Some(Ok(self.quasi_pattern(datum))),
            ("get!" | "set!", &[variable]) if variable.is_symbol() => return Some(self.accessor(head, variable)),
            ("and", _) => return Some(Ok(self.conjunction(operands))),
            ("or", _) => return Some(Ok(self.disjunction(operands))),
            ("not", [_, more @ ..]) if more.is_empty() || !is_tail => return Some(Ok(self.negation(operands))),
            ("?", [predicate, patterns @ ..]) => return Some(self.satisfies(*predicate, patterns)),
            ("=", &[procedure, pattern]) => return Some(self.view(procedure, pattern)),
            ("$" | "@" | "struct" | "object", [name, fields @ ..]) => return self.record_pattern(head, *name, fields),
            ("unquote" | "unquote-splicing", _) if head.kind() == Kind::Mark => {
                let help = "remove the comma, or put a backquote before the whole pattern";
                return Some(malformed(head, "this comma is outside a quasi-pattern", help));
            }
            ("not", _) => "(not pattern)",
            ("?", _) => "(? predicate pattern ...)",
            ("=", _) => "(= procedure pattern)",
            ("$", _) => "($ type pattern ...)",
            _ => return None,
        };
        (!is_tail)
            .then(|| malformed(head, format!("this `{word}` pattern has the wrong shape"), &format!("write `{shape}`")))
    }

    fn patterns(&mut self, nodes: &[Node<'a>]) -> &'a [Pattern<'a>] {
        self.walk.builder().collect(nodes.iter().map(|&node| self.pattern(node)))
    }

    fn conjunction(&mut self, nodes: &[Node<'a>]) -> Pattern<'a> {
        Pattern::new(Form::And(self.patterns(nodes)))
    }

    fn disjunction(&mut self, branches: &[Node<'a>]) -> Pattern<'a> {
        self.language.alternatives.push(self.walk.builder().slice(branches));
        let form = self.alternatives(branches, Self::unstored);
        self.language.alternatives.pop();
        Pattern::new(form)
    }

    /// Its variables are seen only within it.
    fn negation(&mut self, nodes: &[Node<'a>]) -> Pattern<'a> {
        let (build, before) = (self.walk.builder(), self.variables.len());
        let negated = build.collect(nodes.iter().map(|&node| {
            self.walk.scope().push_frame();
            let pattern = self.unstored(node);
            self.walk.scope().pop_frame();
            self.variables.truncate(before);
            Pattern::new(Form::Not(build.alloc(pattern)))
        }));
        Pattern::new(Form::And(negated))
    }

    fn satisfies(&mut self, predicate: Node<'a>, nodes: &[Node<'a>]) -> Checked<Pattern<'a>> {
        let Some(known) = self.pure_procedure(predicate) else {
            return Ok(Pattern::new(Form::Satisfies(self.user_code(predicate, nodes)?, self.patterns(nodes))));
        };
        let patterns = self.patterns(nodes);
        Ok(Pattern::new(self.purely_satisfies(known, patterns)))
    }

    fn view(&mut self, procedure: Node<'a>, node: Node<'a>) -> Checked<Pattern<'a>> {
        let view = match self.pure_procedure(procedure) {
            Some(known) => View::Pure(known),
            None => View::User(self.user_code(procedure, &[node])?),
        };
        Ok(Pattern::new(Form::View(view, self.walk.builder().alloc(self.unstored(node)))))
    }

    /// `(get! name)` or `(set! name)`.
    fn accessor(&mut self, head: Node<'a>, variable: Node<'a>) -> Checked<Pattern<'a>> {
        let place = self.language.place;
        let view = if head.name() == "get!" {
            place.map(|place| place.getter)
        } else {
            place.and_then(|place| place.modifier.map(View::Setter))
        };
        let Some(view) = view else {
            let help = "use it on a part of a pair, list or vector, or on a field that has a modifier; not under `or` or `...`";
            return malformed(head, format!("`{}` has no place to work on here", head.name()), help);
        };
        if let View::Setter(Modifier::Assignment(subject)) = view {
            self.walk.note_assignment(subject);
        }
        let pattern = Pattern::new(Form::View(view, self.walk.builder().alloc(self.unstored(variable))));
        self.language.accessors.push(pattern);
        self.makes_accessor |= !matches!(view, View::Reader(_) | View::Setter(Modifier::Assignment(_)));
        Ok(Pattern::ANYTHING)
    }

    /// Notes that the pattern evaluates `expression`, which must not see the variables after it.
    pub fn note_names(&mut self, expression: Node<'a>) {
        let mentioned = &mut self.language.mentioned;
        expression
            .visit_names(&mut self.walk.scope().symbols, |name, _, symbols| _ = mentioned.insert(symbols.folded(name)));
    }

    /// The procedure `node`, which `rest` follows.
    fn user_code(&mut self, node: Node<'a>, rest: &[Node<'a>]) -> Checked<UserCode<'a>> {
        let scope = self.walk.scope();
        if scope.is_variadic(node) || rest.first().is_some_and(|&next| scope.is_ellipsis(next)) {
            return hidden_shape(node).fail();
        }
        if scope.is_reserved(node) || !node.is_symbol() && node.head().is_none() && node.kind() != Kind::Opaque {
            return malformed(
                node,
                format!("`{}` is not a procedure", brief(node.text())),
                "write a procedure's name, or a `lambda`",
            );
        }
        if self.language.is_rehearsal {
            return Ok(UserCode::unknown(Expr::Unspecified));
        }
        self.note_names(node);
        self.walk.expression(node);
        Ok(self.procedure(node, Expr::Source(node)))
    }
}
