//! Expands a directory from a Cargo build script.
//!
//! ```no_run
//! // In `main` of build.rs:
//! decase::build::expand_dir("scheme", &decase::Options::new())?;
//! # Ok::<(), decase::build::BuildError>(())
//! ```
//!
//! The crate then has `scheme/main.scm` as `include_str!(concat!(env!("OUT_DIR"), "/main.scm"))`.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::files::{FileError, find_sources, read_source, write_if_changed};
use crate::diagnostic::Diagnostic;
use crate::expand::expand;
use crate::options::Options;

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

/// Expands the Scheme files below `directory` into `OUT_DIR`, and returns their new paths.
///
/// It tells Cargo, on standard output, to run again when the directory changes, and passes
/// warnings on. This is the only function of the library that prints.
///
/// # Errors
///
/// If `OUT_DIR` is not set, or a file has an error or cannot be read or written.
pub fn expand_dir(directory: impl AsRef<Path>, options: &Options) -> Result<Vec<PathBuf>, BuildError> {
    let out_dir = std::env::var_os("OUT_DIR")
        .ok_or_else(|| BuildError { lines: vec!["`OUT_DIR` is not set: call this from a build script".to_owned()] })?;
    expand_dir_to(directory, out_dir, options, io::stdout().lock())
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
    mut cargo: impl Write,
) -> Result<Vec<PathBuf>, BuildError> {
    let (directory, out_dir) = (directory.as_ref(), out_dir.as_ref());
    if directory.canonicalize().is_ok_and(|directory| out_dir.canonicalize().is_ok_and(|out_dir| out_dir == directory))
    {
        return Err(BuildError {
            lines: vec![format!("{}: the expansions would replace their sources", directory.display())],
        });
    }
    let mut messages = format!("cargo:rerun-if-changed={}\n", directory.display());
    let (mut written, mut lines) = (Vec::new(), Vec::new());
    for source in find_sources(directory, Some(out_dir)) {
        let outcome = source.and_then(|path| {
            messages += &format!("cargo:rerun-if-changed={}\n", path.display());
            let located = |diagnostic: &Diagnostic| format!("{}:{diagnostic}", path.display());
            let bytes = read_source(&path).map_err(FileError::at(&path))?;
            match expand(&bytes, options) {
                Err(error) => lines.extend(error.diagnostics().iter().map(located)),
                Ok(expansion) => {
                    messages.extend(
                        expansion.warnings().iter().map(|warning| format!("cargo:warning={}\n", located(warning))),
                    );
                    let destination = out_dir.join(
                        path.strip_prefix(directory)
                            .ok()
                            .filter(|below| below.file_name().is_some())
                            .or(path.file_name().map(Path::new))
                            .unwrap_or(&path),
                    );
                    write_if_changed(&destination, expansion.as_bytes(), Some(&path))
                        .map_err(FileError::at(&destination))?;
                    written.push(destination);
                }
            }
            Ok(())
        });
        lines.extend(outcome.err().map(|error| error.to_string()));
    }
    lines.extend(cargo.write_all(messages.as_bytes()).err().map(|error| format!("cannot write to Cargo: {error}")));
    if lines.is_empty() { Ok(written) } else { Err(BuildError { lines }) }
}
