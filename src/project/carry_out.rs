//! Carries out a plan whose jobs have destinations. No file changes until every job has been expanded and judged.

use std::path::{Path, PathBuf};

use hashbrown::{HashMap, HashSet};

use super::broken_paths;
use super::guard::{self, OtherLedgers, Standing};
use super::job::{Fate, Job, Role};
use super::ledger::{self, Entry, Ledger};
use super::paths::Resolver;
use super::plan::{Leftover, Output, Plan, in_parallel};
use super::present::Present;
use super::produce::{Product, produce, write};
use super::references::add_loaded_files;
use super::report::Report;
use super::stale::{Ownership, unaccounted};
use super::workspaces::Workspaces;
use super::write::remove_output;
use crate::support::parallel::Workers;

/// What is done about the outputs that are out of date.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Nothing. The jobs' fates and the leftovers say what a build would do.
    Check,
    Write,
    /// Also deletes the run's own leftovers.
    Prune,
    /// Also deletes any other output whose source is gone, since all the runs into the folder are one build script's.
    PruneForCargo,
}

/// Gives each job its fate, and the plan its leftovers. An error is a reason why the run stopped.
pub fn carry_out(plan: &mut Plan, action: Action, workspaces: &mut Workspaces, threads: usize) -> Result<(), Report> {
    let (workers, mut resolver) = (Workers::new(threads.min(plan.jobs.len())), Resolver::default());
    add_loaded_files(plan, workspaces, &workers);
    let targets = guard::refuse_conflicts(plan, &mut resolver);
    let out_dir = plan.out_dir().map(Path::to_owned);
    // If the folder cannot be made, each output will say why.
    let writes = action != Action::Check && !plan.wanted_jobs().all(Job::has_failed);
    let lock = match &out_dir {
        Some(folder) if writes || action != Action::Check && folder.is_dir() => ledger::lock(folder).ok(),
        _ => None,
    };
    let ledger = out_dir.map(|folder| Ledger::read(&resolver.resolve(&folder)));
    let ownership = Ownership::new(plan, ledger.as_ref(), &mut resolver);
    let mut build = Build { plan, action, workers, resolver, targets, products: Vec::new(), ledger, ownership };
    build.expand(threads);
    build.hold_back();
    let followed = guard::followed(build.plan, &mut build.resolver);
    let leftovers = if action == Action::Write { Vec::new() } else { build.leftovers(&followed) };
    if action == Action::Check {
        build.plan.leftovers = leftovers;
        return Ok(());
    }
    build.judge(&followed)?;
    if lock.is_none() {
        build.ledger = None;
    }
    build.commit(leftovers)
}

/// A plan that is being carried out. `targets` and `products` have one item for each job.
struct Build<'b> {
    plan: &'b mut Plan,
    action: Action,
    workers: Workers,
    resolver: Resolver,
    /// The real paths of the destinations.
    targets: Vec<PathBuf>,
    products: Vec<Product>,
    /// Only an output folder has one.
    ledger: Option<Ledger>,
    ownership: Ownership,
}

