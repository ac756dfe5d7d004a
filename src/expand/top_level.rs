//! Resolves a text's top level: first what it defines, and then what it assigns.

use bumpalo::Bump;
use hashbrown::HashSet;

use super::hints::Hints;
use super::outline::Outline;
use super::walk::{self, Context};
use crate::syntax::{Bookmark, Node, Reader};

/// A top-level form, and what it seems to hold.
pub struct Listed {
    pub bookmark: Bookmark,
    pub hints: Hints,
}

/// Binds what the top level defines and imports, and lists its forms.
pub fn declare(reader: &mut Reader<'_>, context: &mut Context<'_>) -> Vec<Listed> {
    let mut listed = Vec::new();
    loop {
        let bookmark = reader.bookmark();
        let Some(form) = reader.next_form() else { break listed };
        listed.extend(declare_form(form, bookmark, context));
    }
}

/// The same for one form. An atom is not listed, unless it may hold code.
pub fn declare_form(form: Node<'_>, bookmark: Bookmark, context: &mut Context<'_>) -> Option<Listed> {
    let hints = Hints::of(form, context.options);
    if form.is_atom() && !hints.case {
        return None;
    }
    context.scope.declare_unit(form);
    Some(Listed { bookmark, hints })
}

/// Finds the assignments, and the variables around each `include`.
///
/// Only a walk can tell a top-level variable from a local one of the same name.
pub fn resolve(reader: &mut Reader<'_>, context: &mut Context<'_>, listed: &[Listed], outline: &Outline) {
    let (any_form_may_assign, mut arena) = (context.scope.macros.reach.assigns, Bump::new());
    let syntax_errors = reader.problems.len();
    let including: HashSet<usize> = outline.loads.iter().filter_map(|load| load.within).collect();
    let is_wanted = |form: &&Listed| form.hints.assignment || including.contains(&form.bookmark.offset());
    for listed in listed.iter().filter(|form| any_form_may_assign || is_wanted(form)) {
        if let Some(form) = reader.form_at(listed.bookmark) {
            walk::resolve(form, &mut arena, context);
        }
    }
    reader.problems.truncate(syntax_errors);
    context.scope.define_assigned_names();
}
