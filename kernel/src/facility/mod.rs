//! Facility location: each customer has one source, and each site a choice of sizes.
//!
//! Prepare one [`Instance`] for all cells, and give each thread or core a [`Planner`]. A plan names a
//! site for each customer. A site that serves anyone is built in the cheapest size that fits its load.
//!
//! The search anneals the *layout*: which sites are built, and how large. A Lagrangian bound turns
//! most layouts down at once, and the customers are reassigned only for the others.

mod assignment;
mod crossover;
mod layout;
mod planner;
mod prices;
pub mod published;
mod reassign;
mod repair;

pub use planner::Planner;
use serde::{Deserialize, Serialize};

use crate::torus::Score;
use crate::{Cost, Error, Memory};

/// The most sites in a problem.
pub const MAX_SITES: usize = 5000;
/// The most customers in a problem.
pub const MAX_CUSTOMERS: usize = 30_000;
/// No plan may cost more, which leaves bits for fractional prices.
pub const MAX_PLAN_COST: Cost = 1 << 44;
/// The most that all customers together may demand.
pub const MAX_DEMAND: u32 = 1 << 30;

/// One size in which a site can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Size {
    /// The index of the site.
    pub site: u16,
    /// The most that it supplies.
    pub capacity: u32,
    /// Charged if it is built.
    pub build_cost: Cost,
    /// Charged for each unit that it supplies.
    pub unit_cost: Cost,
}

/// A facility location problem.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// The sizes of site 0, then of site 1, and so on. Every site has at least one.
    pub sizes: &'a [Size],
    /// Each customer's demand.
    pub demands: &'a [u32],
    /// For one customer after another, the cost of bringing its whole demand from each site.
    pub transport: &'a [Cost],
}

/// A [`Problem`] prepared for the search. It is read-only, so all cells share one.
pub struct Instance<'a> {
    problem: Problem<'a>,
    /// Where each site's sizes start, and where the last one's end.
    first_size: &'a [u16],
    total_demand: i64,
    /// Prices and penalties count costs times two to this power.
    shift: u32,
    /// The highest price of a unit of capacity.
    top_price: i64,
}

impl<'a> Instance<'a> {
    /// Checks `problem` and builds its tables in `memory`.
    ///
    /// # Errors
    /// If a value or a count is out of range, or `memory` runs out.
    pub fn new(problem: &Problem<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let Problem { sizes, demands, transport } = *problem;
        let sites = sizes.last().map_or(0, |size| size.site as usize + 1);
        Error::at_most("sites", sites, MAX_SITES)?;
        Error::at_most("sizes", sizes.len(), u16::MAX as usize - 1)?;
        Error::at_most("customers", demands.len(), MAX_CUSTOMERS)?;
        let money = |cost: &Cost| (0..=MAX_PLAN_COST).contains(cost);
        Error::check_each("size", sizes, |size| money(&size.build_cost) && money(&size.unit_cost))?;
        Error::check_each("transport cost", transport, money)?;
        if sizes.first().is_none_or(|size| size.site > 0)
            || sizes.windows(2).any(|pair| pair[1].site.wrapping_sub(pair[0].site) > 1)
        {
            return Err(Error::OutOfRange { what: "site", index: 0 });
        }
        if transport.len() != sites * demands.len() {
            return Err(Error::OutOfRange { what: "transport cost", index: transport.len() });
        }
        let total_demand: i64 = demands.iter().map(|&demand| i64::from(demand)).sum();
        if total_demand > MAX_DEMAND.into() {
            return Err(Error::TooMany { what: "units of demand", limit: MAX_DEMAND as usize });
        }
        let dearest = |costs: &mut dyn Iterator<Item = Cost>| i128::from(costs.max().unwrap_or(0));
        let worst = transport.chunks(sites).map(|costs| dearest(&mut costs.iter().copied())).sum::<i128>()
            + dearest(&mut sizes.iter().map(|size| size.build_cost)) * sites as i128
            + dearest(&mut sizes.iter().map(|size| size.unit_cost)) * i128::from(total_demand);
        if worst > MAX_PLAN_COST.into() {
            return Err(Error::CostOverflow);
        }
        let first_size = memory
            .table_of(sites + 1, |site| sizes.partition_point(|size| (size.site as usize) < site) as u16)?;
        let shift = MAX_PLAN_COST.ilog2() - worst.max(1).ilog2();
        Ok(Self {
            problem: *problem,
            first_size,
            total_demand,
            shift,
            top_price: (1 << 59) / (total_demand + 1),
        })
    }

    fn sites(&self) -> usize {
        self.first_size.len() - 1
    }

    fn customers(&self) -> usize {
        self.problem.demands.len()
    }

    #[inline]
    fn demand(&self, customer: usize) -> i64 {
        self.problem.demands[customer].into()
    }

    /// A customer's transport costs, by site.
    #[inline]
    fn transport(&self, customer: usize) -> &'a [Cost] {
        &self.problem.transport[customer * self.sites()..][..self.sites()]
    }

    fn sizes_of(&self, site: usize) -> core::ops::Range<u16> {
        self.first_size[site]..self.first_size[site + 1]
    }

    fn size(&self, size: u16) -> &'a Size {
        &self.problem.sizes[size as usize]
    }

    /// The cheapest size that fits `load`, or else the largest, with its overload and its cost.
    fn fit(&self, site: usize, load: i64) -> (Score, u16) {
        let priced = |index: u16| {
            let size = self.size(index);
            (
                Score {
                    shortfall: (load - i64::from(size.capacity)).max(0) as u64,
                    cost: size.build_cost + size.unit_cost * load,
                },
                index,
            )
        };
        self.sizes_of(site).map(priced).min().unwrap_or_default()
    }
}
