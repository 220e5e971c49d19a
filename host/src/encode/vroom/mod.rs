//! VROOM's problems in the kernel's integers. What cannot be exact errs on the safe side of each rule.
//!
//! Place 0 is a depot that nobody calls at. The tasks follow it, and then the vehicles' starts and ends.

mod clock;
mod cost_scale;
mod loads;
mod longest_day;
mod places;
mod prices;
mod roads;
mod tables;
mod tasks;
mod vehicles;

pub(crate) use tables::{Tables, steps_of, tours_of};
