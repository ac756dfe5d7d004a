//! Walks a top-level form, one unit at a time: decides which subtrees are code, keeps the scope up to date, and
//! hands each form that decase rewrites to `case` or `pattern`.
//!
//! Inner forms are rewritten before the forms around them. The tree is never changed; each
//! rewrite is an [`Edit`] on the side.

mod binders;
mod declarations;
mod expressions;
mod macros;
mod modules;
mod units;

use std::ops::Range;

use crate::code::{Builder, Change, Code, Edit, List, SavedNames, Sexp, SiteKind, Sites, Speller, Tally, TempNames};
use crate::diagnostic::{Problem, Problems};
use crate::limits::{MAX_ARENA_BYTES, form_too_large, is_printable};
use crate::options::{Layout, Options};
use crate::read::{Elements, Node, Symbol};
use crate::scope::{Meaning, Role, Scope, name};
use crate::stack::deeper;
use crate::{case, pattern};

pub use expressions::Receiver;
use modules::Module;
pub use units::{Context, Walked, walk};

/// Where a form stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// At the top level of a file or library, and not a mere holder of such forms.
    Unit,
    /// In a body.
    Statement,
    Expression,
    /// Inside what may be a macro, so only presumably an expression.
    Operand,
}

pub struct Walker<'a, 'w> {
    pub build: Builder<'a>,
    pub options: &'w Options,
    pub scope: &'w mut Scope,
    pub in_template: bool,
    /// The first use of each built-in matcher as a value, by symbol.
    pub builtin_values: [Option<Node<'a>>; name::ID_PROJECT.0 as usize + 1],
    saved: &'w mut SavedNames,
    problems: &'w mut Problems,
    rewrites_declarations: bool,
    uses_patterns: bool,
    is_out_of_room: bool,
    /// The index after the quasisyntax template being walked, whose `#,` parts are done.
    quasitemplate_end: usize,
    temps: TempNames<'a>,
    sites: Sites<'a>,
    stack: List<'a, Sexp<'a>>,
    edits: List<'a, Edit<'a>>,
    assigned: List<'a, (Symbol, usize)>,
    /// The nodes under `; decase: skip`, as disjoint ranges in order.
    skipped: &'a [Range<usize>],
}

impl<'a> Walker<'a, '_> {
    #[inline]
    pub fn form(&mut self, node: Node<'a>, place: Place) {
        if node.is_list() {
            deeper(|| self.list(node, place));
        } else if let Some(name) = self.scope.symbol(node)
            && name <= name::ID_PROJECT
            && self.scope.is(node, name)
        {
            self.builtin_values[name.index()].get_or_insert(node);
        }
    }

    pub fn expression(&mut self, node: Node<'a>) {
        self.form(node, Place::Expression);
    }

    pub fn forms(&mut self, nodes: impl Iterator<Item = Node<'a>>, place: Place) {
        for node in nodes {
            self.form(node, place);
        }
    }

    /// Walks forms that may start with definitions.
    pub fn body(&mut self, forms: Elements<'a>) {
        self.framed(|this| {
            forms.clone().for_each(|form| this.scope.declare(form));
            this.forms(forms, Place::Statement);
        });
    }

    fn list(&mut self, node: Node<'a>, place: Place) {
        let mut operands = node.items();
        let Some(head) = operands.next() else { return };
        let Some(keyword) = self.scope.head_keyword(node) else { return self.call(node, place) };
        let is_statement = matches!(place, Place::Unit | Place::Statement);
        match self.scope.role(keyword) {
            Role::Procedure | Role::Pure | Role::Builtin | Role::Auxiliary => self.call(node, place),
            Role::Data | Role::Import | Role::Require if is_statement || keyword == name::QUOTE => {}
            Role::Declare if is_statement => self.declaration(node, operands),
            role @ (Role::Library | Role::Module) if is_statement => {
                let module = Module::enter(self.scope, node, role);
                self.at_site(node, SiteKind::Barrier, |this| this.forms(module.forms.clone(), place));
                module.leave(self.scope);
            }
            Role::Data | Role::Import | Role::Require | Role::Declare | Role::Library | Role::Module => {
                self.call(node, place)
            }
            Role::Quasiquote => operands.for_each(|operand| self.quasiquoted(operand, 1)),
            Role::Operator => {
                if keyword == name::SET {
                    self.assignment(operands.peek());
                }
                self.forms(operands, Place::Expression);
            }
            Role::Conditional => self.clause(operands),
            Role::Cond => operands.for_each(|clause| self.clause(clause.items())),
            Role::Begin => self.splice(operands, place),
            Role::EvalWhen => self.splice(operands.rest(), place),
            Role::CondExpand => operands.for_each(|clause| self.splice(clause.items().rest(), place)),
            role if (role == Role::Case || role.is_pattern_form()) && !self.has_room_for(node) => {}
            role if role.is_pattern_form() => self.pattern_form(node, head, keyword, place),
            role if role.is_definition() => {
                self.make_define_portable(head, keyword);
                self.as_definition(node, place, |this| this.definition(role, operands));
            }
            Role::SyntaxRules => self.syntax_rules(operands),
            Role::SyntaxCase => self.syntax_case(operands),
            Role::WithSyntax => self.with_syntax(operands),
            Role::Template => operands.for_each(|operand| self.template(operand)),
            Role::Quasitemplate => operands.for_each(|operand| self.quasitemplate(operand)),
            Role::Unsyntax => {}
            Role::Case => case::rewrite(self, node, place),
            role => self.at_site(node, SiteKind::Around, |this| this.binder(role, keyword, operands)),
        }
    }

