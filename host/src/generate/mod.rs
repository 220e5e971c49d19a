//! Seeded synthetic problems. A seed gives the same problem on every platform.

mod cities;
mod day;
mod draw;
mod rules;
mod sites;

pub use cities::Cities;
pub use day::Day;
pub use sites::Sites;
