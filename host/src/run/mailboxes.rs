//! Mailboxes for threads. Each has its own lock, where a critical section would be one for all.

use std::sync::{Mutex, MutexGuard, PoisonError};

use cellroute_kernel::torus::{Chromosome, Mailboxes, Score, Timing};

use super::storage::chromosome;
use crate::Result;

pub(super) struct ThreadMailboxes {
    pigeonholes: Vec<Mutex<Box<Chromosome>>>,
    timing: Timing,
}

/// A panic elsewhere ends the run anyway, so a poisoned lock need not add another.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl ThreadMailboxes {
    pub fn new(cells: usize, genes: usize, timing: Timing) -> Result<Self> {
        Ok(Self {
            pigeonholes: (0..2 * cells).map(|_| chromosome(genes).map(Mutex::new)).collect::<Result<_>>()?,
            timing,
        })
    }

    pub fn open(&self, cell: usize, generation: u32) -> MutexGuard<'_, Box<Chromosome>> {
        lock(&self.pigeonholes[2 * cell + self.timing.pigeonhole(generation)])
    }
}

impl Mailboxes for ThreadMailboxes {
    fn score(&self, cell: usize, generation: u32) -> Score {
        self.open(cell, generation).score
    }

    fn read(&self, cell: usize, generation: u32, into: &mut Chromosome) -> bool {
        let posted = self.open(cell, generation);
        !posted.is_empty() && into.copy_from(&posted).is_ok()
    }

    fn post(&self, cell: usize, generation: u32, plan: &Chromosome) {
        self.open(cell, generation).copy_from(plan).ok();
    }
}