impl Build<'_> {
    fn expand(&mut self, threads: usize) {
        let is_check = self.action == Action::Check;
        if let Some(ledger) = &self.ledger {
            let is_stale = |output: &Path| ledger.entry(output).is_some_and(|entry| self.ownership.owns(entry));
            broken_paths::warn(self.plan, &ledger.folder, &is_stale);
        }
        let (run, output) = (self.plan.run(threads, true), self.plan.output.clone());
        // Only its expansion shows whether a file learns from one that was asked for.
        let work =
            |job: &mut Job| if job.is_wanted || is_check { produce(job, &run, &output) } else { Product::default() };
        self.products = in_parallel(&self.workers, self.plan.jobs.iter_mut(), work);
        if !is_check {
            return;
        }
        let predates_ledgers = self.ledger.as_ref().is_some_and(|ledger| !ledger.exists() && ledger.folder.is_dir());
        for index in 0..self.plan.jobs.len() {
            let job = &self.plan.jobs[index];
            let is_asked = |file: &PathBuf| self.plan.asks_for(&self.resolver.resolve(file));
            let is_wanted = job.is_wanted || job.dependencies().any(is_asked);
            // The releases that kept no ledger wrote no loaded files either, and their folders must still pass.
            self.plan.jobs[index].is_wanted = is_wanted && !(predates_ledgers && job.is_loaded);
        }
    }

    /// Keeps the old output of a source that learns from one with a syntax error, which may hide a record or a macro.
    fn hold_back(&mut self) {
        let broken = self.plan.jobs.iter().filter(|job| job.has_syntax_error());
        let broken: HashMap<_, _> = broken.map(|job| (self.resolver.resolve(&job.name), job.name.clone())).collect();
        for (job, product) in self.plan.jobs.iter_mut().zip(&self.products) {
            if !broken.is_empty()
                && matches!(job.fate, Fate::Outdated(_))
                && product.present.is_some()
                && let Some(cause) = job.followed.iter().find_map(|file| broken.get(&self.resolver.resolve(file)))
            {
                let message = format!("its output stays as it is, because `{}` has a syntax error", cause.display());
                // Its warnings are probably about what the other file would have defined.
                job.reports.clear();
                job.report(Report::refusal(&job.name, message, "mend that file, and build again"));
            }
        }
    }

    fn entry(&self, job: &Job) -> Option<&Entry> {
        self.ledger.as_ref()?.entry(&job.below)
    }

    fn is_own(&self, job: &Job, present: &Present) -> bool {
        self.entry(job).is_some_and(|entry| entry.matches(present))
    }

    /// Fails each job that would replace a file which must stay.
    fn judge(&mut self, followed: &HashSet<PathBuf>) -> Result<(), Report> {
        let is_in_place = self.plan.output == Output::InPlace;
        let mut taken_over = Vec::new();
        for (index, product) in self.products.iter().enumerate() {
            let (job, Some(present)) = (&self.plan.jobs[index], &product.present) else { continue };
            let (entry, is_own) = (self.entry(job), self.is_own(job, present));
            let is_strangers = match &self.ledger {
                None => false,
                // A link in the output folder may lead to anybody's file.
                Some(ledger) if self.targets[index] != ledger.folder.join(&job.below) => !is_own,
                Some(_) => entry.is_none() && !product.holds_source && !self.ownership.may_adopt(job),
            };
            let standing = Standing {
                present,
                is_own,
                is_followed: !is_in_place && followed.contains(&self.targets[index]),
                is_strangers,
                is_read_only_by_source: !is_in_place && product.is_source_read_only
                    || entry.is_some_and(|entry| entry.is_read_only),
            };
            if !is_own && !is_in_place && (self.ledger.is_some() || !matches!(job.fate, Fate::Current)) {
                taken_over.push(index);
            }
            if let Some(refusal) = guard::refusal(job, &standing) {
                self.plan.jobs[index].report(refusal);
            }
        }
        if taken_over.is_empty() {
            return Ok(());
        }
        // One such destination means that the folders are swapped, so no other is safe either.
        let ledgers = self.other_ledgers(taken_over.iter().map(|&index| &*self.targets[index]));
        for index in taken_over {
            let job = &self.plan.jobs[index];
            let why = match ledgers.sources.get(&self.targets[index]) {
                Some(ledger) => format!("is a source, says `{}`", ledger.display()),
                None if self.ledger.is_some() && self.entry(job).is_none() && guard::is_reversed(job) => {
                    "is a source: this input is its expansion".to_owned()
                }
                None => continue,
            };
            let destination = job.destination.as_ref().unwrap_or(&self.targets[index]).display();
            let help = "see whether input and output are swapped; to replace this file all the same, delete it first";
            return Err(Report::refusal(&job.name, format!("the destination `{destination}` {why}"), help));
        }
        Ok(())
    }

    fn other_ledgers<'s>(&'s self, outputs: impl Iterator<Item = &'s Path>) -> OtherLedgers {
        OtherLedgers::around(self.plan, self.ledger.as_ref().map(|ledger| &*ledger.folder), outputs)
    }

    /// The outputs that no job accounts for. The ledger forgets those that are gone, or are now another run's.
    fn leftovers(&mut self, followed: &HashSet<PathBuf>) -> Vec<Leftover> {
        let (Some(ledger), Some(out_dir)) = (&self.ledger, self.plan.out_dir()) else { return Vec::new() };
        let found = unaccounted(self.plan, ledger, &self.ownership, self.action == Action::PruneForCargo);
        if found.is_empty() {
            return Vec::new();
        }
        let files: Vec<PathBuf> =
            found.iter().map(|(output, _)| self.resolver.resolve(&out_dir.join(output))).collect();
        let inputs = guard::inputs(self.plan, &mut self.resolver);
        let others = self.other_ledgers(files.iter().map(PathBuf::as_path));
        let targets: HashSet<&PathBuf> = self.targets.iter().collect();
        let (mut leftovers, mut forgotten) = (Vec::new(), Vec::new());
        for ((output, reason), real) in found.into_iter().zip(&files) {
            let (path, Some(entry)) = (out_dir.join(&output), ledger.entry(&output)) else { continue };
            if inputs.contains(real) || followed.contains(real) {
                continue;
            }
            let is_anothers = others.outputs.contains(real) || targets.contains(real) || entry.fingerprints.is_empty();
            let Some(present) = (if is_anothers { None } else { Present::at(&path) }) else {
                forgotten.push(output);
                continue;
            };
            let is_edited = !entry.matches(&present)
                || *real != ledger.folder.join(&output)
                || present.is_read_only() && !entry.is_read_only;
            leftovers.push(Leftover { path, reason, is_edited });
        }
        if let Some(ledger) = &mut self.ledger {
            for output in forgotten {
                ledger.entries.remove(output.as_os_str());
            }
        }
        leftovers
    }

    /// Changes the files, between two savings of the ledger.
    fn commit(&mut self, leftovers: Vec<Leftover>) -> Result<(), Report> {
        let is_pending = |job: &Job| matches!(job.fate, Fate::Outdated(_) | Fate::WrongMode(_));
        if let Some(ledger) = &self.ledger {
            ledger.sweep();
        }
        if self.plan.jobs.iter().any(is_pending) {
            self.record(false)?;
        }
        // First, since a new output may need the name of an old one for a folder.
        if let (Some(ledger), Output::Folder(out_dir)) = (&mut self.ledger, &self.plan.output) {
            for leftover in leftovers {
                let path = &leftover.path;
                if !leftover.is_edited
                    && let Err(error) = remove_output(path, out_dir)
                {
                    self.plan.reports.push(Report::cannot("delete", path, error));
                    continue;
                }
                ledger.entries.remove(path.strip_prefix(out_dir).unwrap_or(path).as_os_str());
                self.plan.leftovers.push(leftover);
            }
        }
        let pending = self.plan.jobs.iter_mut().filter(|job| is_pending(job));
        in_parallel(&self.workers, pending, write);
        self.record(true)
    }

    /// Puts each job into the ledger as it stands now, and saves that.
    fn record(&mut self, is_finished: bool) -> Result<(), Report> {
        let Some(ledger) = &mut self.ledger else { return Ok(()) };
        for (job, product) in self.plan.jobs.iter().zip(&self.products) {
            let (old, mut owner) = (ledger.entry(&job.below), self.ownership.owner_of(job));
            let mut fingerprints: Vec<_> = product.fingerprint.into_iter().collect();
            if matches!(job.fate, Fate::Waiting | Fate::Failed) {
                // A later run must still be free to adopt what stands there.
                let is_taken = || job.destination.as_ref().is_some_and(|file| file.is_file());
                if old.is_some() || !self.ownership.may_adopt(job) || !is_taken() {
                    continue;
                }
                fingerprints.clear();
            } else if job.role == Role::StandardInput && !job.real.is_file() {
                // It never had a source, so none can be gone.
                fingerprints.clear();
            } else if let (Fate::Outdated(_), Some(old), Some(present)) = (&job.fate, old, &product.present)
                && old.matches(present)
            {
                fingerprints.extend(present.fingerprint);
            }
            // Expanding one file again leaves it to the run that builds its whole folder.
            if let Some(old) = old
                && old.source == job.real
                && !self.plan.origins[job.origin].takes_loaded_files
            {
                owner = &old.owner;
            }
            let is_read_only = product.is_source_read_only
                || old.is_some_and(|old| old.is_read_only)
                    && product.present.as_ref().is_some_and(Present::is_read_only);
            let entry = Entry { fingerprints, is_read_only, source: job.real.clone(), owner: owner.to_owned() };
            ledger.entries.insert(job.below.clone().into(), entry);
        }
        ledger.save(is_finished).map_err(|error| Report::cannot("write", &ledger.file(), error))
    }
}
