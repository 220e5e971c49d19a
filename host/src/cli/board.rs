//! `board`.

use std::time::Instant;

use super::connection::Connection;
use super::replan::Replan;
use super::solve::Solve;
use super::terminal::Status;
use crate::error::Result;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cellroute board solve day.json --port /dev/ttyUSB0 --time 10 -o plan.json
  cellroute board replan day.json plan.json events.json --emulator 'boards/emulate pico' --generations 5")]
pub(super) struct BoardCommand {
    #[command(subcommand)]
    job: Job,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Subcommand)]
enum Job {
    /// Find a plan
    Solve(Solve),
    /// Replan a day that is under way
    Replan(Replan),
}

impl BoardCommand {
    pub fn run(&self, started: Instant) -> Result<Status> {
        match &self.job {
            Job::Solve(solve) => solve.run_on(Some(&self.connection), started),
            Job::Replan(replan) => replan.run_on(Some(&self.connection), started),
        }
    }
}
