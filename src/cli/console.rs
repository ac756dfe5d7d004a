//! Standard output, standard error and the exit status.

use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::report::Reporter;

/// The exit status. The worst of a run counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success = 0,
    Differs = 1,
    Failure = 2,
}

/// What one step has to say.
#[derive(Default)]
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: Status,
}

impl Outcome {
    pub fn failure(stderr: String) -> Self {
        Self { stderr, status: Status::Failure, ..Self::default() }
    }
}

/// Writes each outcome, and keeps the worst status.
pub struct Console<'r> {
    reporter: &'r Reporter,
    stdout: BufWriter<Stdout>,
    /// Whether the last output would run into the next one.
    is_mid_line: bool,
    pub is_closed: bool,
    pub status: Status,
}

impl<'r> Console<'r> {
    pub fn new(reporter: &'r Reporter) -> Self {
        Self {
            reporter,
            stdout: BufWriter::with_capacity(64 << 10, io::stdout()),
            is_mid_line: false,
            is_closed: false,
            status: Status::Success,
        }
    }

    pub fn show(&mut self, outcome: Outcome) {
        self.status = self.status.max(outcome.status);
        if !outcome.stderr.is_empty() {
            self.write(|stdout| stdout.flush());
            // There is nowhere left to report a failure to report.
            let _ = io::stderr().write_all(outcome.stderr.as_bytes());
        }
        if !outcome.stdout.is_empty() {
            let separator: &[u8] = if self.is_mid_line { b"\n" } else { b"" };
            self.write(|stdout| stdout.write_all(separator).and_then(|()| stdout.write_all(&outcome.stdout)));
            self.is_mid_line = ends_in_token_or_comment(&outcome.stdout);
        }
    }

    fn write(&mut self, write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) {
        if self.is_closed {
            return;
        }
        if let Err(error) = write(&mut self.stdout) {
            self.is_closed = true;
            if error.kind() != io::ErrorKind::BrokenPipe {
                self.show(self.reporter.cannot("write", Path::new("<stdout>"), &error));
            }
        }
    }

    pub fn finish(mut self) -> ExitCode {
        self.write(|stdout| stdout.flush());
        ExitCode::from(self.status as u8)
    }
}

fn ends_in_token_or_comment(output: &[u8]) -> bool {
    let last_line = output.rsplit(|byte| b"\n\r".contains(byte)).next().unwrap_or_default();
    last_line.contains(&b';') || last_line.last().is_some_and(|last| !b") \t\x0c\0".contains(last))
}
