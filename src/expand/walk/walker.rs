//! The state of the walk through one unit.

use super::context::Findings;
use super::kept::Untouchable;
use super::pieces::Probing;
use crate::code::{AliasPlacement, AliasScopes, Builder, Edit, List, Sexp, TempNames};
use crate::forms::{BuiltinUses, Place, Usage};
use crate::options::Options;
use crate::scope::Scope;
use crate::syntax::Node;

/// Walks one unit.
pub(super) struct Walker<'a, 'w> {
    pub build: Builder<'a>,
    pub options: &'w Options,
    pub scope: &'w mut Scope,
    pub findings: &'w mut Findings,
    pub untouchable: &'w Untouchable,
    pub mode: Mode<'w>,
    pub position: Position<'a>,
    pub seen: Seen<'a>,
    pub draft: Draft<'a>,
}

/// What a walk is for.
pub(super) enum Mode<'w> {
    Rewrite {
        /// Whether MIT's declarations are to be made portable.
        declarations: bool,
    },
    /// Only to find which bindings are assigned.
    Resolve,
    /// Only to see what a macro's expansion does with the operands of its use.
    Probe(Probing<'w>),
}

/// What lies around the node that is being visited.
#[derive(Default)]
pub(super) struct Position<'a> {
    /// The whole unit and the frame outside it, until it has been resolved.
    pub unresolved: Option<(Node<'a>, u32)>,
    /// The `lambda` or `define` that was entered last.
    pub procedure: Option<Usage<'a>>,
    /// The definitions of the innermost body that become assignments.
    pub assigned_definitions: &'a [Node<'a>],
    /// The index after the quasisyntax template being walked, whose `#,` parts are done.
    pub quasitemplate_end: usize,
}

/// What the walk has come across so far.
#[derive(Default)]
pub(super) struct Seen<'a> {
    pub builtins: BuiltinUses<'a>,
    /// How many forms may be macros.
    pub macros: usize,
    /// Whether there was a form of Pattern Case.
    pub patterns: bool,
}

/// The edits to the unit, and the names that their code binds.
pub(super) struct Draft<'a> {
    pub edits: List<'a, Edit<'a>>,
    pub temps: TempNames<'a>,
    pub alias_scopes: AliasScopes<'a>,
    /// Working space for spelling code.
    pub stack: List<'a, Sexp<'a>>,
    pub is_out_of_room: bool,
}

impl<'a, 'w> Walker<'a, 'w> {
    pub(super) fn new(
        build: Builder<'a>,
        options: &'w Options,
        scope: &'w mut Scope,
        findings: &'w mut Findings,
        untouchable: &'w Untouchable,
        mode: Mode<'w>,
    ) -> Self {
        let draft = Draft {
            edits: build.list(),
            temps: TempNames::new(build),
            alias_scopes: AliasScopes::new(build),
            stack: List::with_capacity_in(32, build.0),
            is_out_of_room: false,
        };
        let (position, seen) = Default::default();
        Self { build, options, scope, findings, untouchable, mode, position, seen, draft }
    }

    pub(super) fn framed<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.push_frame();
        let result = walk(self);
        self.scope.pop_frame();
        result
    }

    pub(super) fn in_alias_scope<T>(
        &mut self,
        node: Node<'a>,
        placement: AliasPlacement,
        walk: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.draft.alias_scopes.enter(node, placement, self.scope.frame());
        let result = walk(self);
        self.draft.edits.extend(self.draft.alias_scopes.leave());
        result
    }

    pub(super) fn as_binder(&mut self, node: Node<'a>, walk: impl FnOnce(&mut Self)) {
        self.in_alias_scope(node, AliasPlacement::Around, walk);
    }

    pub(super) fn as_definition<T>(&mut self, node: Node<'a>, place: Place, walk: impl FnOnce(&mut Self) -> T) -> T {
        if place == Place::Statement { self.in_alias_scope(node, AliasPlacement::Before, walk) } else { walk(self) }
    }
}
