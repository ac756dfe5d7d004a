//! Text that is kept byte for byte, and the warnings about forms in it.

use std::ops::Range;

use crate::diagnostic::{Code, Problem};
use crate::scope::{Meaning, Scope, name};
use crate::support::Span;
use crate::syntax::{Node, Tree, at_forms};

/// The nodes of a top-level form that are not to be rewritten, as disjoint ranges in order.
#[derive(Default)]
pub struct Untouchable {
    skipped: Vec<Range<usize>>,
    braced: Vec<Range<usize>>,
}

impl Untouchable {
    pub fn of(tree: &Tree<'_>) -> Self {
        let mut braced: Vec<Range<usize>> = Vec::new();
        for group in tree.kept() {
            if braced.last().is_none_or(|outer| outer.end <= group.index) {
                braced.push(group.index..group.after());
            }
        }
        Self { skipped: tree.skipped(), braced }
    }

    /// Whether `node` is under `; decase: skip`.
    pub fn is_skipped(&self, node: Node<'_>) -> bool {
        holds(&self.skipped, node)
    }

    /// Whether `node` is a `{ }` group or lies in one.
    pub fn is_braced(&self, node: Node<'_>) -> bool {
        holds(&self.braced, node)
    }

    /// A warning for each `@` form whose code seems to need rewriting.
    pub fn forms_in_at_forms(&self, tree: &Tree<'_>, scope: &mut Scope) -> Vec<Problem> {
        let at_forms = tree.kept().filter(|kept| kept.is_atom() && !self.is_skipped(*kept));
        at_forms.filter_map(|at_form| rewritable_keyword(at_form, scope)).map(form_in_kept_text).collect()
    }
}

fn holds(ranges: &[Range<usize>], node: Node<'_>) -> bool {
    let following = ranges.partition_point(|range| range.start <= node.index);
    following.checked_sub(1).is_some_and(|index| ranges[index].contains(&node.index))
}

/// The first `case*`, or the first `case` that an arrow follows.
fn rewritable_keyword(at_form: Node<'_>, scope: &mut Scope) -> Option<Span> {
    let (text, mut case) = (at_form.text(), None);
    for word in at_forms::code_symbols(text) {
        let symbol = scope.symbols.intern(&text[word.range()]);
        let span = Span::at(at_form.span().start + word.start, word.range().len());
        match scope.meaning(symbol) {
            Meaning::Standard(name::CASE) => case = Some(span),
            Meaning::Standard(name::COND) => case = None,
            Meaning::Standard(name::ARROW) if case.is_some() => return case,
            Meaning::Standard(known) if scope.role(known).is_pattern_form() => return Some(span),
            _ => {}
        }
    }
    None
}

pub fn form_in_kept_text(keyword: Span) -> Problem {
    let message = "this form is not rewritten, because `{ }` groups and `@` forms are kept as they are";
    let help = "write parentheses in place of the braces, or move the form into a definition outside them";
    Problem::new(Code::FormInKeptText, keyword, message, help)
}
