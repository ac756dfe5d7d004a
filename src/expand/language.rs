//! Decides whether a file is one that decase can work on at all.

use crate::diagnostic::{Code, Problem};
use crate::options::{Layout, Options};
use crate::syntax::{Dialect, Language, Reader};

/// `Some` if the file must be left as it is, with a warning if the user may have expected otherwise.
pub fn reason_to_leave(text: &str, dialect: Dialect, options: &Options) -> Option<Option<Problem>> {
    let directive = match dialect.language {
        Language::Scheme | Language::Racket => return None,
        Language::Foreign => return Some(None),
        Language::Unknown(directive) => directive,
    };
    let reformats = options.layout == Layout::Reformat;
    if !reformats && reads_as_program(text) {
        return None;
    }
    let may_need_work = reformats || text.contains("case*") || text.contains("(case ") && text.contains("=>");
    let message = "decase does not know how this language is read, so the file is left as it is";
    let help = "if it is plain S-expressions, say so with `#lang s-exp`";
    let warns = may_need_work && !options.allowed.contains(&Code::UnknownLanguage);
    Some(warns.then(|| Problem::new(Code::UnknownLanguage, directive, message, help)))
}

/// Prose has syntax errors, or words at its top level.
fn reads_as_program(text: &str) -> bool {
    let (mut reader, mut follows_directive) = (Reader::new(text, false), false);
    while let Some(form) = reader.next_form() {
        if form.is_symbol() && !follows_directive {
            return false;
        }
        follows_directive = form.text() == "#reader";
    }
    reader.problems.is_empty()
}
