//! A part of a table, as one request gives it.

use serde::{Deserialize, Serialize};

use crate::model::PackedLegs;
use crate::model::network::Spot;

/// Where a spot joins the roads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) enum Snap {
    Unknown,
    /// The server finds no road near it.
    Nowhere,
    At(Spot),
}

/// Why a leg is not that of a road.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) enum Estimate {
    /// It was slightly negative.
    Negative,
    /// It is by OSRM's `fallback_speed`.
    Fallback,
}

pub(super) struct Tile {
    pub rows: Vec<(Spot, Snap)>,
    pub columns: Vec<(Spot, Snap)>,
    pub legs: PackedLegs,
    pub estimated: Vec<(usize, usize, Estimate)>,
}
