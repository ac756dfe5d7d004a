//! Warnings about the data of a `case`.

use super::clauses::{Clause, Selector, is_compound, is_supplied};
use crate::diagnostic::{Code, Problem, brief};
use crate::forms::Walk;
use crate::options::Compare;
use crate::syntax::{Identity, Kind, Node};

pub fn data<'a>(walk: &mut dyn Walk<'a>, clauses: &[Clause<'a>]) {
    let mut seen = walk.builder().list();
    for clause in clauses {
        let Selector::Data(data) = clause.selector else { continue };
        if is_quoted(data) {
            walk.report(quoted(
                data,
                "this clause also matches the symbol `quote`",
                "data are not evaluated: write `(a)` for `'a`",
            ));
        }
        for datum in data.items().filter(|datum| datum.kind() != Kind::Mark) {
            let scope = walk.scope();
            // Most data are symbols that the unit mentions nowhere else.
            if scope.symbol(datum).is_some_and(|name| scope.mentions_of(name) == 1) || is_supplied(scope, datum) {
                continue;
            }
            if is_quoted(datum) {
                walk.report(quoted(
                    datum,
                    "this datum is a list that starts with `quote`",
                    "data are not evaluated: remove the `'`",
                ));
            } else if is_compound(datum) && walk.options().compare == Compare::Eqv {
                let message = format!("`eqv?` never matches `{}`", brief(datum.text()));
                walk.report(Problem::new(
                    Code::UnmatchableDatum,
                    datum.span(),
                    message,
                    "pass `--compare equal` to match by content, or use `case*`",
                ));
            } else {
                seen.push((Identity::of(datum, &mut walk.scope().symbols), datum));
            }
        }
    }
    seen.sort_unstable_by_key(|&(identity, datum)| (identity, datum.index));
    for same in seen.chunk_by(|a, b| a.0 == b.0) {
        for (_, datum) in &same[1..] {
            let message = format!("`{}` is already a datum of this `case`", brief(datum.text()));
            let problem = Problem::new(
                Code::DuplicateDatum,
                datum.span(),
                message,
                "remove one of them; only the first can match",
            );
            walk.report(problem.related(same[0].1.span(), "first here"));
        }
    }
}

/// Under `--compare equal`, decase cannot reach the data that a macro's caller supplies.
pub fn hidden_clauses<'a>(walk: &mut dyn Walk<'a>, clauses: &[Clause<'a>]) {
    if let Some(clause) = clauses.iter().find(|clause| matches!(clause.selector, Selector::Hidden(_))) {
        let message = "the host's `case` compares these data, so `--compare equal` does not apply";
        let help = "spell the clauses out in the macro's pattern, as `((datum ...) body ...) ...`";
        walk.report(Problem::new(Code::HostComparison, clause.node.span(), message, help));
    }
}

fn is_quoted(node: Node<'_>) -> bool {
    node.kind() == Kind::Abbreviation && node.text().starts_with('\'')
}

fn quoted(node: Node<'_>, message: &str, help: &str) -> Problem {
    Problem::new(Code::QuotedDatum, node.span(), message, help)
}

/// `(-> x (case ((1) => f)))`
pub fn threaded(clause: Node<'_>) -> Problem {
    let message = "this is a clause where the key should be, so the `case` reaches the host as it is";
    Problem::new(Code::FormThroughMacro, clause.span(), message, "if a macro supplies the key, write the key out")
}
