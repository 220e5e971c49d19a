//! Mailboxes for threads. Each has its own lock, where a critical section would be one for all.

use std::sync::{Mutex, MutexGuard, PoisonError};

use cellroute_kernel::torus::{Chromosome, Mailboxes, Score, Timing};

use super::storage::chromosome;
use crate::error::Result;

/// A plan, and the generation of the readers that it was posted for.
pub(super) struct Slot {
    pub plan: Box<Chromosome>,
    pub generation: u32,
}

pub(super) struct ThreadMailboxes {
    slots: Vec<Mutex<Slot>>,
    timing: Timing,
}

/// A panic elsewhere ends the run anyway, so a poisoned lock need not add another.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl ThreadMailboxes {
    pub fn new(cells: usize, genes: usize, timing: Timing) -> Result<Self> {
        let empty = |_| Ok(Mutex::new(Slot { plan: chromosome(genes)?, generation: 0 }));
        Ok(Self { slots: (0..2 * cells).map(empty).collect::<Result<_>>()?, timing })
    }

    pub fn open(&self, cell: usize, generation: u32) -> MutexGuard<'_, Slot> {
        lock(&self.slots[2 * cell + self.timing.pigeonhole(generation)])
    }
}

impl Mailboxes for ThreadMailboxes {
    fn score(&self, cell: usize, generation: u32) -> Score {
        self.open(cell, generation).plan.score
    }

    fn read(&self, cell: usize, generation: u32, into: &mut Chromosome) -> bool {
        let posted = self.open(cell, generation);
        !posted.plan.is_empty() && into.copy_from(&posted.plan).is_ok()
    }

    fn post(&self, cell: usize, generation: u32, plan: &Chromosome) {
        let mut posted = self.open(cell, generation);
        posted.generation = generation;
        posted.plan.copy_from(plan).ok();
    }
}
