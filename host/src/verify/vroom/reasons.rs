//! Says why tasks are unassigned, by trying each alone on each vehicle.

use super::course::{Course, exceeds, passes};
use crate::model::vroom::{Problem, Reason, Route, SECOND, Stop, Vehicle};

/// Why `task` is on none of the `routes`.
pub(super) fn reason(problem: &Problem, routes: &[Route], task: usize) -> Reason {
    let stops: Vec<Stop> = problem.whole(task).map(Stop::Task).collect();
    let mut furthest = Reason::Skills;
    for (index, vehicle) in problem.vehicles.iter().enumerate() {
        let is_used = routes.binary_search_by_key(&index, |route| route.vehicle).is_ok();
        if !vehicle.has_skills_for(&problem.tasks[task]) || is_used && furthest == Reason::NoRoom {
            continue;
        }
        let unhindered = if is_used { Reason::NoRoom } else { Reason::Rounding };
        furthest = furthest.max(hurdle(problem, vehicle, &stops).unwrap_or(unhindered));
    }
    furthest
}

/// The first thing, beyond skills, that keeps `vehicle` from a route of just these tasks.
fn hurdle(problem: &Problem, vehicle: &Vehicle, tasks: &[Stop]) -> Option<Reason> {
    let course = Course::new(problem, vehicle, tasks);
    if course.calls.iter().any(|call| exceeds(&call.load, &vehicle.capacity)) {
        Some(Reason::Capacity)
    } else if passes(tasks.len() as i64, vehicle.max_tasks, 1) {
        Some(Reason::MaxTasks)
    } else if passes(course.total(|leg| leg.metres), vehicle.max_distance, 1) {
        Some(Reason::MaxDistance)
    } else if passes(course.total(|leg| leg.time), vehicle.max_travel_time, SECOND) {
        Some(Reason::MaxTravelTime)
    } else if course.timetable().is_none() {
        Some(Reason::TimeWindow)
    } else {
        course.with_breaks().is_none().then_some(Reason::Breaks)
    }
}
