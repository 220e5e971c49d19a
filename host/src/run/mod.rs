//! Runs the torus: turns a model into a kernel problem, and maps cells onto threads.

pub(crate) mod board;
mod delivery;
mod facility;
mod mailboxes;
mod published;
mod replan;
mod scale;
mod storage;
mod threads;
mod tours;
mod travel;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cellroute_kernel::torus::{Chromosome, Search};

use crate::{Grid, Method, Result};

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

/// The state of a search at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// Since [`Settings::started`].
    pub elapsed: Duration,
    /// How much of the limit is used.
    pub percent: u32,
    /// The cost of the best plan.
    pub cost: f64,
    /// Whether that plan leaves no work unassigned.
    pub complete: bool,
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
    /// The most threads to use.
    pub threads: usize,
    /// By default 2x2 in lockstep, and otherwise one cell per thread.
    pub grid: Option<Grid>,
    /// Set it to end the search early with the best plan so far.
    pub stop: Arc<AtomicBool>,
    /// Called about ten times a second.
    pub on_progress: Option<Arc<dyn Fn(Snapshot) + Send + Sync>>,
}

impl Settings {
    /// Seed 1 on all cores, with the clock starting now.
    pub fn new(limit: Limit) -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            limit,
            started: Instant::now(),
            method: Method::Torus,
            parameters: Vec::new(),
            seed: 1,
            threads,
            grid: None,
            stop: Arc::default(),
            on_progress: None,
        }
    }

    fn grid(&self) -> Grid {
        self.grid.unwrap_or(if matches!(self.limit, Limit::Generations(_)) {
            Grid::LOCKSTEP
        } else {
            Grid::of(self.threads)
        })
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

/// Runs the torus with workspaces from `workspace`, and returns one that holds the result.
///
/// `start` puts a plan to start from into a workspace. `money` is the kernel's units per unit of cost.
fn search<S: Search + Send>(
    mut workspace: impl FnMut() -> Result<S>,
    start: Option<impl FnOnce(&mut S)>,
    money: f64,
    settings: &Settings,
) -> Result<(S, Run)> {
    let grid = settings.grid();
    let threads = settings.threads.clamp(1, grid.cells());
    let mut searches: Vec<S> = (0..threads).map(|_| workspace()).collect::<Result<_>>()?;
    let mut plan = storage::chromosome(searches[0].genes())?;
    if let Some(start) = start {
        start(&mut searches[0]);
        searches[0].store(&mut plan);
    }
    let mut torus = threads::Torus {
        searches: &mut searches,
        grid,
        money,
        settings,
        run: Run { cells: grid.cells(), threads, ..Run::default() },
    };
    match settings.limit {
        Limit::Stall => until_stalled(&mut torus, &mut plan)?,
        Limit::Time(limit) => torus.run(&plan, settings.seed, None, Some(limit))?,
        Limit::Generations(count) => torus.run(&plan, settings.seed, Some(count), None)?,
    }
    let mut run = torus.run;
    let result = searches.swap_remove(0);
    (run.kernel_cost, run.interrupted) = (result.score().cost as f64 / money, settings.is_stopped());
    run.complete = result.score().shortfall == 0;
    Ok((result, run))
}

/// Anneals in ever longer rounds. Once a round would take much of the time left, it takes it all.
fn until_stalled<S: Search + Send>(torus: &mut threads::Torus<S>, start: &mut Chromosome) -> Result<()> {
    const GROWTH: u32 = 3;
    const IDLE_ROUNDS: u32 = 2;
    let settings = torus.settings;
    let mut best = storage::chromosome(start.genes.capacity())?;
    let (mut generations, mut idle) = (Some(16), 0);
    for round in 0.. {
        let began = Instant::now();
        // Each round starts afresh, because equal results from separate rounds are what shows a stall.
        torus.run(start, settings.seed.wrapping_add(round), generations, Some(PATIENCE))?;
        let (result, before) = (&mut torus.searches[0], best.score);
        if !best.is_empty() {
            result.cross(
                &best,
                cellroute_kernel::torus::Crossing::Cheaper,
                &mut cellroute_kernel::Random::new(0, 0),
            );
        }
        if result.score() < before {
            result.store(&mut best);
        }
        idle = if best.score < before { 0 } else { idle + 1 };
        let left = PATIENCE.saturating_sub(settings.started.elapsed());
        if generations.is_none() || idle == IDLE_ROUNDS || settings.is_stopped() || left < began.elapsed() {
            break;
        }
        generations = generations.map(|count| count * GROWTH).filter(|_| began.elapsed() * GROWTH * 8 < left);
    }
    Ok(torus.searches[0].load(&best)?)
}
