//! Prices plans and checks their rules, from the model alone.
//!
//! Nothing here calls the kernel's arithmetic: legs, times and costs are worked out again, in the
//! plainest way, so that a mistake in the search cannot hide itself.

pub mod delivery;
pub(crate) mod legs;

/// Whether a cost stated in a file agrees with the one found, to the digits that files keep.
fn agrees(stated: f64, found: f64) -> bool {
    (stated - found).abs() <= 0.005 + 1e-4 * found.abs()
}
