//! Expands each input and does with it what the options ask.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::thread::available_parallelism;

use decase::MAX_INPUT_BYTES;
use decase::files::{read_source, write_if_changed};
use decase::internal::{Workers, remove_output};

use crate::args::Args;
use crate::console::{Console, Counts, Outcome, Status};
use crate::orphans::{check_pruning, orphans};
use crate::plan::{self, Job, Plan, Step};
use crate::report::Reporter;
use crate::workspaces::Workspaces;
use crate::{depfile, diff};

/// What holds for every input of one command.
struct Run<'r> {
    args: &'r Args,
    reporter: &'r Reporter,
    inputs: Vec<PathBuf>,
    threads_per_input: usize,
}

pub fn print_prelude(args: &Args, reporter: &Reporter) -> Outcome {
    let run = Run { args, reporter, inputs: Vec::new(), threads_per_input: 1 };
    run.deliver("<prelude>".as_ref(), None, plan::output_file(args).as_deref(), decase::PRELUDE.into(), None)
}

pub fn run(
    args: &Args,
    reporter: &Reporter,
    workspaces: &mut Workspaces,
    console: &mut Console<'_>,
) -> Result<(), Outcome> {
    let mut plan = plan::plan(args, reporter, workspaces)?;
    if args.prune {
        check_pruning(args, &plan, workspaces, reporter)?;
    }
    let threads = if is_small(&plan.steps) {
        1
    } else {
        args.jobs.or_else(|| available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    };
    let inputs = plan.steps.iter().flatten().filter_map(|job| Some(job.file()?.to_owned())).collect();
    let run = Run { args, reporter, inputs, threads_per_input: threads / plan.steps.len().max(1) };
    let workers = Workers::new(threads.min(plan.steps.len()));
    let work = |step: &mut Step| step.as_mut().map_or_else(std::mem::take, |job| run.expand(job));
    let mut replacements = Vec::new();
    let _ = workers.in_order(
        plan.steps.iter_mut(),
        || work,
        |mut outcome| {
            replacements.extend(outcome.replacement.take().map(|replacement| *replacement));
            console.show(outcome);
            if console.is_closed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    replacements.iter().for_each(|(file, content)| console.show(run.write(file, content, Some(file))));

    run.settle_orphans(&plan, console);
    if let Some(path) = args.depfile.as_ref().filter(|_| !args.check && console.status == Status::Success) {
        let jobs: Vec<&Job> = plan.steps.iter().flatten().collect();
        let rules = depfile::rules(path, args.dep_target.as_deref(), &jobs);
        rules
            .and_then(|rules| write_if_changed(path, &rules, None))
            .map_err(|error| reporter.cannot("write", path, &error))?;
    }
    if plan.is_tree {
        console.show_counts();
    }
    Ok(())
}

/// Whether there is so little to do that counting the cores would take longer.
fn is_small(steps: &[Step]) -> bool {
    let is_small = |file: &Path| file.metadata().is_ok_and(|file| file.is_file() && file.len() < 10_000);
    matches!(steps, [Ok(job)] if job.file().is_some_and(is_small))
}

impl Run<'_> {
    fn expand(&self, job: &mut Job) -> Outcome {
        let outcome = self.try_to_expand(job).unwrap_or_else(|failure| failure);
        let failed = usize::from(outcome.status == Status::Failure);
        Outcome { counts: Counts { read: 1, failed, ..outcome.counts }, ..outcome }
    }

    fn try_to_expand(&self, job: &mut Job) -> Result<Outcome, Outcome> {
        let source = job
            .file()
            .map_or_else(read_stdin, read_source)
            .map_err(|error| self.reporter.cannot("read", &job.name, &error))?;
        let expanded = job.workspace.expand(&source, &job.name, &self.inputs, self.threads_per_input);
        if self.args.depfile.is_some() || self.args.prune {
            job.dependencies = job.workspace.dependencies(expanded.learnt_from);
        }
        let expansion = expanded
            .result
            .map_err(|error| Outcome::failure(self.reporter.diagnostics(&job.name, error.diagnostics())))?;
        let warnings = self.reporter.diagnostics(&job.name, expansion.warnings());
        let changed = expansion.is_changed().then(|| expansion.into_bytes());
        let rewritten = usize::from(changed.is_some());
        let outcome = self.deliver(&job.name, job.file(), job.destination.as_deref(), source, changed);
        Ok(Outcome { stderr: warnings + &outcome.stderr, counts: Counts { rewritten, ..outcome.counts }, ..outcome })
    }

    fn settle_orphans(&self, plan: &Plan, console: &mut Console<'_>) {
        let Some(out_dir) = plan.mirror.as_ref().filter(|_| self.args.check || self.args.prune) else { return };
        // A source directory that is missing as a whole is more likely a slip than a deletion.
        if !self.args.check && !plan.roots.iter().all(|root| root.exists()) {
            return;
        }
        for orphan in orphans(plan, out_dir) {
            console.show(if self.args.check {
                difference([orphan.as_os_str().as_encoded_bytes(), b": its source is gone\n"].concat())
            } else {
                let pruned = |()| Outcome { counts: Counts { pruned: 1, ..Counts::default() }, ..Outcome::default() };
                remove_output(&orphan, out_dir)
                    .map_or_else(|error| self.reporter.cannot("delete", &orphan, &error), pruned)
            });
        }
    }

    fn write(&self, destination: &Path, content: &[u8], source: Option<&Path>) -> Outcome {
        match write_if_changed(destination, content, source) {
            Ok(is_written) => {
                Outcome { counts: Counts { written: is_written.into(), ..Counts::default() }, ..Outcome::default() }
            }
            Err(error) => self.reporter.cannot("write", destination, &error),
        }
    }

    /// `changed` is the expansion, unless that is the source itself.
    fn deliver(
        &self,
        name: &Path,
        file: Option<&Path>,
        destination: Option<&Path>,
        source: Vec<u8>,
        changed: Option<Vec<u8>>,
    ) -> Outcome {
        let Args { check, diff, in_place, .. } = *self.args;
        let printed = |stdout| Outcome { stdout, ..Outcome::default() };
        match (destination, changed) {
            (Some(destination), changed) if check => self.compare(destination, &changed.unwrap_or(source)),
            (Some(destination), changed) if in_place => Outcome {
                replacement: changed.map(|content| Box::new((destination.to_owned(), content))),
                ..Outcome::default()
            },
            (Some(destination), changed) => self.write(destination, &changed.unwrap_or(source), file),
            (None, None) if check || diff => Outcome::default(),
            (None, Some(changed)) if diff => {
                let patch = diff::unified(name, Some(&source), &changed, self.reporter.colors_stdout);
                if check { difference(patch) } else { printed(patch) }
            }
            (None, Some(_)) if check => difference([name.as_os_str().as_encoded_bytes(), b"\n"].concat()),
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
    Outcome { stdout, status: Status::Differs, counts: Counts { stale: 1, ..Counts::default() }, ..Outcome::default() }
}

fn read_stdin() -> io::Result<Vec<u8>> {
    let mut source = Vec::new();
    io::stdin().take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut source)?;
    Ok(source)
}
