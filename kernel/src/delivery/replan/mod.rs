//! Replanning a day that is under way.
//!
//! Each route is cut at `now`. What has happened stays: finished stops, the stop being served and the
//! leg being driven. The rest is an ordinary [`Instance`](super::Instance), in which a vehicle under
//! way starts where its past ends and alone can deliver the goods that it has aboard.

mod driver;
mod event;
mod log;
mod past;
mod record;
mod remainder;
mod replanning;
mod timetable;

pub use event::{Change, Event, Refusal, TRAFFIC_RANGE, Update};
pub use replanning::Replanning;
