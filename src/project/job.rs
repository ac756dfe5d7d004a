//! One input, and what becomes of it.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::read_with_metadata;
use super::report::Report;
use super::workspace::{Run, Workspace};

/// What kind of input a job has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A file that is expanded.
    Scheme,
    /// It goes to the output folder as it is.
    Copied,
    StandardInput,
}

/// The bytes of an input.
pub struct Source {
    pub bytes: Vec<u8>,
    /// Standard input has none.
    pub metadata: Option<Metadata>,
}

/// What a destination should hold.
pub enum Content {
    Bytes(Vec<u8>),
    /// Whatever the input holds. It may be too large for memory.
    Copy,
}

/// How far a job has come.
#[derive(Default)]
pub enum Fate {
    #[default]
    Waiting,
    /// One of its reports says why.
    Failed,
    /// The destination is as it should be.
    Current,
    /// The destination has the right content, and the wrong permissions.
    WrongMode(Content),
    Outdated(Content),
    Written,
}

/// One input, where its expansion goes, and what the run has found out about it.
pub struct Job {
    /// The input's path, or the name given to standard input.
    pub name: PathBuf,
    /// Empty until it is needed, unless a search found the file.
    pub(super) real: PathBuf,
    pub role: Role,
    /// Whether it is an input only because a source loads it.
    pub(super) is_loaded: bool,
    /// The index of the plan's origin that led to it.
    pub(super) origin: usize,
    /// Its path below the output folder.
    pub(super) below: PathBuf,
    pub destination: Option<PathBuf>,
    pub workspace: Arc<Workspace>,
    /// Whether the run acts on it. The rest of a project is planned too, since files learn from each other.
    pub is_wanted: bool,
    /// Kept from when it is read until it is expanded.
    pub source: Option<Source>,
    /// The files that it learnt from by following them.
    pub followed: Vec<PathBuf>,
    pub is_rewritten: bool,
    pub reports: Vec<Report>,
    pub fate: Fate,
}

impl Job {
    pub(super) fn new(name: PathBuf, role: Role, origin: usize, workspace: Arc<Workspace>) -> Self {
        Self {
            name,
            real: PathBuf::new(),
            role,
            is_loaded: false,
            origin,
            below: PathBuf::new(),
            destination: None,
            workspace,
            is_wanted: true,
            source: None,
            followed: Vec::new(),
            is_rewritten: false,
            reports: Vec::new(),
            fate: Fate::Waiting,
        }
    }

    /// The input's path, unless it is standard input.
    pub fn file(&self) -> Option<&Path> {
        (self.role != Role::StandardInput).then_some(&self.name)
    }

    /// The other files that its expansion depends on.
    pub fn dependencies(&self) -> impl Iterator<Item = &PathBuf> {
        self.workspace.standing_inputs().chain(&self.followed)
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.fate, Fate::Failed)
    }

    pub(super) fn has_syntax_error(&self) -> bool {
        let is_one =
            |report: &Report| matches!(report, Report::In(_, all) if all.iter().any(|it| it.code.is_syntax_error()));
        self.reports.iter().any(is_one)
    }

    /// An error makes the job fail.
    pub fn report(&mut self, report: Report) {
        if report.is_error() {
            self.fate = Fate::Failed;
        }
        self.reports.push(report);
    }

    /// Fills `source`, or else fails.
    pub(super) fn read(&mut self) {
        if self.source.is_none() && !self.has_failed() {
            match read_with_metadata(&self.name) {
                Ok((bytes, metadata)) => self.source = Some(Source { bytes, metadata: Some(metadata) }),
                Err(error) => self.report(Report::cannot("read", &self.name, error)),
            }
        }
    }

    /// The source, and its expansion if that differs. Nothing if the job fails.
    pub fn expand(&mut self, run: &Run) -> Option<(Source, Option<Vec<u8>>)> {
        self.read();
        let source = self.source.take()?;
        let (result, followed) = self.workspace.expand(&source.bytes, &self.name, run);
        self.followed = followed;
        let (diagnostics, changed) = match result {
            Ok(expansion) => (expansion.warnings().to_vec(), expansion.is_changed().then(|| expansion.into_bytes())),
            Err(error) => (error.diagnostics, None),
        };
        if !diagnostics.is_empty() {
            self.report(Report::In(self.name.clone(), diagnostics));
        }
        self.is_rewritten = changed.is_some();
        (!self.has_failed()).then_some((source, changed))
    }
}
