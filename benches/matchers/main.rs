//! Runs generated matchers beside hand-written ones: `cargo bench --bench matchers [HOST]`.

mod timing;

use std::fs;
use std::path::{Path, PathBuf};

use decase::Options;
use timing::{Outcome, measure, repeated};

const PROGRAMS: [&str; 10] =
    ["list", "evaluator", "tree", "guards", "effects", "nested", "segments", "tuple", "choices", "predicates"];

const INTERNAL_CLOCK: &str = "(/ (get-internal-real-time) internal-time-units-per-second)";

/// A section of a program, by its heading, and whether decase rewrites `match` in it.
type Version = (&'static str, bool);

const BY_HAND: Version = ("By hand", false);
const CASE_STAR: Version = ("", false);
const ICE_9: Version = ("(ice-9 match)", false);
const MATCH: Version = ("(ice-9 match)", true);

struct Host {
    name: &'static str,
    command: &'static str,
    /// The time in seconds.
    clock: &'static str,
    /// What a program starts with.
    header: &'static str,
    /// The command that compiles a program beforehand.
    compiler: Option<&'static str>,
    /// The versions that it runs besides `case*` and the one by hand.
    others: &'static [Version],
}

const fn interpreter(name: &'static str, command: &'static str, clock: &'static str) -> Host {
    Host { name, command, clock, header: "", compiler: None, others: &[] }
}

const HOSTS: [Host; 6] = [
    interpreter("Chez", "chezscheme --script", "(/ (real-time) 1000)"),
    Host {
        header: "(use-modules (ice-9 match))\n",
        others: &[ICE_9, MATCH],
        ..interpreter("Guile", "guile --auto-compile -s", INTERNAL_CLOCK)
    },
    Host {
        header: "(import (chicken time))\n",
        ..interpreter("Chicken", "csi -s", "(/ (current-process-milliseconds) 1000)")
    },
    interpreter("Gambit", "gsi", "(real-time)"),
    interpreter("SCM", "scm -f", INTERNAL_CLOCK),
    Host {
        header: "#lang racket/base\n(require racket/match)\n",
        compiler: Some("raco make"),
        others: &[("racket/match", false)],
        ..interpreter("Racket", "racket", "(/ (current-inexact-milliseconds) 1000)")
    },
];

fn main() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    println!("| over the hand-written | {} | mean |\n|{}", PROGRAMS.join(" | "), " --- |".repeat(PROGRAMS.len() + 2));
    let length = |program| Ok(tokens(&expanded(program, CASE_STAR)?.0) / tokens(&section(program, BY_HAND.0)?));
    print_row("tokens", &PROGRAMS.into_iter().map(length).collect::<Outcome<Vec<_>>>()?);
    let mut all = Vec::new();
    for host in HOSTS.iter().filter(|host| host.name.contains(&wanted)) {
        let versions = [&[BY_HAND, CASE_STAR], host.others].concat();
        let ratios = PROGRAMS.into_iter().map(|program| {
            let files = versions.iter().map(|&version| assemble(host, program, version, scratch.path()));
            let times = measure(host.command, &files.collect::<Outcome<Vec<_>>>()?)?;
            Ok(times.iter().map(|time| time / times[0]).collect::<Vec<_>>())
        });
        let Ok(ratios) =
            ratios.collect::<Outcome<Vec<_>>>().map_err(|error| println!("| {} | skipped: {error} |", host.name))
        else {
            continue;
        };
        for (index, &version) in versions.iter().enumerate().skip(1) {
            let label = match version {
                CASE_STAR => host.name.to_owned(),
                MATCH => format!("{}, `--match`", host.name),
                (section, _) => format!("{}, `{section}`", host.name),
            };
            print_row(&label, &ratios.iter().map(|times| times[index]).collect::<Vec<_>>());
        }
        all.extend(ratios.iter().map(|times| times[1]));
    }
    if !all.is_empty() {
        println!("\nGeometric mean of {} times of `case*`: {:.2}", all.len(), mean(&all));
    }
    if "Guile".contains(&wanted) {
        compile_times(scratch.path()).unwrap_or_else(|error| println!("Guile's compiler: skipped: {error}"));
    }
    Ok(())
}

/// How long Guile takes over the `match` of all the programs, as written and as expanded.
fn compile_times(scratch: &Path) -> Outcome<()> {
    println!("\n| Guile, all the programs | to expand | to compile |\n| --- | --- | --- |");
    for (label, version) in [("`(ice-9 match)`", ICE_9), ("`--match`", MATCH)] {
        let code =
            PROGRAMS.into_iter().map(|program| Ok(expanded(program, version)?.0)).collect::<Outcome<String>>()?;
        let time = |procedure| {
            let file = scratch.join("compile.scm");
            let work = repeated(&format!("(not ({procedure} '(begin {code})))"), INTERNAL_CLOCK);
            fs::write(&file, format!("(use-modules (ice-9 match) (system base compile))\n{work}"))?;
            measure("guile --no-auto-compile -s", &[file]).map(|seconds| seconds[0] * 1e3)
        };
        let compile = "(lambda (code) (compile code #:to 'bytecode #:env (current-module) #:warning-level 0))";
        println!("| {label} | {:.0} ms | {:.0} ms |", time("macroexpand")?, time(compile)?);
    }
    Ok(())
}

fn print_row(label: &str, ratios: &[f64]) {
    let cells: Vec<String> = ratios.iter().chain([&mean(ratios)]).map(|ratio| format!("{ratio:.2}")).collect();
    println!("| {label} | {} |", cells.join(" | "));
}

fn mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

/// Counts words and parentheses, outside comments.
fn tokens(code: &str) -> f64 {
    let lines = code.lines().filter(|line| !line.starts_with(';'));
    lines.map(|line| line.replace('(', " ( ").replace(')', " ) ").split_whitespace().count()).sum::<usize>() as f64
}

/// The text under `;;; heading`. The first section has an empty heading.
fn section(program: &str, heading: &str) -> Outcome<String> {
    let text =
        format!("\n{}", fs::read_to_string(format!("{}/benches/matchers/{program}.scm", env!("CARGO_MANIFEST_DIR")))?);
    let mut sections = text.split("\n;;; ").filter_map(|section| section.split_once('\n'));
    Ok(sections.find(|section| section.0 == heading).ok_or("a section is missing")?.1.to_owned())
}

/// One version of a program, and its driver. They are expanded as one file.
fn expanded(program: &str, (heading, rewrites_match): Version) -> Outcome<(String, String)> {
    let driver = section(program, "Driver")?;
    let source = section(program, heading)? + &driver;
    let expansion = decase::expand(&source, &Options::new().rewrite_match(rewrites_match))?;
    let code = expansion.as_str().and_then(|text| text.strip_suffix(&driver)).ok_or("the driver has changed")?;
    Ok((code.to_owned(), driver))
}

fn assemble(host: &Host, program: &str, version: Version, scratch: &Path) -> Outcome<PathBuf> {
    let (code, driver) = expanded(program, version)?;
    let text = [host.header, &code, &driver, &repeated("(map work inputs)", host.clock)].concat();
    let path = tempfile::Builder::new().suffix(".scm").tempfile_in(scratch)?.into_temp_path().keep()?;
    fs::write(&path, text)?;
    host.compiler.map(|compiler| timing::run(compiler, &path, 0)).transpose()?;
    Ok(path)
}
