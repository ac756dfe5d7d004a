//! Expands a directory from a Cargo build script.
//!
//! ```no_run
//! // In `main` of build.rs:
//! decase::build::expand_dir("scheme", &decase::Options::new())?;
//! # Ok::<(), decase::build::BuildError>(())
//! ```
//!
//! The crate then has `scheme/main.scm` as `include_str!(concat!(env!("OUT_DIR"), "/main.scm"))`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::{fmt, fs};

use super::files::{FileError, read_source, write_if_changed};
use super::search::{Search, real_path};
use super::write::remove_output;
use super::{Failure, Settings, SettingsFiles, Workspace};
use crate::options::Options;

/// Lists what has been written to the output folder, which a build script may share with other work.
const LEDGER: &str = ".decase-outputs";

/// Everything that went wrong, one problem to a line.
///
/// `Debug` shows the same lines, since that is how Cargo shows what `main` returns.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", lines.join("\n"))]
pub struct BuildError {
    lines: Vec<String>,
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Failure> for BuildError {
    fn from(failure: Failure) -> Self {
        let lines = match failure {
            Failure::File(error) => vec![error.to_string()],
            Failure::In(path, error) => {
                error.diagnostics().iter().map(|found| format!("{}:{found}", path.display())).collect()
            }
        };
        Self { lines }
    }
}

fn error(line: impl Into<String>) -> BuildError {
    BuildError { lines: vec![line.into()] }
}

fn cargo_out_dir() -> Result<PathBuf, BuildError> {
    std::env::var_os("OUT_DIR")
        .map(PathBuf::from)
        .ok_or_else(|| error("`OUT_DIR` is not set: call this from a build script"))
}

/// Expands the Scheme files below `directory` into `OUT_DIR`, and returns their new paths.
///
/// It follows `load`, `include` and imports, and removes its earlier outputs whose source is gone.
/// On standard output, it tells Cargo to run again when the directory or a followed file changes or an
/// output is deleted, and
/// passes warnings on. Only this function and [`expand_project`] print.
///
/// # Errors
///
/// If `OUT_DIR` is not set, or a file has an error or cannot be read or written.
pub fn expand_dir(directory: impl AsRef<Path>, options: &Options) -> Result<Vec<PathBuf>, BuildError> {
    expand_dir_to(directory, cargo_out_dir()?, options, io::stdout().lock())
}

/// As [`expand_dir`], for the `sources` and settings of the nearest `decase.toml` at or above `directory`.
///
/// The expansions go to `OUT_DIR`, whatever its `out-dir` is.
///
/// # Errors
///
/// As [`expand_dir`], or if there is no such file, or it is wrong or has no `sources`.
pub fn expand_project(directory: impl AsRef<Path>) -> Result<Vec<PathBuf>, BuildError> {
    expand_project_to(directory, cargo_out_dir()?, io::stdout().lock())
}

/// As [`expand_project`], but into `out_dir`, and with the lines for Cargo written to `cargo`.
///
/// # Errors
///
/// As [`expand_project`].
pub fn expand_project_to(
    directory: impl AsRef<Path>,
    out_dir: impl AsRef<Path>,
    cargo: impl Write,
) -> Result<Vec<PathBuf>, BuildError> {
    let missing = || error(format!("{}: there is no `decase.toml` here or above", directory.as_ref().display()));
    let file = SettingsFiles::default().nearest(directory.as_ref()).ok_or_else(missing)?;
    let settings = Settings::read(&file)?;
    let roots = settings.sources.clone().ok_or_else(|| error(format!("{}: it has no `sources`", file.display())))?;
    let (search, options) = (settings.project_search(), settings.options());
    Build::new(&Workspace::new(settings, options)?, out_dir.as_ref()).run(&roots, &search, cargo)
}

/// As [`expand_dir`], but into `out_dir`, and with the lines for Cargo written to `cargo`.
///
/// ```
/// # let root = tempfile::tempdir()?;
/// # let (sources, out) = (root.path().join("scheme"), root.path().join("out"));
/// # std::fs::create_dir(&sources)?;
/// std::fs::write(sources.join("main.scm"), "(case 1 (else => f))")?;
/// let mut cargo = Vec::new();
/// decase::build::expand_dir_to(&sources, &out, &decase::Options::new(), &mut cargo)?;
/// assert_eq!(std::fs::read_to_string(out.join("main.scm"))?, "(f 1)");
/// assert!(cargo.starts_with(b"cargo:rerun-if-changed="));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If a file has an error or cannot be read or written. The other files are still expanded.
pub fn expand_dir_to(
    directory: impl AsRef<Path>,
    out_dir: impl AsRef<Path>,
    options: &Options,
    cargo: impl Write,
) -> Result<Vec<PathBuf>, BuildError> {
    let workspace = Workspace::new(Settings::default(), options.clone())?;
    let search = Search::default().except(Some(out_dir.as_ref()));
    Build::new(&workspace, out_dir.as_ref()).run(&[directory.as_ref().to_owned()], &search, cargo)
}

fn date_like(file: &Path, original: &Path) -> io::Result<()> {
    fs::File::options().write(true).open(file)?.set_modified(fs::metadata(original)?.modified()?)
}

/// One run for Cargo.
struct Build<'b> {
    workspace: &'b Workspace,
    out_dir: &'b Path,
    watched: BTreeSet<PathBuf>,
    warnings: String,
    errors: Vec<String>,
}

