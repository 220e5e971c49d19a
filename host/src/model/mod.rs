//! Problems and plans in memory. Every file format is read into these.
//!
//! Problems come from [`read_problem`](crate::read_problem) or [`generate`](crate::generate), which
//! check them, so the indices within one are always in range.

pub mod delivery;
pub mod events;
pub mod facility;
pub(crate) mod snapshot;
pub mod tours;
mod travel;
mod units;
pub(crate) mod wording;

pub(crate) use travel::haversine;
pub use travel::{Position, Travel};
pub use units::{Rounding, Units};

/// A problem of any kind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem {
    /// Delivery planning.
    Delivery(delivery::Problem),
    /// Min-max tours.
    Tours(tours::Problem),
    /// Facility location.
    Facility(facility::Problem),
}
