//! Seeded synthetic problems. A seed gives the same problem on every platform.

mod cities;
mod day;
mod sites;

use cellroute_kernel::Random;
pub use cities::Cities;
pub use day::Day;
pub use sites::Sites;

/// A number in `low..high`.
fn uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    low + (high - low) * random.fraction()
}

fn one_of<T: Copy, const N: usize>(random: &mut Random, items: [T; N]) -> T {
    items[random.below(N)]
}

/// `value` to so many decimals.
fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = libm::exp10(decimals.into());
    (value * scale).round() / scale
}
