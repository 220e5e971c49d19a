//! Which sites are built and how large, and the moves that open, close, resize and exchange them.

use bytemuck::{Pod, Zeroable};

use super::Instance;
use super::assignment::Assignment;
use crate::list::List;
use crate::{Error, Memory, Random};

/// A site that is built. Its amounts of money are shifted by [`Instance::shift`].
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Open {
    /// The Lagrangian price of a unit of its capacity.
    pub price: i64,
    pub build_cost: i64,
    pub unit_cost: i64,
    /// No more than the total demand.
    pub capacity: i64,
    /// Working values of the bound and of the reassignment.
    pub load: i64,
    pub penalty: i64,
    pub site: u32,
    pub size: u32,
}

pub(super) struct Layout<'a> {
    instance: &'a Instance<'a>,
    pub open: List<'a, Open>,
}

impl<'a> Layout<'a> {
    pub fn new(instance: &'a Instance<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        Ok(Self { instance, open: List::new(memory, instance.sites())? })
    }

    fn opened(&self, index: u16, price: i64) -> Open {
        let (size, &Instance { shift, total_demand, .. }) = (self.instance.size(index), self.instance);
        let unit_cost = if total_demand > 0 { size.unit_cost << shift } else { 0 };
        let capacity = total_demand.min(size.capacity.into());
        Open {
            price,
            build_cost: size.build_cost << shift,
            unit_cost,
            capacity,
            load: 0,
            penalty: 0,
            site: size.site.into(),
            size: index.into(),
        }
    }

    /// The layout of `plan`, with the prices that its sites have in `priced`.
    pub fn follow(&mut self, plan: &Assignment, priced: &[Open]) {
        self.open.clear();
        for site in (0..plan.loads.len()).filter(|&site| plan.loads[site][1] > 0) {
            let price = priced.iter().find(|open| open.site as usize == site).map_or(0, |open| open.price);
            self.open.push(self.opened(plan.built(site).1, price));
        }
    }

    /// Every site, at its largest.
    pub fn open_all(&mut self) {
        self.open.clear();
        (0..self.instance.sites())
            .for_each(|site| self.open.push(self.opened(self.instance.fit(site, 1 << 33).1, 0)));
    }

    /// Becomes `from` after a few random changes, and tells whether it has the capacity.
    pub fn vary(&mut self, from: &Self, plan: &Assignment, random: &mut Random) -> bool {
        self.open.refill(from.open.iter().copied());
        let mean_price = self.open.iter().map(|open| open.price / self.open.len() as i64).sum();
        for _ in 0..[1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3][random.below(16)] {
            let Some(&Open { site, price, .. }) = self.open.get(random.below(self.open.len())) else { break };
            match random.below(8) {
                0 | 1 => self.close(site),
                2 => self.build(random.below(self.instance.sites()), mean_price, random),
                3 => self.build(site as usize, price, random),
                _ => {
                    self.close(site);
                    self.build(self.rival(site, plan, random), price, random);
                }
            }
        }
        let enough = |layout: &Self| {
            layout.open.iter().map(|open| open.capacity).sum::<i64>() >= layout.instance.total_demand
                && !layout.open.is_empty()
        };
        if !enough(self) {
            self.build(random.below(self.instance.sites()), mean_price, random);
        }
        enough(self)
    }

    fn close(&mut self, site: u32) {
        self.open.retain(|open| open.site != site);
    }

    /// Opens or resizes a site.
    fn build(&mut self, site: usize, price: i64, random: &mut Random) {
        let sizes = self.instance.sizes_of(site);
        self.close(site as u32);
        self.open.push(self.opened(sizes.start + random.below(sizes.len()) as u16, price));
    }

    /// A closed site, likely to be near a customer of `site`.
    fn rival(&self, site: u32, plan: &Assignment, random: &mut Random) -> usize {
        let (sites, start) = (self.instance.sites(), random.below(plan.sites.len()));
        let customer = (start..plan.sites.len())
            .chain(0..start)
            .find(|&customer| u32::from(plan.sites[customer]) == site)
            .unwrap_or(start);
        let draws = 1 + random.below(sites / 4 + 1);
        let closed = (0..draws)
            .map(|_| random.below(sites))
            .filter(|&other| self.open.iter().all(|open| open.site as usize != other));
        closed.min_by_key(|&other| self.instance.transport(customer)[other]).unwrap_or(site as usize)
    }
}
