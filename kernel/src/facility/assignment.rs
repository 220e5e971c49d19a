//! A plan and its true price. Its shortfall is the total overload.

use super::Instance;
use crate::torus::Score;
use crate::{Error, Memory, NONE};

pub(super) struct Assignment<'a> {
    instance: &'a Instance<'a>,
    /// The site of each customer.
    pub sites: &'a mut [u16],
    /// Each site's load, and its number of customers.
    pub loads: &'a mut [[i64; 2]],
    pub score: Score,
}

impl<'a> Assignment<'a> {
    pub fn new(instance: &'a Instance<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let mut plan = Self {
            instance,
            sites: memory.table(instance.customers())?,
            loads: memory.table(instance.sites())?,
            score: Score::default(),
        };
        plan.price();
        Ok(plan)
    }

    /// Takes up `sites`, if they are a plan of this problem.
    pub fn set(&mut self, sites: &[u16]) -> Result<(), Error> {
        if sites.len() != self.sites.len() || sites.iter().any(|&site| site as usize >= self.loads.len()) {
            return Err(Error::ForeignPlan);
        }
        self.sites.copy_from_slice(sites);
        self.price();
        Ok(())
    }

    /// Works the loads and the score out from the sites.
    pub fn price(&mut self) {
        self.loads.fill([0, 0]);
        self.score = Score::default();
        for (customer, &site) in self.sites.iter().enumerate() {
            let [load, count] = &mut self.loads[site as usize];
            (*load, *count) = (*load + self.instance.demand(customer), *count + 1);
            self.score.cost += self.instance.transport(customer)[site as usize];
        }
        for site in 0..self.loads.len() {
            let (built, _) = self.built(site);
            self.score = Score {
                shortfall: self.score.shortfall + built.shortfall,
                cost: self.score.cost + built.cost,
            };
        }
    }

    /// What a site costs, and its size, which is [`NONE`] if it serves nobody.
    pub fn built(&self, site: usize) -> (Score, u16) {
        let [load, count] = self.loads[site];
        if count > 0 { self.instance.fit(site, load) } else { (Score::default(), NONE) }
    }

    /// Moves one customer, and prices that by its difference.
    pub fn shift(&mut self, customer: usize, to: u16) {
        let from = core::mem::replace(&mut self.sites[customer], to);
        for (site, sign) in [(from as usize, -1), (to as usize, 1)] {
            let before = self.built(site).0;
            self.loads[site] =
                [self.loads[site][0] + sign * self.instance.demand(customer), self.loads[site][1] + sign];
            let after = self.built(site).0;
            self.score.shortfall = self.score.shortfall + after.shortfall - before.shortfall;
            self.score.cost += after.cost - before.cost + sign * self.instance.transport(customer)[site];
        }
    }
}
