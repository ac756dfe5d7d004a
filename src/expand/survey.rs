//! The first pass: reads every form, picks those that may need work, and learns the top level.
//!
//! Most files have nothing to rewrite, so no name is looked up until some form looks as if it might.

use bumpalo::Bump;

use super::Neighbours;
use super::hints::{Hints, assignment_targets};
use super::learning::prepare;
use super::outline::Outline;
use super::splice::splice;
use super::walk::{self, Context, WalkedUnit};
use crate::diagnostic::{Code, Problem};
use crate::options::Options;
use crate::scope::Surroundings;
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
    let likelihood = likelihood(&mut reader, options);
    if likelihood == Likelihood::None || likelihood == Likelihood::Slight && is_unchanged_alone(text, options) {
        return (None, reader.problems);
    }
    reader.seek(start);
    let mut context = Context::new(options, reader.tree.dialect);
    let outline = Outline::of(text, options.fold_case);
    prepare(&mut context.scope, text, &outline, options, neighbours(text, &outline));
    reader.problems.clear();
    let listed = learn_top_level(&mut reader, &mut context);

    context.rewrites_declarations = !options.keep_declarations
        && listed.iter().any(|form| form.hints.declaration)
        && listed.iter().any(|form| form.hints.pattern && uses_patterns(&mut reader, form.bookmark, &mut context));
    context.ledger.saved.is_script = !text.lines().take(20).any(|line| line.starts_with("#lang "));
    let forms = wanted(&listed, &context);
    (Some(Survey { context, forms }), reader.problems)
}

/// How likely a text is to need rewriting, going by its words.
#[derive(PartialEq)]
enum Likelihood {
    None,
    /// It has only a `case` of an odd shape, or one in a macro.
    Slight,
    High,
}

fn likelihood(reader: &mut Reader<'_>, options: &Options) -> Likelihood {
    let mut likelihood = Likelihood::None;
    while let Some(form) = reader.next_form() {
        let hints = Hints::of(form, options);
        if hints.pattern || hints.case && hints.is_sure {
            return Likelihood::High;
        } else if hints.case {
            likelihood = Likelihood::Slight;
        }
    }
    likelihood
}

/// A trial that learns of no other file and of no assignment. They change how a form is rewritten, but hardly
/// whether, and finding them may mean reading every source and walking every form.
fn is_unchanged_alone(text: &str, options: &Options) -> bool {
    let mut reader = Reader::new(text, options.fold_case);
    let mut context = Context::new(options, reader.tree.dialect);
    prepare(&mut context.scope, text, &Outline::of(text, options.fold_case), options, Surroundings::default());
    let listed = declare_top_level(&mut reader, &mut context).0;
    let spliced = splice(text, Survey { forms: wanted(&listed, &context), context });
    spliced.text.is_none() && spliced.problems.list.is_empty()
}

fn wanted(listed: &[Listed], context: &Context<'_>) -> Vec<Bookmark> {
    let takes_every_form = context.scope.has_renamed_case() || context.scope.macros.may_build_case;
    let is_wanted = |Listed { hints, .. }: &&Listed| {
        takes_every_form || hints.case || hints.pattern || hints.declaration && context.rewrites_declarations
    };
    listed.iter().filter(is_wanted).map(|form| form.bookmark).collect()
}

/// Declares what a text's top level defines. Lists its forms, and the names that follow a `set!` in each.
fn declare_top_level(reader: &mut Reader<'_>, context: &mut Context<'_>) -> (Vec<Listed>, Vec<(Bookmark, Symbol)>) {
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
    (listed, targets)
}

/// Declares what a text's top level defines and assigns, and lists its forms.
pub fn learn_top_level(reader: &mut Reader<'_>, context: &mut Context<'_>) -> Vec<Listed> {
    let (listed, mut targets) = declare_top_level(reader, context);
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
