//! What decase reports about an input.
//!
//! The passes note a [`Problem`] by byte span. Lines and columns are worked out once, at the end.

mod code;
pub(crate) mod limits;
mod locate;

use std::fmt;
use std::ops::Range;

pub use code::{Code, Severity};
pub(crate) use locate::locate;

use crate::support::Span;

/// An error or a warning about a place in the source.
///
/// It displays as `line:column: severity[code]: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of problem.
    pub code: Code,
    /// Whether it stops the expansion.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub help: String,
    /// Where it is.
    pub location: Location,
    /// Another place that explains it, with a few words about that place.
    pub related: Option<(Location, String)>,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Location { line, column, .. } = self.location;
        write!(f, "{line}:{column}: {}[{}]: {}", self.severity, self.code, self.message)
    }
}

/// A place in the source, with enough of its line to show it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The line's text. A very long line is cut to the part around the place.
    pub excerpt: String,
    /// The bytes of `excerpt` that the diagnostic is about.
    pub highlight: Range<usize>,
}

/// The reasons why an input has no expansion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// Every error and warning, in source order. At least one is an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn new(text: &str, problems: Vec<Problem>) -> Self {
        Self { diagnostics: locate(text, problems) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}

/// A diagnostic before its line and column are known.
#[derive(Debug)]
pub(crate) struct Problem {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    message: String,
    help: String,
    related: Option<(Span, &'static str)>,
}

/// Boxed, so that the results of the hot paths stay small.
pub(crate) type Checked<T> = Result<T, Box<Problem>>;

impl Problem {
    pub fn new(code: Code, span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { code, severity: code.severity(), span, message: message.into(), help: help.into(), related: None }
    }

    pub fn related(self, span: Span, note: &'static str) -> Self {
        Self { related: Some((span, note)), ..self }
    }

    pub fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    /// The same under another code, with its consequence added to the message.
    pub fn restated(self, code: Code, consequence: &str) -> Self {
        let restated = Self::new(code, self.span, format!("{}; {consequence}", self.message), self.help);
        Self { related: self.related, ..restated }
    }

    pub fn fail<T>(self) -> Checked<T> {
        Err(Box::new(self))
    }
}

/// More than this would only exhaust memory.
const MAX_PROBLEMS: usize = 100_000;

/// The first problems that are found, and at least one error if there is any.
#[derive(Default)]
pub(crate) struct Problems {
    pub list: Vec<Problem>,
    has_error: bool,
}

impl Extend<Problem> for Problems {
    fn extend<I: IntoIterator<Item = Problem>>(&mut self, problems: I) {
        for problem in problems {
            let is_error = problem.severity == Severity::Error;
            if self.list.len() < MAX_PROBLEMS || is_error && !self.has_error {
                self.list.push(problem);
            }
            self.has_error |= is_error;
        }
    }
}

/// Source text cut short enough to quote in a one-line message.
pub(crate) fn brief(text: &str) -> String {
    let kept: String = text.chars().take_while(|c| !c.is_control()).take(40).collect();
    if kept.len() < text.len() { kept + "..." } else { kept }
}
