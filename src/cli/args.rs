//! The command line. The options that can also be settings come from the library's table of keys.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use clap_complete::Shell;
use decase::internal::{Globs, KEYS, Key, Kind, Layer, Section, Value, nearest_name};

const ABOUT: &str = "Rewrites Scheme `case` with `=>`, and `case*` pattern matching, into plain R5RS";
const EXAMPLES: &str = "\
Examples:
  decase program.scm -o plain.scm       expand one file for any Scheme to run
  decase src -d build --depfile deps.d  expand a tree as a build step
  decase --project --prune              the same, as decase.toml says
  decase --project --watch              and again on each save
  decase src -d snapshots               record snapshots
  decase src -d snapshots --check       compare with them

Exit status: 0 on success, 1 if --check found differences, 2 on any error.";

/// What the command line says.
#[derive(Default)]
pub struct Args {
    pub paths: Vec<PathBuf>,
    /// The flags that are also settings.
    pub flags: Layer,
    pub config: Vec<String>,
    pub no_config: bool,
    pub project: bool,
    pub output: Option<PathBuf>,
    pub out_dir: Option<PathBuf>,
    pub in_place: bool,
    pub prune: bool,
    pub check: bool,
    pub diff: bool,
    pub watch: bool,
    pub verbose: bool,
    pub depfile: Option<PathBuf>,
    pub dep_target: Option<PathBuf>,
    pub stdin_filename: Option<PathBuf>,
    pub jobs: Option<NonZeroUsize>,
    pub print_prelude: bool,
    pub completions: Option<Shell>,
    pub man: bool,
}

impl Args {
    /// Exits if the arguments are wrong, or ask for help.
    pub fn parse() -> Self {
        // To describe every option to clap takes longer than to expand a small file.
        let is_path = |argument: OsString| argument.as_encoded_bytes().first().is_some_and(|&first| first != b'-');
        if std::env::args_os().skip(1).all(is_path) {
            return Self { paths: std::env::args_os().skip(1).map(PathBuf::from).collect(), ..Self::default() };
        }
        let mut command = command();
        let parsed = command.try_get_matches_from_mut(std::env::args_os());
        let mut matches = parsed.unwrap_or_else(|error| error.exit());
        let flags = KEYS.iter().filter_map(|key| Some((key, value_of(key, &matches)?))).collect();
        Self {
            paths: matches.remove_many("paths").into_iter().flatten().collect(),
            flags: Layer::of_flags(flags),
            config: matches.remove_many("config").into_iter().flatten().collect(),
            no_config: matches.contains_id("no-config"),
            project: matches.contains_id("project"),
            output: matches.remove_one("output"),
            out_dir: matches.remove_one("out-dir"),
            in_place: matches.contains_id("in-place"),
            prune: matches.contains_id("prune"),
            check: matches.contains_id("check"),
            diff: matches.contains_id("diff"),
            watch: matches.contains_id("watch"),
            verbose: matches.contains_id("verbose"),
            depfile: matches.remove_one("depfile"),
            dep_target: matches.remove_one("dep-target"),
            stdin_filename: matches.remove_one("stdin-filename"),
            jobs: matches.remove_one("jobs"),
            print_prelude: matches.contains_id("print-prelude"),
            completions: matches.remove_one("completions"),
            man: matches.contains_id("man"),
        }
    }
}

/// A flag without a value. `SetTrue` would give each a default, which clap parses anew on every run.
fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::Set).num_args(0)
}

fn option(name: &'static str, value_name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value_name).help(help)
}

fn path(name: &'static str, value_name: &'static str, help: &'static str) -> Arg {
    option(name, value_name, help).value_parser(value_parser!(PathBuf))
}

