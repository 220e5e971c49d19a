//! All routes of a plan: their storage, changes that can be undone, genes, and the timetable.

mod adopt;
mod draft;
mod edit;
pub(super) mod genes;
mod pool;
mod routes;
mod step;
mod timetable;
mod trial;
mod undo;

pub(super) use draft::Draft;
pub(super) use routes::{OLDEST, Phase, Plan, Slot};
pub use step::{Action, Step, digest};
pub(super) use timetable::{Duty, Roster, emit_steps};
