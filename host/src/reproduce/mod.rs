//! The experiments of the four papers, on seeded problems of their shapes.

mod delivery;
mod exact;
mod facility;
mod tours;

use std::time::Duration;

use crate::error::Result;
use crate::{Limit, Method, Settings};

/// Which experiments to run.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Paper {
    /// Every paper.
    All,
    /// The cellular GA for deliveries.
    #[value(alias = "cga", alias = "cellular-ga")]
    Delivery,
    /// The GA with savings for tours.
    #[value(alias = "savings-ga")]
    Tours,
    /// Both papers on facility location.
    Facility,
    /// The GA for facility location.
    #[value(alias = "ga")]
    FacilityGa,
    /// Simulated annealing for facility location.
    #[value(alias = "sa")]
    FacilitySa,
}

/// How to run them.
pub(crate) struct Laboratory<'a> {
    /// Whether to use the papers' repetitions.
    pub full: bool,
    pub seed: u64,
    pub threads: usize,
    /// Takes each line of the report.
    pub print: &'a dyn Fn(String),
}

impl Laboratory<'_> {
    pub fn reproduce(&self, paper: Paper) -> Result<()> {
        (self.print)(
            "The papers' data is not public, so compare orderings and ratios, not sizes.".to_owned(),
        );
        type Experiment = fn(&Laboratory) -> Result<bool>;
        let experiments: [(&[Paper], Experiment); 4] = [
            (&[Paper::Delivery], delivery::run),
            (&[Paper::Tours], tours::run),
            (&[Paper::Facility, Paper::FacilityGa], facility::genetic),
            (&[Paper::Facility, Paper::FacilitySa], facility::annealing),
        ];
        for (_, experiment) in
            experiments.iter().filter(|(papers, _)| paper == Paper::All || papers.contains(&paper))
        {
            let verdict = if experiment(self)? { "at least as good as every" } else { "WORSE than some" };
            (self.print)(format!("At equal time, torus is {verdict} published method here."));
        }
        Ok(())
    }

    fn repeats(&self, quick: u64, full: u64) -> std::ops::Range<u64> {
        0..if self.full { full } else { quick }
    }

    /// One thread, and the paper's own end.
    fn settings(&self, method: Method, repeat: u64) -> Settings {
        Settings { method, seed: self.seed.wrapping_add(repeat), threads: 1, ..Settings::new(Limit::Stall) }
    }

    /// The default engine on one thread, for as long as a published method took.
    fn rival(&self, time: Duration, repeat: u64) -> Settings {
        Settings { limit: Limit::Time(time), ..self.settings(Method::Torus, repeat) }
    }

    /// Prints a row of a table whose first column is wide.
    fn row(&self, label: &str, cells: impl IntoIterator<Item = impl std::fmt::Display>) {
        (self.print)(
            cells
                .into_iter()
                .fold(format!("  {label:<34}"), |row, cell| format!("{row}{:>17}", cell.to_string())),
        );
    }
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
