//! What can be said of the user's expression without walking it.

use super::{Meaning, Role, Scope, Value, name};
use crate::support::stack::deeper;
use crate::syntax::{Kind, Node, Symbol};

impl Scope {
    /// Whether `node` is a name whose evaluation only fetches a value.
    pub fn is_variable(&mut self, node: Node<'_>) -> bool {
        let Some(name) = self.symbol(node) else { return false };
        let is_bound_after = |frame| self.binding(name).is_some_and(|binding| binding.frame > frame);
        // Under `syntax-parse`, a name in a template may stand for any expression.
        let may_be_supplied = self.in_template && self.open_template.is_some_and(|frame| !is_bound_after(frame));
        let is_syntax = matches!(self.meaning(name), Meaning::Syntax | Meaning::Macro(_) | Meaning::PatternVariable);
        !may_be_supplied && !is_syntax && !self.is_reserved(node)
    }

    /// Whether `node` is a short literal that gives the same value wherever it is repeated.
    pub fn is_constant(&mut self, node: Node<'_>) -> bool {
        match node.kind() {
            Kind::Number | Kind::Boolean | Kind::Character => !node.text().contains(['\n', '\r']),
            Kind::Abbreviation => node.items().exactly().is_some_and(|[mark, name]| {
                name.kind() == Kind::Symbol
                    && mark.span().end == name.span().start
                    && self.is(mark, name::QUOTE)
                    && !self.is_placeholder(name)
            }),
            _ => false,
        }
    }

    /// Whether `form` stands for the text of a file, which may define, use or assign any name.
    pub fn is_inclusion(&mut self, form: Node<'_>) -> bool {
        form.is_list()
            && form.items().nth(1).is_some_and(|file| file.kind() == Kind::String)
            && self.head_keyword(form).is_some_and(|keyword| keyword != name::QUOTE && self.role(keyword) == Role::Data)
    }

    /// Whether `form` may be a definition. `if_unknown` is the answer for what may be an unknown macro.
    pub fn may_define(&mut self, form: Node<'_>, if_unknown: bool) -> bool {
        if self.is_placeholder(form) {
            return if_unknown;
        }
        // A bare keyword must not land where it would mean something.
        let Some(head) = form.head() else {
            return form.kind() == Kind::Dot || self.is_reserved(form) && !self.is_ellipsis(form);
        };
        match self.head_role(form) {
            Some(Role::Begin) => deeper(|| form.items().rest().any(|inner| self.may_define(inner, if_unknown))),
            Some(role) => role.may_define() || if_unknown && self.is_inclusion(form),
            None => match self.meaning_of(head) {
                Some(Meaning::Macro(_)) => {
                    let mut expands_to_one = false;
                    self.in_expansion(form, |this, step| expands_to_one |= this.may_define(step.root, if_unknown));
                    expands_to_one || if_unknown
                }
                Some(Meaning::Free | Meaning::PatternVariable) => if_unknown,
                Some(Meaning::Syntax) => if_unknown || self.extender_of(form).is_some(),
                _ => self.extender_of(form).is_some(),
            },
        }
    }

    /// The head of `form`, if that is the macro by which a Gambit record's children are defined.
    pub(super) fn extender_of(&mut self, form: Node<'_>) -> Option<Symbol> {
        let head = self.symbol(form.head()?)?;
        (self.binding(head)?.value == Value::Extender).then_some(head)
    }
}
