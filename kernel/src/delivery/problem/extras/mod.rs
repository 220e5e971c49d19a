//! The tables of a day whose routes have [`Rules`](super::Rules).

mod build;
mod grace;
mod tables;
mod validate;

pub use tables::{Break, Extras, Role, Stage, StopTerms, VehicleTerms};
