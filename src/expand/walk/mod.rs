//! Walks a top-level form, one unit at a time: decides which subtrees are code, keeps the scope up to date, and
//! hands each form that decase rewrites to its module in `forms`.
//!
//! Inner forms are rewritten before the forms around them. The tree is never changed; each
//! rewrite is an [`Edit`] on the side.

mod binders;
mod declarations;
mod macros;
mod modules;
mod units;

use std::ops::Range;

use crate::code::{
    AliasPlacement, AliasScopes, Builder, Change, Edit, Expr, Extent, List, Sexp, Speller, TempNames, TopLevelAliases,
};
use crate::diagnostic::limits::form_too_large;
use crate::diagnostic::{Problem, Problems, Severity};
use crate::forms::{self, BuiltinUses, Outcome, Place, Rewriter, Usage, Walk};
use crate::options::{Layout, Options};
use crate::scope::{Meaning, Role, Scope, name};
use crate::support::limits::MAX_ARENA_BYTES;
use crate::support::stack::deeper;
use crate::syntax::{Elements, Node, Symbol};

use modules::Module;
pub use units::{Context, WalkedUnit, walk};

/// The state of the walk through one unit.
struct Walker<'a, 'w> {
    build: Builder<'a>,
    options: &'w Options,
    scope: &'w mut Scope,
    builtin_uses: BuiltinUses<'a>,
    saved: &'w mut TopLevelAliases,
    problems: &'w mut Problems,
    rewrites_declarations: bool,
    uses_patterns: bool,
    is_out_of_room: bool,
    /// The index after the quasisyntax template being walked, whose `#,` parts are done.
    quasitemplate_end: usize,
    temps: TempNames<'a>,
    alias_scopes: AliasScopes<'a>,
    stack: List<'a, Sexp<'a>>,
    edits: List<'a, Edit<'a>>,
    assigned: List<'a, (Symbol, usize)>,
    /// The nodes under `; decase: skip`, as disjoint ranges in order.
    skipped: &'a [Range<usize>],
}

impl<'a> Walk<'a> for Walker<'a, '_> {
    fn options(&self) -> &Options {
        self.options
    }

    fn builder(&self) -> Builder<'a> {
        self.build
    }

    fn scope(&mut self) -> &mut Scope {
        self.scope
    }

    fn report(&mut self, problem: Problem) {
        if !self.options.allowed.contains(&problem.code) || problem.code.severity() == Severity::Error {
            self.problems.extend([problem]);
        }
    }

    #[inline]
    fn visit(&mut self, node: Node<'a>, place: Place) {
        if node.is_list() {
            deeper(|| self.list(node, place));
        } else if let Some(name) = self.scope.symbol(node)
            && name <= name::ID_PROJECT
            && self.scope.is(node, name)
        {
            self.builtin_uses[name.index()].get_or_insert(node);
        }
    }

    fn visit_with_builtins(&mut self, node: Node<'a>) -> BuiltinUses<'a> {
        let outer = std::mem::take(&mut self.builtin_uses);
        self.expression(node);
        std::mem::replace(&mut self.builtin_uses, outer)
    }

    fn is_skipped(&self, node: Node<'a>) -> bool {
        let following = self.skipped.partition_point(|range| range.start <= node.index);
        following.checked_sub(1).is_some_and(|index| self.skipped[index].contains(&node.index))
    }

    fn was_edited(&self, node: Node<'a>) -> bool {
        self.edits.last().is_some_and(|edit| edit.node.index == node.index)
    }

    fn has_room(&mut self) -> bool {
        self.is_out_of_room |= self.build.0.allocated_bytes() - self.build.0.chunk_capacity() > MAX_ARENA_BYTES;
        !self.is_out_of_room
    }
}

