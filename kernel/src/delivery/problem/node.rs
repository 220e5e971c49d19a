//! Depots and orders under the search's own numbers.

use bytemuck::{Pod, Zeroable};

use super::ids::{NodeId, VehicleId};
use super::input::HORIZON;
use crate::Cost;
use crate::id::Maybe;

/// How many depots are tried for a new trip, unless the search is thorough.
pub const NEAR_DEPOTS: usize = 4;
/// The shortfall of one unassigned order. A replanning counts those that are owed as several.
pub const ONE_ORDER: u64 = 1 << 16;
/// The shortfall of one point of priority, which all the orders of a day never add up to.
pub const ONE_PRIORITY: u64 = 1 << 32;

/// The terms of a depot or an order.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Node {
    /// For a depot, the cost of a trip. For an order, roughly the least that serving it adds.
    pub cost: Cost,
    /// The shortfall if the order is unassigned. An optional one has none, nor has a shipment's delivery.
    pub weight: u64,
    pub open: i32,
    pub close: i32,
    pub service: i32,
    pub quantity: i32,
    pub release: i32,
    pub max_size: u32,
    /// To the nearest depot, or to the nearest start of a vehicle if it needs no loading.
    pub depot_distance: i32,
    /// The vehicle that has the goods aboard.
    pub aboard: Maybe<VehicleId>,
    /// The vehicle from which a move is charged.
    pub promised: Maybe<VehicleId>,
    /// The cheapest to load it at, first.
    pub near_depots: [Maybe<NodeId>; NEAR_DEPOTS],
}

impl Node {
    pub fn blank() -> Self {
        Self { aboard: Maybe::none(), promised: Maybe::none(), ..Self::zeroed() }
    }

    /// Its earliest start after leaving the call before at `time`, however late that is.
    #[inline]
    pub fn start_after(&self, time: i32, drive: i32) -> i32 {
        (time + drive).max(self.open).min(HORIZON as i32)
    }
}
