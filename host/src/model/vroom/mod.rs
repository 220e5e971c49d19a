//! Problems and solutions under VROOM's rules, which differ from those of a delivery day.

mod problem;
mod solution;

pub(crate) use problem::{
    Break, Costs, Kind, Matrix, PerType, Place, Problem, Profile, SECOND, Stop, Task, Vehicle, Window,
};
pub(crate) use solution::{Cause, Reason, Route, Solution, Step, Totals, Tour, Violations};
