//! Reads a pattern, binding its variables in the order in which matching binds them, so that each
//! expression in it is walked in the scope that it will have.

use super::lint;
use super::procedures::Builtins;
use crate::code::List;
use crate::diagnostic::limits::form_too_large;
use crate::diagnostic::{Checked, Code, Problem, brief};
use crate::forms::Walk;
use crate::forms::problems::hidden_shape;
use crate::matching::Access;
use crate::matching::{Effects, Form, Matcher, Pattern, Sequence, Structure, Variable};
use crate::matching::{Literal, Predicate};
use crate::scope::{Meaning, Role, name};
use crate::support::limits::MAX_NAMINGS;
use crate::support::stack::deeper;
use crate::syntax::{Kind, Node, Symbol};

/// Reads the clauses of one `case*`.
pub struct Parser<'a, 'p> {
    pub walk: &'p mut dyn Walk<'a>,
    /// The innermost frame outside the form.
    pub outer_frame: u32,
    /// Those of the current clause.
    pub variables: List<'a, Variable<'a>>,
    /// Whether the clause has an `or` or a segment, which may bind variables before the last test.
    pub may_bind_early: bool,
    pub has_failed: bool,
    namings: usize,
}

/// A subpattern whose variable is bound already.
#[derive(Clone, Copy)]
struct Part<'a> {
    node: Node<'a>,
    variable: Option<Variable<'a>>,
}

pub fn malformed<T>(node: Node<'_>, message: impl Into<String>, help: &str) -> Checked<T> {
    Problem::new(Code::MalformedPattern, node.span(), message, help).fail()
}

impl<'a, 'p> Parser<'a, 'p> {
    pub fn new(walk: &'p mut dyn Walk<'a>) -> Self {
        Self {
            outer_frame: walk.scope().frame(),
            variables: walk.builder().list(),
            may_bind_early: false,
            has_failed: false,
            namings: 0,
            walk,
        }
    }

    pub fn report(&mut self, problem: Problem) {
        self.has_failed = true;
        self.walk.report(problem);
    }

    /// Opens the frame for a clause's variables.
    pub fn begin_clause(&mut self) {
        self.walk.scope().push_frame();
        self.variables.clear();
        self.may_bind_early = false;
    }

