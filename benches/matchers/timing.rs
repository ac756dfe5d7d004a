//! Runs a program that reads a count, repeats its work that often, and prints the seconds taken and its result.

use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub type Outcome<T> = Result<T, Box<dyn Error>>;

const TURNS: usize = 24;
const SECONDS_PER_RUN: f64 = 0.1;

/// The end of such a program. `clock` is the host's expression for the time in seconds.
pub fn repeated(work: &str, clock: &str) -> String {
    format!(
        "(let* ((count (read)) (start {clock}))
           (do ((count count (- count 1)) (result #f {work}))
               ((= count 0) (write (exact->inexact (- {clock} start))) (newline) (write result))))"
    )
}

/// For each program, the time of one round in each turn. The programs take turns, so that they meet the same load.
pub fn measure(command: &str, programs: &[PathBuf]) -> Outcome<Vec<Vec<f64>>> {
    let count = enough_rounds(command, &programs[0])?;
    let (mut times, mut agreed) = (vec![Vec::new(); programs.len()], None);
    for _ in 0..TURNS {
        for (program, times) in programs.iter().zip(&mut times) {
            let (seconds, result) = timed(command, program, count)?;
            if *agreed.get_or_insert_with(|| result.clone()) != result {
                return Err("the versions disagree".into());
            }
            times.push(seconds / count as f64);
        }
    }
    Ok(times)
}

/// The mean of the middle half. A median would be too coarse for SCM, whose clock counts hundredths of a second.
pub fn typical(figures: impl IntoIterator<Item = f64>) -> f64 {
    let mut figures: Vec<f64> = figures.into_iter().collect();
    figures.sort_by(f64::total_cmp);
    let middle = &figures[figures.len() / 4..figures.len() - figures.len() / 4];
    middle.iter().sum::<f64>() / middle.len() as f64
}

fn enough_rounds(command: &str, program: &Path) -> Outcome<usize> {
    let mut count = 1;
    loop {
        let (seconds, _) = timed(command, program, count)?;
        if seconds >= SECONDS_PER_RUN / 4.0 {
            return Ok((count as f64 * SECONDS_PER_RUN / seconds).ceil() as usize);
        }
        count *= 8;
    }
}

fn timed(command: &str, program: &Path, count: usize) -> Outcome<(f64, String)> {
    let output = run(command, program, count)?;
    let (seconds, result) = output.split_once('\n').ok_or("no time was printed")?;
    Ok((seconds.parse()?, result.to_owned()))
}

/// What the process prints.
pub fn run(command: &str, program: &Path, count: usize) -> Outcome<String> {
    let mut words = command.split(' ');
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
    if output.status.success() { Ok(String::from_utf8(output.stdout)?) } else { Err(output.status.to_string().into()) }
}
