//! The second pass: walks the surveyed forms and writes the text with their edits made.

use std::ops::Range;

use bumpalo::Bump;

use crate::code::Builder;
use crate::diagnostic::{Code, Problem};
use crate::print::Output;
use crate::read::{self, Bookmark, MAX_DEPTH, Node, Reader};
use crate::survey::Survey;
use crate::text::{ends_in_indentation, line_start};
use crate::walk::{Context, walk};

/// Fewer forms than this are done before a thread has started.
const MIN_FORMS_PER_THREAD: usize = 500;

/// For a larger text, memory counts for more than time: each thread copies the scope.
const LARGE_TEXT: usize = 16 << 20;

/// Some of the text, rewritten.
struct Part<'s, 'o> {
    output: Output<'s>,
    context: Context<'o>,
    /// Where each edited form ends in the source and in the output.
    ends: Vec<(usize, usize)>,
    /// The first form that needs a standard procedure saved before the file redefines it.
    first_to_need_saving: Option<usize>,
}

/// The new text, if any form was edited, and the problems.
pub fn rewrite(text: &str, Survey { context, forms }: Survey<'_>) -> (Option<String>, Vec<Problem>) {
    let threads = context.options.threads.min(forms.len() / MIN_FORMS_PER_THREAD);
    let mut parts = (threads > 1 && text.len() <= LARGE_TEXT)
        .then(|| in_parallel(text, &forms, &context, threads))
        .flatten()
        .unwrap_or_else(|| {
            let mut whole = rewrite_part(text, 0..text.len(), &forms, context);
            define_saved_names(text, &mut whole);
            vec![whole]
        });
    let problems = parts.iter_mut().flat_map(|part| std::mem::take(&mut part.context.problems)).collect();
    let is_edited = parts.iter().any(|part| !part.ends.is_empty());
    let texts = parts.into_iter().map(|part| part.output.text);
    (is_edited.then(|| texts.reduce(|whole, next| whole + &next)).flatten(), problems)
}

/// Gives up if the parts turn out to depend on each other, which only top-level aliases make them do.
fn in_parallel<'s, 'o>(
    text: &'s str,
    forms: &[Bookmark],
    context: &Context<'o>,
    threads: usize,
) -> Option<Vec<Part<'s, 'o>>> {
    let shares: Vec<&[Bookmark]> = forms.chunks(forms.len().div_ceil(threads)).collect();
    // A part starts at the start of a line, so that it knows its columns.
    let start_of = |share: &&[Bookmark]| {
        let before = &text[..Reader::new(text, false).form_at(share[0])?.span().start];
        ends_in_indentation(before).then(|| line_start(before))
    };
    let inner_bounds = shares[1..].iter().map(start_of);
    let bounds: Vec<usize> =
        [Some(0)].into_iter().chain(inner_bounds).chain([Some(text.len())]).collect::<Option<_>>()?;
    let part = |index: usize| rewrite_part(text, bounds[index]..bounds[index + 1], shares[index], context.fork());
    let parts: Vec<Option<Part<'s, 'o>>> = std::thread::scope(|scope| {
        let others: Vec<_> = (1..shares.len())
            .map(|index| std::thread::Builder::new().spawn_scoped(scope, move || part(index)))
            .collect();
        [Some(part(0))].into_iter().chain(others.into_iter().map(|thread| thread.ok()?.join().ok())).collect()
    });
    parts.into_iter().map(|part| part.filter(|part| part.context.saved.is_empty())).collect()
}

fn rewrite_part<'s, 'o>(
    text: &'s str,
    range: Range<usize>,
    forms: &[Bookmark],
    mut context: Context<'o>,
) -> Part<'s, 'o> {
    let (mut reader, mut arena, mut scratch) = (Reader::new(text, false), Bump::new(), Bump::new());
    let (mut output, mut ends, mut first_to_need_saving) =
        (Output::new(text, range.start, context.options), Vec::new(), None);
    for &bookmark in forms {
        let Some(form) = reader.form_at(bookmark) else { continue };
        arena.reset();
        let edits = walk(form, Builder(&arena), &mut context).edits;
        if edits.is_empty() {
            continue;
        }
        if !context.saved.definitions.is_empty() {
            first_to_need_saving.get_or_insert(form.span().start);
        }
        if ends.is_empty() {
            // Pages that are never written cost nothing, and growing would copy.
            output.text.reserve(text.len().min(LARGE_TEXT) * 3);
        }
        output.copy_to(form.span().start);
        let start = output.text.len();
        output.apply(edits, &mut scratch);
        output.copy_to(form.span().end);
        context.problems.extend(check_depth(form, output.text.get(start..).unwrap_or("")));
        ends.push((output.copied(), output.text.len()));
    }
    if !ends.is_empty() || range.len() < text.len() {
        output.copy_to(range.end);
    }
    Part { output, context, ends, first_to_need_saving }
}

/// An expansion nests deeper than its source, and must still be readable.
fn check_depth(form: Node<'_>, expansion: &str) -> Option<Problem> {
    if expansion.len() < MAX_DEPTH {
        return None;
    }
    let mut reader = Reader::new(expansion, false);
    while reader.next_form().is_some() {}
    reader.problems.iter().any(|problem| problem.code == Code::TooDeep).then(|| read::too_deep(form.span()))
}

fn define_saved_names(text: &str, whole: &mut Part<'_, '_>) {
    let Some(first_use) = whole.first_to_need_saving else { return };
    let offset =
        place_before(text, whole.context.scope.first_rebinding().map_or(first_use, |offset| offset.min(first_use)));
    let (in_source, in_output) = whole.ends.iter().take_while(|end| end.0 <= offset).last().copied().unwrap_or((0, 0));
    let gap = whole.output.gap_before(offset);
    whole.output.text.insert_str(in_output + offset - in_source, &(whole.context.saved.definitions.join(&gap) + &gap));
}

/// Where a definition can go so as to run before the top-level form around `offset`.
fn place_before(text: &str, offset: usize) -> usize {
    let mut reader = Reader::new(text, false);
    while let Some(form) = reader.next_form() {
        if form.span().end > offset {
            let skip =
                form.tree.comments_in(0..form.span().start).iter().find(|comment| form.tree.asks_to_skip(comment));
            return skip.map_or(form.span(), |comment| comment.span).start;
        }
    }
    0
}
