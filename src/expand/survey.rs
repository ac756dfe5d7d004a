//! The first pass: reads every form, picks those that may need work, and resolves the top level.
//!
//! Most files have nothing to rewrite, so no name is looked up until some form looks as if it might.

use bumpalo::Bump;
use memchr::memmem;

use super::hints::{Hints, has_stray_arrow, may_be_rewritten};
use super::learning::prepare;
use super::outline::Outline;
use super::splice::{Survey, splice};
use super::threads;
use super::top_level::{self, Listed};
use super::walk::{self, Context};
use crate::diagnostic::Problem;
use crate::options::Options;
use crate::scope::Surroundings;
use crate::support::parallel::Workers;
use crate::syntax::{Bookmark, Reader};

/// Finds the other files that a text with this outline knows. It is asked only if the text may need rewriting.
pub type Neighbours<'n> = &'n mut dyn FnMut(&str, &Outline) -> Surroundings;

/// The survey, unless there is nothing to rewrite, and the syntax errors.
pub fn survey<'o>(
    mut reader: Reader<'_>,
    options: &'o Options,
    neighbours: Neighbours<'_>,
) -> (Option<Survey<'o>>, Vec<Problem>) {
    let text = reader.tree.text;
    let likelihood = likelihood(&mut reader, options);
    if likelihood == Likelihood::None || likelihood == Likelihood::Slight && is_unchanged_alone(text, options) {
        return (None, reader.problems);
    }
    let workers = threads::workers_for(text, options);
    let outline =
        if options.scans { Outline::of(text, options.fold_case) } else { Outline::read(text, options.fold_case) };
    let surroundings = neighbours(text, &outline);
    let is_in_module = surroundings.includers.iter().flatten().any(|includer| includer.is_module);
    let (mut reader, mut context) = prepare(text, &outline, options, surroundings);
    let listed = threads::declare(&mut reader, &mut context, &workers);
    top_level::resolve(&mut reader, &mut context, &listed, &outline);
    let syntax_errors = std::mem::take(&mut reader.problems);

    context.rewrites_declarations = !options.keep_declarations
        && listed.iter().any(|form| form.hints.declaration)
        && listed.iter().any(|form| form.hints.pattern && has_patterns(&mut reader, form.bookmark, &mut context));
    context.findings.saved.is_script = !is_in_module && !text.lines().take(20).any(|line| line.starts_with("#lang "));
    let forms = wanted(&listed, &context);
    (Some(Survey { context, forms, workers }), syntax_errors)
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
    let (mut likelihood, text) = (Likelihood::None, reader.tree.text.as_bytes());
    let mut next_arrow = memmem::find(text, b"=>");
    while let Some(form) = reader.next_form() {
        let end = form.span().end;
        let has_arrow = next_arrow.is_some_and(|arrow| arrow < end);
        if has_arrow {
            next_arrow = memmem::find(&text[end..], b"=>").map(|arrow| end + arrow);
        } else if !may_be_rewritten(form, options) {
            continue;
        }
        let hints = Hints::of(form, options);
        if hints.pattern || hints.case && hints.is_sure || has_arrow && has_stray_arrow(form) {
            return Likelihood::High;
        } else if hints.case {
            likelihood = Likelihood::Slight;
        }
    }
    likelihood
}

/// A trial that learns of no other file, no library and no assignment. They change how a form is rewritten, but hardly
/// whether, and finding them may mean reading every source and walking every form.
fn is_unchanged_alone(text: &str, options: &Options) -> bool {
    let (mut reader, mut context) = prepare(text, &Outline::default(), options, Surroundings::default());
    let listed = top_level::declare(&mut reader, &mut context);
    let spliced = splice(text, Survey { forms: wanted(&listed, &context), context, workers: Workers::new(1) });
    spliced.text.is_none() && spliced.problems.list.is_empty()
}

fn wanted(listed: &[Listed], context: &Context<'_>) -> Vec<Bookmark> {
    let takes_every_form = context.scope.macros.reach.builds_forms;
    let is_wanted = |Listed { hints, .. }: &&Listed| {
        takes_every_form || hints.case || hints.pattern || hints.declaration && context.rewrites_declarations
    };
    listed.iter().filter(is_wanted).map(|form| form.bookmark).collect()
}

fn has_patterns(reader: &mut Reader<'_>, bookmark: Bookmark, context: &mut Context<'_>) -> bool {
    reader.form_at(bookmark).is_some_and(|form| walk::resolve(form, &mut Bump::new(), context))
}