impl<'b> Build<'b> {
    fn new(workspace: &'b Workspace, out_dir: &'b Path) -> Self {
        let watched = workspace.settings.with.iter().chain(&workspace.settings.file).cloned().collect();
        Self { workspace, out_dir, watched, warnings: String::new(), errors: Vec::new() }
    }

    fn run(mut self, roots: &[PathBuf], search: &Search, mut cargo: impl Write) -> Result<Vec<PathBuf>, BuildError> {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::<PathBuf>::new());
        for root in roots {
            if root.exists() && real_path(root) == real_path(self.out_dir) {
                return Err(error(format!("{}: the expansions would replace their sources", root.display())));
            }
            self.watched.insert(root.clone());
            for found in search.below(root) {
                let Ok(path) = found.map_err(|failure| self.errors.push(failure.to_string())) else { continue };
                let below = path.strip_prefix(root).ok().filter(|below| below.file_name().is_some());
                outputs.push(below.or(path.file_name().map(Path::new)).unwrap_or(&path).to_owned());
                inputs.push(path);
            }
        }
        let mut taken = BTreeSet::new();
        if let Some(shared) = outputs.iter().find(|&output| !taken.insert(output)) {
            return Err(error(format!("{}: two sources have this destination", shared.display())));
        }
        for (input, output) in inputs.iter().zip(&outputs) {
            let failure = self.expand(input, output, &inputs).err();
            self.errors.extend(failure.into_iter().flat_map(|failure| BuildError::from(failure).lines));
        }
        self.errors.extend(self.prune(&inputs, &outputs).err().map(|failure| failure.to_string()));

        let watches: String =
            self.watched.iter().map(|path| format!("cargo:rerun-if-changed={}\n", path.display())).collect();
        let told = cargo.write_all((watches + &self.warnings).as_bytes());
        self.errors.extend(told.err().map(|error| format!("cannot write to Cargo: {error}")));
        let written = outputs.iter().map(|output| self.out_dir.join(output)).collect();
        if self.errors.is_empty() { Ok(written) } else { Err(BuildError { lines: self.errors }) }
    }

    fn expand(&mut self, input: &Path, output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
        self.watched.insert(input.to_owned());
        let source = read_source(input).map_err(FileError::at(input))?;
        let expanded = self.workspace.expand(&source, input, inputs, 1);
        self.watched.extend(self.workspace.dependencies(expanded.learnt_from));
        let expansion = expanded.result.map_err(|error| Failure::In(input.to_owned(), error))?;
        self.warnings
            .extend(expansion.warnings().iter().map(|found| format!("cargo:warning={}:{found}\n", input.display())));
        let destination = self.out_dir.join(output);
        if write_if_changed(&destination, expansion.as_bytes(), Some(input)).map_err(FileError::at(&destination))? {
            // Cargo runs again if a watched file is gone, or is newer than the start of this run.
            date_like(&destination, input).ok();
        }
        self.watched.insert(destination);
        Ok(())
    }

    /// The ledger has a line for each output: its path in the folder, a tab, and its source.
    fn prune(&self, inputs: &[PathBuf], outputs: &[PathBuf]) -> Result<(), FileError> {
        let ledger = self.out_dir.join(LEDGER);
        let entry = |(output, input): (&PathBuf, &PathBuf)| {
            Some(format!("{}\t{}\n", output.to_str()?, real_path(input).to_str()?))
        };
        let mut entries: BTreeSet<String> = outputs.iter().zip(inputs).filter_map(entry).collect();
        let current: BTreeSet<&Path> = outputs.iter().map(PathBuf::as_path).collect();
        for line in fs::read_to_string(&ledger).unwrap_or_default().lines() {
            let Some((output, source)) = line.split_once('\t') else { continue };
            let is_inside = Path::new(output).components().all(|part| matches!(part, Component::Normal(_)));
            let file = self.out_dir.join(output);
            if current.contains(Path::new(output)) || !is_inside || !file.is_file() {
                continue;
            }
            match Path::new(source).try_exists() {
                Ok(false) => remove_output(&file, self.out_dir).map_err(FileError::at(&file))?,
                _ => _ = entries.insert(format!("{line}\n")),
            }
        }
        write_if_changed(&ledger, String::from_iter(entries).as_bytes(), None).map(drop).map_err(FileError::at(&ledger))
    }
}
