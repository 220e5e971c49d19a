//! What happens during a delivery day.

pub(crate) use super::delivery::events::Source;
pub(crate) use super::delivery::events::dated;
pub use super::delivery::events::{Amendment, Event, Roads, Update};
