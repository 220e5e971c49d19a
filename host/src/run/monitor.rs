//! Watches a search: the progress line, the trace, checkpoints, and the request to stop.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use cellroute_kernel::torus::{Chromosome, Progress, Score};

use super::mailboxes::lock;
use super::storage::chromosome;
use super::threads::{Attendant, Shared};
use super::{Limit, PATIENCE, Settings};
use crate::formats::format::PlanFormat;
use crate::model::snapshot::Snapshot;

const REPORT_EVERY: Duration = Duration::from_millis(100);

/// Turns a chromosome into a verified plan's file, if it is one.
type Render<'a> = &'a mut dyn FnMut(&Chromosome, PlanFormat) -> Option<Vec<u8>>;

pub(super) struct Monitor<'a> {
    settings: &'a Settings,
    money: f64,
    render: Render<'a>,
    trace: Vec<Snapshot>,
    /// Over all rounds.
    best: Score,
    next_report: Instant,
    saved: Score,
    next_save: Instant,
}

impl<'a> Monitor<'a> {
    pub fn new(settings: &'a Settings, money: f64, render: Render<'a>) -> Self {
        let now = Instant::now();
        Self {
            settings,
            money,
            render,
            trace: Vec::new(),
            best: Score::EMPTY,
            next_report: now,
            saved: Score::EMPTY,
            next_save: now,
        }
    }

    fn snapshot(&self, score: Score, percent: u32) -> Snapshot {
        Snapshot {
            elapsed: self.settings.started.elapsed(),
            percent: percent.min(100),
            cost: score.cost as f64 / self.money,
            complete: score.shortfall == 0,
        }
    }

    /// The trace, ending in the result's `score`.
    pub fn finish(&mut self, score: Score) -> Vec<Snapshot> {
        self.trace.push(self.snapshot(score, 100));
        std::mem::take(&mut self.trace)
    }

    fn save(&mut self, shared: &Shared) -> Option<()> {
        let checkpoint = self.settings.checkpoint.as_ref()?;
        // Copied, so that no other thread waits for the disk.
        let plan = {
            let leader = lock(&shared.leader);
            let mut plan = chromosome(leader.genes.len()).ok().filter(|_| leader.score < self.saved)?;
            plan.copy_from(&leader).ok().map(|()| plan)?
        };
        (self.saved, self.next_save) = (plan.score, Instant::now() + checkpoint.every);
        (self.render)(&plan, checkpoint.format).map(|bytes| (checkpoint.save)(&bytes))
    }
}

impl Attendant for Monitor<'_> {
    fn attend(&mut self, shared: &Shared, progress: Progress) {
        let (settings, now) = (self.settings, Instant::now());
        if settings.is_stopped() {
            shared.halt.store(true, Relaxed);
        }
        if now < self.next_report {
            return;
        }
        // Early reports come faster, so that the trace shows the steep part of the run.
        self.next_report = now + REPORT_EVERY.min(settings.started.elapsed() / 16);
        let (before, leader) = (self.best, lock(&shared.leader).score);
        self.best = leader.min(before);
        let patience_used = (100.0 * settings.started.elapsed().div_duration_f64(PATIENCE)) as u32;
        let snapshot = self.snapshot(
            self.best,
            if settings.limit == Limit::Stall { patience_used } else { progress.percent() },
        );
        self.trace.extend((leader < before).then_some(snapshot));
        settings.on_progress.iter().for_each(|report| report(snapshot));
        if now >= self.next_save {
            self.save(shared);
        }
    }
}
