//! Finding, reading and replacing source files, as the command line and [`crate::build`] do.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::support::limits::MAX_INPUT_BYTES;

const EXTENSIONS: [&str; 7] = ["scm", "ss", "sld", "sls", "sps", "sch", "rkt"];

/// As many as the kernel follows.
const MAX_LINKS: usize = 40;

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
/// Symbolic links are followed. A loop is an error, and the search goes on after an error.
pub fn find_sources(directory: &Path, excluded: Option<&Path>) -> Vec<Result<PathBuf, FileError>> {
    let excluded = excluded.and_then(|path| path.canonicalize().ok());
    let is_excluded = |entry: &DirEntry| {
        excluded.is_some()
            && entry.depth() > 0
            && entry.file_type().is_dir()
            && entry.path().canonicalize().ok() == excluded
    };
    let entries = WalkDir::new(directory)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| !is_excluded(entry));
    let sources = entries.filter_map(|entry| match entry {
        Ok(entry) => (entry.file_type().is_file() && is_source(entry.path())).then(|| Ok(entry.into_path())),
        Err(error) => {
            let path = error.path().unwrap_or(directory).to_owned();
            let error = error.into_io_error().unwrap_or_else(|| io::Error::other("this symbolic link makes a loop"));
            let is_stray_link = error.kind() == io::ErrorKind::NotFound && !is_source(&path) && path != directory;
            (!is_stray_link).then_some(Err(FileError { path, error }))
        }
    });
    sources.collect()
}

fn is_source(path: &Path) -> bool {
    let is_emacs_lock = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".#"));
    !is_emacs_lock && path.extension().is_some_and(|found| EXTENSIONS.iter().any(|&known| found == known))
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

/// Gives `destination` this content, whole or not at all, unless it has it already.
///
/// Missing directories are made and a symbolic link is written through. A new file gets the
/// permissions of `source`; an old one keeps its own, unless only `source` is executable.
/// Returns whether the content changed.
///
/// # Errors
///
/// If the file cannot be written. It is then as it was.
pub fn write_if_changed(destination: &Path, content: &[u8], source: Option<&Path>) -> io::Result<bool> {
    let old = match fs::metadata(destination) {
        // A device or a pipe cannot be replaced.
        Ok(old) if !old.is_file() => return fs::write(destination, content).map(|()| true),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        old => old.ok(),
    };
    let source_mode = source
        .and_then(|source| fs::metadata(source).ok())
        .filter(Metadata::is_file)
        .map(|source| source.permissions());
    let old_mode = old.as_ref().map(Metadata::permissions);
    let mode = match (old_mode.clone(), source_mode) {
        (Some(old), Some(source)) if is_executable(&source) && !is_executable(&old) => Some(source),
        (old, source) => old.or(source),
    };
    if old.is_some_and(|old| old.len() == content.len() as u64) && fs::read(destination).is_ok_and(|old| old == content)
    {
        if let Some(mode) = mode.filter(|mode| Some(mode) != old_mode.as_ref()) {
            fs::set_permissions(destination, mode)?;
        }
        return Ok(false);
    }
    replace(&follow_links(destination), content, mode, source == Some(destination))?;
    Ok(true)
}

fn replace(path: &Path, content: &[u8], mode: Option<Permissions>, is_only_copy: bool) -> io::Result<()> {
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(directory)?;
    let mut temporary =
        tempfile::Builder::new().prefix(".decase-").suffix(".tmp").make_in(directory, |path| File::create_new(path))?;
    if let Some(mode) = mode {
        temporary.as_file().set_permissions(mode)?;
    }
    temporary.as_file_mut().write_all(content)?;
    if is_only_copy {
        temporary.as_file().sync_all()?;
    }
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}

fn follow_links(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS).last().unwrap_or_default()
}

#[cfg(unix)]
fn is_executable(mode: &Permissions) -> bool {
    std::os::unix::fs::PermissionsExt::mode(mode) & 0o111 != 0
}

#[cfg(not(unix))]
fn is_executable(_: &Permissions) -> bool {
    false
}
