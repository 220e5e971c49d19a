//! The verifier of delivery plans.

mod access;
mod audit;
mod breaks;
mod check;
mod choice;
mod cost;
mod drive;
mod form;
mod history;
mod itinerary;
mod limits;
mod loads;
mod reasons;
mod roads;
mod setup;
mod shipments;
mod sound_rules;
pub(crate) mod soundness;
mod timetable;
mod timing;
mod trips;
mod windows;

pub(crate) use access::missing_skills;
pub use audit::{Audit, Cost, Fault, Rule};
pub(crate) use check::{check, recheck};
pub(crate) use reasons::explain_unassigned;
pub(crate) use windows::lateness;
