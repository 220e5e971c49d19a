//! Random values, and the round ones that files show.

use cellroute_kernel::Random;

use crate::formats::clock::Clock;

/// A number in `low..high`.
pub(super) fn uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    low + (high - low) * random.fraction()
}

pub(super) fn one_of<T: Copy, const N: usize>(random: &mut Random, items: [T; N]) -> T {
    items[random.below(N)]
}

/// A window of whole hours.
pub(super) fn hours(from: u32, until: u32) -> [Clock; 2] {
    [Clock(3600 * from), Clock(3600 * until)]
}

/// `value` to so many decimals.
pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = libm::exp10(decimals.into());
    (value * scale).round() / scale
}
