//! Times a program that reads a count and repeats its work that often.

use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub type Outcome<T> = Result<T, Box<dyn Error>>;

const TURNS: usize = 11;
const SECONDS_PER_RUN: f64 = 0.12;

/// The time of each program over that of the first.
pub fn measure(command: &str, programs: &[PathBuf]) -> Outcome<Vec<f64>> {
    let answers = programs.iter().map(|program| Ok(run(command, program, 1)?.1)).collect::<Outcome<Vec<_>>>()?;
    if answers.iter().any(|answer| *answer != answers[0]) {
        return Err("the versions disagree".into());
    }
    let idle = programs.iter().map(|program| startup(command, program)).collect::<Outcome<Vec<f64>>>()?;
    let count = enough_rounds(command, &programs[0], idle[0])?;
    let turn =
        |_| programs.iter().zip(&idle).map(|(program, idle)| Ok(run(command, program, count + 1)?.0 - idle)).collect();
    let turns = (0..TURNS).map(turn).collect::<Outcome<Vec<Vec<f64>>>>()?;
    Ok((0..programs.len())
        .map(|version| median(turns.iter().map(|times| times[version] / times[0]).collect()))
        .collect())
}

/// The time of one round.
pub fn seconds(command: &str, program: &Path) -> Outcome<f64> {
    let idle = startup(command, program)?;
    let count = enough_rounds(command, program, idle)?;
    let times = (0..TURNS).map(|_| Ok(run(command, program, count + 1)?.0 - idle)).collect::<Outcome<_>>()?;
    Ok(median(times) / count as f64)
}

fn startup(command: &str, program: &Path) -> Outcome<f64> {
    Ok(median((0..3).map(|_| Ok(run(command, program, 1)?.0)).collect::<Outcome<_>>()?))
}

fn enough_rounds(command: &str, program: &Path, idle: f64) -> Outcome<usize> {
    let (wanted, mut count) = (SECONDS_PER_RUN.max(idle), 1);
    loop {
        let taken = run(command, program, count + 1)?.0 - idle;
        if taken >= wanted / 2.0 {
            return Ok((count as f64 * wanted / taken).ceil() as usize);
        }
        count *= 4;
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The seconds that the process takes, and what it prints.
pub fn run(command: &str, program: &Path, count: usize) -> Outcome<(f64, Vec<u8>)> {
    let (mut words, start) = (command.split(' '), Instant::now());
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
