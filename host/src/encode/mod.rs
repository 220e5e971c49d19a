//! The model in the kernel's integers, and the kernel's results as plans.

mod access;
pub(crate) mod delivery;
pub(crate) mod facility;
mod loads;
mod money;
pub(crate) mod replan;
mod scale;
pub(crate) mod tasks;
mod terms;
pub(crate) mod tours;
mod travel;
pub(crate) mod vroom;
