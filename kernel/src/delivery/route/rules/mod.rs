//! The rules that only a day with [`Rules`](crate::delivery::Rules) has, a file to a rule.
//!
//! Such a route is judged as a whole after every change. Its visits still hold the plain summaries,
//! which are then a relaxation: they see no break, and one window in place of several. From them
//! [`estimate`] tells in constant time which insertions are worth trying.

mod breaks;
mod cargo;
mod chain;
mod context;
mod deadlines;
mod driving;
mod estimate;
mod evaluate;
mod grace;
mod labels;
mod rates;
mod scratch;
mod sequence;
mod shipments;
mod stays;
mod trips;
mod walk;
mod windows;

pub(super) use cargo::peak_and_capacity;
pub(super) use context::Context;
pub use estimate::Estimate;
pub(super) use evaluate::{evaluate, schedule};
pub(super) use rates::{driving_cost, handover_cost};
pub use scratch::Scratch;
pub(super) use shipments::is_clear_after;
