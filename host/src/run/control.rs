//! What governs a search, and what it says of itself.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cellroute_kernel::torus::{Grid, Score};

use crate::model::snapshot::Snapshot;

/// The longest that a search without a limit runs.
pub(crate) const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// When a search ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// When it stalls, or 10 s after [`Settings::started`](crate::Settings::started).
    Stall,
    /// This long after [`Settings::started`](crate::Settings::started). Cells run asynchronously.
    Time(Duration),
    /// After this many generations in lockstep, which makes the plan repeatable.
    Generations(u32),
}

/// The settings that concern the cells, whatever the problem and the method.
#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    pub limit: Limit,
    /// What time limits count from.
    pub started: Instant,
    pub seed: u64,
    pub threads: usize,
    pub grid: Option<Grid>,
    pub stop: &'a AtomicBool,
    pub on_progress: Option<&'a (dyn Fn(Snapshot) + Send + Sync)>,
    /// The kernel's units per unit of cost.
    pub money: f64,
}

impl Control<'_> {
    pub(super) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub(super) fn cost(&self, score: Score) -> f64 {
        score.cost as f64 / self.money
    }

    pub(super) fn snapshot(&self, score: Score, percent: u32) -> Snapshot {
        Snapshot {
            elapsed: self.started.elapsed(),
            percent,
            cost: self.cost(score),
            complete: score.shortfall == 0,
        }
    }

    pub(super) fn report(&self, snapshot: Snapshot) {
        if let Some(on_progress) = self.on_progress {
            on_progress(snapshot);
        }
    }
}

/// What a search did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// The cells of the torus.
    pub cells: usize,
    /// The threads that served them.
    pub threads: usize,
    /// The MPI ranks that those ran on; at most 1 without MPI.
    pub ranks: usize,
    /// The bytes of plans that ranks sent to their neighbours.
    pub bytes_posted: u64,
    /// Generations finished, by all cells together.
    pub generations: u64,
    /// How long the search took.
    pub elapsed: Duration,
    /// The processor time of all threads.
    pub busy: Duration,
    /// The best plan's cost over the run.
    pub trace: Vec<Snapshot>,
    /// The cost of the result by the kernel's own arithmetic.
    pub kernel_cost: f64,
    /// Whether the kernel holds the result to be complete and feasible.
    pub complete: bool,
    /// Whether [`Settings::stop`](crate::Settings::stop) ended it.
    pub interrupted: bool,
}

impl Run {
    /// Parallel efficiency: the threads' busy time over their total time, from 0 to 1.
    pub fn efficiency(&self) -> f64 {
        (self.busy.as_secs_f64() / (self.elapsed.as_secs_f64() * self.threads as f64).max(1e-9)).min(1.0)
    }
}
