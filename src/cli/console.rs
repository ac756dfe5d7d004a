//! Standard output, standard error and the exit status.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::{Path, PathBuf};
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
    pub counts: Counts,
    /// An input and its new content. It is written last, since other inputs may learn from the old.
    pub replacement: Option<Box<(PathBuf, Vec<u8>)>>,
}

/// How many files met each fate.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub read: usize,
    pub rewritten: usize,
    pub written: usize,
    pub stale: usize,
    pub pruned: usize,
    pub failed: usize,
}

impl Counts {
    fn with_labels(self) -> [(usize, &'static str); 6] {
        let Self { read, rewritten, written, stale, pruned, failed } = self;
        [
            (read, "read"),
            (rewritten, "rewritten"),
            (written, "written"),
            (stale, "out of date"),
            (pruned, "pruned"),
            (failed, "failed"),
        ]
    }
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
    totals: [(usize, &'static str); 6],
    pub is_closed: bool,
    pub status: Status,
}

impl<'r> Console<'r> {
    pub fn new(reporter: &'r Reporter) -> Self {
        Self {
            reporter,
            stdout: BufWriter::with_capacity(64 << 10, io::stdout()),
            is_mid_line: false,
            totals: Counts::default().with_labels(),
            is_closed: false,
            status: Status::Success,
        }
    }

    pub fn show(&mut self, outcome: Outcome) {
        self.status = self.status.max(outcome.status);
        self.totals.iter_mut().zip(outcome.counts.with_labels()).for_each(|(total, more)| total.0 += more.0);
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

    /// As in `12 files read, 3 rewritten, 1 written`, if a person is looking.
    pub fn show_counts(&mut self) {
        let [(read, _), (rewritten, _), others @ ..] = self.totals;
        if self.reporter.is_for_people() && io::stderr().is_terminal() {
            let others: String =
                others.iter().filter(|other| other.0 > 0).map(|(count, label)| format!(", {count} {label}")).collect();
            let stderr =
                format!("{read} file{} read, {rewritten} rewritten{others}\n", if read == 1 { "" } else { "s" });
            self.show(Outcome { stderr, ..Outcome::default() });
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