impl<'a> Walker<'a, '_> {
    fn forms(&mut self, nodes: impl Iterator<Item = Node<'a>>, place: Place) {
        for node in nodes {
            self.visit(node, place);
        }
    }

    fn list(&mut self, node: Node<'a>, place: Place) {
        let mut operands = node.items();
        let Some(head) = operands.next() else { return };
        let Some(keyword) = self.scope.head_keyword(node) else { return self.call(node, place) };
        if let Some(rewriter) = forms::rewriter(keyword)
            && self.rewrite(Usage { node, head, keyword, place }, rewriter)
        {
            return;
        }
        let is_statement = matches!(place, Place::Unit | Place::Statement);
        match self.scope.role(keyword) {
            Role::Procedure | Role::Pure | Role::Builtin | Role::Auxiliary => self.call(node, place),
            Role::Data | Role::Import | Role::Require if is_statement || keyword == name::QUOTE => {}
            Role::Declare if is_statement => self.declaration(node, operands),
            role @ (Role::Library | Role::Module) if is_statement => {
                let module = Module::enter(self.scope, node, role);
                self.in_alias_scope(node, AliasPlacement::Barrier, |this| this.forms(module.forms.clone(), place));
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
            role if role == Role::Case || role.is_pattern_form() => self.forms(operands, Place::Operand),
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
            role => self.in_alias_scope(node, AliasPlacement::Around, |this| this.binder(role, keyword, operands)),
        }
    }

    /// Whether `form` can be rewritten within the limits. If not, there is an error.
    fn has_room_for(&mut self, form: Node<'a>) -> bool {
        let is_printable = form.is_printable();
        if !is_printable {
            self.report(form_too_large(form.span(), "rewrite"));
        }
        is_printable && self.has_room()
    }

    /// Hands a form to its module. Returns whether the code in it has been visited.
    fn rewrite(&mut self, usage: Usage<'a>, rewriter: &Rewriter) -> bool {
        if !self.has_room_for(usage.node) {
            return true;
        }
        let role = self.scope.role(usage.keyword);
        let run = |this: &mut Self| {
            match (rewriter.rewrite)(this, usage) {
                Outcome::Rewritten(expr) => this.replace(usage.node, expr),
                Outcome::Left => {}
                Outcome::Declined => return false,
            }
            this.uses_patterns |= role.is_pattern_form();
            true
        };
        if !rewriter.binds_variables {
            return run(self);
        }
        let place = if role.is_definition() { usage.place } else { Place::Expression };
        self.as_definition(usage.node, place, |this| this.in_alias_scope(usage.node, AliasPlacement::Inside, run))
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

    fn framed<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.push_frame();
        let result = walk(self);
        self.scope.pop_frame();
        result
    }

    fn in_alias_scope<T>(&mut self, node: Node<'a>, placement: AliasPlacement, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.alias_scopes.enter(node, placement, self.scope.frame());
        let result = walk(self);
        self.edits.extend(self.alias_scopes.leave());
        result
    }

    fn as_definition<T>(&mut self, node: Node<'a>, place: Place, walk: impl FnOnce(&mut Self) -> T) -> T {
        if place == Place::Statement { self.in_alias_scope(node, AliasPlacement::Before, walk) } else { walk(self) }
    }

    /// Spells `code` here and puts it in the place of `form`.
    fn replace(&mut self, form: Node<'a>, code: Expr<'a>) {
        self.temps.in_template = self.scope.in_template;
        let speller = Speller {
            build: self.build,
            scope: self.scope,
            temps: &mut self.temps,
            alias_scopes: &mut self.alias_scopes,
            saved: self.saved,
            stack: &mut self.stack,
            place: form.head().unwrap_or(form).span(),
            in_source_order: self.options.layout == Layout::KeepLines,
            problem: None,
            extent: Extent::default(),
        };
        match speller.spell(code) {
            Ok(sexp) => self.edits.push(Edit { node: form, change: Change::Replace(sexp) }),
            Err(problem) => self.report(*problem),
        }
    }
}
