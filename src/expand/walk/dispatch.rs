//! Visits a node, and picks the walk that suits the form at its head.

use super::Walker;
use super::walker::Mode;
use crate::code::{AliasPlacement, Builder};
use crate::diagnostic::{Problem, Severity};
use crate::forms::{self, BuiltinUses, Place, Usage, Walk};
use crate::options::Options;
use crate::scope::{Assigned, Role, Scope, name};
use crate::support::limits::MAX_ARENA_BYTES;
use crate::support::stack::deeper;
use crate::syntax::{Elements, Kind, Node};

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
        if !self.options.allowed.contains(&problem.code) || problem.severity == Severity::Error {
            self.findings.problems.extend([problem]);
        }
    }

    #[inline]
    fn visit(&mut self, node: Node<'a>, place: Place) {
        self.findings.sight(node, place, self.scope);
        if !node.is_atom() {
            return self.compound(node, place);
        }
        self.check_portability(node);
        if place.is_in_doubt() {
            self.assignment(Some(node), Assigned::Perhaps);
        }
        if let Some(name) = self.scope.symbol(node)
            && name <= name::ID_PROJECT
            && self.scope.is(node, name)
        {
            if !self.note_visit(node, place) {
                self.seen.builtins[name.index()].get_or_insert(node);
            }
        } else if !self.options.targets.is_empty() && node.is_symbol() {
            // `--target` may replace a name that is a macro's whole operand.
            self.note_visit(node, place);
        }
    }

    fn visit_with_builtins(&mut self, node: Node<'a>) -> BuiltinUses<'a> {
        let outer = std::mem::take(&mut self.seen.builtins);
        self.expression(node);
        std::mem::replace(&mut self.seen.builtins, outer)
    }

    fn visit_as_written(&mut self, usage: Usage<'a>) {
        self.known_form(usage);
    }

    fn block(&mut self, forms: Elements<'a>, place: Place) {
        self.framed(|this| {
            forms.clone().for_each(|form| this.scope.declare(form));
            let own = if place == Place::Statement { this.enter_body(forms.clone()) } else { &[] };
            let outer = std::mem::replace(&mut this.position.assigned_definitions, own);
            this.forms(forms, place);
            this.position.assigned_definitions = outer;
        });
    }

    fn assigned_definitions(&self) -> &'a [Node<'a>] {
        self.position.assigned_definitions
    }

    fn is_rewriting(&self) -> bool {
        matches!(self.mode, Mode::Rewrite { .. })
    }

    fn is_never_assigned(&mut self, variable: Node<'a>) -> bool {
        self.keeps_its_value(variable)
    }

    fn holds_arguments(&mut self, operand: Node<'a>) -> bool {
        let Some(Usage { node, head, keyword, .. }) = self.position.procedure else { return false };
        let mut parts = node.items().rest();
        let (Some(formals), Some(first)) = (parts.next(), parts.next()) else { return false };
        let rest = match formals.items().skip_while(|formal| formal.kind() != Kind::Dot).nth(1) {
            None if keyword == name::LAMBDA && formals.is_symbol() => Some(formals),
            rest => rest,
        };
        first.items().nth(1).is_some_and(|subject| subject.index == operand.index)
            && rest.is_some_and(|rest| rest.is_symbol() && rest.text() == operand.text())
            && self.scope.is(head, keyword)
            && !self.scope.is_treated(head)
            && self.scope.is_variable(operand)
    }

    fn note_assignment(&mut self, variable: Node<'a>) {
        self.assignment(Some(variable), Assigned::Surely);
    }

    fn note_misfit(&mut self, part: Node<'a>) {
        if let (Mode::Probe(probing), Some(_)) = (&mut self.mode, part.provenance().index) {
            probing.probe.misfits.push(part.source_offset());
        }
    }

    fn is_skipped(&self, node: Node<'a>) -> bool {
        self.untouchable.is_skipped(node)
    }

    fn was_edited(&self, node: Node<'a>) -> bool {
        self.draft.edits.last().is_some_and(|edit| edit.node.index == node.index)
    }

    fn macros_seen(&self) -> usize {
        self.seen.macros
    }

    fn has_room(&mut self) -> bool {
        self.draft.is_out_of_room |= self.build.0.allocated_bytes() - self.build.0.chunk_capacity() > MAX_ARENA_BYTES;
        !self.draft.is_out_of_room
    }
}