    /// Whether `form` can be rewritten within the limits. If not, there is an error.
    fn has_room_for(&mut self, form: Node<'a>) -> bool {
        let is_printable = is_printable(form);
        if !is_printable {
            self.report(form_too_large(form.span(), "rewrite"));
        }
        is_printable && self.has_room()
    }

    /// Whether more code may be generated for this unit. If not, the unit is refused at its end.
    pub fn has_room(&mut self) -> bool {
        self.is_out_of_room |= self.build.0.allocated_bytes() - self.build.0.chunk_capacity() > MAX_ARENA_BYTES;
        !self.is_out_of_room
    }

    fn pattern_form(&mut self, node: Node<'a>, head: Node<'a>, keyword: Symbol, place: Place) {
        // `(case* x)` in an unknown macro is more likely a binding than a match.
        let may_be_binding = place == Place::Operand
            && node.items().nth(2).is_none()
            && self.scope.role(keyword) != Role::LambdaCaseStar;
        if self.is_skipped(node) || may_be_binding {
            return self.forms(node.items(), Place::Operand);
        }
        if !self.scope.is(head, keyword) {
            self.report(case::needs_folding(head));
            return self.forms(node.items(), Place::Operand);
        }
        self.uses_patterns = true;
        let role = self.scope.role(keyword);
        let place = if role.is_definition() { place } else { Place::Expression };
        self.as_definition(node, place, |this| {
            this.at_site(node, SiteKind::Inside, |this| pattern::rewrite(this, node, role))
        });
    }

    fn call(&mut self, node: Node<'a>, place: Place) {
        let Some(head) = node.head() else { return };
        let place = match self.scope.meaning_of(head) {
            Some(Meaning::Variable | Meaning::Matcher(_) | Meaning::Record(_)) => Place::Expression,
            Some(Meaning::Standard(known))
                if matches!(self.scope.role(known), Role::Procedure | Role::Pure | Role::Builtin) =>
            {
                Place::Expression
            }
            None if place != Place::Operand => Place::Expression,
            Some(Meaning::Free | Meaning::Syntax) if self.looks_like_definition(node) => {
                return self.as_definition(node, place, |this| this.unknown_definition(node.items().rest()));
            }
            _ => Place::Operand,
        };
        self.forms(node.items(), place);
    }

    /// A test, then a sequence in which some hosts allow definitions.
    fn clause(&mut self, mut parts: Elements<'a>) {
        parts.next().into_iter().for_each(|test| self.expression(test));
        self.branch(parts);
    }

    /// Forms in which some hosts allow definitions, but before which no alias may be defined.
    pub fn branch(&mut self, forms: Elements<'a>) {
        self.framed(|this| {
            forms.clone().for_each(|form| this.scope.declare(form));
            this.forms(forms, Place::Expression);
        });
    }

    /// Forms that count as part of the body or top level around them, if they are in one.
    fn splice(&mut self, forms: Elements<'a>, place: Place) {
        match place {
            Place::Unit | Place::Statement => self.forms(forms, place),
            Place::Expression | Place::Operand => self.body(forms),
        }
    }

    fn assignment(&mut self, target: Option<Node<'a>>) {
        let Some((node, name)) = target.and_then(|node| Some((node, self.scope.symbol(node)?))) else { return };
        if self.scope.binding(name).is_none_or(|binding| binding.frame == 0) {
            self.assigned.push((name, node.span().start));
        }
    }

    pub fn framed<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.push_frame();
        let result = walk(self);
        self.scope.pop_frame();
        result
    }

    /// Binds a variable. In a template, a pattern variable stays one.
    pub fn bind(&mut self, node: Node<'a>, meaning: Meaning) {
        match self.in_template.then(|| self.scope.meaning_of(node)).flatten() {
            Some(Meaning::PatternVariable) => self.scope.bind(node, Meaning::PatternVariable),
            _ if self.scope.is(node, name::ELLIPSIS) && self.in_template => {}
            _ => self.scope.bind(node, meaning),
        }
    }

    fn at_site(&mut self, node: Node<'a>, kind: SiteKind, walk: impl FnOnce(&mut Self)) {
        self.sites.enter(node, kind, self.scope.frame());
        walk(self);
        self.edits.extend(self.sites.leave());
    }

    fn as_definition(&mut self, node: Node<'a>, place: Place, walk: impl FnOnce(&mut Self)) {
        if place == Place::Statement { self.at_site(node, SiteKind::Before, walk) } else { walk(self) }
    }

    pub fn is_skipped(&self, node: Node<'a>) -> bool {
        let following = self.skipped.partition_point(|range| range.start <= node.index);
        following.checked_sub(1).is_some_and(|index| self.skipped[index].contains(&node.index))
    }

    pub fn is_available(&self, known: Symbol) -> bool {
        self.scope.spelling(known, u32::MAX).is_some()
    }

    pub fn report(&mut self, problem: Problem) {
        if !self.options.allowed.contains(&problem.code) || problem.code.severity() == crate::Severity::Error {
            self.problems.extend([problem]);
        }
    }

    /// Spells `code` here and puts it in the place of `form`.
    pub fn replace(&mut self, form: Node<'a>, code: Code<'a>) {
        self.temps.in_template = self.in_template;
        let speller = Speller {
            build: self.build,
            scope: self.scope,
            temps: &mut self.temps,
            sites: &mut self.sites,
            saved: self.saved,
            stack: &mut self.stack,
            place: form.head().unwrap_or(form).span(),
            in_source_order: self.options.layout == Layout::KeepLines,
            problem: None,
            tally: Tally::default(),
        };
        match speller.spell(code) {
            Ok(sexp) => self.edits.push(Edit { node: form, change: Change::Replace(sexp) }),
            Err(problem) => self.report(*problem),
        }
    }
}
