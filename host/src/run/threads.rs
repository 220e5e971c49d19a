//! Cells on threads. Thread `t` of `n` serves cells `t`, `t + n`, ..., a generation at a time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Barrier, Mutex};
use std::time::{Duration, Instant};

use cellroute_kernel::torus::{Cell, Chromosome, Progress, Score, Search, Stepped, Timing, harvest};
use cpu_time::ThreadTime;

use super::mailboxes::{ThreadMailboxes, lock};
use super::storage::chromosome;
use super::{Limit, Run, Settings, Snapshot};
use crate::{Error, Grid, Result};

/// Time kept back from a limit for verifying and writing: this much, and more for each gene.
const WRAP_UP: Duration = Duration::from_millis(15);
const WRAP_UP_PER_GENE: Duration = Duration::from_micros(2);
const REPORT_EVERY: Duration = Duration::from_millis(100);

/// A torus with one workspace per thread.
pub(super) struct Torus<'a, S> {
    pub searches: &'a mut [S],
    pub grid: Grid,
    pub money: f64,
    pub settings: &'a Settings,
    /// Adds up over calls of [`run`](Self::run).
    pub run: Run,
}

/// What the threads of one run share.
struct Shared<'a> {
    settings: &'a Settings,
    mailboxes: ThreadMailboxes,
    generations: Option<u32>,
    deadline: Option<Instant>,
    /// Present in lockstep.
    barrier: Option<Barrier>,
    /// Set by a thread that fails or runs out of time.
    halt: AtomicBool,
    /// The decision of all threads at the last barrier.
    halted: AtomicBool,
    best: Mutex<Score>,
    trace: Mutex<Vec<Snapshot>>,
    money: f64,
}

impl<S: Search + Send> Torus<'_, S> {
    /// Runs from `start`, if that holds a plan, and leaves the result in the first workspace.
    pub fn run(
        &mut self,
        start: &Chromosome,
        seed: u64,
        generations: Option<u32>,
        limit: Option<Duration>,
    ) -> Result<()> {
        let (threads, genes, settings) = (self.searches.len(), self.searches[0].genes(), self.settings);
        let lockstep = matches!(settings.limit, Limit::Generations(_));
        let wrap_up = WRAP_UP.min(limit.unwrap_or_default() / 10) + WRAP_UP_PER_GENE * genes as u32;
        let shared = Shared {
            settings,
            mailboxes: ThreadMailboxes::new(
                self.grid.cells(),
                genes,
                if lockstep { Timing::Lockstep } else { Timing::Asynchronous },
            )?,
            generations,
            deadline: limit.and_then(|limit| settings.started.checked_add(limit.saturating_sub(wrap_up))),
            barrier: lockstep.then(|| Barrier::new(threads)),
            halt: AtomicBool::new(false),
            halted: AtomicBool::new(false),
            best: Mutex::new(Score::EMPTY),
            trace: Mutex::new(std::mem::take(&mut self.run.trace)),
            money: self.money,
        };
        let mut storage: Vec<_> = (0..self.grid.cells())
            .map(|_| Ok((chromosome(genes)?, chromosome(genes)?)))
            .collect::<Result<_>>()?;
        let mut shares: Vec<Vec<Cell>> = (0..threads).map(|_| Vec::new()).collect();
        for (index, (plan, best)) in storage.iter_mut().enumerate() {
            plan.copy_from(start)?;
            shares[index % threads].push(Cell::new(index, self.grid, seed, plan, best));
        }

        let began = Instant::now();
        let busy: Vec<Result<Duration>> =
            std::thread::scope(|scope| {
                let mut workers =
                    self.searches.iter_mut().zip(&mut shares).enumerate().map(|(index, (search, cells))| {
                        let shared = &shared;
                        move || {
                            Worker { shared, search, reporter: index == 0, began: None, reported: None }
                                .serve(cells)
                        }
                    });
                let first = workers.next();
                let others: Vec<_> = workers.map(|worker| scope.spawn(worker)).collect();
                let first = first.map(|mut worker| worker());
                first
                    .into_iter()
                    .chain(others.into_iter().map(|other| {
                        other.join().unwrap_or_else(|_| Err(Error::internal("a thread panicked")))
                    }))
                    .collect()
            });
        self.run.elapsed += began.elapsed();
        self.run.busy += busy.into_iter().sum::<Result<Duration>>()?;
        self.run.generations += shares.iter().flatten().map(|cell| u64::from(cell.generation())).sum::<u64>();
        harvest(&mut self.searches[0], storage.iter().map(|(_, best)| &**best))?;
        shared.record(self.searches[0].score(), Progress::DONE);
        self.run.trace = std::mem::take(&mut lock(&shared.trace));
        Ok(())
    }
}

