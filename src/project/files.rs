//! Finding, reading and replacing source files, as the command line and [`crate::build`] do.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::search::Search;
pub use super::write::write_if_changed;
use crate::support::limits::MAX_INPUT_BYTES;

/// A file or directory that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {error}", path.display())]
#[non_exhaustive]
pub struct FileError {
    /// The file or directory.
    pub path: PathBuf,
    /// What went wrong.
    pub error: io::Error,
}

impl FileError {
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self { path: path.to_owned(), error }
    }
}

/// The Scheme files below `directory` in sorted order, leaving out the directory `excluded`.
///
/// Symbolic links are followed, and version control's folders are not searched. A loop is an error,
/// and the search goes on after an error.
pub fn find_sources(directory: &Path, excluded: Option<&Path>) -> Vec<Result<PathBuf, FileError>> {
    Search::default().except(excluded).below(directory)
}

/// Reads a file, but only as far as it takes to find that it is over [`MAX_INPUT_BYTES`].
///
/// # Errors
///
/// If the file cannot be read.
pub fn read_source(path: &Path) -> io::Result<Vec<u8>> {
    let (file, limit) = (File::open(path)?, MAX_INPUT_BYTES as u64 + 1);
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit) as usize + 1);
    file.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}
