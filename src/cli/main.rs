//! The `decase` command: arguments, files, diffs and rendering. It knows no Scheme.

mod args;
mod console;
mod depfile;
mod destinations;
mod diff;
mod orphans;
mod plan;
mod report;
mod run;
mod workspaces;

use std::path::Path;
use std::process::ExitCode;

use args::Args;
use clap::{CommandFactory, Parser};
use console::{Console, Outcome};
use decase::internal::Settings;
use report::Reporter;
use workspaces::Workspaces;

fn main() -> ExitCode {
    let args = Args::parse();
    let mut workspaces = Workspaces::new(&args);
    // A run has one format for its diagnostics, which its first input chooses.
    let first_input = args.paths.iter().find(|path| *path != "-").or(args.stdin_filename.as_ref());
    let first = workspaces.of(first_input.map_or(Path::new("."), |path| path));
    let reporter = Reporter::new(&args, first.as_ref().map_or(&Settings::default(), |first| &first.settings));
    let mut console = Console::new(&reporter);
    let mut stdout = Vec::new();
    if let Some(shell) = args.completions {
        clap_complete::generate(shell, &mut Args::command(), "decase", &mut stdout);
    } else if args.man {
        // Writing to memory cannot fail.
        let _ = clap_mangen::Man::new(Args::command()).render(&mut stdout);
    } else if args.print_prelude {
        console.show(run::print_prelude(&args, &reporter));
    } else if let Err(refusal) = first
        .map_err(|failure| reporter.failure(&failure))
        .and_then(|_| run::run(&args, &reporter, &mut workspaces, &mut console))
    {
        console.show(refusal);
    }
    console.show(Outcome { stdout, ..Outcome::default() });
    console.finish()
}
