//! The files in the output directory whose source is gone.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use decase::internal::{Search, Workspace};

use crate::args::Args;
use crate::console::Outcome;
use crate::destinations::Resolver;
use crate::plan::Plan;
use crate::report::Reporter;
use crate::workspaces::Workspaces;

/// Refuses `--prune` wherever it could delete a file that is not a stale expansion.
pub fn check_pruning(args: &Args, plan: &Plan, workspaces: &Workspaces, reporter: &Reporter) -> Result<(), Outcome> {
    let partial = if args.project { args.paths.first() } else { plan.roots.iter().find(|root| !root.is_dir()) };
    if let Some(path) = partial {
        let message = "`--prune` needs whole directories, or the whole project";
        return Err(reporter.refusal(path, message, "name only directories, or give `--project` no paths"));
    }
    let Some(out_dir) = &plan.mirror else {
        return Err(reporter.refusal(
            Path::new("."),
            "`--prune` needs an output directory",
            "give one with `--out-dir`",
        ));
    };
    let mut resolver = Resolver::default();
    let real_out_dir = resolver.resolve(out_dir);
    let files = plan.steps.iter().flatten().map(|job| &job.name);
    let mut inputs = plan.roots.iter().chain(files).chain(workspaces.all().flat_map(Workspace::standing_inputs));
    match inputs.find(|input| resolver.resolve(input).starts_with(&real_out_dir)) {
        Some(input) => {
            let message = format!("`--prune` is refused, because this directory holds the input `{}`", input.display());
            Err(reporter.refusal(out_dir, &message, "give the expansions a directory of their own"))
        }
        None => Ok(()),
    }
}

/// The Scheme files in `out_dir` that no source accounts for.
pub fn orphans(plan: &Plan, out_dir: &Path) -> Vec<PathBuf> {
    let mut resolver = Resolver::default();
    let known: HashSet<PathBuf> = (plan.steps.iter().flatten())
        .flat_map(|job| [&job.name].into_iter().chain(&job.destination).chain(&job.dependencies))
        .map(|path| resolver.resolve(path))
        .collect();
    // A run on one file says nothing against the snapshots of its neighbours.
    let roots: HashSet<&Path> =
        plan.roots.iter().map(|path| if path.is_dir() { path } else { path.parent().unwrap_or(path) }).collect();
    let may_have_source = |file: &Path| {
        let may_exist = |source: PathBuf| {
            source.try_exists().unwrap_or_else(|error| error.kind() != std::io::ErrorKind::NotADirectory)
        };
        file.strip_prefix(out_dir).is_ok_and(|below| roots.iter().any(|root| may_exist(root.join(below))))
    };
    let files = Search::default().staying_inside().below(out_dir).into_iter().flatten();
    files.filter(|file| !known.contains(&resolver.resolve(file)) && !may_have_source(file)).collect()
}
