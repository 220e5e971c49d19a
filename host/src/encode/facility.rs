//! Facility location in the kernel's integers.

use cellroute_kernel::Cost;
use cellroute_kernel::facility::{self as kernel, MAX_DEMAND, MAX_PLAN_COST};

use super::scale::{quantity, whole_units};
use crate::error::{Error, Result};
use crate::model::facility::{Plan, Problem};

/// A problem in the kernel's integers.
pub(crate) struct Tables {
    sizes: Vec<kernel::Size>,
    demands: Vec<u32>,
    transport: Vec<Cost>,
    /// Kernel units per unit of money.
    pub money: f64,
    /// Kernel units per unit of demand.
    pub load: f64,
}

impl Tables {
    pub fn new(problem: &Problem) -> Result<Self> {
        let too_large =
            |what| Error::new(format!("the {what} are too large to add up; state them in a larger unit"));
        let demands = problem.customers.iter().map(|customer| customer.demand);
        let total: f64 = demands.clone().sum();
        // Rounding each demand up may add a unit to it.
        let load = whole_units(
            demands.clone(),
            &[1.0],
            (f64::from(MAX_DEMAND) - problem.customers.len() as f64) / total.abs(),
        )
        .ok_or_else(|| too_large("demands"))?;
        let sizes = problem
            .sites
            .iter()
            .zip(0..)
            .flat_map(|(site, index)| site.sizes.iter().map(move |size| (index, size)));
        let transport = problem.customers.iter().flat_map(|customer| customer.transport.iter().copied());
        let worst = problem
            .customers
            .iter()
            .map(|customer| customer.transport.iter().copied().fold(0.0, f64::max))
            .sum::<f64>()
            + sizes.clone().map(|(_, size)| size.build_cost).fold(0.0, f64::max) * problem.sites.len() as f64
            + sizes.clone().map(|(_, size)| size.unit_cost).fold(0.0, f64::max) * total.max(1.0);
        let amounts = sizes
            .clone()
            .flat_map(|(_, size)| [size.build_cost, size.unit_cost / load])
            .chain(transport.clone());
        let money = whole_units(amounts, &[1.0], MAX_PLAN_COST as f64 / 2.0 / worst)
            .ok_or_else(|| too_large("costs"))?;
        let cost = |amount: f64| (amount * money).round() as Cost;
        let sizes = sizes.map(|(site, size)| kernel::Size {
            site,
            capacity: quantity(size.capacity, load, f64::floor),
            build_cost: cost(size.build_cost),
            unit_cost: cost(size.unit_cost / load),
        });
        Ok(Self {
            sizes: sizes.collect(),
            demands: demands.map(|demand| quantity(demand, load, f64::ceil)).collect(),
            transport: transport.map(cost).collect(),
            money,
            load,
        })
    }

    pub fn problem(&self) -> kernel::Problem<'_> {
        kernel::Problem { sizes: &self.sizes, demands: &self.demands, transport: &self.transport }
    }
}

/// The plan of the kernel's genes, which are each customer's site.
pub(crate) fn plan(genes: &[u16]) -> Plan {
    Plan { assignment: genes.iter().map(|&site| Some(site.into())).collect(), stated_cost: None }
}
