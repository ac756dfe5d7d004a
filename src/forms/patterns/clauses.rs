//! Reads the clauses of a form, and walks the code in them.

use super::{Language, Parser};
use crate::code::List;
use crate::diagnostic::limits::form_too_large;
use crate::diagnostic::{Checked, Code, Problem};
use crate::forms::expressions;
use crate::matching::{Action, Clause, Expression};
use crate::scope::{Meaning, Scope, name};
use crate::support::Span;
use crate::support::limits::MAX_PATTERN_ITEMS;
use crate::support::text::find_line_break;
use crate::syntax::{Elements, Kind, Node, Symbol};

/// The clauses of one form.
pub struct Clauses<'a> {
    pub list: List<'a, Clause<'a>>,
    /// Where each of those is written.
    pub(super) nodes: List<'a, Node<'a>>,
    /// The folded names of all that they bind.
    pub(super) variables: List<'a, Symbol>,
    /// Whether the subject may be needed after some of the user's code has run, which could assign its variable.
    ///
    /// ```text
    /// (match x (_ (=> fail) (set! x 0) (fail)) (0 'wrong))
    /// (match x (((get! first) . _) (set! x '()) (first)))
    /// ```
    pub(super) needs_subject_late: bool,
}

impl<'a, L: Language<'a>> Parser<'a, '_, L> {
    /// The clauses, unless they have errors.
    pub fn clauses(&mut self, nodes: Elements<'a>) -> Option<Clauses<'a>> {
        let mut clauses = self.no_clauses();
        for node in nodes {
            if !self.walk.has_room() {
                return None;
            }
            if self.walk.scope().is_ellipsis(node) && clauses.list.last().is_none_or(|last| last.ellipsis.is_none()) {
                if let Some(last) = clauses.list.last_mut() {
                    last.ellipsis = Some(node);
                }
            } else {
                self.add_clause(&mut clauses, node, Some(node.span()), |parser| L::action(parser, node));
            }
        }
        self.unless_wrong(clauses)
    }

    /// The one clause that `read` finds in a binding form.
    pub fn only_clause(
        &mut self,
        form: Node<'a>,
        read: impl FnOnce(&mut Self) -> Checked<Action<'a>>,
    ) -> Option<Clauses<'a>> {
        let mut clauses = self.no_clauses();
        self.add_clause(&mut clauses, form, None, read);
        self.unless_wrong(clauses)
    }

    fn no_clauses(&self) -> Clauses<'a> {
        Clauses {
            list: self.walk.builder().list(),
            nodes: self.walk.builder().list(),
            variables: self.walk.builder().list(),
            needs_subject_late: false,
        }
    }

    fn add_clause(
        &mut self,
        clauses: &mut Clauses<'a>,
        node: Node<'a>,
        origin: Option<Span>,
        read: impl FnOnce(&mut Self) -> Checked<Action<'a>>,
    ) {
        let macros_before = self.walk.macros_seen();
        self.begin_clause();
        let action = read(self);
        self.walk.scope().pop_frame();
        let mut clause = match action {
            Ok(action) => Clause::new(origin, action),
            Err(problem) => return self.errors.push(*problem),
        };
        if self.walk.macros_seen() == macros_before && !self.walk.scope().in_template && self.walk.options().short_cuts
        {
            self.note_uses(&mut clause, node);
        }
        if let Action::Resumable(_, name, _) = clause.action {
            clause.is_resumption_free =
                node.head().is_some_and(|pattern| expressions::can_bind_around(self.walk, name, &[pattern]));
            let scope = self.walk.scope();
            clauses.variables.extend(scope.symbol(name).map(|name| scope.symbols.folded(name)));
        }
        let symbols = &self.walk.scope().symbols;
        clauses.variables.extend(self.declared.iter().map(|variable| symbols.folded(variable.name)));
        clauses.needs_subject_late |= self.makes_accessor || clause.runs_user_code();
        clauses.list.push(clause);
        clauses.nodes.push(node);
    }

    fn unless_wrong(&mut self, clauses: Clauses<'a>) -> Option<Clauses<'a>> {
        let is_right = self.errors.is_empty();
        self.errors.drain(..).for_each(|error| self.walk.report(error));
        is_right.then_some(clauses)
    }

    pub fn body(&mut self, clause: Node<'a>, forms: Elements<'a>) -> Checked<Expression<'a>> {
        self.body_start = forms.peek().map(|first| first.index);
        let walk = &mut *self.walk;
        walk.body(forms.clone());
        for form in forms.clone() {
            match walk.scope().keyword(form) {
                Some(name::ARROW) => {
                    return Problem::new(
                        Code::BadReceiver,
                        form.span(),
                        "`=>` must come right after a matcher or `else`",
                        "call the procedure in the body",
                    )
                    .fail();
                }
                Some(name::WHEN) => {
                    return malformed_clause(
                        form,
                        "`:when` must come right after the pattern",
                        "join several tests with `and`",
                    );
                }
                Some(name::AS) => {
                    return Problem::new(
                        Code::MalformedPattern,
                        form.span(),
                        "`:as` is outside the pattern",
                        "write `(matcher pattern ... :as variable)`",
                    )
                    .fail();
                }
                _ if form.kind() == Kind::Dot && !walk.scope().in_template => {
                    return malformed_clause(form, "a clause must be a proper list", "remove the dot");
                }
                _ => {}
            }
        }
        if forms.peek().is_none() {
            return malformed_clause(clause, "this clause has no body", "put an expression after the pattern");
        }
        let only = forms.clone().exactly().map(|[only]| only);
        Ok(Expression {
            keeps_names: only.is_none_or(|only| find_line_break(only.text()).is_some()),
            term: only.and_then(|only| expressions::simple(walk, only)),
            code: expressions::sequence(walk, forms, true),
        })
    }
}

/// The word with which `body` starts a guard as other matchers write it. As code, it would do nothing or be wrong.
pub fn foreign_guard<'a>(scope: &mut Scope, mut body: Elements<'a>) -> Option<Node<'a>> {
    const KEYWORDS: [&str; 9] =
        ["#:when", "when:", "#:unless", ":unless", "unless:", "#:if", ":if", "#:guard", ":guard"];
    let first = body.next().filter(|_| body.nth(1).is_some())?;
    let is_conditional =
        matches!(scope.meaning_of(first), Some(Meaning::Standard(name::IF | name::WHEN_FORM | name::UNLESS)));
    (is_conditional || KEYWORDS.contains(&first.text())).then_some(first)
}

pub fn malformed_clause<T>(node: Node<'_>, message: &str, help: &str) -> Checked<T> {
    Problem::new(Code::MalformedForm, node.span(), message, help).fail()
}

/// The error for a form whose patterns are too large in all.
pub fn oversized<'a>(form: Node<'a>, clauses: Elements<'a>) -> Option<Problem> {
    let items = clauses.map(|clause| 1 + clause.head().map_or(0, Node::size));
    (form.size() > MAX_PATTERN_ITEMS && items.sum::<usize>() > MAX_PATTERN_ITEMS)
        .then(|| form_too_large(form.span(), "rewrite"))
}
