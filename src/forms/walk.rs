//! All that a form sees of the walk.

use super::usage::{Place, Usage};
use crate::code::Builder;
use crate::diagnostic::Problem;
use crate::options::Options;
use crate::scope::{Scope, name};
use crate::syntax::{Elements, Node};

/// The first use of each built-in matcher as a value, by symbol.
pub type BuiltinUses<'a> = [Option<Node<'a>>; name::ID_PROJECT.0 as usize + 1];

/// The walk, stopped at a form.
pub trait Walk<'a> {
    fn options(&self) -> &Options;
    fn builder(&self) -> Builder<'a>;
    fn scope(&mut self) -> &mut Scope;
    fn report(&mut self, problem: Problem);

    /// Walks some code in the form, rewriting the forms in it.
    fn visit(&mut self, node: Node<'a>, place: Place);

    /// The same for an expression in which the built-in matchers are values.
    fn visit_with_builtins(&mut self, node: Node<'a>) -> BuiltinUses<'a>;

    /// Walks the code in a standard form, as if the form were not to be rewritten.
    fn visit_as_written(&mut self, usage: Usage<'a>);

    /// Walks forms in a frame that holds what they define.
    fn block(&mut self, forms: Elements<'a>, place: Place);

    /// The definitions of the innermost body that become assignments, because of a `define-values` there.
    fn assigned_definitions(&self) -> &'a [Node<'a>];

    /// Whether the code that a form returns will be used. If not, the form need only visit its parts.
    fn is_rewriting(&self) -> bool;

    /// Whether `variable` is a local variable that is sure to keep its first value.
    fn is_never_assigned(&mut self, variable: Node<'a>) -> bool;

    /// Whether `operand`, the first of its form, is a rest parameter, and the form is the first in that procedure.
    fn holds_arguments(&mut self, operand: Node<'a>) -> bool;

    /// Notes that the form assigns `variable`, if that is a name.
    fn note_assignment(&mut self, variable: Node<'a>);

    /// Notes a part of a pattern that the form's code would be wrong for, if a macro's caller supplied it.
    fn note_misfit(&mut self, part: Node<'a>);

    /// Whether a node must stay as it is written, as under `; decase: skip`.
    fn is_skipped(&self, node: Node<'a>) -> bool;

    /// Whether the node that was visited last has been replaced or wrapped.
    fn was_edited(&self, node: Node<'a>) -> bool;

    /// How many forms have been walked that may be macros, and so may use any name.
    fn macros_seen(&self) -> usize;

    /// Whether more code may be generated. If not, there will be an error.
    fn has_room(&mut self) -> bool;

    fn expression(&mut self, node: Node<'a>) {
        self.visit(node, Place::Expression);
    }

    /// Walks forms that may start with definitions.
    fn body(&mut self, forms: Elements<'a>) {
        self.block(forms, Place::Statement);
    }

    /// Walks forms in which some hosts allow definitions, but before which no alias may be defined.
    fn branch(&mut self, forms: Elements<'a>) {
        self.block(forms, Place::Expression);
    }
}
