//! Verified plans, for people.

mod breaches;
pub(crate) mod delivery_text;
pub(crate) mod facility_text;
pub(crate) mod html;
pub mod schedule;
mod tally;
pub(crate) mod tours_text;
mod verdict;
