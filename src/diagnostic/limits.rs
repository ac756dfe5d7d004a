//! The errors for input that is past a limit.

use super::{Code, Problem, brief};
use crate::support::Span;
use crate::support::limits::MAX_DEPTH;

pub fn too_deep(span: Span) -> Problem {
    let message = format!("forms nest more than {MAX_DEPTH} levels deep here");
    Problem::new(Code::TooDeep, span, message, "move inner forms into definitions of their own")
}

pub fn input_too_large() -> Problem {
    file_too_large(Span::default(), "the input is larger than 256 MiB")
}

pub fn output_too_large(span: Span) -> Problem {
    file_too_large(span, "the expansion is larger than 1 GB")
}

/// `task` is a verb.
pub fn form_too_large(span: Span, task: &str) -> Problem {
    Problem::new(Code::TooLarge, span, format!("this form is too large to {task}"), "split it into smaller forms")
}

/// The form is part of an expansion, so it has no place in the source.
pub fn too_large_to_reformat(form: &str) -> Problem {
    let message = format!("the form `{}` is too large to reformat", brief(form));
    Problem::new(Code::TooLarge, Span::default(), message, "split it into smaller forms, or leave out `--reformat`")
}

fn file_too_large(span: Span, message: &str) -> Problem {
    Problem::new(Code::TooLarge, span, message, "split the file into smaller ones")
}
