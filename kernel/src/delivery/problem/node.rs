//! Depots and orders under the search's own numbers.

use bytemuck::{Pod, Zeroable};

use super::ids::{NodeId, VehicleId};
use crate::Cost;
use crate::id::Maybe;

/// How many depots are tried for a new trip, unless the search is thorough.
pub const NEAR_DEPOTS: usize = 4;
/// The shortfall of one unassigned order. Priorities add to it, and never add up to it.
pub const ONE_ORDER: u32 = 1 << 16;

/// The terms of a depot or an order.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Node {
    /// For a depot, the cost of a trip. For an order, roughly the least that serving it adds.
    pub cost: Cost,
    pub open: i32,
    pub close: i32,
    pub service: i32,
    pub quantity: i32,
    pub release: i32,
    pub max_size: u32,
    /// The shortfall if the order is unassigned.
    pub weight: u32,
    pub depot_distance: i32,
    /// The vehicle that has the goods aboard.
    pub aboard: Maybe<VehicleId>,
    /// The vehicle from which a move is charged.
    pub promised: Maybe<VehicleId>,
    /// The cheapest to load it at, first.
    pub near_depots: [Maybe<NodeId>; NEAR_DEPOTS],
    pub padding: u32,
}

impl Node {
    pub fn blank() -> Self {
        Self { aboard: Maybe::none(), promised: Maybe::none(), ..Self::zeroed() }
    }
}
