use core::cell::RefCell;

use critical_section::Mutex;

use super::{Chromosome, ChromosomeBuf, Score};

/// Where cells post their plans for their neighbours. No method may wait for another cell's work.
pub trait Mailboxes {
    /// The score of what `cell` posted for readers in their `generation`, or [`Score::EMPTY`].
    fn score(&self, cell: usize, generation: u32) -> Score;

    /// Copies that plan `into` a chromosome, and tells whether there was one.
    fn read(&self, cell: usize, generation: u32, into: &mut Chromosome) -> bool;

    /// Posts the `plan` of `cell` for readers in their `generation`.
    fn post(&self, cell: usize, generation: u32, plan: &Chromosome);
}

/// Whether cells keep in step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Timing {
    /// A cell reads whatever its neighbours posted last.
    Asynchronous,
    /// A cell reads what its neighbours posted in the generation before.
    Lockstep,
}

impl Timing {
    /// Which of a cell's two pigeonholes holds the plan for readers in `generation`.
    pub fn pigeonhole(self, generation: u32) -> usize {
        usize::from(self == Self::Lockstep && generation % 2 == 1)
    }
}

/// One cell's two pigeonholes of `N` genes, guarded by a critical section.
pub struct Mailbox<const N: usize>([Mutex<RefCell<ChromosomeBuf<N>>>; 2]);

impl<const N: usize> Mailbox<N> {
    /// An empty mailbox, fit for a `static`.
    pub const fn new() -> Self {
        Self([const { Mutex::new(RefCell::new(ChromosomeBuf::new())) }; 2])
    }

    fn with<R>(&self, pigeonhole: usize, act: impl FnOnce(&mut Chromosome) -> R) -> R {
        critical_section::with(|section| act(&mut *self.0[pigeonhole].borrow_ref_mut(section)))
    }
}

impl<const N: usize> Default for Mailbox<N> {
    fn default() -> Self {
        Self::new()
    }
}

/// [`Mailboxes`] for the cores of one chip. A critical section lasts for one copy of a plan.
pub struct PostOffice<'a, const N: usize> {
    mailboxes: &'a [Mailbox<N>],
    timing: Timing,
}

impl<'a, const N: usize> PostOffice<'a, N> {
    /// Empties `mailboxes`, one per cell, for a new run.
    pub fn new(mailboxes: &'a [Mailbox<N>], timing: Timing) -> Self {
        for mailbox in mailboxes {
            (0..2).for_each(|pigeonhole| mailbox.with(pigeonhole, Chromosome::clear));
        }
        Self { mailboxes, timing }
    }

    fn with<R>(&self, cell: usize, generation: u32, act: impl FnOnce(&mut Chromosome) -> R) -> Option<R> {
        Some(self.mailboxes.get(cell)?.with(self.timing.pigeonhole(generation), act))
    }
}

impl<const N: usize> Mailboxes for PostOffice<'_, N> {
    fn score(&self, cell: usize, generation: u32) -> Score {
        self.with(cell, generation, |posted| posted.score).unwrap_or(Score::EMPTY)
    }

    fn read(&self, cell: usize, generation: u32, into: &mut Chromosome) -> bool {
        self.with(cell, generation, |posted| !posted.is_empty() && into.copy_from(posted).is_ok())
            == Some(true)
    }

    fn post(&self, cell: usize, generation: u32, plan: &Chromosome) {
        self.with(cell, generation, |posted| posted.copy_from(plan));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lockstep_keeps_generations_apart() {
        let mailboxes = [Mailbox::<4>::new()];
        let plan: &mut Chromosome = &mut ChromosomeBuf::<4>::new();
        for (timing, seen) in [(Timing::Lockstep, 1), (Timing::Asynchronous, 2)] {
            let office = PostOffice::new(&mailboxes, timing);
            assert!(!office.read(0, 1, plan));
            for generation in [1, 2] {
                plan.restart(Score { shortfall: 0, cost: generation.into() });
                plan.append([generation]);
                office.post(0, generation.into(), plan);
            }
            assert!(office.read(0, 1, plan));
            assert_eq!((office.score(0, 1).cost, &plan.genes[..]), (seen.into(), &[seen][..]));
        }
    }
}
