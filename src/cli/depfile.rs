//! Dependency rules for Make and Ninja.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use crate::plan::Job;

/// A rule for each destination, or one for `target`. Output that goes to no file has the depfile as its target.
///
/// Each dependency gets an empty rule too, so that Make goes on when one has been deleted.
pub fn rules(depfile: &Path, target: Option<&Path>, jobs: &[&Job]) -> io::Result<Vec<u8>> {
    let (mut rules, mut empty_rules, mut all) = (Vec::new(), Vec::new(), HashSet::new());
    for jobs in jobs.chunk_by(|a, b| target.is_some() || a.destination == b.destination) {
        rules.extend(spelled(target.or(jobs[0].destination.as_deref()).unwrap_or(depfile))?);
        rules.push(b':');
        let others = jobs.iter().flat_map(|job| &job.dependencies).map(PathBuf::as_path);
        let mut own = HashSet::new();
        for file in jobs.iter().filter_map(|job| job.file()).chain(others) {
            let (name, identity) = (spelled(file)?, file.strip_prefix(".").unwrap_or(file));
            if own.insert(identity) {
                rules.extend([b" ", &name[..]].concat());
            }
            if all.insert(identity) {
                empty_rules.extend([&name[..], b":\n"].concat());
            }
        }
        rules.push(b'\n');
    }
    Ok([rules, empty_rules].concat())
}

/// The one spelling that both tools read as `path`, on either side of a rule.
fn spelled(path: &Path) -> io::Result<Vec<u8>> {
    let name = path.as_os_str().as_encoded_bytes();
    let has_no_escape = |byte: &u8| byte.is_ascii_control() || b"\"%&'*;<=>?[^`|".contains(byte);
    let is_ambiguous = matches!(name, [.., b'\\' | b' ' | b':' | b')'] | [b'~', ..])
        || name.windows(2).any(|pair| matches!(pair, [b'\\', b'#' | b':' | b'$']));
    if name.iter().any(has_no_escape) || is_ambiguous {
        return Err(io::Error::other(format!("Make or Ninja has no way to spell the path {path:?}")));
    }
    let (mut out, mut backslashes) = (Vec::new(), 0);
    for &byte in name {
        match byte {
            b'$' => out.push(b'$'),
            b' ' | b'#' | b':' => out.extend(std::iter::repeat_n(b'\\', backslashes + 1)),
            _ => {}
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
        out.push(byte);
    }
    Ok(out)
}
