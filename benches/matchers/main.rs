//! Runs generated matchers beside hand-written ones: `cargo bench --bench matchers [-- HOST ...]`.

mod timing;

use std::fs;
use std::path::{Path, PathBuf};

use decase::Options;
use timing::{Outcome, measure, repeated, typical};

const PROGRAMS: [&str; 16] = [
    "list",
    "tree",
    "tuple",
    "operands",
    "arguments",
    "choices",
    "evaluator",
    "forms",
    "guards",
    "predicates",
    "segments",
    "peephole",
    "alternatives",
    "synonyms",
    "nested",
    "rotations",
];

/// Its guards may change the object. Generated code must allow for that, and the code by hand does not, so it is in no mean.
const APART: &str = "effects";

const INTERNAL_CLOCK: &str = "(/ (get-internal-run-time) internal-time-units-per-second)";

/// A section of a program, by its heading, and whether decase rewrites `match` in it.
type Version = (&'static str, bool);

const BY_HAND: Version = ("By hand", false);
const CASE_STAR: Version = ("", false);
const ICE_9: Version = ("(ice-9 match)", false);
const MATCH: Version = ("(ice-9 match)", true);

struct Host {
    name: &'static str,
    command: &'static str,
    /// The processor time in seconds.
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
    interpreter("Chez", "chezscheme --script", "(/ (cpu-time) 1000)"),
    Host {
        header: "(use-modules (ice-9 match))\n",
        others: &[ICE_9, MATCH],
        ..interpreter("Guile", "guile --auto-compile -s", INTERNAL_CLOCK)
    },
    Host {
        header: "(import (chicken time))\n",
        ..interpreter("Chicken", "csi -s", "(/ (call-with-values cpu-time +) 1000)")
    },
    interpreter("Gambit", "gsi", "(cpu-time)"),
    interpreter("SCM", "scm -f", INTERNAL_CLOCK),
    Host {
        header: "#lang racket/base\n(require racket/match)\n",
        compiler: Some("raco make"),
        others: &[("racket/match", false)],
        ..interpreter("Racket", "racket", "(/ (current-process-milliseconds) 1000)")
    },
];

/// A figure for each program, over that of the version by hand. The last is for the program that stands apart.
struct Column {
    heading: String,
    ratios: Vec<f64>,
}

fn main() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name);
    let length = |program| Ok(tokens(&expanded(program, CASE_STAR)?.0) / tokens(&section(program, BY_HAND.0)?));
    let mut columns =
        vec![Column { heading: "tokens".to_owned(), ratios: programs().map(length).collect::<Outcome<_>>()? }];
    for host in HOSTS.iter().filter(|host| is_wanted(host.name)) {
        match times_on(host, scratch.path()) {
            Ok(times) => columns.extend(times),
            Err(error) => println!("{}: skipped: {error}", host.name),
        }
    }
    print_table(&columns);
    if is_wanted("Guile") {
        compile_times(scratch.path()).unwrap_or_else(|error| println!("Guile's compiler: skipped: {error}"));
    }
    Ok(())
}

fn programs() -> impl Iterator<Item = &'static str> {
    PROGRAMS.into_iter().chain([APART])
}

/// A column for each version that the host runs.
fn times_on(host: &Host, scratch: &Path) -> Outcome<Vec<Column>> {
    let versions = [&[BY_HAND, CASE_STAR], host.others].concat();
    let heading = |version| match version {
        CASE_STAR => host.name.to_owned(),
        MATCH => format!("{}, `--match`", host.name),
        (section, _) => format!("{}, `{section}`", host.name),
    };
    let mut columns: Vec<_> =
        versions[1..].iter().map(|&version| Column { heading: heading(version), ratios: Vec::new() }).collect();
    for program in programs() {
        let files = versions.iter().map(|&version| assemble(host, program, version, scratch));
        let times = measure(host.command, &files.collect::<Outcome<Vec<_>>>()?)
            .map_err(|error| format!("{program}: {error}"))?;
        for (column, own) in columns.iter_mut().zip(&times[1..]) {
            column.ratios.push(typical(own.iter().zip(&times[0]).map(|(own, by_hand)| own / by_hand)));
        }
    }
    Ok(columns)
}

fn print_table(columns: &[Column]) {
    let print_row = |label: &str, cell: &dyn Fn(&Column) -> String| {
        println!("| {label} | {} |", columns.iter().map(cell).collect::<Vec<_>>().join(" | "));
    };
    print_row("over the hand-written", &|column| column.heading.clone());
    print_row("---", &|_| "---".to_owned());
    for (index, program) in PROGRAMS.into_iter().enumerate() {
        print_row(program, &|column| format!("{:.2}", column.ratios[index]));
    }
    print_row("geometric mean", &|column| format!("{:.2}", mean(&column.ratios[..PROGRAMS.len()])));
    print_row(&format!("apart: {APART}"), &|column| format!("{:.2}", column.ratios[PROGRAMS.len()]));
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
            measure("guile --no-auto-compile -s", &[file]).map(|seconds| typical(seconds.concat()) * 1e3)
        };
        let compile = "(lambda (code) (compile code #:to 'bytecode #:env (current-module) #:warning-level 0))";
        println!("| {label} | {:.0} ms | {:.0} ms |", time("macroexpand")?, time(compile)?);
    }
    Ok(())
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
