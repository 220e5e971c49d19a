//! The command line.

mod bench;
mod board;
mod generate;
mod output;
mod replan;
mod report;
mod reproduce;
mod search;
mod solve;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, Subcommand};

use crate::error::Result;
use crate::formats::options::ReadOptions;
use crate::model::Problem;
use crate::read_problem;
use crate::run::cluster;

/// Plans deliveries, min-max tours and facility locations.
#[derive(Parser)]
#[command(name = "cellroute", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  cellroute generate delivery --orders 80 -o day.json
  cellroute solve day.json --time 5 -o plan.json --report plan.html
  cellroute check day.json plan.json

Exit status: 0 done; 1 check or bench found a fault; 2 bad input or usage;
3 a plan was written but leaves work unassigned.";

#[derive(Subcommand)]
enum Command {
    /// Find a plan
    Solve(solve::Solve),
    /// Price a plan and list every rule that it breaks
    Check(solve::Check),
    /// Replan a day that is under way
    Replan(replan::Replan),
    /// Show a saved plan as an HTML report, or convert it
    Report(report::Report),
    /// Print gaps to the references of folders with a suite.csv
    Bench(bench::Bench),
    /// Write a seeded synthetic problem
    Generate(generate::Generate),
    /// Run the published experiments, beside the published figures
    Reproduce(reproduce::Reproduce),
    /// Solve or replan on a microcontroller, real or emulated
    Board(board::BoardCommand),
}

/// How a command ended, as its exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Done = 0,
    Fault = 1,
    BadInput = 2,
    Incomplete = 3,
    Defect = 70,
}

/// Runs the command given to the process.
pub fn main() -> ExitCode {
    let started = Instant::now();
    let outcome = cluster::join().and_then(|leads| if leads { run(started) } else { Ok(Status::Done) });
    let status = outcome.unwrap_or_else(|error| {
        tell(&format!("error: {error}"));
        if error.internal { Status::Defect } else { Status::BadInput }
    });
    cluster::leave();
    ExitCode::from(status as u8)
}

fn run(started: Instant) -> Result<Status> {
    // Help and usage errors must return too, because other ranks may be waiting.
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(usage) => {
            usage.print().ok();
            return Ok(if usage.use_stderr() { Status::BadInput } else { Status::Done });
        }
    };
    match command {
        Command::Solve(command) => command.run(started),
        Command::Check(command) => command.run(),
        Command::Replan(command) => command.run(started),
        Command::Report(command) => command.run(),
        Command::Bench(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Reproduce(command) => command.run(),
        Command::Board(command) => command.run(started),
    }
}

/// Writes to standard output. A closed pipe is the reader's choice, not an error.
fn show(text: &str) {
    std::io::stdout().write_all(text.as_bytes()).ok();
}

/// Writes a line to standard error.
fn tell(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}

fn load(path: &Path, options: &ReadOptions) -> Result<Problem> {
    let loaded = read_problem(path, options)?;
    loaded.warnings.iter().for_each(|warning| tell(&format!("warning: {}: {warning}", path.display())));
    Ok(loaded.problem)
}

/// Evaluates `$body` with `$name` bound to the problem, whatever its kind.
macro_rules! with_problem {
    ($problem:expr, $name:ident => $body:expr) => {
        match $problem {
            crate::model::Problem::Delivery($name) => $body,
            crate::model::Problem::Tours($name) => $body,
            crate::model::Problem::Facility($name) => $body,
        }
    };
}
use with_problem;