impl<'a> Walker<'a, '_> {
    #[inline(never)]
    fn compound(&mut self, node: Node<'a>, place: Place) {
        if !self.note_visit(node, place) {
            deeper(|| if node.is_list() { self.list(node, place) } else { self.tagged(node) });
        }
    }

    /// Finds the code in what is neither a list nor an atom.
    fn tagged(&mut self, node: Node<'a>) {
        let (opener, _) = node.delimiters();
        match node.kind() {
            Kind::Glued if opener.ends_with('\'') => {}
            Kind::Glued if opener.ends_with('`') => node.children().for_each(|datum| self.quasiquoted(datum, 1)),
            Kind::Glued => self.forms(node.children(), Place::Operand),
            // Guix's staged code, in which `#$` escapes.
            Kind::Vector if opener.ends_with("#~(") => self.quasiquoted(node, 1),
            _ => {}
        }
    }

    pub(super) fn forms(&mut self, nodes: impl Iterator<Item = Node<'a>>, place: Place) {
        for node in nodes {
            self.visit(node, place);
        }
    }

    fn list(&mut self, node: Node<'a>, place: Place) {
        let Some(head) = node.head() else { return };
        let Some(keyword) = self.scope.head_keyword(node) else { return self.call(node, place) };
        let usage = Usage { node, head, keyword, place };
        self.seen.macros += usize::from(self.scope.is_treated(head));
        if let Some(rewriter) = forms::rewriter(keyword, self.options)
            && !self.scope.is_treated(head)
            && self.rewrite(usage, rewriter)
        {
            return;
        }
        self.check_portability(head);
        self.known_form(usage);
    }

    fn known_form(&mut self, usage @ Usage { node, head, keyword, place }: Usage<'a>) {
        if matches!(keyword, name::LAMBDA | name::DEFINE) {
            self.position.procedure = Some(usage);
        }
        let operands = node.items().rest();
        let is_statement = matches!(place, Place::Unit | Place::Statement);
        match self.scope.role(keyword) {
            Role::Procedure | Role::Pure | Role::Builtin | Role::Auxiliary => self.call(node, place),
            Role::Data if keyword == name::QUOTE => {}
            Role::Data if self.scope.is_inclusion(node) => {
                self.seen.macros += 1;
                self.perhaps_assign_locals();
                for file in operands {
                    self.scope.note_include(file.source_offset());
                }
            }
            Role::Data | Role::Import if is_statement => self.seen.macros += 1,
            Role::Provide | Role::Require => self.module_interface(operands),
            Role::DefineStructure | Role::Use | Role::Alias => self.unknown_form(node, place),
            Role::Class => self.class(node, place),
            Role::For | Role::ForFold => self.for_loop(node, keyword, place),
            // With fewer operands, it receives a message.
            Role::Receive if operands.clone().nth(2).is_none() => self.unknown_form(node, place),
            Role::Declare if is_statement => self.declaration(node, operands),
            role @ (Role::Library | Role::Module) if is_statement => {
                let forms = self.scope.enter_module(node, role);
                self.in_alias_scope(node, AliasPlacement::Barrier, |this| this.forms(forms, place));
                self.scope.pop_frame();
            }
            Role::Data | Role::Import | Role::Declare | Role::Library | Role::Module => self.call(node, place),
            Role::Quasiquote => operands.for_each(|operand| self.quasiquoted(operand, 1)),
            Role::Operator => {
                if keyword == name::SET {
                    self.assignment(operands.peek(), Assigned::Surely);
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
            Role::SyntaxParse => self.syntax_parse(operands),
            Role::WithSyntax => self.with_syntax(operands),
            Role::Template => operands.for_each(|operand| self.open_template(operand)),
            Role::Quasitemplate => operands.for_each(|operand| self.quasitemplate(operand)),
            Role::Unsyntax => {}
            role => self.as_binder(node, |this| this.binder(role, head, operands)),
        }
    }

    /// A test, then a sequence in which some hosts allow definitions.
    pub(super) fn clause(&mut self, mut parts: Elements<'a>) {
        if let Some(test) = parts.next() {
            self.expression(test);
        }
        self.branch(parts);
    }

    /// Forms that count as part of the body or top level around them, if they are in one.
    fn splice(&mut self, forms: Elements<'a>, place: Place) {
        match place {
            Place::Unit | Place::Statement => self.forms(forms, place),
            Place::Expression | Place::Operand | Place::ClauseHead => self.body(forms),
        }
    }
}
