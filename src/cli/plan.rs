//! Turns the paths on the command line into inputs, each with its destination.

use std::path::{Path, PathBuf};

use decase::files::find_sources;

use crate::args::Args;
use crate::console::Outcome;
use crate::destinations::refuse_conflicts;
use crate::report::Reporter;

/// One input, and where its expansion goes.
pub struct Job {
    /// The input's path, or the name given to standard input.
    pub name: PathBuf,
    pub is_stdin: bool,
    pub destination: Option<PathBuf>,
}

impl Job {
    pub fn file(&self) -> Option<&Path> {
        (!self.is_stdin).then_some(&self.name)
    }
}

/// An input, or the reason why it cannot be expanded.
pub type Step = Result<Job, Outcome>;

/// The steps in the order of their output, or the reason why nothing can be done.
pub fn plan(args: &Args, reporter: &Reporter) -> Result<Vec<Step>, Outcome> {
    let mut steps = Vec::new();
    let only_stdin = [PathBuf::from("-")];
    for path in if args.paths.is_empty() { &only_stdin } else { &args.paths[..] } {
        if path.as_os_str() == "-" {
            steps.push(stdin_job(args, reporter));
        } else if path.is_dir() {
            steps.extend(find_sources(path, args.out_dir.as_deref()).into_iter().map(|found| match found {
                Ok(file) => Ok(file_job(args, &file, file.strip_prefix(path).unwrap_or(&file))),
                Err(failure) => Err(reporter.cannot("read", &failure.path, &failure.error)),
            }));
        } else {
            steps.push(Ok(file_job(args, path, Path::new(path.file_name().unwrap_or_default()))));
        }
    }
    if let Some(output) = args.output.as_ref().filter(|_| steps.len() != 1) {
        let message = format!("`--output` takes one input, but there are {}", steps.len());
        return Err(reporter.refusal(output, &message, "use `--out-dir` for several"));
    }
    if args.output.is_some() || args.out_dir.is_some() || args.in_place || args.depfile.is_some() {
        return refuse_conflicts(steps, args, reporter);
    }
    Ok(steps)
}

fn file_job(args: &Args, file: &Path, below: &Path) -> Job {
    let destination = match &args.out_dir {
        Some(directory) => Some(directory.join(below)),
        None if args.in_place && !args.check => Some(file.to_owned()),
        None => output_file(args),
    };
    Job { name: file.to_owned(), is_stdin: false, destination }
}

pub fn output_file(args: &Args) -> Option<PathBuf> {
    args.output.clone().filter(|output| output.as_os_str() != "-")
}

fn stdin_job(args: &Args, reporter: &Reporter) -> Step {
    let name = args.stdin_filename.clone().unwrap_or_else(|| "<stdin>".into());
    let file_name = args.stdin_filename.as_deref().and_then(Path::file_name);
    if args.in_place {
        return Err(reporter.refusal(&name, "standard input cannot be replaced", "name the files to replace"));
    }
    if args.out_dir.is_some() && file_name.is_none() {
        return Err(reporter.refusal(
            &name,
            "standard input has no name to take in `--out-dir`",
            "give it one with `--stdin-filename`",
        ));
    }
    Ok(Job { is_stdin: true, ..file_job(args, &name, Path::new(file_name.unwrap_or_default())) })
}
