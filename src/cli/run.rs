//! Expands each input and does with it what the options ask.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;
use std::thread::available_parallelism;

use decase::files::{read_source, write_if_changed};
use decase::internal::Workers;
use decase::{MAX_INPUT_BYTES, Options};

use crate::args::Args;
use crate::console::{Console, Outcome, Status};
use crate::plan::{self, Job, Step};
use crate::report::Reporter;
use crate::{depfile, destinations, diff};

/// What holds for every input of one command.
struct Run<'r> {
    args: &'r Args,
    reporter: &'r Reporter,
    options: Options,
}

pub fn run(args: &Args, reporter: &Reporter, console: &mut Console<'_>) {
    if args.print_prelude {
        let run = Run { args, reporter, options: Options::new() };
        let prelude = decase::PRELUDE.as_bytes();
        let job = Job { name: "<prelude>".into(), is_stdin: true, destination: plan::output_file(args) };
        return console.show(run.deliver(&job, prelude.to_vec(), None));
    }
    let prepared = options(args, reporter).and_then(|options| Ok((options, plan::plan(args, reporter)?)));
    let (options, mut steps) = match prepared {
        Ok(prepared) => prepared,
        Err(outcome) => return console.show(outcome),
    };
    let threads = if is_small(&steps) {
        1
    } else {
        args.jobs.or_else(|| available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    };
    let run = Run { args, reporter, options: options.threads(threads / steps.len().max(1)) };
    let work = |step: &mut Step| step.as_mut().map_or_else(std::mem::take, |job| run.expand(job));
    let _ = Workers::new(threads.min(steps.len())).in_order(
        steps.iter_mut(),
        || work,
        |outcome| {
            console.show(outcome);
            if console.is_closed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );

    let jobs: Vec<&Job> = steps.iter().flatten().collect();
    if let Some(out_dir) = args.out_dir.as_ref().filter(|_| args.check) {
        for orphan in destinations::orphans(args, out_dir, &jobs) {
            console.show(difference([orphan.as_os_str().as_encoded_bytes(), b": its source is gone\n"].concat()));
        }
    }
    if let Some(path) = args.depfile.as_ref().filter(|_| !args.check && console.status == Status::Success)
        && let Err(error) =
            depfile::rules(path, &jobs, &args.with).and_then(|rules| write_if_changed(path, &rules, None))
    {
        console.show(reporter.cannot("write", path, &error));
    }
}

/// Whether there is so little to do that counting the cores would take longer.
fn is_small(steps: &[Step]) -> bool {
    let is_small = |file: &Path| file.metadata().is_ok_and(|file| file.is_file() && file.len() < 10_000);
    matches!(steps, [Ok(job)] if job.file().is_some_and(is_small))
}

fn options(args: &Args, reporter: &Reporter) -> Result<Options, Outcome> {
    args.with.iter().try_fold(args.options(), |options, path| {
        let source = read_source(path).map_err(|error| reporter.cannot("read", path, &error))?;
        options.with(source).map_err(|error| Outcome::failure(reporter.diagnostics(path, error.diagnostics())))
    })
}

impl Run<'_> {
    fn expand(&self, job: &Job) -> Outcome {
        let source = match job.file().map_or_else(read_stdin, read_source) {
            Ok(source) => source,
            Err(error) => return self.reporter.cannot("read", &job.name, &error),
        };
        let expansion = match decase::expand(&source, &self.options) {
            Ok(expansion) => expansion,
            Err(error) => return Outcome::failure(self.reporter.diagnostics(&job.name, error.diagnostics())),
        };
        let warnings = self.reporter.diagnostics(&job.name, expansion.warnings());
        let changed = expansion.is_changed().then(|| expansion.into_bytes());
        let outcome = self.deliver(job, source, changed);
        Outcome { stderr: warnings + &outcome.stderr, ..outcome }
    }

    /// `changed` is the expansion, unless that is the source itself.
    fn deliver(&self, job: &Job, source: Vec<u8>, changed: Option<Vec<u8>>) -> Outcome {
        let Args { check, diff, .. } = *self.args;
        let printed = |stdout| Outcome { stdout, ..Outcome::default() };
        match (&job.destination, changed) {
            (Some(destination), changed) if check => self.compare(destination, &changed.unwrap_or(source)),
            (Some(destination), changed) => match write_if_changed(destination, &changed.unwrap_or(source), job.file())
            {
                Ok(_) => Outcome::default(),
                Err(error) => self.reporter.cannot("write", destination, &error),
            },
            (None, None) if check || diff => Outcome::default(),
            (None, Some(changed)) if diff => {
                let patch = diff::unified(&job.name, Some(&source), &changed, self.reporter.colors_stdout);
                if check { difference(patch) } else { printed(patch) }
            }
            (None, Some(_)) if check => difference([job.name.as_os_str().as_encoded_bytes(), b"\n"].concat()),
            (None, changed) => printed(changed.unwrap_or(source)),
        }
    }

    fn compare(&self, destination: &Path, expansion: &[u8]) -> Outcome {
        match std::fs::read(destination) {
            Ok(old) if old == expansion => Outcome::default(),
            Err(error) if error.kind() != io::ErrorKind::NotFound => self.reporter.cannot("read", destination, &error),
            old => difference(diff::unified(destination, old.ok().as_deref(), expansion, self.reporter.colors_stdout)),
        }
    }
}

fn difference(stdout: Vec<u8>) -> Outcome {
    Outcome { stdout, status: Status::Differs, ..Outcome::default() }
}

fn read_stdin() -> io::Result<Vec<u8>> {
    let mut source = Vec::new();
    io::stdin().take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut source)?;
    Ok(source)
}
