//! `solve` and `check`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::connection::{Connection, describe_cores};
use super::input::{load, with_problem};
use super::output::{OutputFlags, Outputs, Target};
use super::search::{SearchFlags, minutes};
use super::terminal::{Status, show};
use crate::error::{Error, Result};
use crate::formats::options::ReadOptions;
use crate::model::Problem;
use crate::solve::board::SolvableOnBoard;
use crate::solve::solvable::Solvable;
use crate::verify::verdict::Verdict;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cellroute solve day.json -o plan.json --report plan.html
  cellroute solve tables/ --speed 32 --detour 1.3 --per-hour 30 --per-km 0.5 -o plan.csv
  cellroute solve day.json --time 60 --start plan.json -o plan.json
  cellroute solve C101.txt --generations 200 --seed 7 -o C101.sol
  cellroute solve berlin52.tsp --salesmen 3
  cellroute solve cap71.txt --format orlib")]
pub(super) struct Solve {
    /// A JSON, VRPLIB, Solomon, TSPLIB or CSV file, a workbook, or a folder of spreadsheets
    problem: PathBuf,
    /// Start from this plan. What no longer fits is planned afresh
    #[arg(long, value_name = "PLAN")]
    start: Option<PathBuf>,
    /// Plan to be this much before each window and shift closes, wherever that serves as many orders
    #[arg(long, value_name = "MINUTES", value_parser = minutes)]
    slack: Option<Duration>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    read: ReadOptions,
}

impl Solve {
    pub fn run(&self, started: Instant) -> Result<Status> {
        self.run_on(None, started)
    }

    /// Searches on the board at `connection`, or else here.
    pub fn run_on(&self, connection: Option<&Connection>, started: Instant) -> Result<Status> {
        let outputs = self.output.open(&[&self.problem])?;
        let problem = load(&self.problem, &self.read)?;
        if self.slack.is_some() && !matches!(problem, Problem::Delivery(_)) {
            return Err(Error::new("--slack is only for a delivery day").in_file(&self.problem));
        }
        with_problem!(problem, problem => self.solve(&problem, connection, &outputs, started))
    }

    fn solve<P: SolvableOnBoard>(
        &self,
        problem: &P,
        connection: Option<&Connection>,
        outputs: &Outputs,
        started: Instant,
    ) -> Result<Status> {
        outputs.check(|format| problem.refusal(format))?;
        let start = self.start.as_ref().map(|path| problem.read_plan(path)).transpose()?;
        let mut board = connection.map(Connection::open).transpose()?;
        let mut settings = self.search.interactive(started, outputs.checkpoint.clone());
        settings.slack = self.slack.unwrap_or_default();
        let solution = match &mut board {
            Some(board) => problem.solve_on(board, start.as_ref(), &settings),
            None => problem.solve(start.as_ref(), &settings),
        };
        // The progress line goes with the settings.
        drop(settings);
        let solution = solution.map_err(|error| error.in_file(&self.problem))?;
        self.search.warn_of_haste(started, &solution.run);
        outputs.write(problem, &solution, &describe_cores(board.as_ref()))
    }
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cellroute check day.json plan.json
  cellroute check PR11A.vrp PR11A.sol --round exact")]
pub(super) struct Check {
    /// The problem, as for solve
    problem: PathBuf,
    /// A .json or .sol plan
    plan: PathBuf,
    /// Also write a report, with any faults
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    read: ReadOptions,
}

impl Check {
    pub fn run(&self) -> Result<Status> {
        let report =
            self.report.as_ref().map(|path| Target::new(path, &[&self.problem, &self.plan])).transpose()?;
        with_problem!(load(&self.problem, &self.read)?, problem => {
            let audit = problem.check(&problem.read_plan(&self.plan)?);
            report.iter().try_for_each(|target| target.write(problem.report(&audit, &[])?.as_bytes()))?;
            show(&problem.summary(&audit));
            Ok(if audit.is_valid() { Status::Done } else { Status::Fault })
        })
    }
}
