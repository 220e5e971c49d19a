//! Quantities and capacities in the kernel's integers.

use cellroute_kernel::delivery::MAX_LOAD;

use super::access::Barred;
use super::scale::{fractional_units, quantity};
use crate::error::{Error, Result};
use crate::model::delivery::{Problem, Vehicle};

/// Kernel units for each unit of load. No load that a vehicle may carry is beyond [`MAX_LOAD`] in them.
pub(super) struct LoadScales(Vec<Scale>);

#[derive(Clone, Copy)]
struct Scale {
    units: f64,
    /// No capacity is more. An order that fits no vehicle is, whatever its size.
    largest: u32,
}

impl LoadScales {
    pub fn new(problem: &Problem, barred: &Barred) -> Result<Self> {
        (0..problem.unit_count()).map(|unit| scale(problem, barred, unit)).collect::<Result<_>>().map(Self)
    }

    /// Of the first unit, which depots charge for.
    pub fn first(&self) -> f64 {
        self.0[0].units
    }

    pub fn quantity(&self, unit: usize, amount: f64) -> u32 {
        quantity(amount, self.0[unit].units, f64::ceil).min(MAX_LOAD)
    }

    pub fn capacity(&self, unit: usize, amount: f64) -> u32 {
        quantity(amount, self.0[unit].units, f64::floor).min(self.0[unit].largest)
    }
}

/// Orders that fit no vehicle have no say in it.
fn scale(problem: &Problem, barred: &Barred, unit: usize) -> Result<Scale> {
    let capacities = problem.vehicles.iter().map(|vehicle| vehicle.capacity_in(unit));
    let roomiest = capacities.clone().fold(0.0, f64::max);
    let fits = |order: usize, amount: f64| {
        let takes = |(index, vehicle): (usize, &Vehicle)| {
            amount <= vehicle.capacity_in(unit) && barred.allows(problem, index, order)
        };
        amount <= roomiest && (amount == 0.0 || problem.vehicles.iter().enumerate().any(takes))
    };
    let all = problem
        .orders
        .iter()
        .enumerate()
        .flat_map(|(index, order)| [(index, order.quantity_in(unit)), (index, order.pickup_in(unit))]);
    let amounts: Vec<f64> =
        all.filter(|&(order, amount)| fits(order, amount)).map(|(_, amount)| amount).collect();
    let some_fit_nowhere = amounts.len() < 2 * problem.orders.len();
    let largest = MAX_LOAD - u32::from(some_fit_nowhere);
    let amounts = amounts.iter().copied();
    let heaviest = roomiest.min(amounts.clone().fold(0.0, |total, amount| total + amount));
    let units = fractional_units(amounts, f64::from(largest) / heaviest)
        .ok_or_else(|| Error::new("the quantities are too large; state them in a larger unit"))?;
    Ok(Scale { units, largest })
}
