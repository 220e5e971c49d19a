//! A whole search of the torus: its rounds, on this machine and on any other ranks.

use std::time::{Duration, Instant};

use cellroute_kernel::Random;
use cellroute_kernel::torus::{Chromosome, Crossing, Progress, Search, harvest};
use cellroute_kernel::wire::Task;

use super::cluster::{self, Exchange};
use super::monitor::Monitor;
use super::storage::chromosome;
use super::threads::{self, Attendant, Round, Shared};
use super::{Limit, PATIENCE, Run, Settings};
use crate::error::Result;
use crate::{Solution, Solvable};
use cellroute_kernel::torus::Grid;

/// Time kept back from a limit for verifying and writing: this much, and more for each gene.
const WRAP_UP: Duration = Duration::from_millis(15);
const WRAP_UP_PER_GENE: Duration = Duration::from_micros(2);
/// Under MPI, more for collecting the ranks' plans and shutting down.
const WRAP_UP_RANKS: Duration = Duration::from_millis(100);

pub(super) type Offer<'a> = &'a dyn Fn(&mut dyn FnMut(Task));
type Conclude<'a, S, A> = &'a dyn Fn(&mut S, Run) -> Result<Solution<A>>;

/// What the torus needs of a problem.
pub(super) struct Engine<'a, P: Solvable, S> {
    pub problem: &'a P,
    /// Makes a workspace.
    pub workspace: &'a dyn Fn() -> Result<S>,
    /// Puts the plan to start from into a workspace.
    pub start: Option<&'a dyn Fn(&mut S)>,
    /// Verifies the plan in a workspace.
    pub conclude: Conclude<'a, S, P::Audit>,
    /// Hands over the problem as other ranks need it.
    pub task: Offer<'a>,
    /// The kernel's units per unit of cost.
    pub money: f64,
}

impl<P: Solvable, S: Search + Send> Engine<'_, P, S> {
    pub fn search(&self, settings: &Settings) -> Result<Solution<P::Audit>> {
        let (ranks, lockstep) = (cluster::ranks(), matches!(settings.limit, Limit::Generations(_)));
        let grid = settings.grid.unwrap_or(if lockstep {
            Grid::LOCKSTEP
        } else {
            Grid::of(ranks * settings.threads)
        });
        let threads = settings.threads.clamp(1, grid.cells().div_ceil(ranks));
        cluster::announce(self.task, threads);
        let mut searches: Vec<S> = (0..threads).map(|_| (self.workspace)()).collect::<Result<_>>()?;
        let mut start = chromosome(searches[0].genes())?;
        if let Some(prepare) = self.start {
            prepare(&mut searches[0]);
            searches[0].store(&mut start);
        }
        let mut spare = settings.checkpoint.as_ref().map(|_| (self.workspace)()).transpose()?;
        let mut render = |plan: &Chromosome, format| {
            let search = spare.as_mut().filter(|_| !plan.is_empty())?;
            search.load(plan).ok()?;
            let run = Run { complete: search.score().shortfall == 0, ..Run::default() };
            self.problem.render(&(self.conclude)(search, run).ok()?.audit, format).ok()
        };
        let monitor = Monitor::new(settings, self.money, &mut render);
        let mut torus = Torus {
            searches,
            grid,
            settings,
            monitor,
            run: Run { cells: grid.cells(), ranks, ..Run::default() },
        };
        match settings.limit {
            Limit::Stall => torus.until_stalled(&start)?,
            Limit::Time(limit) => torus.round(&start, settings.seed, None, Some(limit))?,
            Limit::Generations(count) => torus.round(&start, settings.seed, Some(count), None)?,
        }
        let score = torus.searches[0].score();
        let (trace, kernel_cost) = (torus.monitor.finish(score), score.cost as f64 / self.money);
        (self.conclude)(
            &mut torus.searches[0],
            Run {
                trace,
                kernel_cost,
                complete: score.shortfall == 0,
                interrupted: settings.is_stopped(),
                ..torus.run
            },
        )
    }
}

struct Torus<'a, S> {
    /// One per thread. The first holds the result.
    searches: Vec<S>,
    grid: Grid,
    settings: &'a Settings,
    monitor: Monitor<'a>,
    /// Adds up over the rounds.
    run: Run,
}

impl<S: Search + Send> Torus<'_, S> {
    /// `limit` counts from [`Settings::started`].
    fn round(
        &mut self,
        start: &Chromosome,
        seed: u64,
        generations: Option<u32>,
        limit: Option<Duration>,
    ) -> Result<()> {
        let (settings, genes, began) = (self.settings, self.searches[0].genes(), Instant::now());
        let fixed = if self.run.ranks > 1 { WRAP_UP_RANKS } else { WRAP_UP };
        let time = limit.map(|limit| {
            limit.saturating_sub(
                settings.started.elapsed() + fixed.min(limit / 10) + WRAP_UP_PER_GENE * genes as u32,
            )
        });
        let round = Round {
            sides: self.grid.sides(),
            seed,
            lockstep: matches!(settings.limit, Limit::Generations(_)),
            generations,
            time,
        };
        let mut exchange = Exchange::lead(round, start, genes);
        let mut work = threads::run(
            &mut self.searches,
            exchange.cells(),
            round,
            start,
            &mut (&mut self.monitor, &mut exchange),
        )?;
        self.run.bytes_posted += exchange.collect(&mut work, settings)?;
        self.run.elapsed += began.elapsed();
        self.run.threads = work.threads;
        self.run.busy += work.busy;
        self.run.generations += work.generations;
        Ok(harvest(&mut self.searches[0], work.bests.iter().map(|best| &**best))?)
    }

    /// Anneals in ever longer rounds. Once a round would take much of the time left, it takes it all.
    fn until_stalled(&mut self, start: &Chromosome) -> Result<()> {
        const GROWTH: u32 = 3;
        const IDLE_ROUNDS: u32 = 2;
        let (settings, mut best) = (self.settings, chromosome(self.searches[0].genes())?);
        let (mut generations, mut idle) = (Some(16), 0);
        for round in 0.. {
            let began = Instant::now();
            // Each round starts afresh, because equal results from separate rounds are what shows a stall.
            self.round(start, settings.seed.wrapping_add(round), generations, Some(PATIENCE))?;
            let (result, before) = (&mut self.searches[0], best.score);
            if !best.is_empty() {
                result.cross(&best, Crossing::Cheaper, &mut Random::new(0, 0));
            }
            if result.score() < before {
                result.store(&mut best);
            }
            idle = if best.score < before { 0 } else { idle + 1 };
            let left = PATIENCE.saturating_sub(settings.started.elapsed());
            if generations.is_none() || idle == IDLE_ROUNDS || settings.is_stopped() || left < began.elapsed()
            {
                break;
            }
            generations =
                generations.map(|count| count * GROWTH).filter(|_| began.elapsed() * GROWTH * 8 < left);
        }
        Ok(self.searches[0].load(&best)?)
    }
}

impl Attendant for (&mut Monitor<'_>, &mut Exchange) {
    fn attend(&mut self, shared: &Shared, progress: Progress) {
        self.0.attend(shared, progress);
        self.1.attend(shared, progress);
    }

    fn synchronise(&mut self, shared: &Shared, done: u32) {
        self.1.synchronise(shared, done);
    }
}
