//! Dependency rules for Make and Ninja.

use std::io;
use std::path::{Path, PathBuf};

use crate::plan::Job;

/// A rule for each destination. Output that goes to no file has the depfile as its target.
pub fn rules(depfile: &Path, jobs: &[&Job], companions: &[PathBuf]) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for jobs in jobs.chunk_by(|a, b| a.destination == b.destination) {
        push_escaped(jobs[0].destination.as_deref().unwrap_or(depfile), b" #:%", &mut out)?;
        out.push(b':');
        let sources: Vec<&Path> = jobs.iter().filter_map(|job| job.file()).collect();
        for file in sources
            .iter()
            .copied()
            .chain(companions.iter().map(PathBuf::as_path).filter(|file| !sources.contains(file)))
        {
            out.push(b' ');
            push_escaped(file, b" #:", &mut out)?;
        }
        out.push(b'\n');
    }
    Ok(out)
}

fn push_escaped(path: &Path, special: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    let mut backslashes = 0;
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b'\n' | b'\r' | b'\t' => {
                return Err(io::Error::other(format!("Make has no way to spell the path {path:?}")));
            }
            b'$' => out.push(b'$'),
            _ if special.contains(&byte) => out.extend(std::iter::repeat_n(b'\\', backslashes + 1)),
            _ => {}
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
        out.push(byte);
    }
    Ok(())
}
