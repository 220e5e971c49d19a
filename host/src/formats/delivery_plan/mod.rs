//! The delivery plan as JSON.

mod read;
mod records;
mod write;

pub(crate) use read::read_delivery_plan;
pub(crate) use write::{late_minutes, write_delivery_plan};
