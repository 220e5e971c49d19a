//! Holds whole plans to the rules: the search's, and the one that a problem brings as its steps.

use std::fmt::Display;

use super::audit::Pricing;
use super::course::Course;
use super::reasons::reason;
use crate::error::{Error, Result};
use crate::model::vroom::{Cause, Problem, Reason, Route, Solution, Stop, Tour, Vehicle};

fn refusal(vehicle: &Vehicle, cause: impl Display) -> Error {
    Error::at(format!("vehicle {}", vehicle.id), cause)
}

fn rejected(cause: impl Display) -> Error {
    Error::internal(format!("the verifier rejects the plan found: {cause}"))
}

/// Refuses a vehicle whose breaks do not fit its shift even with nothing else to do.
pub(crate) fn check_breaks(problem: &Problem) -> Result<()> {
    for vehicle in &problem.vehicles {
        let breaks: Vec<Stop> = (0..vehicle.breaks.len()).map(Stop::Break).collect();
        let mut course = Course::new(problem, vehicle, &breaks);
        course.calls[0].leg.time = 0;
        if course.timetable().is_none() {
            return Err(refusal(
                vehicle,
                "its breaks do not fit its time_window, in the order of their windows",
            ));
        }
    }
    Ok(())
}

/// The routes that the vehicles' steps give a search to start from. Only their tasks count.
pub(crate) fn given_routes(problem: &Problem) -> Result<Vec<Tour>> {
    let mut tours = Vec::new();
    for (index, vehicle) in problem.vehicles.iter().enumerate() {
        let tasks: Vec<Stop> = vehicle.given_tasks().map(Stop::Task).collect();
        if tasks.is_empty() {
            continue;
        }
        let broken = |rule| refusal(vehicle, format!("its steps break a rule: {rule}; -c shows where"));
        let stops = Course::new(problem, vehicle, &tasks).with_breaks();
        let stops = stops.ok_or_else(|| broken("the windows and breaks cannot all be kept"))?;
        feasible_route(problem, index, &stops).map_err(broken)?;
        tours.push(Tour { vehicle: index, stops });
    }
    Ok(tours)
}

/// The route, or a rule that it breaks.
fn feasible_route(
    problem: &Problem,
    vehicle: usize,
    stops: &[Stop],
) -> std::result::Result<Route, &'static str> {
    let course = Course::new(problem, &problem.vehicles[vehicle], stops);
    let begins = course.timetable().ok_or("time windows")?;
    let route =
        course.audit(vehicle, &begins, if problem.is_timed() { Pricing::Reported } else { Pricing::Exact });
    match route.totals.violations.0.keys().next().copied().map(Cause::name) {
        Some(rule) => Err(rule),
        None => Ok(route),
    }
}

/// The solution with the search's `tours`, which are in the order of their vehicles, if it keeps every rule.
pub(crate) fn verified(problem: &Problem, tours: &[Tour]) -> Result<Solution> {
    if !tours.is_sorted_by(|a, b| a.vehicle < b.vehicle) {
        return Err(rejected("a vehicle has two routes"));
    }
    let mut routes = Vec::new();
    for Tour { vehicle: index, stops } in tours {
        let vehicle = &problem.vehicles[*index];
        let broken = |rule| rejected(format!("vehicle {} breaks {rule}", vehicle.id));
        let breaks = stops.iter().copied().filter(|stop| !matches!(stop, Stop::Task(_)));
        if !breaks.eq((0..vehicle.breaks.len()).map(Stop::Break)) {
            return Err(broken("the list of its breaks"));
        }
        routes.push(feasible_route(problem, *index, stops).map_err(broken)?);
    }
    let left = left_out(problem, &routes)?;
    let unassigned: Vec<(usize, Reason)> =
        left.into_iter().map(|task| (task, reason(problem, &routes, task))).collect();
    Ok(Solution { routes, unassigned })
}

/// Plan mode: the vehicles' steps as they are, at the best times, with the rules that they break.
pub(crate) fn as_given(problem: &Problem) -> Result<Solution> {
    let mut routes = Vec::new();
    for (index, vehicle) in problem.vehicles.iter().enumerate() {
        let [_, between @ .., _] = &vehicle.steps[..] else { continue };
        let stops: Vec<Stop> = between.iter().map(|&(stop, _)| stop).collect();
        let course = Course::new(problem, vehicle, &stops);
        let forced = vehicle.steps.iter().map(|&(_, span)| span);
        let begins = course.least_violation(forced).map_err(|cause| refusal(vehicle, cause))?;
        routes.push(course.audit(index, &begins, Pricing::Reported));
    }
    let left = left_out(problem, &routes)?;
    Ok(Solution { routes, unassigned: left.into_iter().map(|task| (task, Reason::NotInSteps)).collect() })
}

/// The tasks on no route.
fn left_out(problem: &Problem, routes: &[Route]) -> Result<Vec<usize>> {
    let mut is_served = vec![false; problem.tasks.len()];
    for step in routes.iter().flat_map(|route| &route.steps) {
        if let Stop::Task(task) = step.stop
            && std::mem::replace(&mut is_served[task], true)
        {
            return Err(rejected("a task is served twice"));
        }
    }
    Ok((0..is_served.len()).filter(|&task| !is_served[task]).collect())
}
