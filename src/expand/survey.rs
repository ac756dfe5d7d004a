//! The first pass: reads every form, picks those that may need work, and learns the top level.
//!
//! Most files have nothing to rewrite, so no name is looked up until some form looks as if it might.

use bumpalo::Bump;

use super::Neighbours;
use super::hints::{Hints, assignment_targets};
use super::learning::prepare;
use super::outline::Outline;
use super::walk::{self, Context, WalkedUnit};
use crate::diagnostic::{Code, Problem};
use crate::options::Options;
use crate::syntax::{Bookmark, Reader, Symbol};

/// The forms to walk, and the scope to walk them in.
pub struct Survey<'o> {
    pub context: Context<'o>,
    pub forms: Vec<Bookmark>,
}

/// A top-level list, and what it seems to hold.
pub struct Listed {
    bookmark: Bookmark,
    hints: Hints,
}

/// The survey, unless there is nothing to rewrite, and the syntax errors.
pub fn survey<'o>(
    mut reader: Reader<'_>,
    options: &'o Options,
    neighbours: Neighbours<'_>,
) -> (Option<Survey<'o>>, Vec<Problem>) {
    let (text, start) = (reader.tree.text, reader.bookmark());
    if !seems_to_need_work(&mut reader, options) {
        return (None, reader.problems);
    }
    let mut context = Context::new(options, reader.tree.dialect);
    let outline = Outline::of(text, options.fold_case);
    prepare(&mut context.scope, text, &outline, options, neighbours(text, &outline));
    reader.seek(start);
    reader.problems.clear();
    let listed = learn_top_level(&mut reader, &mut context);

    context.rewrites_declarations = !options.keep_declarations
        && listed.iter().any(|form| form.hints.declaration)
        && listed.iter().any(|form| form.hints.pattern && uses_patterns(&mut reader, form.bookmark, &mut context));
    context.ledger.saved.is_script = !text.lines().take(20).any(|line| line.starts_with("#lang "));
    let takes_every_form = context.scope.has_renamed_case() || context.scope.macros.may_build_case;
    let is_wanted = |Listed { hints, .. }: &&Listed| {
        takes_every_form || hints.case || hints.pattern || hints.declaration && context.rewrites_declarations
    };
    let forms = listed.iter().filter(is_wanted).map(|form| form.bookmark).collect();
    (Some(Survey { context, forms }), reader.problems)
}

fn seems_to_need_work(reader: &mut Reader<'_>, options: &Options) -> bool {
    while let Some(form) = reader.next_form() {
        let hints = Hints::of(form, options);
        if hints.case || hints.pattern {
            return true;
        }
    }
    false
}

/// Declares what a text's top level defines and assigns, and lists its forms.
pub fn learn_top_level(reader: &mut Reader<'_>, context: &mut Context<'_>) -> Vec<Listed> {
    let (mut listed, mut targets) = (Vec::new(), Vec::new());
    loop {
        let bookmark = reader.bookmark();
        let Some(form) = reader.next_form() else { break };
        let hints = Hints::of(form, context.options);
        if form.is_atom() && !hints.case {
            continue;
        }
        context.scope.declare_unit(form);
        if hints.assignment {
            let names = assignment_targets(form).filter_map(|target| context.scope.symbol(target));
            targets.extend(names.map(|name| (bookmark, name)));
        }
        listed.push(Listed { bookmark, hints });
    }
    targets.iter().for_each(|&(_, name)| context.scope.note_assignment(name));
    targets.retain(|&(_, name)| context.scope.depends_on_value_of(name));
    for form in &listed {
        let own = &targets[targets.partition_point(|target| target.0.offset() < form.bookmark.offset())..];
        let own = &own[..own.partition_point(|target| target.0 == form.bookmark)];
        let may_assign_by_macro = context.scope.macros.may_assign || form.hints.rules && form.hints.assignment;
        if !own.is_empty() || may_assign_by_macro {
            learn_assignments(reader, context, form.bookmark, own);
        }
    }
    listed
}

/// Only a walk can tell a top-level variable from a local one of the same name. `targets` follow a `set!` in the form.
fn learn_assignments(
    reader: &mut Reader<'_>,
    context: &mut Context<'_>,
    form: Bookmark,
    targets: &[(Bookmark, Symbol)],
) {
    let mut assigned = Vec::new();
    if !try_out(reader, form, context, |walked| assigned.extend(walked.assigned)) {
        assigned.extend(targets.iter().map(|&(_, name)| (name, form.offset())));
    }
    for (name, offset) in assigned {
        if context.scope.depends_on_value_of(name) {
            context.scope.assign_global(name, offset);
        }
    }
}

fn uses_patterns(reader: &mut Reader<'_>, bookmark: Bookmark, context: &mut Context<'_>) -> bool {
    let mut uses_patterns = false;
    try_out(reader, bookmark, context, |walked| uses_patterns |= walked.uses_patterns);
    uses_patterns
}

/// Walks a form for what that reveals, and forgets the rest. Returns whether the limits let it see all.
fn try_out(
    reader: &mut Reader<'_>,
    bookmark: Bookmark,
    context: &mut Context<'_>,
    mut note: impl FnMut(WalkedUnit<'_>),
) -> bool {
    if let Some(form) = reader.form_at(bookmark) {
        walk::walk(form, &mut Bump::new(), context, &mut note);
    }
    std::mem::take(&mut context.ledger).problems.list.iter().all(|problem| problem.code != Code::TooLarge)
}
