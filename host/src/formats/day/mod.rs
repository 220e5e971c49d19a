//! The delivery problem as users write it.

mod build;
mod mistake;
mod oddities;
mod read;
mod records;
pub(crate) mod sheets;

pub(super) use build::{coordinates, position_in};
pub(crate) use mistake::Mistake;
pub(super) use read::read;
pub(crate) use records::{Costs, Day, DepotRecord, OrderRecord, TravelRecord, VehicleRecord};
