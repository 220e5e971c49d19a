//! What callers give, and its preparation for the search.

mod fleet;
mod ids;
mod input;
mod instance;
mod node;
mod situation;
mod validate;

pub(super) use fleet::Kind;
pub(super) use ids::{KindId, NodeId, VehicleId};
pub use input::{
    Depot, DepotCost, HORIZON, MAX_DEPOTS, MAX_LOAD, MAX_ORDERS, MAX_VEHICLES, Order, Problem, Vehicle,
    Window,
};
pub use instance::Instance;
pub(super) use node::{Node, ONE_ORDER};
pub(super) use situation::{Availability, Commitment, Situation};
