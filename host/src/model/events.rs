//! What happens during a delivery day.

pub use super::delivery::events::{Amendment, Event, Roads, Update};
pub(crate) use super::delivery::events::{Source, dated, last_replanned};
