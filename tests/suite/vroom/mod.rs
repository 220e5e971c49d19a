//! `cellroute vroom`, with values worked out by hand. tests/pyvroom.rs compares it with VROOM itself.

mod command;
mod plan_mode;
mod problems;
mod properties;
mod reasons;
mod routing;
mod rules;
