//! The capacity of a board, which sizes its static storage.

pub(crate) const ORDERS: usize = 100;
pub(crate) const DEPOTS: usize = 4;
pub(crate) const VEHICLES: usize = 10;
/// A day in which each order has a trip of its own, with room for what events add.
pub(crate) const STEPS: usize = 2 * ORDERS + 5 * VEHICLES;
pub(crate) const EVENTS: usize = 128;
/// The depots and orders, and positions that vehicles report.
pub(crate) const POINTS: usize = DEPOTS + ORDERS + 46;

pub(crate) const CELLS: usize = 4;
pub(crate) const GENES: usize = 340;

/// The longest request, in bytes: enough for a road matrix of a full day.
pub(crate) const MAX_FRAME: usize = 72 << 10;
/// A step takes at most 19 bytes on the wire, and the rest of a reply under 128.
pub(crate) const MAX_REPLY: usize = STEPS * 20 + 128;