impl Shared<'_> {
    fn record(&self, score: Score, progress: Progress) -> Snapshot {
        let elapsed = self.settings.started.elapsed();
        let percent = match self.settings.limit {
            Limit::Stall => (100.0 * elapsed.div_duration_f64(super::PATIENCE)) as u32,
            _ => progress.percent(),
        };
        let mut snapshot = Snapshot {
            elapsed,
            percent: percent.min(100),
            cost: score.cost as f64 / self.money,
            complete: score.shortfall == 0,
        };
        let mut trace = lock(&self.trace);
        match trace.last() {
            Some(last)
                if last.complete
                    && (last.cost <= snapshot.cost || !snapshot.complete)
                    && progress != Progress::DONE =>
            {
                (snapshot.cost, snapshot.complete) = (last.cost, true);
            }
            _ => trace.push(snapshot),
        }
        snapshot
    }
}

struct Worker<'a> {
    shared: &'a Shared<'a>,
    search: &'a mut dyn Search,
    /// Whether this thread reports progress.
    reporter: bool,
    /// When the first plan was ready, and when the search must end.
    began: Option<(Instant, Option<Instant>)>,
    reported: Option<Instant>,
}

impl Worker<'_> {
    /// Returns the processor time used.
    fn serve(mut self, cells: &mut [Cell]) -> Result<Duration> {
        let (shared, clock) = (self.shared, ThreadTime::try_now()?);
        let mut outcome = Ok(());
        for generation in 0..shared.generations.map_or(u32::MAX, |count| count.max(1)) {
            for cell in cells.iter_mut() {
                if outcome.is_ok() && (self.began.is_none() || !shared.halt.load(Relaxed)) {
                    outcome = self.generation(cell, generation);
                    shared.halt.fetch_or(outcome.is_err(), Relaxed);
                }
            }
            if self.all_halt() {
                break;
            }
        }
        outcome.and(Ok(clock.try_elapsed()?))
    }

    /// In lockstep, waits for the other threads, which must all reach the same decision.
    fn all_halt(&self) -> bool {
        let Shared { barrier, halt, halted, .. } = self.shared;
        let Some(barrier) = barrier else { return halt.load(Relaxed) };
        if barrier.wait().is_leader() {
            halted.store(halt.load(Relaxed), Relaxed);
        }
        barrier.wait();
        halted.load(Relaxed)
    }

    fn generation(&mut self, cell: &mut Cell, generation: u32) -> Result<()> {
        let shared = self.shared;
        loop {
            let now = Instant::now();
            let counted =
                shared.generations.map_or(Progress::default(), |count| Progress::new(generation + 1, count));
            let timed = self.time_used(now);
            let progress = counted.max(timed);
            let stepped = cell.step(self.search, &shared.mailboxes, progress)?;
            if self.began.is_none() {
                // Orders left out are tried again at the end, which takes about as long as this did.
                let again = if cell.best().score.shortfall > 0 { 2 * now.elapsed() } else { Duration::ZERO };
                self.began = Some((
                    Instant::now(),
                    shared.deadline.map(|deadline| deadline.checked_sub(again).unwrap_or(now)),
                ));
            }
            if stepped == Stepped::Posted || self.reporter {
                self.report(cell.best().score, progress, now, stepped);
            }
            if timed == Progress::DONE || shared.settings.is_stopped() || shared.halt.load(Relaxed) {
                shared.halt.store(true, Relaxed);
                cell.keep_if_best(self.search);
                return Ok(());
            }
            if stepped == Stepped::Posted || shared.generations == Some(0) {
                return Ok(());
            }
        }
    }

    fn time_used(&self, now: Instant) -> Progress {
        let Some((began, Some(deadline))) = self.began else { return Progress::default() };
        if now >= deadline {
            Progress::DONE
        } else {
            Progress::new((1e6 * (now - began).div_duration_f64(deadline - began)) as u32, 1_000_000)
        }
    }

    fn report(&mut self, score: Score, progress: Progress, now: Instant, stepped: Stepped) {
        // Early reports come faster, so that the trace shows the steep part of the run.
        let interval = REPORT_EVERY.min(now.saturating_duration_since(self.shared.settings.started) / 4);
        let due = self.reporter && self.reported.is_none_or(|reported| now >= reported + interval);
        if !due && stepped == Stepped::Working {
            return;
        }
        let best = {
            let mut best = lock(&self.shared.best);
            *best = score.min(*best);
            *best
        };
        if due {
            self.reported = Some(now);
            let snapshot = self.shared.record(best, progress.min(Progress::new(99, 100)));
            self.shared.settings.on_progress.iter().for_each(|report| report(snapshot));
        }
    }
}
