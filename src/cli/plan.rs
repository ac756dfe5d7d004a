//! Turns the paths on the command line into inputs, each with its settings and its destination.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use decase::internal::{Search, Workspace, stream_number};

use crate::args::Args;
use crate::console::Outcome;
use crate::destinations::{Resolver, refuse_conflicts};
use crate::report::Reporter;
use crate::workspaces::Workspaces;

/// One input, and where its expansion goes.
pub struct Job {
    /// The input's path, or the name given to standard input.
    pub name: PathBuf,
    pub is_stdin: bool,
    pub destination: Option<PathBuf>,
    pub workspace: Arc<Workspace>,
    /// The other files that its expansion turned out to depend on.
    pub dependencies: Vec<PathBuf>,
}

impl Job {
    pub fn file(&self) -> Option<&Path> {
        (!self.is_stdin).then_some(&self.name)
    }
}

/// An input, or what is to be said in its place.
pub type Step = Result<Job, Outcome>;

/// All that one command is to do.
#[derive(Default)]
pub struct Plan {
    /// In the order of their output.
    pub steps: Vec<Step>,
    /// The output directory, if it is to mirror `roots`.
    pub mirror: Option<PathBuf>,
    /// The files and directories whose paths the destinations are taken from.
    pub roots: Vec<PathBuf>,
    /// Whether some directory was searched.
    pub is_tree: bool,
}

/// Makes a [`Plan`].
struct Planner<'p> {
    args: &'p Args,
    reporter: &'p Reporter,
    workspaces: &'p mut Workspaces,
    plan: Plan,
}

/// The plan, or the reason why nothing can be done.
pub fn plan(args: &Args, reporter: &Reporter, workspaces: &mut Workspaces) -> Result<Plan, Outcome> {
    let mut planner = Planner { args, reporter, workspaces, plan: Plan::default() };
    match (args.project, &args.paths[..]) {
        (true, []) => planner.whole_project()?,
        (true, paths) => planner.part_of_project(paths)?,
        (false, []) => planner.paths(&["-".into()])?,
        (false, paths) => planner.paths(paths)?,
    }
    let mut plan = planner.plan;
    if let Some(output) = args.output.as_ref().filter(|_| plan.steps.len() != 1) {
        let message = format!("`--output` takes one input, but there are {}", plan.steps.len());
        return Err(reporter.refusal(output, &message, "use `--out-dir` for several"));
    }
    if plan.steps.iter().flatten().any(|job| job.destination.is_some()) || args.depfile.is_some() {
        plan.steps = refuse_conflicts(plan.steps, args, workspaces, reporter)?;
    }
    Ok(plan)
}

