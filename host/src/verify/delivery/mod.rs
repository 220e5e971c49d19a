//! The verifier of delivery plans.

mod audit;
mod call;
mod check;
mod drive;
mod history;
mod reasons;
mod roads;

pub use audit::{Audit, Cost, Fault, Rule};
pub(crate) use check::check;
pub(crate) use reasons::explain_unassigned;
