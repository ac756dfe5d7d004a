//! Finds the units in a top-level form, and walks each in an empty arena.
//!
//! A unit is a form at the top level of a file or library, or of a `begin` or the like that stands
//! there. So a library takes no more working space than its largest definition.

use std::ops::Range;

use bumpalo::Bump;

use super::Walker;
use super::modules::Module;
use crate::code::{AliasPlacement, AliasScopes, Builder, Edit, List, TempNames, TopLevelAliases};
use crate::diagnostic::Problems;
use crate::diagnostic::limits::form_too_large;
use crate::forms::{Place, Walk};
use crate::options::Options;
use crate::scope::{Role, Scope};
use crate::support::stack::deeper;
use crate::syntax::{Elements, Node, Symbol, Tree};

/// What lasts from one top-level form to the next.
pub struct Context<'o> {
    pub options: &'o Options,
    pub scope: Scope,
    pub saved: TopLevelAliases,
    pub problems: Problems,
    /// Whether MIT's declarations are to be made portable.
    pub rewrites_declarations: bool,
}

impl<'o> Context<'o> {
    pub fn new(options: &'o Options) -> Self {
        let (saved, problems) = Default::default();
        Self { options, scope: Scope::new(), saved, problems, rewrites_declarations: false }
    }

    /// A context with the same facts, for another thread.
    pub fn fork(&self) -> Self {
        Self { scope: self.scope.clone(), saved: self.saved.clone(), problems: Problems::default(), ..*self }
    }
}

/// What the walk of a unit found.
pub struct WalkedUnit<'a> {
    /// In source order.
    pub edits: &'a [Edit<'a>],
    pub uses_patterns: bool,
    /// The top-level names that are assigned, and where.
    pub assigned: &'a [(Symbol, usize)],
}

/// Walks a top-level form whose definitions the scope already has, and gives `take` each unit's result.
pub fn walk(form: Node<'_>, arena: &mut Bump, context: &mut Context<'_>, take: &mut dyn FnMut(WalkedUnit<'_>)) {
    let top_level = context.scope.begin_form();
    Units { arena, context, take, skipped: &skipped_ranges(form.tree) }.form(form, false);
    context.scope.end_form(top_level);
}

/// The search for the units of one top-level form.
struct Units<'u, 'o> {
    arena: &'u mut Bump,
    context: &'u mut Context<'o>,
    take: &'u mut dyn FnMut(WalkedUnit<'_>),
    skipped: &'u [Range<usize>],
}

impl Units<'_, '_> {
    fn form(&mut self, node: Node<'_>, in_module: bool) {
        let operands = node.items().rest();
        match self.context.scope.head_role(node) {
            Some(Role::Begin) => self.forms(operands, in_module),
            Some(Role::EvalWhen) => self.forms(operands.rest(), in_module),
            Some(Role::CondExpand) => operands.for_each(|clause| self.forms(clause.items().rest(), in_module)),
            Some(role @ (Role::Library | Role::Module)) => {
                let module = Module::enter(&mut self.context.scope, node, role);
                self.forms(module.forms.clone(), true);
                module.leave(&mut self.context.scope);
            }
            _ if node.is_list() => self.unit(node, in_module),
            _ => {}
        }
    }

    fn forms(&mut self, nodes: Elements<'_>, in_module: bool) {
        deeper(|| nodes.for_each(|node| self.form(node, in_module)));
    }

    fn unit(&mut self, node: Node<'_>, in_module: bool) {
        self.arena.reset();
        let (build, context) = (Builder(self.arena), &mut *self.context);
        context.scope.begin_unit(node);
        context.saved.begin_unit();
        let mut walker = Walker {
            build,
            options: context.options,
            scope: &mut context.scope,
            builtin_uses: Default::default(),
            saved: &mut context.saved,
            problems: &mut context.problems,
            rewrites_declarations: context.rewrites_declarations,
            uses_patterns: false,
            is_out_of_room: false,
            quasitemplate_end: 0,
            temps: TempNames::new(build),
            alias_scopes: AliasScopes::new(build),
            stack: List::with_capacity_in(32, build.0),
            edits: build.list(),
            assigned: List::new_in(build.0),
            skipped: self.skipped,
        };
        if in_module {
            walker.alias_scopes.enter(node, AliasPlacement::Barrier, walker.scope.frame());
        }
        walker.in_alias_scope(node, AliasPlacement::BeforeUnit, |walker| walker.visit(node, Place::Unit));
        if walker.is_out_of_room {
            return walker.report(form_too_large(node.span(), "expand"));
        }
        walker.edits.sort_unstable_by_key(Edit::order);
        (self.take)(WalkedUnit {
            edits: walker.edits.into_bump_slice(),
            uses_patterns: walker.uses_patterns,
            assigned: walker.assigned.into_bump_slice(),
        });
    }
}

/// The nodes under `; decase: skip`, as disjoint ranges in order.
fn skipped_ranges(tree: &Tree<'_>) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let is_blank = |range: Range<usize>| tree.text[range].trim_start().is_empty();
    for run in tree.comments.chunk_by(|first, next| is_blank(first.span().end..next.span().start)) {
        if let Some(end) = run.last().map(|last| last.span().end)
            && run.iter().any(|comment| tree.asks_to_skip(comment))
            && let Some(node) = tree.node_after(end)
            && is_blank(end..node.span().start)
            && ranges.last().is_none_or(|last| last.end <= node.index)
        {
            ranges.push(node.index..node.after());
        }
    }
    ranges
}