#[rustfmt::skip]
pub fn command() -> Command {
    let paths = Arg::new("paths").value_name("PATH").value_parser(value_parser!(PathBuf)).num_args(1..)
        .action(ArgAction::Append).value_hint(ValueHint::AnyPath)
        .help("Files, or directories to search for Scheme files; `-` or none reads standard input");
    let mut command = Command::new("decase").version(env!("CARGO_PKG_VERSION")).about(ABOUT).after_help(EXAMPLES)
        .args_override_self(true).arg(paths);

    command = section(command, Some("Input"), Section::Input, vec![
        switch("project", "Expand the `sources` of decase.toml into its `out-dir`; with paths, only those")
            .conflicts_with_all(["output", "in-place", "no-config"]),
        option("config", "KEY = VALUE", "Override a setting, written as in decase.toml (repeatable)")
            .action(ArgAction::Append),
        switch("no-config", "Ignore decase.toml"),
    ]);
    command = section(command, Some("Output"), Section::Output, vec![
        path("output", "FILE", "Write the expansion of the one input to FILE").short('o').group("destination"),
        switch("in-place", "Replace the inputs").group("destination"),
        switch("prune", "Delete the outputs that decase wrote, whose source is gone or excluded")
            .conflicts_with_all(["output", "in-place", "diff"]),
        switch("check", "Write nothing; show how -o or -d is out of date, or else list the inputs that would change"),
        switch("diff", "Print a unified diff from each input to its expansion").conflicts_with("destination"),
        switch("watch", "Run, and then run again whenever an input changes").conflicts_with("in-place"),
        path("depfile", "FILE", "Write the files read as Make or Ninja dependency rules").conflicts_with("in-place"),
        path("dep-target", "NAME", "Give the depfile one rule, with this target").requires("depfile"),
    ]);
    command = section(command, Some("Rewriting"), Section::Rewriting, Vec::new());
    command = section(command, Some("Layout"), Section::Layout, Vec::new());
    command = section(command, Some("Diagnostics"), Section::Diagnostics, vec![
        switch("verbose", "Say which settings applied to each input, and which files it learnt from").short('v'),
        path("stdin-filename", "NAME", "The name of standard input in diagnostics, diffs and --out-dir"),
    ]);
    section(command, None, Section::Hidden, vec![
        option("jobs", "N", "How many threads to use [default: one for each core]")
            .short('j').value_parser(value_parser!(NonZeroUsize)),
        switch("print-prelude", "Print definitions of the built-in matchers, for code that calls them directly")
            .conflicts_with("paths"),
        option("completions", "SHELL", "Print a completion script").value_parser(value_parser!(Shell)).exclusive(true),
        switch("man", "Print the man page").exclusive(true),
    ])
}

/// Adds the flags that are no settings, and then those of the keys of `section`.
fn section(command: Command, heading: Option<&'static str>, section: Section, own: Vec<Arg>) -> Command {
    let keys = KEYS.iter().filter(|key| key.section == section).filter_map(flag);
    command.next_help_heading(heading).args(own).args(keys)
}

fn flag(key: &'static Key) -> Option<Arg> {
    let option = || option(key.name, key.value_name, key.help);
    let flag = match key.kind {
        Kind::Switch(_) => switch(key.name, key.help).hide(key.section == Section::Hidden),
        Kind::Number(_) => option().value_parser(value_parser!(NonZeroUsize)),
        Kind::Choice(choices, _) => {
            let values =
                PossibleValuesParser::new(choices.iter().map(|&(word, help)| PossibleValue::new(word).help(help)));
            option().value_parser(values.map(|word| choices.iter().take_while(|choice| choice.0 != word).count()))
        }
        Kind::Words(noun, known, _) => {
            let parser = move |written: &str| word(written, noun, &known());
            option().action(ArgAction::Append).value_delimiter(',').value_parser(parser)
        }
        Kind::Path(_) => option().value_parser(value_parser!(PathBuf)).value_hint(ValueHint::DirPath),
        Kind::Paths(_) => option().action(ArgAction::Append).value_parser(value_parser!(PathBuf)),
        Kind::Globs => {
            let parser = |written: &str| Globs::new(None, &[written]).map(|_| written.to_owned());
            option().action(ArgAction::Append).value_parser(parser)
        }
        Kind::Shapes | Kind::Records => return None,
    };
    Some(match key.name {
        "out-dir" => flag.short('d').group("destination"),
        "keep-lines" => flag.conflicts_with("reformat"),
        _ => flag,
    })
}

fn word(written: &str, noun: &str, known: &[&'static str]) -> Result<&'static str, String> {
    known.iter().copied().find(|&word| word == written).ok_or_else(|| {
        let suggestion = nearest_name(written, known).map(|name| format!("write `{name}`; ")).unwrap_or_default();
        format!("{suggestion}the {noun}s are {}", known.join(", "))
    })
}

/// What the key's flag says, if it was given.
fn value_of(key: &Key, matches: &ArgMatches) -> Option<Value> {
    if key.section == Section::NoFlag || !matches.contains_id(key.name) {
        return None;
    }
    Some(match key.kind {
        Kind::Switch(_) => Value::Switch(true),
        Kind::Number(_) => Value::Number(matches.get_one::<NonZeroUsize>(key.name)?.get()),
        Kind::Choice(..) => Value::Number(*matches.get_one(key.name)?),
        Kind::Words(..) => Value::Words(matches.get_many(key.name)?.copied().collect()),
        Kind::Path(_) | Kind::Paths(_) => Value::Paths(matches.get_many(key.name)?.cloned().collect()),
        Kind::Globs => {
            let patterns: Vec<&str> = matches.get_many(key.name)?.map(String::as_str).collect();
            // A glob may start from the current directory, or from the one that is searched.
            let starts = [Some("".as_ref()), None];
            Value::Globs(starts.into_iter().filter_map(|start| Globs::new(start, &patterns).ok()).collect())
        }
        Kind::Shapes | Kind::Records => return None,
    })
}
