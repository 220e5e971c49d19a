//! Fits a `costs` matrix of 32 bits into the kernel's legs.
//!
//! Large entries are either the user's unit, and then all are divided, or penalties among small ones,
//! which must stay exact. Penalties keep their order.

use cellroute_kernel::travel::Leg;

use crate::model::vroom::Matrix;

/// Entries above this are drawn together.
const KNEE: u32 = Leg::MAX / 2;
/// Dividing leaves the median entry at least this large.
const PRECISION: u32 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CostScale {
    /// What one of the kernel's units stands for.
    pub divisor: u32,
    /// The same again, above the knee.
    squeeze: u32,
}

impl CostScale {
    pub const EXACT: Self = Self { divisor: 1, squeeze: 1 };

    /// For the legs between these `indices`.
    pub fn of(costs: &Matrix, indices: &[usize]) -> Self {
        let entries = || indices.iter().flat_map(|&from| indices.iter().map(move |&to| costs.at(from, to)));
        let largest = entries().max().unwrap_or(0);
        if largest <= Leg::MAX {
            return Self::EXACT;
        }
        let mut paid: Vec<u32> = entries().filter(|&cost| cost > 0).collect();
        let middle = (paid.len() - 1) / 2;
        let divisor = largest.div_ceil(Leg::MAX).min(*paid.select_nth_unstable(middle).1 / PRECISION).max(1);
        Self { divisor, squeeze: (largest / divisor).saturating_sub(KNEE).div_ceil(KNEE).max(1) }
    }

    pub fn apply(self, cost: u32) -> u32 {
        match (cost / self.divisor).checked_sub(KNEE) {
            Some(excess) => KNEE + excess / self.squeeze,
            None => cost / self.divisor,
        }
    }
}
