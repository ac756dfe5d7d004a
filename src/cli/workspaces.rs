//! Gives each input the settings of the nearest `decase.toml`, under the flags.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use decase::internal::{Failure, Settings, SettingsFiles, Workspace};

use crate::args::Args;

/// One workspace for each settings file, and one for the inputs that have none.
pub struct Workspaces {
    flags: Settings,
    /// None under `--no-config`.
    files: Option<SettingsFiles>,
    by_file: HashMap<Option<PathBuf>, Arc<Workspace>>,
}

impl Workspaces {
    pub fn new(args: &Args) -> Self {
        Self { flags: args.settings(), files: (!args.no_config).then(SettingsFiles::default), by_file: HashMap::new() }
    }

    /// The workspace of a file or a directory.
    pub fn of(&mut self, path: &Path) -> Result<Arc<Workspace>, Failure> {
        if path.is_dir() { self.in_directory(path) } else { self.of_file(path) }
    }

    pub fn of_file(&mut self, file: &Path) -> Result<Arc<Workspace>, Failure> {
        self.in_directory(file.parent().unwrap_or(file))
    }

    /// The nearest workspace at or above `path` that has `sources`.
    pub fn project_of(&mut self, path: &Path) -> Result<Option<Arc<Workspace>>, Failure> {
        let mut workspace = self.of(path)?;
        while workspace.settings.sources.is_none() {
            let above = self.in_directory(&workspace.settings.root().join(".."))?;
            if workspace.settings.file.is_none() || Arc::ptr_eq(&above, &workspace) {
                return Ok(None);
            }
            workspace = above;
        }
        Ok(Some(workspace))
    }

    pub fn all(&self) -> impl Iterator<Item = &Workspace> {
        self.by_file.values().map(Arc::as_ref)
    }

    fn in_directory(&mut self, directory: &Path) -> Result<Arc<Workspace>, Failure> {
        let file = self.files.as_mut().and_then(|files| files.nearest(directory));
        if let Some(workspace) = self.by_file.get(&file) {
            return Ok(workspace.clone());
        }
        let settings = file.as_deref().map(Settings::read).transpose()?.unwrap_or_default().under(&self.flags);
        let options = settings.options();
        let workspace = Arc::new(Workspace::new(settings, options)?);
        self.by_file.insert(file, workspace.clone());
        Ok(workspace)
    }
}
