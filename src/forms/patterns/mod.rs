//! What the pattern languages share: their variables, records and clauses, and the code around the match.
//!
//! A language is a [`Language`], and the methods that it adds to its own [`Parser`].

mod clauses;
mod lint;
mod naming;
mod predicates;
mod records;
mod subject;
mod uses;

pub use clauses::{Clauses, foreign_guard, malformed_clause, oversized};
pub use lint::{suspect_spelling, suspect_variable};
pub use records::{Use, check_count, closure, unusable_record};
pub use subject::{Subject, stop};

use super::Walk;
use crate::code::List;
use crate::diagnostic::limits::form_too_large;
use crate::diagnostic::{Checked, Code, Problem, brief};
use crate::matching::{Action, Form, Literal, Pattern, Variable};
use crate::scope::{Meaning, name};
use crate::support::limits::MAX_NAMINGS;
use crate::syntax::{Node, Symbol};

/// One way to spell clauses, with whatever its parser must remember.
pub trait Language<'a>: Sized {
    fn action(parser: &mut Parser<'a, '_, Self>, clause: Node<'a>) -> Checked<Action<'a>>;
}

/// Reads the clauses of one form.
pub struct Parser<'a, 'p, L> {
    pub walk: &'p mut dyn Walk<'a>,
    pub language: L,
    /// The innermost frame outside the form.
    pub outer_frame: u32,
    /// Those of the current clause that are in scope.
    pub variables: List<'a, Variable<'a>>,
    /// The same, and those of each branch of an `or`.
    declared: List<'a, Variable<'a>>,
    /// Whether some pattern makes a procedure that reaches into the object, as `get!` does.
    pub makes_accessor: bool,
    /// The index of the first node of the clause's body, once that has been read.
    body_start: Option<usize>,
    pub errors: Vec<Problem>,
    namings: usize,
}

pub fn malformed<T>(node: Node<'_>, message: impl Into<String>, help: &str) -> Checked<T> {
    Problem::new(Code::MalformedPattern, node.span(), message, help).fail()
}

impl<'a, 'p, L> Parser<'a, 'p, L> {
    pub fn new(walk: &'p mut dyn Walk<'a>, language: L) -> Self {
        Self {
            outer_frame: walk.scope().frame(),
            variables: walk.builder().list(),
            declared: walk.builder().list(),
            makes_accessor: false,
            body_start: None,
            errors: Vec::new(),
            namings: 0,
            language,
            walk,
        }
    }

    /// Opens the frame for a clause's variables.
    pub fn begin_clause(&mut self) {
        self.walk.scope().push_frame();
        self.variables.clear();
        self.declared.clear();
        self.body_start = None;
    }

    /// The pattern, or one that matches anything once its error is noted.
    pub fn or_error(&mut self, pattern: Checked<Pattern<'a>>) -> Pattern<'a> {
        pattern.unwrap_or_else(|problem| {
            self.errors.push(*problem);
            Pattern::ANYTHING
        })
    }

    pub fn declare(&mut self, node: Node<'a>, name: Symbol) -> Variable<'a> {
        let variable = Variable::new(self.walk.builder(), node, name);
        self.walk.scope().bind_variable(node, Meaning::Variable);
        self.namings += 1;
        self.variables.push(variable);
        self.declared.push(variable);
        variable
    }

    /// The variable by this name that the pattern has bound already.
    pub fn earlier(&mut self, name: Symbol) -> Option<Variable<'a>> {
        let offset = self.walk.scope().binding(name).filter(|binding| binding.frame > self.outer_frame)?.span()?.start;
        // They are in source order, but for those of an `or`.
        let from = self.variables.partition_point(|variable| variable.node.source_offset() < offset);
        self.variables[from..].iter().take(1).chain(&self.variables).find(|variable| variable.name == name).copied()
    }

    /// With no `expression`, the datum stands in a quasi-pattern.
    pub fn literal(&mut self, expression: Option<Node<'a>>, datum: Node<'a>) -> Pattern<'a> {
        Pattern::new(Form::Literal(self.walk.builder().alloc(Literal::new(self.walk.scope(), expression, datum))))
    }

    /// The branches of an `or`, each of which `read` reads.
    pub fn alternatives(&mut self, branches: &[Node<'a>], read: fn(&mut Self, Node<'a>) -> Pattern<'a>) -> Form<'a> {
        let (build, before) = (self.walk.builder(), self.variables.len());
        let mut first: Option<&[Variable<'a>]> = None;
        let patterns = build.collect(branches.iter().map(|&branch| {
            self.walk.scope().push_frame();
            let pattern = read(self, branch);
            self.walk.scope().pop_frame();
            self.count_passed_variables(branch, before);
            self.variables[before..].sort_by_key(|variable| variable.name);
            let own = build.collect(self.variables.drain(before..));
            let first = *first.get_or_insert(own);
            if let Some(odd) = lacking(first, own).or_else(|| lacking(own, first)).filter(|_| self.errors.is_empty()) {
                let message = format!("only some branches of this `or` bind `{}`", brief(odd.node.text()));
                let help = "bind it in every branch, or write `_` in its place";
                let problem = Problem::new(Code::MalformedPattern, branch.span(), message, help);
                self.errors.push(problem.related(odd.node.span(), "bound here"));
            }
            pattern
        }));
        for &variable in first.unwrap_or_default() {
            self.walk.scope().bind_variable(variable.node, Meaning::Variable);
            self.variables.push(variable);
        }
        Form::Or(patterns)
    }

    /// The pattern that `read` reads, whose variables are gathered into lists.
    pub fn repeated(&mut self, node: Node<'a>, read: impl FnOnce(&mut Self) -> Pattern<'a>) -> Pattern<'a> {
        let before = self.variables.len();
        let pattern = read(self);
        self.count_passed_variables(node, before);
        pattern
    }

    /// Counts the variables from `first` on, which a segment or a branch passes to the pattern
    /// around it. Past the limit they are dropped, so that the patterns around it cost nothing more.
    fn count_passed_variables(&mut self, node: Node<'a>, first: usize) {
        self.namings += self.variables.len() - first;
        if self.namings > MAX_NAMINGS {
            self.variables.truncate(first);
            if self.errors.is_empty() {
                self.errors.push(form_too_large(node.span(), "rewrite"));
            }
        }
    }

    /// In a template, a bare `...` is the macro's, and the pattern's is written `(... ...)`.
    pub fn is_segment_mark(&mut self, node: Node<'a>) -> bool {
        let scope = self.walk.scope();
        if scope.in_template && scope.meaning(name::ELLIPSIS) != Meaning::Free {
            return scope.is_escaped_ellipsis(node);
        }
        scope.symbol(node) == Some(name::ELLIPSIS) && (scope.in_template || scope.is(node, name::ELLIPSIS))
    }
}

/// The first variable of `from` that is not `within`. Both are sorted by name.
fn lacking<'a>(from: &[Variable<'a>], within: &[Variable<'a>]) -> Option<Variable<'a>> {
    let is_lacking =
        |variable: &&Variable<'a>| within.binary_search_by_key(&variable.name, |other| other.name).is_err();
    from.iter().filter(is_lacking).min_by_key(|variable| variable.node.index).copied()
}
