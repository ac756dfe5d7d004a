//! Finds the Scheme files below a directory.

use std::io;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::{DirEntry, WalkBuilder};

use super::files::FileError;

const EXTENSIONS: [&str; 7] = ["scm", "ss", "sld", "sls", "sps", "sch", "rkt"];
const VERSION_CONTROL: [&str; 9] = [".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", ".sl", "_darcs", "CVS"];

/// What a search leaves out.
#[derive(Clone, Debug, Default)]
pub struct Search {
    /// Patterns as in `.gitignore`, each set with the real path of the directory that it starts from.
    globs: Vec<(Option<PathBuf>, Gitignore)>,
    out_dir: Option<PathBuf>,
    honours_gitignore: bool,
    stays_inside: bool,
}

impl Search {
    /// Leaves out a directory, unless the search starts there.
    pub fn except(self, out_dir: Option<&Path>) -> Self {
        Self { out_dir: out_dir.and_then(|path| path.canonicalize().ok()), ..self }
    }

    /// Leaves out what `globs` match below `base`, or else below the directory that is searched.
    pub fn excluding(mut self, base: Option<&Path>, globs: &[String]) -> Result<Self, ignore::Error> {
        if !globs.is_empty() {
            let mut builder = GitignoreBuilder::new(".");
            builder.allow_unclosed_class(false);
            for glob in globs {
                // To git, `./a` matches nothing.
                builder.add_line(None, glob.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(glob))?;
            }
            self.globs.push((base.map(real_path), builder.build()?));
        }
        Ok(self)
    }

    pub fn honouring_gitignore(self) -> Self {
        Self { honours_gitignore: true, ..self }
    }

    /// Follows no symbolic link.
    pub fn staying_inside(self) -> Self {
        Self { stays_inside: true, ..self }
    }

    /// The files in sorted order. The search goes on after an error.
    pub fn below(&self, directory: &Path) -> Vec<Result<PathBuf, FileError>> {
        let mut walk = WalkBuilder::new(directory);
        walk.standard_filters(false).follow_links(!self.stays_inside).sort_by_file_name(Ord::cmp);
        let (search, start, real_start) = (self.clone(), directory.to_owned(), real_path(directory));
        if self.honours_gitignore {
            // In a repository, the rules above its root do not count.
            let is_in_repository = real_start.ancestors().any(|above| above.join(".git").exists());
            walk.git_ignore(true).parents(true).require_git(is_in_repository);
        }
        walk.filter_entry(move |entry| !search.leaves_out(entry, &start, &real_start));
        let sources = walk.build().filter_map(|entry| match entry {
            Ok(entry) => {
                let is_file = entry.file_type().is_some_and(|kind| kind.is_file());
                (is_file && is_source(entry.path())).then(|| Ok(entry.into_path()))
            }
            Err(error) => file_error(error, directory).map(Err),
        });
        sources.collect()
    }

    fn leaves_out(&self, entry: &DirEntry, start: &Path, real_start: &Path) -> bool {
        let is_directory = entry.file_type().is_some_and(|kind| kind.is_dir());
        let is_excluded = |(base, globs): &(Option<PathBuf>, Gitignore)| {
            let below = entry.path().strip_prefix(start).unwrap_or(entry.path());
            let real = real_start.join(below);
            let relative = base.as_ref().map_or(Ok(below), |base| real.strip_prefix(base));
            relative.is_ok_and(|path| {
                path.is_relative() && globs.matched_path_or_any_parents(path, is_directory).is_ignore()
            })
        };
        let is_out_dir = || self.out_dir.is_some() && entry.path().canonicalize().ok() == self.out_dir;
        is_directory && (VERSION_CONTROL.iter().any(|&name| entry.file_name() == name) || is_out_dir())
            || self.globs.iter().any(is_excluded)
    }
}

/// `path` with no links in it, if it exists. The empty path is the current directory.
pub fn real_path(path: &Path) -> PathBuf {
    Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Emacs's locks and macOS's resource forks have the extension of the file that they go with.
fn is_source(path: &Path) -> bool {
    let is_sidecar = path.file_name().is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.', b'#' | b'_', ..]));
    !is_sidecar && path.extension().is_some_and(|found| EXTENSIONS.iter().any(|&known| found == known))
}

/// None for a broken link that is no source, or a bad line in a `.gitignore`.
fn file_error(error: ignore::Error, directory: &Path) -> Option<FileError> {
    let (path, error) = match error {
        ignore::Error::WithDepth { err, .. } => return file_error(*err, directory),
        ignore::Error::Loop { child, .. } => (child, io::Error::other("this symbolic link makes a loop")),
        ignore::Error::WithPath { path, err } => (path, without_path(err.into_io_error()?)),
        error => (directory.to_owned(), without_path(error.into_io_error()?)),
    };
    let is_stray_link = error.kind() == io::ErrorKind::NotFound && !is_source(&path) && path != directory;
    (!is_stray_link).then_some(FileError { path, error })
}

/// The walker wraps the system's error in one that repeats the path.
fn without_path(error: io::Error) -> io::Error {
    let cause = error.get_ref().and_then(|wrapper| wrapper.source()?.downcast_ref::<io::Error>()?.raw_os_error());
    cause.map_or(error, io::Error::from_raw_os_error)
}
