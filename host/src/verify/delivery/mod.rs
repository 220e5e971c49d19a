//! The verifier of delivery plans.

mod audit;
mod call;
mod check;
mod drive;
mod history;
mod reasons;
mod roads;
mod sound_rules;
pub(crate) mod soundness;

pub use audit::{Audit, Cost, Fault, Rule};
pub(crate) use check::{check, recheck};
pub(crate) use reasons::explain_unassigned;
