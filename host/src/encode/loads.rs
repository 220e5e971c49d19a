//! Quantities and capacities in the kernel's integers.

use cellroute_kernel::delivery::MAX_LOAD;

use super::scale::{quantity, whole_units};
use crate::error::{Error, Result};
use crate::model::delivery::Problem;

/// Kernel units for each unit of load. No load that a vehicle may carry is beyond [`MAX_LOAD`] in them.
pub(super) struct LoadScales(Vec<f64>);

impl LoadScales {
    pub fn new(problem: &Problem) -> Result<Self> {
        (0..problem.unit_count()).map(|unit| scale(problem, unit)).collect::<Result<_>>().map(Self)
    }

    /// Of the first unit, which depots charge for.
    pub fn first(&self) -> f64 {
        self.0[0]
    }

    pub fn quantity(&self, unit: usize, amount: f64) -> u32 {
        quantity(amount, self.0[unit], f64::ceil).min(MAX_LOAD)
    }

    pub fn capacity(&self, unit: usize, amount: f64) -> u32 {
        quantity(amount, self.0[unit], f64::floor).min(MAX_LOAD)
    }
}

fn scale(problem: &Problem, unit: usize) -> Result<f64> {
    let amounts = problem.orders.iter().flat_map(|order| [order.quantity_in(unit), order.pickup_in(unit)]);
    let total: f64 = amounts.clone().sum();
    let capacities = problem.vehicles.iter().map(|vehicle| vehicle.capacity_in(unit).min(total));
    let heaviest = capacities.chain(amounts.clone()).fold(0.0, f64::max);
    whole_units(amounts, &[1.0], f64::from(MAX_LOAD) / heaviest)
        .ok_or_else(|| Error::new("the quantities are too large; state them in a larger unit"))
}
