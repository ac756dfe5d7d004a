//! Compares destinations with inputs and with each other, whatever paths they go by.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use decase::internal::Workspace;

use crate::args::Args;
use crate::console::Outcome;
use crate::plan::{Job, Step};
use crate::report::Reporter;
use crate::workspaces::Workspaces;

/// A job that writes a file.
struct Writer {
    name: PathBuf,
    source: Option<PathBuf>,
}

/// Keeps any file from being written twice, or written when it is also read.
pub fn refuse_conflicts(
    steps: Vec<Step>,
    args: &Args,
    workspaces: &Workspaces,
    reporter: &Reporter,
) -> Result<Vec<Step>, Outcome> {
    let mut resolver = Resolver::default();
    let mut inputs: HashSet<PathBuf> =
        workspaces.all().flat_map(Workspace::standing_inputs).map(|file| resolver.resolve(file)).collect();
    let mut writers = HashMap::<PathBuf, Vec<Writer>>::new();
    let mut kept = Vec::new();
    for step in steps {
        let Ok(job) = &step else {
            kept.push((step, None));
            continue;
        };
        let source = job.file().map(|file| resolver.resolve(file));
        let target = job.destination.as_ref().map(|file| resolver.resolve(file));
        inputs.extend(source.clone());
        if let Some(target) = &target {
            let writers = writers.entry(target.clone()).or_default();
            // A file that is named twice is written once.
            if writers.iter().any(|writer| writer.source == source) {
                continue;
            }
            writers.push(Writer { name: job.name.clone(), source });
        }
        kept.push((step, target));
    }
    if let Some(depfile) = &args.depfile
        && let target = resolver.resolve(depfile)
        && (inputs.contains(&target) || writers.contains_key(&target))
    {
        let message = "the depfile would replace an input or an output";
        return Err(reporter.refusal(depfile, message, "give it a name of its own"));
    }
    let check = |job: Job, target: &Path| {
        let destination = job.destination.as_deref().unwrap_or(target).display();
        if let [first, second, ..] = &writers[target][..] {
            let other = if first.name == job.name { second } else { first };
            let message = format!("this input and `{}` both go to `{destination}`", other.name.display());
            return Err(reporter.refusal(
                &job.name,
                &message,
                "expand them in separate runs, or name the directory above both",
            ));
        }
        if !args.in_place && inputs.contains(target) && target.is_file() {
            let message = format!("the destination `{destination}` is an input");
            return Err(reporter.refusal(&job.name, &message, "choose another destination, or pass `--in-place`"));
        }
        Ok(job)
    };
    let checked = kept.into_iter().map(|(step, target)| match target {
        Some(target) => check(step?, &target),
        None => step,
    });
    Ok(checked.collect())
}

/// Gives each file one name, whether or not it exists yet.
#[derive(Default)]
pub struct Resolver {
    directories: HashMap<PathBuf, PathBuf>,
}

impl Resolver {
    pub fn resolve(&mut self, path: &Path) -> PathBuf {
        let (Some(parent), Some(last)) = (path.parent(), path.components().next_back()) else {
            return Path::new(".").join(path).canonicalize().unwrap_or_default();
        };
        if !self.directories.contains_key(parent) {
            let resolved = self.resolve(parent);
            self.directories.insert(parent.to_owned(), resolved);
        }
        let directory = &self.directories[parent];
        match last {
            Component::ParentDir => directory.parent().unwrap_or(directory).to_owned(),
            Component::CurDir => directory.clone(),
            _ => match directory.join(last) {
                link if link.is_symlink() => link.canonicalize().unwrap_or(link),
                path => path,
            },
        }
    }
}
