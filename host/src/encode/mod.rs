//! The model in the kernel's integers, and the kernel's results as plans.

mod changes;
pub(crate) mod delivery;
pub(crate) mod facility;
pub(crate) mod replan;
mod scale;
pub(crate) mod tasks;
pub(crate) mod tours;
mod travel;
