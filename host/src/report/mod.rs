//! Verified plans, for people.

pub(crate) mod delivery_text;
pub(crate) mod facility_text;
pub(crate) mod html;
pub(crate) mod tours_text;
mod verdict;
