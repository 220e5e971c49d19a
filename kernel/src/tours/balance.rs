//! A smooth stand-in for the longest tour, which gives the search no hint about the other tours.
//!
//! A tour's strain grows with the square of its length above a level. The level lies `softness` below
//! the lengths of balanced tours, so a unit of length costs about a unit, and more on a longer tour.
//! As the softness falls, only the longest tours count.

use crate::Cost;

/// Even a short tour pays this fraction, as a shift, of the usual price of length.
const FLOOR_BITS: u32 = 3;
/// The softness is at most this fraction, as a shift, of the mean tour. More would idle a salesman.
const SOFTEST_BITS: u32 = 2;

#[derive(Clone, Copy)]
pub(super) struct Balance {
    level: i64,
    softness: i64,
}

impl Balance {
    pub fn of(lengths: &[i64], softness: i64) -> Self {
        let (count, total) = (lengths.len() as i64, lengths.iter().sum::<i64>());
        // With one tour there is nothing to balance, and the price must be flat.
        let softness =
            if count == 1 { total << 4 } else { softness.min((total / count) >> SOFTEST_BITS) }.max(1);
        let mut level = total / count - softness;
        for _ in 0..2 {
            let (above, total) = lengths
                .iter()
                .filter(|&&length| length > level)
                .fold((0, 0), |(above, total), length| (above + 1, total + length));
            level = (total - count * softness) / above.max(1);
        }
        Self { level, softness }
    }

    #[inline]
    pub fn strain(self, length: i64) -> i128 {
        let excess = i128::from((length - self.level).max(0));
        excess * excess + ((i128::from(2 * self.softness) * i128::from(length)) >> FLOOR_BITS)
    }

    #[inline]
    pub fn change(self, from: i64, to: i64) -> i128 {
        self.strain(to) - self.strain(from)
    }

    /// The strain that a length is worth at the usual price.
    #[inline]
    pub fn allowance(self, length: Cost) -> i128 {
        i128::from(2 * self.softness) * i128::from(length)
    }
}
