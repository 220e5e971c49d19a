//! Drives one route from its departure, step by step.

use super::{Audit, Rule};
use crate::model::delivery::{Action, HORIZON, Order, Problem, Step, Vehicle, Window};
use crate::verify::legs::leg;

/// A step's terms.
struct Call {
    step: Step,
    open: i64,
    close: i64,
    stay: i64,
}

impl Problem {
    pub(crate) fn leg(&self, from: usize, to: usize) -> Option<(i64, i64)> {
        leg(&self.travel, |place| self.position_at(place), from, to)
    }
}

/// The end of a window, where one that is always open has none.
pub(super) fn closing(window: Window) -> i64 {
    if window.close < HORIZON { window.close.into() } else { i64::MAX / 4 }
}

/// Adds the route's timetable, costs and faults to `audit`.
pub(super) fn drive(problem: &Problem, route: &[Step], audit: &mut Audit) {
    let index = route[0].vehicle as usize;
    let visits: Vec<Step> =
        route.iter().filter(|step| matches!(step.action, Action::Load | Action::Serve)).copied().collect();
    let known = |step: &Step| {
        (step.place as usize) < problem.places()
            && (step.action == Action::Load) == ((step.place as usize) < problem.depots.len())
    };
    let well_formed =
        visits.iter().all(known) && visits.first().is_some_and(|first| first.action == Action::Load);
    let Some(vehicle) = problem.vehicles.get(index).filter(|_| well_formed) else {
        return audit.breach(Rule::Malformed, None, None, 1.0);
    };
    let mut calls = Vec::new();
    let trips: Vec<_> = visits.chunk_by(|_, next| next.action != Action::Load).collect();
    for (number, trip) in trips.iter().enumerate() {
        load_trip(problem, vehicle, trip, number == 0, &mut calls, audit);
    }
    audit.breach(Rule::Trips, Some(index), None, trips.len() as f64 - f64::from(vehicle.max_trips));
    let at_home = |action, time| Step::instant(index as u16, vehicle.home as u16, action, time);
    calls.push(Call { step: at_home(Action::Return, 0), open: 0, close: closing(vehicle.shift), stay: 0 });

    let stated = route.iter().find(|step| step.action == Action::Depart).map(|step| step.leave.into());
    let departure = stated.unwrap_or_else(|| best_departure(problem, vehicle, &calls));
    audit.breach(Rule::Shift, Some(index), None, (i64::from(vehicle.shift.open) - departure) as f64);
    audit.plan.steps.push(at_home(Action::Depart, clock(departure)));
    audit.distances.push(0);
    let (mut here, mut now, mut distance) = (vehicle.home, departure, 0);
    for Call { step, open, close, stay } in calls {
        let place = step.place as usize;
        let (length, time) = problem.leg(here, place).unwrap_or_else(|| {
            audit.breach(Rule::Road, Some(index), Some(place), 1.0);
            (0, 0)
        });
        let (arrive, start) = (now + time, open.max(now + time));
        let (rule, at) = match step.action {
            Action::Load => (Rule::DepotWindow, Some(place)),
            Action::Serve => (Rule::OrderWindow, Some(place)),
            _ => (Rule::Shift, Some(place)),
        };
        audit.breach(rule, Some(index), at, (start - close) as f64);
        (here, now, distance) = (place, start + stay, distance + length);
        audit.plan.steps.push(Step { arrive: clock(arrive), start: clock(start), leave: clock(now), ..step });
        audit.distances.push(length);
    }
    if vehicle.max_duration < HORIZON {
        audit.breach(
            Rule::Duration,
            Some(index),
            None,
            (now - departure - i64::from(vehicle.max_duration)) as f64,
        );
    }
    audit.breach(Rule::Distance, Some(index), None, distance as f64 - vehicle.max_distance as f64);
    audit.duration += now - departure;
    audit.cost.fixed += vehicle.fixed_cost;
    audit.cost.time += (now - departure) as f64 * problem.cost_per_time;
    audit.cost.distance += distance as f64 * vehicle.cost_per_distance;
}

fn clock(time: i64) -> u32 {
    time.clamp(0, u32::MAX.into()) as u32
}

/// Checks and prices what does not depend on time, and lists the trip's calls.
fn load_trip(
    problem: &Problem,
    vehicle: &Vehicle,
    trip: &[Step],
    first: bool,
    calls: &mut Vec<Call>,
    audit: &mut Audit,
) {
    let (index, dock) = (Some(trip[0].vehicle as usize), trip[0].place as usize);
    let depot = &problem.depots[dock];
    let orders: Vec<(Step, &Order)> =
        trip[1..].iter().filter_map(|&step| Some((step, problem.order_at(step.place.into())?))).collect();
    let load: f64 = orders.iter().map(|(_, order)| order.quantity).sum();
    // Decimal quantities that fill a vehicle exactly may add up to a hair more.
    if load > vehicle.capacity * (1.0 + 1e-12) {
        audit.breach(Rule::Load, index, Some(dock), load - vehicle.capacity);
    }
    audit.breach(Rule::DepotSize, index, Some(dock), vehicle.size - depot.max_vehicle_size);
    audit.breach(Rule::Stops, index, Some(dock), orders.len() as f64 - f64::from(vehicle.max_stops));
    audit.breach(Rule::EmptyTrip, index, Some(dock), orders.is_empty().into());
    let barred =
        if first && vehicle.loads_first_at_home { dock != vehicle.home } else { problem.bars(vehicle, dock) };
    audit.breach(Rule::Access, index, Some(dock), barred.into());
    audit.cost.shipping += depot.cost_per_trip + load * depot.cost_per_unit;

    let open = orders.iter().map(|(_, order)| order.release).fold(depot.window.open, u32::max);
    calls.push(Call {
        step: trip[0],
        open: open.into(),
        close: closing(depot.window),
        stay: depot.load_time.into(),
    });
    for (step, order) in orders {
        audit.breach(Rule::OrderSize, index, Some(step.place.into()), vehicle.size - order.max_vehicle_size);
        audit.breach(
            Rule::Access,
            index,
            Some(step.place.into()),
            problem.bars(vehicle, step.place.into()).into(),
        );
        audit.cost.shipping +=
            order.depot_costs.iter().filter(|(depot, _)| *depot == dock).map(|(_, cost)| cost).sum::<f64>();
        calls.push(Call {
            step,
            open: order.window.open.into(),
            close: closing(order.window),
            stay: order.service_time.into(),
        });
    }
}

/// Leaves at the start of the shift, then puts that off by as much of the waiting as the windows allow.
fn best_departure(problem: &Problem, vehicle: &Vehicle, calls: &[Call]) -> i64 {
    let (mut here, mut now) = (vehicle.home, i64::from(vehicle.shift.open));
    let (mut waited, mut slack) = (0, i64::MAX);
    for call in calls {
        now += problem.leg(here, call.step.place.into()).map_or(0, |(_, time)| time);
        waited += (call.open - now).max(0);
        now = now.max(call.open);
        slack = slack.min(waited + (call.close - now).max(0));
        (here, now) = (call.step.place.into(), now + call.stay);
    }
    i64::from(vehicle.shift.open) + waited.min(slack)
}
