//! The second pass: walks the surveyed forms and writes the text with their edits made.

use std::ops::{ControlFlow, Range};

use bumpalo::Bump;

use crate::diagnostic::Problems;
use crate::limits::{MAX_OUTPUT_BYTES, output_too_large, too_deep};
use crate::print::Output;
use crate::read::{self, Bookmark, Reader};
use crate::survey::{Survey, form_end};
use crate::walk::{Context, walk};

/// Every thread may need the working space of the largest part, so a larger one is left to one thread.
const MAX_SHARED_PART_BYTES: usize = 1 << 20;

/// The new text, if any form was edited, and the problems.
pub fn rewrite(text: &str, survey: Survey<'_>) -> (Option<String>, Problems) {
    (!survey.cuts.is_empty()).then(|| in_parallel(text, &survey)).flatten().unwrap_or_else(|| {
        let mut rewriter = Rewriter::new(text, survey.context);
        let mut whole = rewriter.part(0..text.len(), &survey.forms);
        define_saved_names(&mut whole, rewriter);
        let is_edited = !whole.ends.is_empty();
        (is_edited.then(|| whole.output.finish(text.len())), whole.problems)
    })
}

/// Gives up on large parts or output, and if the parts depend on each other, as top-level aliases make them do.
fn in_parallel(text: &str, Survey { context, forms, cuts, crew }: &Survey<'_>) -> Option<(Option<String>, Problems)> {
    let bounds = [&[0], &cuts[..], &[text.len()]].concat();
    if bounds.array_windows().any(|[start, end]| end - start > MAX_SHARED_PART_BYTES) {
        return None;
    }
    // The bookmark of a part's first form is in the blanks before the cut.
    let first_form = |cut: usize| forms.partition_point(|form| form.offset() < form_end(text, cut));
    let new_worker = || {
        let mut rewriter = Rewriter::new(text, context.fork());
        move |&[start, end]: &[usize; 2]| {
            let part = rewriter.part(start..end, &forms[first_form(start)..first_form(end)]);
            rewriter.context.saved.is_empty().then(|| (!part.ends.is_empty(), part.output.finish(end), part.problems))
        }
    };
    let (mut is_edited, mut whole, mut problems) = (false, String::with_capacity(2 * text.len()), Problems::default());
    let flow = crew.in_order(bounds.array_windows(), new_worker, |part| {
        let Some(part) = part.filter(|part| whole.len() + part.1.len() <= MAX_OUTPUT_BYTES) else {
            return ControlFlow::Break(());
        };
        is_edited |= part.0;
        whole += &part.1;
        problems.extend(part.2.list);
        ControlFlow::Continue(())
    });
    flow.is_continue().then(|| (is_edited.then_some(whole), problems))
}

/// Some of the text, rewritten as far as its last edit.
struct Part<'s> {
    output: Output<'s>,
    problems: Problems,
    /// Where each edited form ends in the source and in the output.
    ends: Vec<(usize, usize)>,
    /// The first form that needs a standard procedure saved before the file redefines it.
    first_to_need_saving: Option<usize>,
}

/// One thread's working space.
struct Rewriter<'s, 'o> {
    context: Context<'o>,
    reader: Reader<'s>,
    /// For a unit's code, and for printing one edit.
    arenas: [Bump; 2],
}

impl<'s, 'o> Rewriter<'s, 'o> {
    fn new(text: &'s str, context: Context<'o>) -> Self {
        Self { context, reader: Reader::new(text, false), arenas: Default::default() }
    }

    fn part(&mut self, range: Range<usize>, forms: &[Bookmark]) -> Part<'s> {
        let Self { context, reader, arenas: [arena, scratch] } = self;
        let mut output = Output::new(reader.tree.text, range.start, context.options);
        let (mut ends, mut first_to_need_saving) = (Vec::new(), None);
        for &bookmark in forms {
            let Some(form) = reader.form_at(bookmark) else { continue };
            let mut start = None;
            walk(form, arena, context, &mut |walked| {
                if !walked.edits.is_empty() && output.text.len() <= MAX_OUTPUT_BYTES {
                    start.get_or_insert_with(|| {
                        // Pages that are never written cost nothing, and growing would copy.
                        output.text.reserve((2 * range.len()).saturating_sub(output.text.len()));
                        output.copy_to(form.span().start);
                        output.text.len()
                    });
                    output.apply(walked.edits, scratch);
                }
            });
            let Some(start) = start else { continue };
            if output.text.len() > MAX_OUTPUT_BYTES {
                context.problems.extend([output_too_large(form.span())]);
                break;
            }
            output.copy_to(form.span().end);
            // An expansion nests deeper than its source, and must still be readable.
            if read::nests_too_deeply(output.text.get(start..).unwrap_or("")) {
                context.problems.extend([too_deep(form.span())]);
            }
            if !context.saved.definitions.is_empty() {
                first_to_need_saving.get_or_insert(form.span().start);
            }
            ends.push((output.copied(), output.text.len()));
        }
        Part { output, problems: std::mem::take(&mut context.problems), ends, first_to_need_saving }
    }
}

fn define_saved_names(whole: &mut Part<'_>, Rewriter { context, mut reader, .. }: Rewriter<'_, '_>) {
    let Some(first_use) = whole.first_to_need_saving else { return };
    let offset =
        place_before(&mut reader, context.scope.first_rebinding().map_or(first_use, |offset| offset.min(first_use)));
    let (in_source, in_output) = whole.ends.iter().take_while(|end| end.0 <= offset).last().copied().unwrap_or((0, 0));
    let gap = whole.output.gap_before(offset);
    whole.output.text.insert_str(in_output + offset - in_source, &(context.saved.definitions.join(&gap) + &gap));
}

/// Where a definition can go so as to run before the top-level form around `offset`.
fn place_before(reader: &mut Reader<'_>, offset: usize) -> usize {
    reader.seek(Bookmark::new(0, false));
    while let Some(form) = reader.next_form() {
        if form.span().end > offset {
            let skip =
                form.tree.comments_in(0..form.span().start).iter().find(|comment| form.tree.asks_to_skip(comment));
            return skip.map_or(form.span(), |comment| comment.span()).start;
        }
    }
    0
}
