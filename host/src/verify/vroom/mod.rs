//! Times, loads and costs routes under VROOM's rules, and finds the rules that they break.
//!
//! Times here are in hundredths of a second, until a route is reported.

mod audit;
mod check;
mod course;
mod eta;
mod reasons;
mod timetable;

pub(crate) use check::{as_given, check_breaks, given_routes, verified};
