//! A reply of OSRM's `table` service. The rows of a saved one are the depots, the orders, the ends of
//! shipments, and the positions where vehicles start or end.

mod fit;
mod grid;
mod legs;
mod reply;
mod stream;

pub(crate) use grid::Grid;
pub(crate) use reply::Reply;
#[cfg(feature = "roads")]
pub(crate) use {
    fit::is_short_cut,
    legs::{FALLBACK_LEG, NEGATIVE_LEG},
    reply::Waypoint,
};
