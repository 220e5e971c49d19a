//! Fits loads of 32 bits into the kernel's range.

use cellroute_kernel::delivery::MAX_LOAD;

use crate::model::vroom::Problem;

pub(super) struct Loads {
    /// By unit, what one of the kernel's stands for. It is 1 unless a vehicle can really be that full.
    divisors: Vec<u32>,
}

/// Below the largest amount, so that an amount cut down to that fits no vehicle.
const MAX_LIMIT: u32 = MAX_LOAD - 1;

impl Loads {
    pub fn new(problem: &Problem) -> Self {
        let divisor = |unit: usize| {
            let amounts = problem.tasks.iter().flat_map(|task| [task.delivery[unit], task.pickup[unit]]);
            let total: u64 = amounts.map(u64::from).sum();
            let largest = problem.vehicles.iter().map(|vehicle| vehicle.capacity[unit]).max().unwrap_or(0);
            total.min(largest.into()).div_ceil(MAX_LIMIT.into()).next_power_of_two() as u32
        };
        Self { divisors: (0..problem.units).map(divisor).collect() }
    }

    pub fn are_exact(&self) -> bool {
        self.divisors.iter().all(|&divisor| divisor == 1)
    }

    /// Each unit with its amount, rounded up.
    pub fn amounts(&self, load: &[u32]) -> impl Iterator<Item = (u8, u32)> {
        let amounts =
            load.iter().zip(&self.divisors).map(|(amount, &divisor)| amount.div_ceil(divisor).min(MAX_LOAD));
        (0..=u8::MAX).zip(amounts)
    }

    /// Each unit with its limit, rounded down.
    pub fn limits(&self, load: &[u32]) -> impl Iterator<Item = (u8, u32)> {
        (0..=u8::MAX)
            .zip(load.iter().zip(&self.divisors).map(|(limit, divisor)| (limit / divisor).min(MAX_LIMIT)))
    }
}
