//! What is left of a vehicle's day: where it starts, and how much of each limit remains.

use super::past::{is_home, leg};
use crate::Cost;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{Availability, HORIZON, Kind, Problem, VehicleId};
use crate::id::Maybe;

/// A vehicle that has not left, and can from `free` on.
pub(super) fn at_home(problem: &Problem, vehicle: u16, had_route: bool, free: u32) -> Availability {
    let terms = &problem.vehicles[vehicle as usize];
    let fresh = Kind::of(terms);
    let only = had_route.then_some(VehicleId(vehicle)).into();
    Availability { place: terms.home, kind: Kind { open: fresh.open.max(free as i32), only, ..fresh } }
}

/// A vehicle after its `past`, if it has one.
pub(super) fn under_way(
    problem: &Problem,
    vehicle: u16,
    past: &[Step],
    traffic: u32,
) -> Option<Availability> {
    let fresh = Kind::of(&problem.vehicles[vehicle as usize]);
    let moves = past.iter().filter(|step| step.action != Action::Carry);
    let last = moves.clone().next_back()?;
    let legs = moves.clone().zip(moves.skip(1)).map(|(from, to)| leg(problem, from.place, to.place, 1000));
    let driven: i64 = legs.map(|leg| i64::from(leg.distance)).sum();
    let trips = past.iter().filter(|step| step.action == Action::Load).count().min(u16::MAX.into()) as u16;
    let has_limit_on_hours = fresh.max_duration < HORIZON as i32;
    let worked = if has_limit_on_hours { last.leave.saturating_sub(past[0].leave) } else { 0 };
    let kind = Kind {
        open: last.leave as i32,
        last_departure: last.leave as i32,
        only: Maybe::some(VehicleId(vehicle)),
        loads_first_at_home: (fresh.loads_first_at_home.is_set() && trips == 0).into(),
        fixed_cost: cost_of_going_on(problem, &fresh, last, traffic),
        max_trips: fresh.max_trips.saturating_sub(trips),
        max_distance: fresh.max_distance - driven,
        max_duration: fresh.max_duration - worked as i32,
        ..fresh
    };
    Some(Availability { place: last.place, kind })
}

/// A route costs what it adds to going straight home, or to having stopped on getting there.
fn cost_of_going_on(problem: &Problem, kind: &Kind, last: &Step, traffic: u32) -> Cost {
    let (per_time, homeward) =
        (Cost::from(problem.cost_per_time), leg(problem, last.place, kind.home.0, traffic));
    if is_home(problem, last) {
        per_time * Cost::from(last.leave.saturating_sub(last.arrive))
    } else if homeward.is_reachable() {
        -Cost::from(homeward.distance) * Cost::from(kind.rate) - Cost::from(homeward.duration) * per_time
    } else {
        0
    }
}
