//! The events file, and the same records as a plan keeps them.

mod amendment;
mod difference;
mod idle;
#[cfg(feature = "serve")]
mod posted;
mod read;
mod records;
mod stops;
mod table;
mod traffic;
mod update;
mod write;

#[cfg(feature = "serve")]
pub(crate) use posted::Posted;
pub(crate) use records::{
    ChangeRecord, EventRecord, FailureRecord, ProgressRecord, StopName, TableRecord, TrafficRecord,
    UpdateRecord,
};
pub(super) use update::read_history;
pub(crate) use update::{in_event, read_events};