    pub fn whole_pattern(&mut self, node: Node<'a>) -> Pattern<'a> {
        let part = self.part(node);
        self.pattern(part)
    }

    /// All of the parts' variables are bound before any part is looked into.
    fn patterns(&mut self, nodes: &[Node<'a>]) -> &'a [Pattern<'a>] {
        let build = self.walk.builder();
        let parts = build.collect(nodes.iter().map(|&node| self.part(node)));
        build.collect(parts.iter().map(|&part| self.pattern(part)))
    }

    fn part(&mut self, node: Node<'a>) -> Part<'a> {
        let name = if node.is_atom() {
            Some(node)
        } else {
            self.as_variable(node).filter(|&name| !self.names_own_head(node, name))
        };
        Part { node, variable: name.and_then(|name| self.bind(name)) }
    }

    /// The `v` of `(matcher p ... :as v)`.
    fn as_variable(&mut self, node: Node<'a>) -> Option<Node<'a>> {
        let mut rest = node.items().rest().skip_while(|&operand| !self.walk.scope().is(operand, name::AS));
        rest.nth(1).filter(|_| rest.next().is_none())
    }

    fn names_own_head(&mut self, pattern: Node<'a>, variable: Node<'a>) -> bool {
        let mut folded =
            |node: Node<'a>| self.walk.scope().symbol(node).map(|name| self.walk.scope().symbols.folded(name));
        pattern.head().and_then(&mut folded).is_some_and(|head| Some(head) == folded(variable))
    }

    /// Binds `node` if it is a variable.
    fn bind(&mut self, node: Node<'a>) -> Option<Variable<'a>> {
        let name = self
            .walk
            .scope()
            .symbol(node)
            .filter(|_| !self.is_marker(node) && !self.walk.scope().is(node, name::WILDCARD))?;
        if let Some(first) = self
            .walk
            .scope()
            .binding(name)
            .filter(|binding| binding.frame > self.outer_frame)
            .and_then(|binding| binding.span())
        {
            let message = format!("`{}` appears twice in this pattern", brief(node.text()));
            let help = "give one another name, and compare the two in a `:when` guard";
            self.report(Problem::new(Code::RepeatedVariable, node.span(), message, help).related(first, "first here"));
        }
        lint::variable(self.walk.scope(), node).into_iter().for_each(|warning| self.walk.report(warning));
        self.walk.scope().bind_variable(node, Meaning::Variable);
        self.namings += 1;
        self.variables.push(Variable { node, name });
        self.variables.last().copied()
    }

    fn is_marker(&mut self, node: Node<'a>) -> bool {
        matches!(
            self.walk.scope().keyword(node),
            Some(name::AS | name::WHEN | name::ARROW | name::ELLIPSIS | name::ELSE)
        )
    }

    fn pattern(&mut self, Part { node, variable }: Part<'a>) -> Pattern<'a> {
        let pattern = match node.kind() {
            _ if variable.is_some() && node.is_atom() => Ok(Pattern::ANYTHING),
            _ if self.walk.scope().is_variadic(node) || self.walk.scope().is_placeholder(node) => {
                hidden_shape(node).fail()
            }
            Kind::Opaque if !node.unread_text().is_empty() && node.text().starts_with('@') => {
                malformed(node, "an `@` form is not a pattern", "write it as a string")
            }
            Kind::List | Kind::Abbreviation if !node.is_empty_list() => deeper(|| self.list(node)),
            Kind::Vector | Kind::Labelled | Kind::Glued => malformed(
                node,
                "this is not a pattern",
                "quote it to match that value, or write `(vector pattern ...)`",
            ),
            Kind::Dot => {
                malformed(node, "a pattern cannot have a dot", "write `(pair first rest)`, or `(list first rest ...)`")
            }
            _ if self.is_marker(node) => misplaced(node, self.walk.scope().keyword(node)),
            _ if node.is_symbol() => Ok(Pattern::ANYTHING),
            _ => Ok(self.literal(node, node)),
        };
        let pattern = pattern.unwrap_or_else(|problem| {
            self.report(*problem);
            Pattern::ANYTHING
        });
        Pattern { variable, ..pattern }
    }

    fn literal(&mut self, expression: Node<'a>, datum: Node<'a>) -> Pattern<'a> {
        Pattern::new(Form::Literal(self.walk.builder().alloc(Literal::new(self.walk.scope(), expression, datum))))
    }

    fn list(&mut self, node: Node<'a>) -> Checked<Pattern<'a>> {
        let all = self.walk.builder().collect(node.items());
        let &[head, ref operands @ ..] = all else { return Ok(self.literal(node, node)) };
        let keyword = self.walk.scope().keyword(head);
        let (operands, as_variable) = match (keyword, operands) {
            (Some(name::QUOTE), &[datum]) => return Ok(self.literal(node, datum)),
            (_, &[ref operands @ .., word, variable]) if self.walk.scope().is(word, name::AS) => {
                if !variable.is_symbol() || self.is_marker(variable) {
                    return malformed(variable, "`:as` needs a variable", "write `(matcher pattern ... :as variable)`");
                }
                (operands, Some(variable))
            }
            _ => (operands, None),
        };
        // Markers and dots come first: with one out of place, counting the parts would mislead.
        let allows_segment = matches!(keyword, Some(name::LIST | name::VECTOR));
        for &operand in operands {
            let is_segment_mark = allows_segment && self.is_segment_mark(operand);
            if !is_segment_mark
                && (self.is_marker(operand) || operand.kind() == Kind::Dot || self.walk.scope().is_variadic(operand))
            {
                return Ok(self.pattern(Part { node: operand, variable: None }));
            }
        }
        let matcher = match keyword {
            Some(name::LIST | name::VECTOR | name::AND | name::OR | name::NOT | name::SATISFIES) => None,
            _ => Some(self.matcher(head, Some((node, operands)))?),
        };
        let late_variable = as_variable
            .filter(|&variable| self.names_own_head(node, variable))
            .and_then(|variable| self.bind(variable));
        let form = match (matcher, keyword, operands) {
            (Some(Matcher::Known(structure)), ..) => Form::Known(structure, self.patterns(operands)),
            (Some(Matcher::Called(matcher)), ..) => Form::Protocol(matcher, self.patterns(operands)),
            (_, Some(name::AND), _) => Form::And(self.patterns(operands)),
            (_, Some(name::OR), _) => self.alternatives(operands),
            (_, Some(name::NOT), &[operand]) => self.negation(operand)?,
            (_, Some(name::NOT), _) => {
                return malformed(
                    node,
                    "`not` takes one pattern",
                    "write `(not (or pattern ...))` to rule out several",
                );
            }
            (_, Some(name::SATISFIES), [predicate, operands @ ..]) => self.satisfies(*predicate, operands),
            (_, Some(name::SATISFIES), _) => {
                return malformed(node, "`?` has no predicate", "write `(? predicate pattern ...)`");
            }
            _ => self.sequence(keyword == Some(name::VECTOR), operands)?,
        };
        Ok(Pattern { late_variable, ..Pattern::new(form) })
    }

    fn satisfies(&mut self, predicate: Node<'a>, operands: &[Node<'a>]) -> Form<'a> {
        match self.walk.scope().meaning_of(predicate) {
            Some(Meaning::Standard(known)) if self.walk.scope().role(known) == Role::Pure => {
                let predicate = Predicate::Standard(known);
                let effects = if predicate.type_name().is_some() { Effects::None } else { Effects::Errors };
                let accessors = self.walk.builder().collect(operands.iter().map(|_| Access::Itself));
                Form::Known(Structure { predicate, accessors, effects }, self.patterns(operands))
            }
            _ => {
                lint::predicate(self.walk.scope(), predicate).into_iter().for_each(|warning| self.walk.report(warning));
                Form::Satisfies(self.user_code(predicate, Builtins::IdProject), self.patterns(operands))
            }
        }
    }

    fn negation(&mut self, operand: Node<'a>) -> Checked<Form<'a>> {
        let before = self.variables.len();
        let pattern = self.whole_pattern(operand);
        match self.variables.get(before) {
            Some(variable) => {
                malformed(variable.node, "a variable under `not` never gets a value", "write `_` in its place")
            }
            None => Ok(Form::Not(self.walk.builder().alloc(pattern))),
        }
    }

    fn alternatives(&mut self, branches: &[Node<'a>]) -> Form<'a> {
        let (build, before) = (self.walk.builder(), self.variables.len());
        let mut first: Option<&[Variable<'a>]> = None;
        let patterns = build.collect(branches.iter().map(|&branch| {
            self.walk.scope().push_frame();
            let pattern = self.whole_pattern(branch);
            self.walk.scope().pop_frame();
            self.hand_on(branch, before);
            self.variables[before..].sort_by_key(|variable| variable.name);
            let own = build.collect(self.variables.drain(before..));
            let first = *first.get_or_insert(own);
            let lacking = |from: &[Variable<'a>], within: &[Variable<'a>]| {
                from.iter()
                    .copied()
                    .filter(|variable| within.binary_search_by_key(&variable.name, |other| other.name).is_err())
                    .min_by_key(|variable| variable.node.index)
            };
            if let Some(odd) = lacking(first, own).or_else(|| lacking(own, first)).filter(|_| !self.has_failed) {
                let message = format!("only some branches of this `or` bind `{}`", brief(odd.node.text()));
                let problem = Problem::new(
                    Code::MalformedPattern,
                    branch.span(),
                    message,
                    "bind it in every branch, or write `_` in its place",
                );
                self.report(problem.related(odd.node.span(), "bound here"));
            }
            pattern
        }));
        for &variable in first.unwrap_or_default() {
            self.walk.scope().bind_variable(variable.node, Meaning::Variable);
            self.variables.push(variable);
        }
        self.may_bind_early = true;
        Form::Or(patterns)
    }

    /// Counts the variables from `first` on, which a segment or a branch passes to the pattern
    /// around it. Past the limit they are dropped, so that the patterns around it cost nothing more.
    fn hand_on(&mut self, node: Node<'a>, first: usize) {
        self.namings += self.variables.len() - first;
        if self.namings > MAX_NAMINGS {
            self.variables.truncate(first);
            if !self.has_failed {
                self.report(form_too_large(node.span(), "rewrite"));
            }
        }
    }

    /// In a template, a bare `...` is the macro's, and the pattern's is written `(... ...)`.
    fn is_segment_mark(&mut self, node: Node<'a>) -> bool {
        if self.walk.scope().in_template && self.walk.scope().meaning(name::ELLIPSIS) != Meaning::Free {
            return self.walk.scope().is_escaped_ellipsis(node);
        }
        self.walk.scope().symbol(node) == Some(name::ELLIPSIS)
            && (self.walk.scope().in_template || self.walk.scope().is(node, name::ELLIPSIS))
    }

    fn sequence(&mut self, is_vector: bool, operands: &[Node<'a>]) -> Checked<Form<'a>> {
        let build = self.walk.builder();
        let (mut nodes, mut segment) = (build.list(), None);
        for &operand in operands {
            match (self.is_segment_mark(operand), nodes.len().checked_sub(1)) {
                (false, _) => nodes.push(operand),
                (true, None) => {
                    return malformed(operand, "this `...` follows no pattern", "write `_ ...` to match any elements");
                }
                (true, _) if segment.is_some() => {
                    return malformed(
                        operand,
                        "a list or vector pattern can have only one `...`",
                        "match the rest in a `case*` of its own",
                    );
                }
                (true, last) => segment = last,
            }
        }
        self.may_bind_early |= segment.is_some();
        let parts = build
            .collect(nodes.iter().enumerate().map(|(index, &node)| (segment != Some(index)).then(|| self.part(node))));
        let elements = parts.iter().zip(nodes).map(|(part, node)| match part {
            Some(part) => self.pattern(*part),
            None => {
                let before = self.variables.len();
                let pattern = self.whole_pattern(node);
                self.hand_on(node, before);
                pattern
            }
        });
        Ok(Form::Sequence(build.alloc(Sequence { is_vector, elements: build.collect(elements), segment })))
    }
}

fn misplaced<T>(marker: Node<'_>, keyword: Option<Symbol>) -> Checked<T> {
    let help = match keyword {
        Some(name::AS) => "end the pattern with it and one variable: `(matcher pattern ... :as variable)`",
        Some(name::WHEN) => "put the guard after the whole pattern: `(pattern :when test body ...)`",
        Some(name::ELLIPSIS) => "it belongs after an element of a `list` or `vector` pattern",
        Some(name::ELSE) => "write `_` to match anything",
        _ => "write `(matcher => receiver)`",
    };
    malformed(marker, format!("`{}` is out of place", brief(marker.text())), help)
}
