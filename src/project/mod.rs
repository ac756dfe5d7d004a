//! Files, settings, which file knows which, and the Cargo helper. Nothing here knows what a form is.

pub mod build;
pub mod files;
mod links;
mod network;
#[allow(missing_docs)]
mod search;
#[allow(missing_docs)]
mod settings;
#[allow(missing_docs)]
mod settings_file;
#[allow(missing_docs)]
mod workspace;
mod write;

pub use search::Search;
pub use settings::Settings;
pub use settings_file::SettingsFiles;
pub use workspace::{Expanded, Failure, Workspace};
pub use write::{remove_output, stream_number};
