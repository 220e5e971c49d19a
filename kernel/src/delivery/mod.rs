//! Delivery planning: several depots, a mixed fleet, several trips and time windows.
//!
//! Describe the day as a [`Problem`], prepare one [`Instance`] of it for all cells, and give each
//! thread or core a [`Planner`], which is the torus's [`Search`](crate::torus::Search).
//! [`Planner::timetable`] turns the result into [`Step`]s. During the day, [`Replanning`] gives the
//! instance of what is left.
//!
//! The mutation is annealed ruin and recreate by string removals, after Christiaens and Vanden
//! Berghe (2020). Every plan held is feasible; an order that fits nowhere stays unassigned.

mod crossover;
mod fleet;
mod genes;
mod insertion;
mod instance;
mod planner;
mod problem;
pub mod published;
mod recreate;
mod replan;
mod reshape;
mod route;
mod routes;
mod ruin;
mod territory;
#[cfg(test)]
mod tests;
mod timetable;
mod two_opt;
mod visit;

pub use instance::Instance;
pub use planner::Planner;
pub use problem::{
    Depot, DepotCost, HORIZON, MAX_DEPOTS, MAX_LOAD, MAX_ORDERS, MAX_VEHICLES, Order, Problem, Vehicle,
    Window,
};
pub use replan::{Change, Event, Refusal, Replanning, TRAFFIC_RANGE, Update};
pub use timetable::{Action, Step, digest};
