//! The command line's options.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ColorChoice, Parser, ValueEnum, ValueHint};
use clap_complete::Shell;
use decase::{Code, Compare, Layout, Options, Style};

const EXAMPLES: &str = "\
Examples:
  decase program.scm -o plain.scm       expand one file for any Scheme to run
  decase src -d build --depfile deps.d  expand a tree as a build step
  decase src -d snapshots               record snapshots
  decase src -d snapshots --check       compare with them

Exit status: 0 on success, 1 if --check found differences, 2 on any error.";

/// Rewrites Scheme `case` with `=>`, and `case*` pattern matching, into plain R5RS.
#[derive(Parser)]
#[command(name = "decase", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// Files, or directories to search for Scheme files; `-` or none reads standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,

    /// Write the expansion of the one input to FILE
    #[arg(short, long, value_name = "FILE", group = "destination", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Write each expansion below DIR, under the path it has below its input directory
    #[arg(short = 'd', long, value_name = "DIR", group = "destination", value_hint = ValueHint::DirPath, help_heading = "Output")]
    pub out_dir: Option<PathBuf>,
    /// Replace the inputs
    #[arg(long, group = "destination", help_heading = "Output")]
    pub in_place: bool,
    /// Write nothing; show how -o or -d is out of date, or else list the inputs that would change
    #[arg(long, help_heading = "Output")]
    pub check: bool,
    /// Print a unified diff from each input to its expansion
    #[arg(long, conflicts_with = "destination", help_heading = "Output")]
    pub diff: bool,
    /// Write the files read as Make or Ninja dependency rules
    #[arg(long, value_name = "FILE", conflicts_with = "in_place", help_heading = "Output")]
    pub depfile: Option<PathBuf>,

    /// Also rewrite each `case` that is already R5RS
    #[arg(long, help_heading = "Rewriting")]
    all: bool,
    /// What a rewritten `case` becomes
    #[arg(long, value_enum, default_value_t, help_heading = "Rewriting")]
    style: Style,
    /// How `case` compares its key with the data
    #[arg(long, value_enum, default_value_t, help_heading = "Rewriting")]
    compare: Compare,
    /// Read identifiers without regard to case, as after `#!fold-case`
    #[arg(long, help_heading = "Rewriting")]
    fold_case: bool,
    /// Call algebraic matchers instead of compiling them away
    #[arg(long, help_heading = "Rewriting")]
    no_inline: bool,
    /// Leave MIT Scheme's `define-integrable` and integration declarations alone
    #[arg(long, help_heading = "Rewriting")]
    keep_declarations: bool,
    /// Learn the matchers, records and rebindings that FILE defines (repeatable)
    #[arg(long, value_name = "FILE", help_heading = "Rewriting")]
    pub with: Vec<PathBuf>,

    /// The line width for what is printed
    #[arg(long, value_name = "N", default_value = "80", help_heading = "Layout")]
    width: NonZeroUsize,
    /// Keep your expressions on their line numbers, so that a host's errors point into the source
    #[arg(long, conflicts_with = "reformat", help_heading = "Layout")]
    keep_lines: bool,
    /// Pretty-print the whole file, comments kept
    #[arg(long, help_heading = "Layout")]
    reformat: bool,

    /// How diagnostics are shown
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t, help_heading = "Diagnostics")]
    pub message_format: MessageFormat,
    /// Treat warnings as errors
    #[arg(long, help_heading = "Diagnostics")]
    deny_warnings: bool,
    /// Silence the warnings with this code (repeatable)
    #[arg(long, value_name = "CODE", value_parser = warning_code, help_heading = "Diagnostics")]
    allow: Vec<Code>,
    /// When to colour diagnostics and diffs
    #[arg(long, value_name = "WHEN", value_enum, default_value_t, help_heading = "Diagnostics")]
    pub color: ColorChoice,
    /// The name of standard input in diagnostics, diffs and --out-dir
    #[arg(long, value_name = "NAME", help_heading = "Diagnostics")]
    pub stdin_filename: Option<PathBuf>,

    /// How many threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Print definitions of the built-in matchers, for code that calls them directly
    #[arg(long, conflicts_with = "paths")]
    pub print_prelude: bool,
    /// Print a completion script
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    pub man: bool,
}

/// How a diagnostic is written.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// Source snippets with carets
    #[default]
    Human,
    /// file:line:column: severity[code]: message
    Short,
    /// One object a line
    Json,
}

impl Args {
    pub fn options(&self) -> Options {
        let layout = match (self.keep_lines, self.reformat) {
            (true, _) => Layout::KeepLines,
            (_, true) => Layout::Reformat,
            _ => Layout::Standard,
        };
        let options = Options::new()
            .all(self.all)
            .style(self.style)
            .compare(self.compare)
            .fold_case(self.fold_case)
            .inline(!self.no_inline)
            .keep_declarations(self.keep_declarations)
            .width(self.width.get())
            .layout(layout)
            .deny_warnings(self.deny_warnings);
        self.allow.iter().copied().fold(options, Options::allow)
    }
}

fn warning_code(name: &str) -> Result<Code, String> {
    let warnings = || Code::ALL.iter().copied().filter(|code| code.can_warn());
    let names = || warnings().map(Code::name).collect::<Vec<_>>().join(", ");
    warnings().find(|code| code.name() == name).ok_or_else(|| format!("the warnings are {}", names()))
}
