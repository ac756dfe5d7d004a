//! The `decase` command: arguments, files, diffs and rendering. It knows no Scheme.

mod args;
mod console;
mod depfile;
mod destinations;
mod diff;
mod plan;
mod report;
mod run;

use std::process::ExitCode;

use args::Args;
use clap::{CommandFactory, Parser};
use console::{Console, Outcome};
use report::Reporter;

fn main() -> ExitCode {
    let args = Args::parse();
    let reporter = Reporter::new(&args);
    let mut console = Console::new(&reporter);
    let mut stdout = Vec::new();
    if let Some(shell) = args.completions {
        clap_complete::generate(shell, &mut Args::command(), "decase", &mut stdout);
    } else if args.man {
        // Writing to memory cannot fail.
        let _ = clap_mangen::Man::new(Args::command()).render(&mut stdout);
    } else {
        run::run(&args, &reporter, &mut console);
    }
    console.show(Outcome { stdout, ..Outcome::default() });
    console.finish()
}
