//! Reads the keys that one settings file, or one `--config`, sets.

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::files::read_source;
use super::ignores::Globs;
use super::keys::{KEYS, Key, Kind, Value};
use super::paths::folder_of;
use super::report::Report;
use super::settings::Settings;
use crate::diagnostic::{Checked, Code, Problem, brief, locate};
use crate::hosts::host_started_by;
use crate::options::Options;
use crate::scope::known_forms;
use crate::support::Span;

type Toml<'t> = Spanned<DeValue<'t>>;

/// What one source of settings says. Layers are applied in turn, and the last has its way.
#[derive(Clone, Default)]
pub struct Layer {
    /// Each with the place of its key in `text`.
    entries: Vec<(&'static Key, Value, Range<usize>)>,
    text: String,
    /// Whether its lists replace those of the layers before it, instead of adding to them.
    replaces: bool,
}

impl Layer {
    pub fn of_flags(flags: Vec<(&'static Key, Value)>) -> Self {
        Self { entries: flags.into_iter().map(|(key, value)| (key, value, 0..0)).collect(), ..Self::default() }
    }

    pub fn of_config(text: &str) -> Result<Self, Report> {
        Ok(Self { replaces: true, ..Self::parse(text.to_owned(), Path::new("--config"))? })
    }

    pub(super) fn of_file(file: &Path) -> Result<Self, Report> {
        let bytes = read_source(file).map_err(|error| Report::cannot("read", file, error))?;
        Self::parse(String::from_utf8_lossy(&bytes).into_owned(), file)
    }

    /// Paths start from the folder of `file`.
    fn parse(text: String, file: &Path) -> Result<Self, Report> {
        let (mut entries, mut problems) = (Vec::new(), Vec::new());
        match DeTable::parse(&text) {
            Ok(table) => {
                let names: Vec<&str> = KEYS.iter().map(|key| key.name).collect();
                for (name, written) in table.get_ref() {
                    let entry = pick(name.get_ref(), name.span(), "setting", &names).and_then(|index| {
                        Ok((&KEYS[index], value(&KEYS[index].kind, written, folder_of(file))?, name.span()))
                    });
                    match entry {
                        Ok(entry) => entries.push(entry),
                        Err(problem) => problems.push(*problem),
                    }
                }
            }
            Err(error) => {
                let help = "write it as TOML in UTF-8, as in `style = \"case\"`";
                problems.push(problem(error.span().unwrap_or(0..0), error.message().replace('\n', "; "), help));
            }
        }
        let turned_on =
            |name| entries.iter().find(|entry| entry.0.name == name && matches!(entry.1, Value::Switch(true)));
        if let (Some(_), Some((_, _, place))) = (turned_on("keep-lines"), turned_on("reformat")) {
            problems.push(problem(place.clone(), "`keep-lines` and `reformat` exclude each other", "keep one of them"));
        }
        if !problems.is_empty() {
            return Err(Report::In(file.to_owned(), locate(&text, problems)));
        }
        Ok(Self { entries, text, replaces: false })
    }

    /// The paths of its `sources`, if it has that key.
    pub(super) fn sources(&self) -> Option<&[PathBuf]> {
        self.entries.iter().find_map(|(key, value, _)| match value {
            Value::Paths(paths) if key.name == "sources" => Some(&paths[..]),
            _ => None,
        })
    }

    pub fn apply(&self, settings: &mut Settings) {
        for (key, value, _) in &self.entries {
            key.set(settings, value, self.replaces);
        }
    }

    /// As the settings file of a subfolder of a project.
    pub(super) fn apply_within_project(&self, settings: &mut Settings) {
        for (key, value, _) in self.entries.iter().filter(|entry| !entry.0.defines_project()) {
            key.set(settings, value, self.replaces);
        }
    }

    /// Warns of the keys that do nothing when the project of the settings file `project` is built.
    pub(super) fn unused_keys(&self, file: &Path, project: &Path, options: &Options) -> Option<Report> {
        let mut problems = Vec::new();
        for (key, _, place) in self.entries.iter().filter(|entry| entry.0.is_for_whole_run()) {
            let message = format!("`{}` has no effect here, in the project of `{}`", key.name, project.display());
            let help = "set it in the project's own file; if this folder is another project, `exclude` it there";
            problems.push(Problem::new(Code::UnusedSetting, Span::at(place.start, place.len()), message, help));
        }
        Report::warnings(file, &self.text, problems, options)
    }
}

fn value(kind: &Kind, written: &Toml<'_>, folder: &Path) -> Checked<Value> {
    let path = |written| -> Checked<PathBuf> {
        let path = folder.join(string(written)?);
        Ok(if path.as_os_str().is_empty() { ".".into() } else { path })
    };
    Ok(match kind {
        Kind::Switch(_) => {
            Value::Switch(expected(written.get_ref().as_bool(), written, "`true` or `false`", "all = true")?)
        }
        Kind::Number(_) => Value::Number(positive_number(written)?),
        Kind::Choice(choices, _) => {
            let words: Vec<&str> = choices.iter().map(|&(word, _)| word).collect();
            Value::Number(pick(string(written)?, written.span(), "value", &words)?)
        }
        Kind::Words(noun, known, _) => {
            let known = known();
            Value::Words(list(written).iter().map(|item| word(item, noun, &known)).collect::<Checked<_>>()?)
        }
        Kind::Path(_) if written.get_ref().as_bool() == Some(false) => Value::Paths(Vec::new()),
        Kind::Path(_) => Value::Paths(vec![path(written)?]),
        Kind::Paths(_) => Value::Paths(list(written).iter().map(path).collect::<Checked<_>>()?),
        Kind::Globs if list(written).is_empty() => Value::Globs(Vec::new()),
        Kind::Globs => {
            let globs = Globs::new(Some(folder), &strings(written)?);
            let bad_glob =
                |error: ignore::Error| problem(written.span(), error.to_string(), "write it as in `.gitignore`");
            Value::Globs(vec![globs.map_err(bad_glob)?])
        }
        Kind::Shapes => Value::Shapes(shapes(written)?),
        Kind::Records => Value::Records(records(written)?),
    })
}

fn shapes(written: &Toml<'_>) -> Checked<Vec<(String, String)>> {
    let (forms, mut shapes): (Vec<_>, _) = (known_forms().collect(), Vec::new());
    for (name, form) in expected(written.get_ref().as_table(), written, "a table", "treat-as = { my-let = \"let\" }")? {
        shapes.push((name.get_ref().to_string(), word(form, "form", &forms)?.to_owned()));
    }
    Ok(shapes)
}

fn records(written: &Toml<'_>) -> Checked<Vec<(String, Vec<String>)>> {
    let (example, mut records) = ("records = { point = [\"point?\", \"point-x\"] }", Vec::new());
    for (name, entry) in expected(written.get_ref().as_table(), written, "a table", example)? {
        let procedures = strings(entry)?;
        expected(procedures.first(), entry, "a predicate and its accessors", example)?;
        records.push((name.get_ref().to_string(), procedures.into_iter().map(str::to_owned).collect()));
    }
    Ok(records)
}

fn problem(bytes: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Problem {
    Problem::new(Code::BadSetting, Span::at(bytes.start, bytes.len()), message, help)
}

fn expected<T>(found: Option<T>, written: &Toml<'_>, kind: &str, example: &str) -> Checked<T> {
    found.ok_or_else(|| {
        problem(written.span(), format!("this must be {kind}"), format!("write it as in `{example}`")).into()
    })
}

/// The name that `written` is probably a slip for.
pub fn nearest_name<'n>(written: &str, names: &[&'n str]) -> Option<&'n str> {
    let written = brief(written).to_lowercase();
    if let Some(host) = host_started_by(&written).filter(|host| names.contains(host)) {
        return Some(host);
    }
    let likenesses = names.iter().map(|&name| (strsim::jaro_winkler(&written, name), name));
    let (likeness, name) = likenesses.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (likeness > 0.8).then_some(name)
}

