//! Source in, expansion out: runs the passes in order.

use std::borrow::Cow;

use bumpalo::Bump;

use crate::code::Builder;
use crate::diagnostic::{Diagnostic, Error, Problem, Severity, locate};
use crate::encoding::decode;
use crate::options::{Layout, Options};
use crate::print::{self, Output};
use crate::read::{self, MAX_DEPTH, Node, Reader};
use crate::survey::{Survey, survey};
use crate::walk::walk;

/// The result of [`expand`]. It borrows the source if nothing changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion<'s> {
    bytes: Cow<'s, [u8]>,
    warnings: Vec<Diagnostic>,
}

impl Expansion<'_> {
    /// The expanded source, in the encoding that the source had.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The same, owned.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes.into_owned()
    }

    /// The expanded source as text, if it is UTF-8. It is whenever the source was.
    pub fn as_str(&self) -> Option<&str> {
        str::from_utf8(&self.bytes).ok()
    }

    /// Whether the expansion differs from the source.
    pub fn is_changed(&self) -> bool {
        matches!(self.bytes, Cow::Owned(_))
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Rewrites the `case` and `case*` forms in `source`, and leaves every other byte as it is.
///
/// ```
/// let source = "(case n ((1 2) => f) (else 0)) ; small";
/// let expansion = decase::expand(source, &decase::Options::new())?;
/// assert_eq!(expansion.as_str(), Some("(cond ((memv n '(1 2)) (f n))\n      (else 0)) ; small"));
/// # Ok::<(), decase::Error>(())
/// ```
///
/// # Errors
///
/// If the source is malformed, or no expansion is sure to mean what it means.
///
/// ```
/// let error = decase::expand("(case n\n  (else =>))", &decase::Options::new()).unwrap_err();
/// assert_eq!(error.to_string(), "2:9: error[bad-receiver]: `=>` has no receiver");
/// ```
pub fn expand<'s>(source: &'s (impl AsRef<[u8]> + ?Sized), options: &Options) -> Result<Expansion<'s>, Error> {
    expand_bytes(source.as_ref(), options)
}

fn expand_bytes<'s>(source: &'s [u8], options: &Options) -> Result<Expansion<'s>, Error> {
    let (text, encoding) = decode(source)?;
    let mut reader = Reader::new(&text, options.fold_case);
    let (mut output, mut problems) =
        survey(&mut reader, options).map(|survey| rewrite(&mut reader, survey)).unwrap_or_default();
    problems.append(&mut reader.problems);
    let mut diagnostics = locate(&text, problems);
    if options.deny_warnings {
        diagnostics.iter_mut().for_each(|diagnostic| diagnostic.severity = Severity::Error);
    }
    if diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        return Err(Error { diagnostics });
    }
    if options.layout == Layout::Reformat {
        output = Some(print::reformat(output.as_deref().unwrap_or(&text), options));
    }
    let bytes =
        output.filter(|output| *output != text).map_or(Cow::Borrowed(source), |output| encoding.encode(output).into());
    Ok(Expansion { bytes, warnings: diagnostics })
}

/// The second pass. Returns the new text, if any form was edited.
fn rewrite(reader: &mut Reader<'_>, survey: Survey<'_>) -> (Option<String>, Vec<Problem>) {
    let Survey { mut context, forms } = survey;
    let text = reader.tree.text;
    let (mut output, mut arena) = (Output::new(text, context.options), Bump::new());
    // Where each edited form ends in the source and in the output.
    let mut ends = Vec::new();
    let mut first_to_need_saving = None;
    for bookmark in forms {
        let Some(form) = reader.form_at(bookmark) else { continue };
        arena.reset();
        let edits = walk(form, Builder(&arena), &mut context).edits;
        if edits.is_empty() {
            continue;
        }
        if ends.is_empty() {
            output.text.reserve(text.len() + text.len() / 2);
        }
        if !context.saved.definitions.is_empty() {
            first_to_need_saving.get_or_insert(form.span().start);
        }
        output.copy_to(form.span().start);
        let start = output.text.len();
        output.apply(edits, Builder(&arena));
        output.copy_to(form.span().end);
        context.problems.extend(check_depth(form, output.text.get(start..).unwrap_or("")));
        ends.push((output.copied(), output.text.len()));
    }
    if ends.is_empty() {
        return (None, context.problems);
    }
    output.copy_to(text.len());
    if let Some(first_use) = first_to_need_saving {
        let offset =
            place_before(text, context.scope.first_rebinding().map_or(first_use, |offset| offset.min(first_use)));
        let (in_source, in_output) = ends.iter().take_while(|end| end.0 <= offset).last().copied().unwrap_or((0, 0));
        let gap = output.gap_before(offset);
        output.text.insert_str(in_output + offset - in_source, &(context.saved.definitions.join(&gap) + &gap));
    }
    (Some(output.text), context.problems)
}

/// An expansion nests deeper than its source, and must still be readable.
fn check_depth(form: Node<'_>, expansion: &str) -> Option<Problem> {
    if expansion.len() < MAX_DEPTH {
        return None;
    }
    let mut reader = Reader::new(expansion, false);
    while reader.next_form().is_some() {}
    reader.problems.iter().any(|problem| problem.code == crate::Code::TooDeep).then(|| read::too_deep(form.span()))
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
