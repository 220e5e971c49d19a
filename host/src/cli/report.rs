//! `report`.

use std::path::PathBuf;

use super::input::{load, with_problem};
use super::output::Target;
use super::terminal::{Status, show};
use crate::error::Result;
use crate::formats::format::PlanFormat;
use crate::formats::options::ReadOptions;
use crate::solve::solvable::Solvable;
use crate::verify::verdict::Verdict;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cellroute report day.json plan.json -o plan.html
  cellroute report day.json plan.json -o plan.csv")]
pub(super) struct Report {
    /// The problem, as for solve
    problem: PathBuf,
    /// A .json or .sol plan
    plan: PathBuf,
    /// An .html report, or the plan in another format
    #[arg(short, long, alias = "report", value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    read: ReadOptions,
}

impl Report {
    /// A report shows a plan's faults. The other formats cannot, so they take only valid plans.
    pub fn run(&self) -> Result<Status> {
        let is_html = self.output.extension().is_some_and(|extension| {
            extension.eq_ignore_ascii_case("html") || extension.eq_ignore_ascii_case("htm")
        });
        let format = (!is_html).then(|| PlanFormat::of(&self.output)).transpose()?;
        let target = Target::new(&self.output, &[&self.problem, &self.plan])?;
        with_problem!(load(&self.problem, &self.read)?, problem => {
            let audit = problem.check(&problem.read_plan(&self.plan)?);
            match format {
                None => target.write(problem.report(&audit, &[])?.as_bytes())?,
                Some(format) if audit.is_valid() => target.write(&problem.render(&audit, format).map_err(|error| error.in_file(&self.output))?)?,
                Some(_) => {}
            }
            show(&problem.summary(&audit));
            Ok(if audit.is_valid() { Status::Done } else { Status::Fault })
        })
    }
}
