//! Runs generated matchers beside hand-written ones: `cargo bench --bench matchers [HOST]`.
//!
//! Each program reads a count and repeats its work that often. The versions take turns, and a
//! ratio is the median over the turns, with the host's start-up time taken off.

use std::error::Error;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

type Outcome<T> = Result<T, Box<dyn Error>>;

const RUNS: usize = 21;
const SECONDS_PER_RUN: f64 = 0.15;

const REPEAT: &str = "(do ((count (read) (- count 1)) (result #f (work))) ((= count 0) (write result) (newline)))";

struct Host {
    name: &'static str,
    command: &'static str,
    /// The version that uses the host's own `match`.
    own_match: Option<&'static str>,
    /// Whether the target covers it.
    counts: bool,
}

const HOSTS: [Host; 6] = [
    Host { name: "Chez", command: "chezscheme --script", own_match: None, counts: true },
    Host { name: "Guile, compiled", command: "guile --auto-compile -s", own_match: Some("guile"), counts: true },
    Host { name: "Chicken `csi`", command: "csi -s", own_match: None, counts: true },
    Host { name: "Gambit `gsi`", command: "gsi", own_match: None, counts: true },
    Host { name: "SCM", command: "scm -f", own_match: None, counts: true },
    Host { name: "Racket", command: "racket -f", own_match: Some("racket"), counts: false },
];

fn main() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let mut ratios = Vec::new();
    println!(
        "| host | program | by hand | decase / hand | the host's `match` / hand |\n| --- | --- | --- | --- | --- |"
    );
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    for host in HOSTS.iter().filter(|host| host.name.contains(&wanted)) {
        for workload in ["list", "evaluator", "tree"] {
            let versions = ["hand", "decase"].into_iter().chain(host.own_match);
            let programs =
                versions.map(|version| assemble(workload, version, scratch.path())).collect::<Outcome<Vec<_>>>()?;
            match measure(host, &programs) {
                Ok(times) => {
                    let own_match = times.get(2).map_or(String::new(), |time| format!("{:.2}", time / times[0]));
                    println!(
                        "| {} | {workload} | {:.1} µs | {:.2} | {own_match} |",
                        host.name,
                        times[0] * 1e6,
                        times[1] / times[0]
                    );
                    ratios.extend(host.counts.then_some(times[1] / times[0]));
                }
                Err(error) => println!("| {} | {workload} | skipped: {error} | | |", host.name),
            }
        }
    }
    if !ratios.is_empty() {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        println!("\nGeometric mean of {} ratios, without Racket: {mean:.2}", ratios.len());
    }
    Ok(())
}

fn assemble(workload: &str, version: &str, scratch: &Path) -> Outcome<PathBuf> {
    let read =
        |name| fs::read_to_string(format!("{}/benches/matchers/{workload}/{name}.scm", env!("CARGO_MANIFEST_DIR")));
    let (source, path) =
        (read(version)? + &read("driver")? + REPEAT, scratch.join(format!("{workload}-{version}.scm")));
    fs::write(&path, decase::expand(&source, &decase::Options::new())?.as_bytes())?;
    Ok(path)
}

/// The seconds that one round of work takes in each program.
fn measure(host: &Host, programs: &[PathBuf]) -> Outcome<Vec<f64>> {
    let answers = programs.iter().map(|program| Ok(run(host, program, 1)?.1)).collect::<Outcome<Vec<_>>>()?;
    if answers.iter().any(|answer| *answer != answers[0]) {
        return Err("the versions disagree".into());
    }
    let (startup, mut count) = (run(host, &programs[0], 1)?.0, 16);
    while run(host, &programs[0], count)?.0 < startup + SECONDS_PER_RUN.max(startup) {
        count *= 2;
    }
    let idle = programs
        .iter()
        .map(|program| Ok(median((0..3).map(|_| Ok(run(host, program, 1)?.0)).collect::<Outcome<_>>()?)));
    let idle = idle.collect::<Outcome<Vec<f64>>>()?;
    let turn =
        |_| programs.iter().zip(&idle).map(|(program, idle)| Ok(run(host, program, count + 1)?.0 - idle)).collect();
    let turns = (0..RUNS).map(turn).collect::<Outcome<Vec<Vec<f64>>>>()?;
    let by_hand = median(turns.iter().map(|times| times[0]).collect()) / count as f64;
    Ok((0..programs.len())
        .map(|version| by_hand * median(turns.iter().map(|times| times[version] / times[0]).collect()))
        .collect())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The seconds that the process takes, and what it prints.
fn run(host: &Host, program: &Path, count: usize) -> Outcome<(f64, Vec<u8>)> {
    let (mut words, start) = (host.command.split(' '), Instant::now());
    let mut child = Command::new(words.next().unwrap_or_default())
        .args(words)
        .arg(program)
        .env("XDG_CACHE_HOME", program.with_file_name("cache"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    writeln!(child.stdin.take().ok_or("no pipe")?, "{count}")?;
    let output = child.wait_with_output()?;
    if output.status.success() {
        Ok((start.elapsed().as_secs_f64(), output.stdout))
    } else {
        Err(output.status.to_string().into())
    }
}
