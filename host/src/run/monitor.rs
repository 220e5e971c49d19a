//! Watches a search: the progress line, the trace, checkpoints, and the request to stop.

use std::time::{Duration, Instant};

use cellroute_kernel::torus::{Chromosome, Progress, Score};

use super::control::{Control, DEFAULT_TIME, Limit};
use super::mailboxes::lock;
use super::storage::chromosome;
use super::threads::{Observer, Shared};
use crate::model::snapshot::Snapshot;

const REPORT_EVERY: Duration = Duration::from_millis(100);
/// A search that is asked to stop cools for this long, or for half as long as it has run.
const LONGEST_QUENCH: Duration = Duration::from_millis(330);

pub(super) struct Monitor<'a> {
    control: Control<'a>,
    /// The least time between two saves, if plans are saved.
    save_every: Option<Duration>,
    save: &'a mut dyn FnMut(&Chromosome),
    trace: Vec<Snapshot>,
    /// Over all rounds.
    best: Score,
    next_report: Instant,
    saved: Score,
    next_save: Instant,
    /// Whether the generations under way are not those that the limit counts.
    pub in_pilot: bool,
}

impl<'a> Monitor<'a> {
    pub fn new(
        control: Control<'a>,
        save_every: Option<Duration>,
        save: &'a mut dyn FnMut(&Chromosome),
    ) -> Self {
        let now = Instant::now();
        Self {
            control,
            save_every,
            save,
            trace: Vec::new(),
            best: Score::EMPTY,
            next_report: now,
            saved: Score::EMPTY,
            next_save: now,
            in_pilot: false,
        }
    }

    pub fn saves(&self) -> bool {
        self.save_every.is_some()
    }

    /// The trace, ending in the result's `score`.
    pub fn finish(&mut self, score: Score) -> Vec<Snapshot> {
        self.trace.push(self.control.snapshot(score, 100));
        std::mem::take(&mut self.trace)
    }

    fn save_leader(&mut self, shared: &Shared) {
        let Some(every) = self.save_every else { return };
        let leader = lock(&shared.leader);
        if leader.score >= self.saved {
            return;
        }
        // Copied, so that no other thread waits for the save.
        let Ok(mut plan) = chromosome(leader.genes.len()) else { return };
        let copied = plan.copy_from(&leader);
        drop(leader);
        if copied.is_ok() {
            (self.saved, self.next_save) = (plan.score, Instant::now() + every);
            (self.save)(&plan);
        }
    }
}

impl Observer for Monitor<'_> {
    fn after_step(&mut self, shared: &Shared, progress: Progress) {
        let (control, now) = (self.control, Instant::now());
        if control.is_stopped() {
            shared.quench_in(LONGEST_QUENCH.min(control.started.elapsed() / 2));
        }
        if now < self.next_report {
            return;
        }
        // Early reports come faster, so that the trace shows the steep part of the run.
        self.next_report = now + REPORT_EVERY.min(control.started.elapsed() / 16);
        let (before, leader) = (self.best, lock(&shared.leader).score);
        self.best = leader.min(before);
        let time_used = |limit| (100.0 * control.started.elapsed().div_duration_f64(limit)) as u32;
        let percent = match control.limit {
            Limit::Stall => time_used(DEFAULT_TIME),
            Limit::Time(limit) => time_used(limit),
            Limit::Generations(_) if self.in_pilot => 0,
            Limit::Generations(_) => progress.percent(),
        };
        let snapshot = control.snapshot(self.best, percent.min(100));
        self.trace.extend((leader < before).then_some(snapshot));
        control.report(snapshot);
        if now >= self.next_save {
            self.save_leader(shared);
        }
    }
}