impl Planner<'_> {
    fn paths(&mut self, paths: &[PathBuf]) -> Result<(), Outcome> {
        let out_dir = self.args.out_dir.as_deref();
        for path in paths {
            if path.as_os_str() == "-" {
                self.standard_input()?;
            } else if path.is_dir() {
                let workspace = self.workspaces.of(path).map_err(|failure| self.reporter.failure(&failure))?;
                self.directory(path, workspace.settings.search.clone().except(out_dir), out_dir, |_| true)?;
            } else {
                self.file(path, Path::new(path.file_name().unwrap_or_default()), out_dir)?;
            }
        }
        self.plan.mirror.clone_from(&self.args.out_dir);
        self.plan.roots = paths.iter().chain(&self.args.stdin_filename).cloned().collect();
        self.warn_if_empty(&paths[0])
    }

    fn whole_project(&mut self) -> Result<(), Outcome> {
        let project = self.project_of(Path::new("."))?;
        self.project(&project, |_| true)?;
        self.plan.mirror = project.settings.out_dir.clone().filter(|_| !self.args.diff);
        self.plan.roots = project.settings.sources.clone().unwrap_or_default();
        self.warn_if_empty(project.settings.file.as_deref().unwrap_or(Path::new(".")))
    }

    /// A commit hook passes any changed file, so one that is no source is passed over.
    fn part_of_project(&mut self, paths: &[PathBuf]) -> Result<(), Outcome> {
        let (mut resolver, mut wanted, mut projects) = (Resolver::default(), HashSet::new(), Vec::new());
        for path in paths {
            if let Err(error) = path.metadata() {
                self.plan.steps.push(Err(self.reporter.cannot("read", path, &error)));
                continue;
            }
            wanted.insert(resolver.resolve(path));
            let project = self.project_of(path).or_else(|_| self.project_of(Path::new(".")))?;
            if !projects.iter().any(|known| Arc::ptr_eq(known, &project)) {
                projects.push(project);
            }
        }
        let mut is_wanted = |file: &Path| resolver.resolve(file).ancestors().any(|above| wanted.contains(above));
        projects.iter().try_for_each(|project| self.project(project, &mut is_wanted))
    }

    fn project_of(&mut self, path: &Path) -> Result<Arc<Workspace>, Outcome> {
        let project = self.workspaces.project_of(path).map_err(|failure| self.reporter.failure(&failure))?;
        let help = "write one, with lines such as `sources = [\"src\"]` and `out-dir = \"build\"`";
        project.ok_or_else(|| self.reporter.refusal(path, "no `decase.toml` here or above has `sources`", help))
    }

    fn project(&mut self, project: &Workspace, mut is_wanted: impl FnMut(&Path) -> bool) -> Result<(), Outcome> {
        let settings = &project.settings;
        let out_dir = settings.out_dir.as_deref().filter(|_| !self.args.diff);
        if let Some(file) = settings.file.as_ref().filter(|_| out_dir.is_none() && !self.args.diff) {
            return Err(self.reporter.refusal(file, "the project has no `out-dir`", "add `out-dir = \"build\"`"));
        }
        for root in settings.sources.iter().flatten() {
            if root.is_dir() {
                self.directory(root, settings.project_search(), out_dir, &mut is_wanted)?;
            } else if is_wanted(root) {
                self.file(root, Path::new(root.file_name().unwrap_or_default()), out_dir)?;
            }
        }
        Ok(())
    }

    fn directory(
        &mut self,
        directory: &Path,
        search: Search,
        out_dir: Option<&Path>,
        mut is_wanted: impl FnMut(&Path) -> bool,
    ) -> Result<(), Outcome> {
        self.plan.is_tree = true;
        // A glob may start from the current directory, or from the one that is searched.
        let globs = &self.args.exclude;
        let search = search.excluding(Some(Path::new("")), globs).and_then(|search| search.excluding(None, globs));
        let search = search.map_err(|error| self.reporter.refusal(directory, &error.to_string(), "mend the glob"))?;
        for found in search.below(directory) {
            match found {
                Ok(file) if is_wanted(&file) => {
                    self.file(&file, file.strip_prefix(directory).unwrap_or(&file), out_dir)?
                }
                Err(failure) if is_wanted(&failure.path) => {
                    self.plan.steps.push(Err(self.reporter.cannot("read", &failure.path, &failure.error)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn file(&mut self, file: &Path, below: &Path, out_dir: Option<&Path>) -> Result<(), Outcome> {
        let job = self.job(file, below, out_dir)?;
        self.plan.steps.push(Ok(job));
        Ok(())
    }

    fn job(&mut self, file: &Path, below: &Path, out_dir: Option<&Path>) -> Result<Job, Outcome> {
        let destination = match out_dir {
            Some(directory) => Some(directory.join(below)),
            None if self.args.in_place && !self.args.check => Some(file.to_owned()),
            None => output_file(self.args),
        };
        let workspace = self.workspaces.of_file(file).map_err(|failure| self.reporter.failure(&failure))?;
        Ok(Job { name: file.to_owned(), is_stdin: false, destination, workspace, dependencies: Vec::new() })
    }

    fn standard_input(&mut self) -> Result<(), Outcome> {
        let Args { stdin_filename, in_place, out_dir, .. } = self.args;
        let name = stdin_filename.clone().unwrap_or_else(|| "<stdin>".into());
        let refusal = |message, help| Err(self.reporter.refusal(&name, message, help));
        let step = match stdin_filename.as_deref().and_then(Path::file_name) {
            _ if *in_place => refusal("standard input cannot be replaced", "name the files to replace"),
            None if out_dir.is_some() => {
                refusal("standard input has no name to take in `--out-dir`", "give it one with `--stdin-filename`")
            }
            below => {
                Ok(Job { is_stdin: true, ..self.job(&name, Path::new(below.unwrap_or_default()), out_dir.as_deref())? })
            }
        };
        self.plan.steps.push(step);
        Ok(())
    }

    fn warn_if_empty(&mut self, path: &Path) -> Result<(), Outcome> {
        if self.plan.steps.is_empty() && self.args.output.is_none() {
            let workspace = self.workspaces.of(path).map_err(|failure| self.reporter.failure(&failure))?;
            self.plan.steps.push(Err(self.reporter.no_files(path, &workspace.settings)));
        }
        Ok(())
    }
}

/// The file that `--output` names, unless that is standard output.
pub fn output_file(args: &Args) -> Option<PathBuf> {
    args.output.clone().filter(|output| output.as_os_str() != "-" && stream_number(output) != Some(1))
}
