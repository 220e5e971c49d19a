//! `replan`.

use std::path::PathBuf;
use std::time::Instant;

use super::output::{OutputFlags, Outputs};
use super::search::{SearchFlags, describe};
use super::{Status, load};
use crate::model::delivery::{Plan, Problem};
use crate::model::events::Update;
use crate::verify::delivery::Audit;
use crate::{Error, PlanFormat, ReadOptions, Result, Settings, Solution, Solvable, model};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cellroute replan day.json plan.json events.json --time 2 -o plan.json
  cellroute replan day.json plan.json events.json --stability 0 -o cheapest.json")]
pub(super) struct Replan {
    /// The day as it was first planned
    problem: PathBuf,
    /// The current plan, from solve or an earlier replan
    plan: PathBuf,
    /// The time now, and what has happened since that plan
    events: PathBuf,
    /// The charge for moving an order to another vehicle [default: a tenth of the mean cost per order]
    #[arg(long, value_name = "COST", value_parser = charge)]
    stability: Option<f64>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    read: ReadOptions,
}

fn charge(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|cost| (0.0..=1e12).contains(cost)).ok_or("expected a cost from 0 to 1e12")
}

impl Replan {
    pub fn run(&self, started: Instant) -> Result<Status> {
        self.run_with(started, Problem::replan)
    }

    /// Reads and writes the files, and leaves the search to `replan`.
    pub fn run_with(
        &self,
        started: Instant,
        replan: impl FnOnce(&Problem, &Plan, &Update, Option<f64>, &Settings) -> Result<Solution<Audit>>,
    ) -> Result<Status> {
        let outputs: Outputs = self.output.open(&[&self.problem, &self.events])?;
        outputs.refuse(PlanFormat::Sol, "a .sol file cannot hold a replanned day; write .json")?;
        let model::Problem::Delivery(problem) = load(&self.problem, &self.read)?;
        let plan = problem.read_plan(&self.plan)?;
        let update = problem.read_events(&self.events, &plan)?;
        let blame = |error: Error| {
            let file = if error.place.is_some() { &self.events } else { &self.plan };
            error.in_file(file)
        };
        let solution = replan(&problem, &plan, &update, self.stability, &self.search.interactive(started))
            .map_err(blame)?;
        outputs.deliver(&problem, &solution.audit, &describe(&solution.run))
    }
}