/// The index of `written` among `names`.
fn pick(written: &str, bytes: Range<usize>, noun: &str, names: &[&str]) -> Checked<usize> {
    if let Some(index) = names.iter().position(|&name| name == written) {
        return Ok(index);
    }
    let help = match nearest_name(written, names) {
        Some(name) => format!("write `{name}`"),
        None => format!("choose among {}", names[..names.len().min(28)].join(", ")),
    };
    problem(bytes, format!("`{}` is not a known {noun}", brief(written)), help).fail()
}

fn word(written: &Toml<'_>, noun: &str, known: &[&'static str]) -> Checked<&'static str> {
    Ok(known[pick(string(written)?, written.span(), noun, known)?])
}

fn string<'v>(written: &'v Toml<'_>) -> Checked<&'v str> {
    expected(written.get_ref().as_str(), written, "a string", "style = \"case\"")
}

fn strings<'v>(written: &'v Toml<'_>) -> Checked<Vec<&'v str>> {
    list(written).iter().map(string).collect()
}

/// One value stands for a list of one.
fn list<'v, 't>(written: &'v Toml<'t>) -> &'v [Toml<'t>] {
    written.get_ref().as_array().map_or(std::slice::from_ref(written), |array| array)
}

fn positive_number(written: &Toml<'_>) -> Checked<usize> {
    let digits = written.get_ref().as_integer();
    let number = digits.and_then(|digits| usize::from_str_radix(digits.as_str(), digits.radix()).ok());
    expected(number.filter(|&number| number > 0), written, "a positive number", "width = 80")
}
