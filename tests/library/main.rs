//! The library, through its public interface.

mod blemishes;
mod docs;
mod doubt;
mod layers;
mod limits;
mod match_forms;
mod match_imports;
mod opt_in;
mod properties;
mod readable;
mod reading;
mod released;
mod rewriting;
mod snapshots;
#[path = "../support/mod.rs"]
mod support;
mod targets;
mod threads;
mod uses;
mod values;

use decase::Options;

#[track_caller]
fn expand(source: &str) -> String {
    support::expanded(source, &Options::new())
}

/// Each diagnostic as `line:column code`.
fn reported(source: impl AsRef<[u8]>, options: &Options) -> Vec<String> {
    let diagnostics = match decase::expand(&source, options) {
        Ok(expansion) => expansion.warnings().to_vec(),
        Err(error) => error.diagnostics().to_vec(),
    };
    diagnostics
        .iter()
        .map(|found| format!("{}:{} {}", found.location.line, found.location.column, found.code))
        .collect()
}
