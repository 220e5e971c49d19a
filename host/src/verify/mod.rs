//! Prices plans and checks their rules, from the model alone.
//!
//! Nothing here calls the kernel's arithmetic: legs, times and costs are worked out again, in the
//! plainest way, so that a mistake in the search cannot hide itself.

pub mod delivery;
pub mod facility;
pub(crate) mod flaw;
mod legs;
mod map;
pub mod tours;
pub(crate) mod verdict;
pub(crate) mod vroom;
