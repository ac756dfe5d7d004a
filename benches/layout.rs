//! Compares `--reformat` with the layout that authors gave Guile's and SLIB's files: `cargo bench --bench layout`.

#[path = "../tests/support/corpus.rs"]
mod corpus;

use std::collections::HashMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use decase::{Layout, Options};

const WIDTH: usize = 80;
const TAB_STOP: usize = 8;
/// Programs wrote these.
const GENERATED: [&str; 2] = ["psyntax-pp.scm", "scaexpp.scm"];

fn main() -> Result<(), Box<dyn Error>> {
    let Some(mut files) = corpus::files() else {
        println!("skipped: the corpus is not installed");
        return Ok(());
    };
    files.retain(|path| is_by_an_author(path));
    let (mut long_before, mut long_after, mut code, mut kept) = (0, 0, 0, 0);
    for path in &files {
        let source = fs::read(path)?;
        let output = decase::expand(&source, &Options::new().layout(Layout::Reformat))?;
        let (before, after) = (lines(&source), lines(output.as_bytes()));
        long_before += long_lines(&before);
        long_after += long_lines(&after);
        let mut unmatched = code_lines(&after);
        for (line, count) in code_lines(&before) {
            code += count;
            kept += count.min(unmatched.remove(line).unwrap_or(0));
        }
    }
    println!("files: {}", files.len());
    println!("lines over {WIDTH} columns: {long_before} in the sources, {long_after} reformatted");
    println!("code lines as written: {kept} of {code}, {:.1}%", 100.0 * kept as f64 / code as f64);
    Ok(())
}

fn is_by_an_author(path: &Path) -> bool {
    (path.starts_with("/usr/share/guile/3.0") || path.starts_with("/usr/share/slib"))
        && !GENERATED.iter().any(|name| path.ends_with(name))
}

/// The lines as an editor shows them.
fn lines(text: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(text).lines().map(|line| without_tabs(line.trim_end())).collect()
}

fn without_tabs(line: &str) -> String {
    let mut shown = String::new();
    for character in line.chars() {
        match character {
            '\t' => shown.push_str(&" ".repeat(TAB_STOP - shown.chars().count() % TAB_STOP)),
            _ => shown.push(character),
        }
    }
    shown
}

fn long_lines(lines: &[String]) -> usize {
    lines.iter().filter(|line| line.chars().count() > WIDTH).count()
}

/// How often each line occurs, with its indentation, apart from blank lines and comments.
fn code_lines(lines: &[String]) -> HashMap<&str, usize> {
    let mut counts = HashMap::new();
    for line in lines.iter().filter(|line| !line.is_empty() && !line.trim_start().starts_with(';')) {
        *counts.entry(line.as_str()).or_default() += 1;
    }
    counts
}
