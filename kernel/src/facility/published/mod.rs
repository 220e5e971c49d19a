//! The published GA and simulated annealing for facility location with a choice of sizes.
//!
//! Both cross overloads under a penalty, and both remember the best feasible plan that they meet.

mod annealing;
mod fitness;
mod genetic;

pub use annealing::{Annealing, AnnealingParameters};
pub use genetic::{Genetic, GeneticParameters};

use super::Instance;
use super::assignment::Assignment;
use crate::torus::Score;
use crate::{Error, Memory};

/// The best plan so far, by its true score.
struct Record<'a> {
    score: Score,
    sites: &'a mut [u16],
}

impl<'a> Record<'a> {
    fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        Ok(Self { score: Score::EMPTY, sites: memory.table(instance.customers())? })
    }

    fn offer(&mut self, plan: &Assignment) {
        if plan.score < self.score {
            self.score = plan.score;
            self.sites.copy_from_slice(plan.sites);
        }
    }
}

impl Instance<'_> {
    fn nearest(&self, customer: usize, sites: impl Iterator<Item = usize>) -> u16 {
        sites.min_by_key(|&site| self.transport(customer)[site]).unwrap_or(0) as u16
    }
}
