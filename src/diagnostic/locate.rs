//! Turns byte spans into lines, columns and excerpts, in one sweep over the text.

use super::{Diagnostic, Location, Problem};
use crate::support::Span;
use crate::support::text::{count_line_breaks, find_line_break, line_start};

/// How many bytes of a long line are kept on each side of a place.
const CONTEXT: usize = 160;

/// The problems as diagnostics, in source order.
pub(crate) fn locate(text: &str, mut problems: Vec<Problem>) -> Vec<Diagnostic> {
    problems.sort_by_key(|problem| problem.span.start);
    problems.dedup_by(|a, b| (a.code, a.span, &a.message) == (b.code, b.span, &b.message));

    let related = problems.iter().filter_map(|problem| Some(problem.related?.0.start));
    let mut offsets: Vec<usize> = problems.iter().map(|p| p.span.start).chain(related).collect();
    offsets.sort_unstable();
    let positions = positions(text, &offsets);
    let location = |span: Span| {
        let (line, column) = positions[offsets.partition_point(|&offset| offset < span.start)];
        excerpt(text, span, line, column)
    };

    let diagnostic = |problem: Problem| Diagnostic {
        code: problem.code,
        severity: problem.severity,
        location: location(problem.span),
        related: problem.related.map(|(span, note)| (location(span), note.to_owned())),
        message: problem.message,
        help: problem.help,
    };
    problems.into_iter().map(diagnostic).collect()
}

/// The line and column of each of the sorted offsets.
fn positions(text: &str, offsets: &[usize]) -> Vec<(usize, usize)> {
    let (mut line, mut column, mut previous) = (1, 1, 0);
    let advance = |&offset: &usize| {
        let passed = &text[previous..offset];
        let breaks = count_line_breaks(passed);
        line += breaks;
        column = if breaks > 0 { 1 } else { column } + passed[line_start(passed)..].chars().count();
        previous = offset;
        (line, column)
    };
    offsets.iter().map(advance).collect()
}

fn excerpt(text: &str, span: Span, line: usize, column: usize) -> Location {
    let before = &text[text.ceil_char_boundary(span.start.saturating_sub(CONTEXT))..span.start];
    let before = &before[line_start(before)..];
    let after = &text[span.start..text.floor_char_boundary(span.start + CONTEXT)];
    let after = &after[..find_line_break(after).unwrap_or(after.len())];
    let highlight = before.len()..before.len() + after.len().min(span.end - span.start);
    Location { line, column, excerpt: [before, after].concat(), highlight }
}
