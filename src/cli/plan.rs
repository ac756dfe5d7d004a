//! Turns the paths on the command line into inputs, each with its destination.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use decase::files::find_sources;

use crate::args::Args;
use crate::console::Outcome;
use crate::report::Reporter;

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

/// Keeps any file from being written twice, or written when it is also read.
fn refuse_conflicts(steps: Vec<Step>, args: &Args, reporter: &Reporter) -> Result<Vec<Step>, Outcome> {
    let mut resolver = Resolver::default();
    let mut resolve = |step: &Step| {
        step.as_ref().map_or((None, None), |job| {
            (job.file().map(|file| resolver.resolve(file)), job.destination.as_ref().map(|file| resolver.resolve(file)))
        })
    };
    let resolved: Vec<(Option<PathBuf>, Option<PathBuf>)> = steps.iter().map(&mut resolve).collect();
    let inputs: HashSet<PathBuf> = resolved
        .iter()
        .filter_map(|paths| paths.0.clone())
        .chain(args.with.iter().map(|file| resolver.resolve(file)))
        .collect();
    let mut writers = HashMap::<&Path, Vec<usize>>::new();
    for (index, (_, destination)) in resolved.iter().enumerate() {
        destination.iter().for_each(|destination| writers.entry(destination).or_default().push(index));
    }
    if let Some(depfile) = &args.depfile
        && let target = resolver.resolve(depfile)
        && (inputs.contains(&target) || writers.contains_key(&*target))
    {
        return Err(reporter.refusal(
            depfile,
            "the depfile would replace an input or an output",
            "give it a name of its own",
        ));
    }
    let names: Vec<PathBuf> =
        steps.iter().map(|step| step.as_ref().map(|job| job.name.clone()).unwrap_or_default()).collect();
    let checked = steps.into_iter().zip(&resolved).enumerate().filter_map(|(index, (step, (source, target)))| {
        let (Ok(Job { name, destination: Some(destination), .. }), Some(target)) = (&step, target) else {
            return Some(step);
        };
        let writers = &writers[&**target];
        let refuse = |message: String, help| Some(Err(reporter.refusal(name, &message, help)));
        match writers.iter().find(|&&other| resolved[other].0 != *source) {
            Some(&other) => refuse(
                format!("this input and `{}` both go to `{}`", names[other].display(), destination.display()),
                "expand them in separate runs, or name the directory above both",
            ),
            None if writers[0] != index => None,
            None if !args.in_place && inputs.contains(target) && target.is_file() => refuse(
                format!("the destination `{}` is an input", destination.display()),
                "choose another destination, or pass `--in-place`",
            ),
            None => Some(step),
        }
    });
    Ok(checked.collect())
}

/// Gives each file one name, whether or not it exists yet.
#[derive(Default)]
struct Resolver {
    directories: HashMap<PathBuf, PathBuf>,
}

impl Resolver {
    fn resolve(&mut self, path: &Path) -> PathBuf {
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

/// The Scheme files in `out_dir` that no source accounts for.
pub fn orphans(args: &Args, out_dir: &Path, jobs: &[&Job]) -> Vec<PathBuf> {
    let mut resolver = Resolver::default();
    let known: HashSet<PathBuf> = jobs
        .iter()
        .flat_map(|job| job.file().into_iter().chain(job.destination.as_deref()))
        .map(|path| resolver.resolve(path))
        .collect();
    // A run on one file says nothing against the snapshots of its neighbours.
    let roots: HashSet<&Path> = args
        .paths
        .iter()
        .chain(&args.stdin_filename)
        .map(|path| if path.is_dir() { path } else { path.parent().unwrap_or(path) })
        .collect();
    let has_source =
        |file: &Path| file.strip_prefix(out_dir).is_ok_and(|below| roots.iter().any(|root| root.join(below).exists()));
    find_sources(out_dir, None)
        .into_iter()
        .flatten()
        .filter(|file| !known.contains(&resolver.resolve(file)) && !has_source(file))
        .collect()
}
