//! Prices plans and checks their rules, from the model alone.
//!
//! Nothing here calls the kernel's arithmetic: legs, times and costs are worked out again, in the
//! plainest way, so that a mistake in the search cannot hide itself.

pub mod delivery;
pub mod facility;
pub(crate) mod legs;
pub mod tours;

/// What is wrong with the cost stated in a file, unless it agrees to the digits that files keep.
pub(crate) fn misstatement(stated: Option<f64>, found: f64) -> Option<String> {
    let stated = stated.filter(|stated| (stated - found).abs() > 0.005 + 1e-4 * found.abs())?;
    Some(format!("the plan states a cost of {stated}, but costs {found:.2}"))
}
