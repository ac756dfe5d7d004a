//! A short cut for a large file: threads share both passes. The results are those of [`top_level::declare`] and
//! [`splice::splice`].
//!
//! On two cores, it takes two fifths off the time for a file that is dense with rewrites.

use std::ops::{ControlFlow, Range};
use std::sync::mpsc;

use super::splice::{self, Spliced, Splicer, Survey};
use super::top_level::{self, Listed};
use super::walk::Context;
use crate::diagnostic::Problems;
use crate::options::Options;
use crate::support::limits::MAX_OUTPUT_BYTES;
use crate::support::parallel::Workers;
use crate::support::text::line_start;
use crate::syntax::{Bookmark, Reader, Tree};

/// Small enough to keep the threads equally busy, and the work in their caches.
const PART_BYTES: usize = 16 << 10;
/// Every thread may need the working space of the largest part, so a larger one is left to one thread.
const MAX_PART_BYTES: usize = 1 << 20;
/// Less than this is done before a thread has started.
const MIN_BYTES_PER_THREAD: usize = 48 << 10;
/// Each thread copies the scope, which can be as large as the text.
const MAX_COPIED_BYTES: usize = 256 << 20;
const MAX_THREADS: usize = 8;

/// Some whole lines of the text, and the forms to walk in them.
struct Share<'f> {
    range: Range<usize>,
    forms: &'f [Bookmark],
}

/// The threads that `text` is worth. They are started before the first pass, since one takes a while to get a core.
pub fn workers_for(text: &str, options: &Options) -> Workers {
    let useful = (text.len() / MIN_BYTES_PER_THREAD).min(MAX_COPIED_BYTES / text.len().max(1));
    Workers::new(options.threads.min(useful).min(MAX_THREADS))
}

/// This thread reads the forms, a batch at a time, while a helper declares them.
pub fn declare<'s>(reader: &mut Reader<'s>, context: &mut Context<'_>, workers: &Workers) -> Vec<Listed> {
    if workers.is_alone() {
        return top_level::declare(reader, context);
    }
    // The trees of a declared batch come back through this, so that their memory is used again.
    let (give_back, spares) = mpsc::channel::<Vec<(Bookmark, Tree<'s>)>>();
    let batches = std::iter::from_fn(move || {
        let (mut batch, end) = (Vec::new(), reader.bookmark().offset() + PART_BYTES);
        let mut spares = spares.try_recv().into_iter().flatten().map(|(_, tree)| tree);
        while let bookmark = reader.bookmark()
            && bookmark.offset() < end
            && reader.next_form().is_some()
        {
            batch.push((bookmark, reader.take_tree(spares.next())));
        }
        (!batch.is_empty()).then_some(batch)
    });
    let mut listed = Vec::new();
    workers.pipe(batches, |batch| {
        for (bookmark, tree) in &batch {
            listed.extend(tree.root().and_then(|form| top_level::declare_form(form, *bookmark, context)));
        }
        let _ = give_back.send(batch);
    });
    listed
}

pub fn splice(text: &str, survey: Survey<'_>) -> Spliced {
    let shared = (!survey.workers.is_alone()).then(|| in_parallel(text, &survey)).flatten();
    shared.unwrap_or_else(|| splice::splice(text, survey))
}

/// Gives up on large parts or output, and if the parts depend on each other, as top-level aliases make them do.
fn in_parallel(text: &str, survey: &Survey<'_>) -> Option<Spliced> {
    let shares = shares(text, &survey.forms);
    if shares.len() < 2 || shares.iter().any(|share| !share.forms.is_empty() && share.range.len() > MAX_PART_BYTES) {
        return None;
    }
    let new_worker = || {
        let mut splicer = Splicer::new(text, survey.context.fork());
        move |share: &Share<'_>| {
            let part = splicer.part(share.range.clone(), share.forms);
            let stands_alone = splicer.context.findings.saved.is_empty();
            stands_alone.then(|| (part.is_edited(), part.output.finish(share.range.end), part.problems))
        }
    };
    let (mut is_edited, mut whole, mut problems) = (false, String::with_capacity(2 * text.len()), Problems::default());
    let flow = survey.workers.in_order(shares.iter(), new_worker, |part| match part {
        Some((is_part_edited, part, part_problems)) if whole.len() + part.len() <= MAX_OUTPUT_BYTES => {
            is_edited |= is_part_edited;
            whole += &part;
            problems.extend(part_problems.list);
            ControlFlow::Continue(())
        }
        _ => ControlFlow::Break(()),
    });
    flow.is_continue().then(|| Spliced { text: is_edited.then_some(whole), problems })
}

/// Cuts only at the start of a line, since the layout of a form depends on its column.
fn shares<'f>(text: &str, forms: &'f [Bookmark]) -> Vec<Share<'f>> {
    let (mut shares, mut start, mut first) = (Vec::new(), 0, 0);
    for (index, form) in forms.iter().enumerate() {
        if form.offset() < start + PART_BYTES {
            continue;
        }
        // A bookmark is at the end of the form before.
        let rest = &text[form.offset()..];
        let blanks = &rest[..rest.len() - rest.trim_ascii_start().len()];
        if line_start(blanks) > 0 {
            let cut = form.offset() + line_start(blanks);
            shares.push(Share { range: start..cut, forms: &forms[first..index] });
            (start, first) = (cut, index);
        }
    }
    shares.push(Share { range: start..text.len(), forms: &forms[first..] });
    shares
}
