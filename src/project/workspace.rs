//! The files that are expanded under one set of settings.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::files::{FileError, read_source};
use super::links::{Catalogue, FileId};
use super::network::Network;
use super::settings::Settings;
use crate::diagnostic::Error;
use crate::expand::{Expansion, expand_among};
use crate::options::Options;
use crate::syntax::well_formed_text;

/// Why a file that the settings name is of no use.
#[derive(Debug)]
pub enum Failure {
    File(FileError),
    In(PathBuf, Error),
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::File(error)
    }
}

/// Settings, with the files that they make known.
pub struct Workspace {
    pub settings: Settings,
    pub options: Options,
    /// The files that `with` names, with their texts.
    named: Vec<(PathBuf, String)>,
    /// Those in the directories that it names.
    found: Vec<PathBuf>,
    /// Made when a file first needs rewriting.
    network: Mutex<Option<Network>>,
}

/// The expansion of an input, and what it was learnt from.
pub struct Expanded<'s> {
    pub result: Result<Expansion<'s>, Error>,
    pub learnt_from: Vec<FileId>,
}

impl Workspace {
    pub fn new(settings: Settings, options: Options) -> Result<Self, Failure> {
        let (mut named, mut found) = (Vec::new(), Vec::new());
        for path in &settings.with {
            if path.is_dir() {
                found.extend(
                    settings.search.clone().except(settings.out_dir.as_deref()).below(path).into_iter().flatten(),
                );
                continue;
            }
            let source = read_source(path).map_err(FileError::at(path))?;
            let text = well_formed_text(&source).map_err(|error| Failure::In(path.clone(), error))?;
            named.push((path.clone(), text.into_owned()));
        }
        Ok(Self { settings, options, named, found, network: Mutex::default() })
    }

    /// The files that every expansion depends on.
    pub fn standing_inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.named.iter().map(|(path, _)| path).chain(&self.found).chain(&self.settings.file)
    }

    /// Expands `source`, which stands at `path`, on up to so many threads. `inputs` are all the files of the run.
    pub fn expand<'s>(&self, source: &'s [u8], path: &Path, inputs: &[PathBuf], threads: usize) -> Expanded<'s> {
        let mut learnt_from = Vec::new();
        let shared = (threads > 1).then(|| self.options.clone().threads(threads));
        let result = expand_among(source, shared.as_ref().unwrap_or(&self.options), &mut |text, outline| {
            let mut network = self.network();
            let (surroundings, files) =
                network.get_or_insert_with(|| self.new_network(inputs)).surroundings(path, text, outline);
            learnt_from = files;
            surroundings
        });
        Expanded { result, learnt_from }
    }

    /// The other files that an expansion depends on.
    pub fn dependencies(&self, learnt_from: Vec<FileId>) -> Vec<PathBuf> {
        let followed = self.network().as_mut().map(|network| network.dependencies(learnt_from));
        self.standing_inputs().cloned().chain(followed.unwrap_or_default()).collect()
    }

    fn network(&self) -> MutexGuard<'_, Option<Network>> {
        self.network.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn new_network(&self, inputs: &[PathBuf]) -> Network {
        let roots = self.settings.sources.iter().flatten().filter(|_| self.options.follow);
        let project = roots.flat_map(|root| self.settings.project_search().below(root)).flatten();
        let companions = self.named.iter().map(|(path, _)| path).chain(&self.found);
        let sources = project.chain(inputs.iter().chain(companions).cloned()).collect();
        let mut catalogue = Catalogue::new(sources, self.settings.root(), self.options.fold_case);
        let mut companions: Vec<FileId> =
            self.named.iter().map(|(path, text)| catalogue.add(path, text.clone(), true)).collect();
        companions.extend(self.found.iter().filter_map(|path| catalogue.file(path)));
        Network::new(catalogue, companions, self.options.clone())
    }
}
