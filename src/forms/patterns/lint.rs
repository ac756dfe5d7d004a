//! Warnings about a variable that was very probably meant to be something else.

use crate::diagnostic::{Code, Problem, brief};
use crate::syntax::Node;

pub fn suspect_variable(node: Node<'_>, help: String) -> Problem {
    let message = format!("`{}` is a variable here, so it matches anything", brief(node.text()));
    Problem::new(Code::SuspectVariable, node.span(), message, help)
}

/// A mark that the reader takes for part of a name.
pub fn suspect_spelling(node: Node<'_>) -> Option<Problem> {
    let help = match node.text() {
        text if let Some(word) = text.strip_prefix(['‘', '’', '´']) => {
            format!("write `'{}`, with a straight quote", brief(word))
        }
        "…" => "write `...`, as three dots".to_owned(),
        text if text.starts_with(['“', '”']) => "write the string with straight quotes".to_owned(),
        text if text.trim_end_matches('\'').contains(['\'', '`', ',']) => "put a space before the mark".to_owned(),
        _ => return None,
    };
    Some(suspect_variable(node, help))
}
