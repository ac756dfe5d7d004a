//! The Scheme files that Debian's Scheme packages install. They are read where they are.

use std::path::PathBuf;
use std::process::Command;

const PACKAGES: &str = "chezscheme elk guile-3.0-libs guile-library ikarus libgambit4 mit-scheme racket-common \
                        scheme-chez-srfi scheme48 scheme9 scm sigscheme-runtime slib tinyscheme";

/// The files, if all of the packages are installed.
pub fn files() -> Option<Vec<PathBuf>> {
    let listing = Command::new("dpkg").arg("-L").args(PACKAGES.split_whitespace()).output().ok()?;
    let is_scheme = |line: &&str| [".scm", ".ss", ".sld", ".sls", ".sps"].iter().any(|suffix| line.ends_with(suffix));
    let paths = str::from_utf8(&listing.stdout).ok()?.lines().filter(is_scheme).map(PathBuf::from);
    listing.status.success().then(|| paths.filter(|path| path.is_file() && !path.is_symlink()).collect())
}
