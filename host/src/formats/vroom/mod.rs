//! VROOM's JSON: its problems, its solutions and its errors.

mod failure;
mod field;
mod matrices;
mod profiles;
mod read;
mod tasks;
mod vehicles;
mod write;

pub(crate) use failure::Failure;
pub(crate) use read::read;
pub(crate) use write::{write_failure, write_solution};
