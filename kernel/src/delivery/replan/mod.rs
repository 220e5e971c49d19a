//! Replanning a day that is under way.
//!
//! The day's record is the plan's steps, with the events beside them. A step that its vehicle has
//! reported is *known*, and stays as it is. Any other is *assumed*, and gives way to the next report.
//!
//! For each vehicle:
//!
//! 1. [`reports`] puts what is newly known among its steps, in its [`turn`], and [`fit`] times the steps
//!    assumed before it.
//! 2. [`onward`] drives on from the last known step, by the vehicle's [`clock`], and cuts its day at `now`.
//! 3. [`goods`] and [`remainder`] say what it then has aboard, and what it may still do.
//!
//! That gives an ordinary [`Instance`](super::Instance), in which a vehicle under way starts where its past
//! ends. [`timetable`] joins the two again.

mod clock;
mod depots;
mod detours;
mod driver;
mod event;
mod fit;
mod goods;
mod journey;
mod ledger;
mod log;
mod onward;
mod record;
mod remainder;
mod replanning;
mod reports;
mod timetable;
mod turn;
mod whereabouts;

pub use event::{Change, Event, Refusal, TRAFFIC_RANGE, Update};
pub use replanning::Replanning;
