//! The second pass: walks the surveyed forms and writes the text with their edits made.

use std::ops::Range;

use bumpalo::Bump;

use super::walk::{self, Context};
use crate::diagnostic::Problems;
use crate::diagnostic::limits::{output_too_large, too_deep};
use crate::print::Output;
use crate::support::limits::MAX_OUTPUT_BYTES;
use crate::support::parallel::Workers;
use crate::syntax::{self, Bookmark, Reader};

/// The forms to walk, and the scope to walk them in.
pub struct Survey<'o> {
    pub context: Context<'o>,
    pub forms: Vec<Bookmark>,
    pub workers: Workers,
}

/// The result of the second pass.
#[derive(Default)]
pub struct Spliced {
    /// The new text, if any form was edited.
    pub text: Option<String>,
    pub problems: Problems,
}

pub fn splice(text: &str, survey: Survey<'_>) -> Spliced {
    let mut splicer = Splicer::new(text, survey.context);
    let mut whole = splicer.part(0..text.len(), &survey.forms);
    define_saved_names(&mut whole, splicer);
    Spliced { text: whole.is_edited().then(|| whole.output.finish(text.len())), problems: whole.problems }
}

/// Some of the text, rewritten as far as its last edit.
pub struct Part<'s> {
    pub output: Output<'s>,
    pub problems: Problems,
    /// Where each edited form ends in the source and in the output.
    ends: Vec<(usize, usize)>,
    /// The first form that needs a standard procedure saved before the file redefines it.
    first_to_need_saving: Option<usize>,
}

impl Part<'_> {
    pub fn is_edited(&self) -> bool {
        !self.ends.is_empty()
    }
}

/// The working space of the second pass.
pub struct Splicer<'s, 'o> {
    pub context: Context<'o>,
    reader: Reader<'s>,
    /// For a unit's code, and for printing one edit.
    arenas: [Bump; 2],
}

impl<'s, 'o> Splicer<'s, 'o> {
    pub fn new(text: &'s str, context: Context<'o>) -> Self {
        Self { context, reader: Reader::new(text, false), arenas: Default::default() }
    }

    /// Rewrites `range` of the text, in which `forms` lie.
    pub fn part(&mut self, range: Range<usize>, forms: &[Bookmark]) -> Part<'s> {
        let Self { context, reader, arenas: [arena, scratch] } = self;
        let mut output = Output::new(reader.tree.text, range.start, context.options);
        let (mut ends, mut first_to_need_saving) = (Vec::new(), None);
        for &bookmark in forms {
            let Some(form) = reader.form_at(bookmark) else { continue };
            let mut start = None;
            walk::rewrite(form, arena, context, &mut |edits| {
                if !edits.is_empty() && output.text.len() <= MAX_OUTPUT_BYTES {
                    start.get_or_insert_with(|| {
                        // Pages that are never written cost nothing, and growing would copy.
                        output.text.reserve((2 * range.len()).saturating_sub(output.text.len()));
                        output.copy_to(form.span().start);
                        output.text.len()
                    });
                    output.apply(edits, scratch);
                }
            });
            let Some(start) = start else { continue };
            if output.text.len() > MAX_OUTPUT_BYTES {
                context.findings.problems.extend([output_too_large(form.span())]);
                break;
            }
            output.copy_to(form.span().end);
            // An expansion nests deeper than its source, and must still be readable.
            if syntax::nests_too_deeply(output.text.get(start..).unwrap_or(""), form.tree.dialect) {
                context.findings.problems.extend([too_deep(form.span())]);
            }
            if !context.findings.saved.definitions.is_empty() {
                first_to_need_saving.get_or_insert(form.span().start);
            }
            ends.push((output.copied(), output.text.len()));
        }
        Part { output, problems: std::mem::take(&mut context.findings.problems), ends, first_to_need_saving }
    }
}

fn define_saved_names(whole: &mut Part<'_>, Splicer { context, mut reader, .. }: Splicer<'_, '_>) {
    let Some(first_use) = whole.first_to_need_saving else { return };
    let offset =
        place_before(&mut reader, context.scope.first_rebinding().map_or(first_use, |offset| offset.min(first_use)));
    let (in_source, in_output) = whole.ends.iter().take_while(|end| end.0 <= offset).last().copied().unwrap_or((0, 0));
    let gap = whole.output.gap_before(offset);
    whole
        .output
        .text
        .insert_str(in_output + offset - in_source, &(context.findings.saved.definitions.join(&gap) + &gap));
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
