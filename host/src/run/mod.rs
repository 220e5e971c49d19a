//! Runs the torus: turns a model into a kernel problem, and maps cells onto threads,
//! ranks or a board.

pub(crate) mod board;
pub(crate) mod cluster;
mod delivery;
mod engine;
mod facility;
mod mailboxes;
mod monitor;
mod published;
mod replan;
mod scale;
mod storage;
mod tasks;
mod threads;
mod tours;
mod travel;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Method;
use crate::formats::format::PlanFormat;
use crate::model::snapshot::Snapshot;
use cellroute_kernel::torus::Grid;

/// The longest that a search without a limit runs.
const PATIENCE: Duration = Duration::from_secs(10);

/// When a search ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// When it stalls, or 10 s after [`Settings::started`].
    Stall,
    /// This long after [`Settings::started`]. Cells run asynchronously.
    Time(Duration),
    /// After this many generations in lockstep, which makes the plan repeatable.
    Generations(u32),
}

/// Takes the bytes of a plan's file.
pub type Save = Arc<dyn Fn(&[u8]) + Send + Sync>;

/// Saves the best plan during a search of the torus, whenever it has improved.
#[derive(Clone)]
pub struct Checkpoint {
    /// The least time between two saves.
    pub every: Duration,
    /// The format of the plan.
    pub format: PlanFormat,
    /// Gets each plan, verified. A search thread waits for it.
    pub save: Save,
}

/// How to search.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// When to stop.
    pub limit: Limit,
    /// What time limits count from.
    pub started: Instant,
    /// The default engine, or a published method. Replanning and boards have only the default.
    pub method: Method,
    /// Values for the method's parameters, by name.
    pub parameters: Vec<(String, f64)>,
    /// Picks the random streams.
    pub seed: u64,
    /// The most threads to use, on each rank.
    pub threads: usize,
    /// By default 2x2 in lockstep, and otherwise one cell per thread.
    pub grid: Option<Grid>,
    /// Set it to end the search early with the best plan so far.
    pub stop: Arc<AtomicBool>,
    /// Where to save the best plan meanwhile.
    pub checkpoint: Option<Checkpoint>,
    /// Called about ten times a second.
    pub on_progress: Option<Arc<dyn Fn(Snapshot) + Send + Sync>>,
}

impl Settings {
    /// Seed 1 on all cores, with the clock starting now.
    pub fn new(limit: Limit) -> Self {
        let threads =
            std::thread::available_parallelism().map_or(1, usize::from).div_ceil(cluster::ranks_here());
        Self {
            limit,
            started: Instant::now(),
            method: Method::Torus,
            parameters: Vec::new(),
            seed: 1,
            threads,
            grid: None,
            stop: Arc::default(),
            checkpoint: None,
            on_progress: None,
        }
    }

    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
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
    /// Whether [`Settings::stop`] ended it.
    pub interrupted: bool,
}

impl Run {
    /// Parallel efficiency: the threads' busy time over their total time, from 0 to 1.
    pub fn efficiency(&self) -> f64 {
        (self.busy.as_secs_f64() / (self.elapsed.as_secs_f64() * self.threads as f64).max(1e-9)).min(1.0)
    }
}
