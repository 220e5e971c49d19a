//! Drives one route from its departure, step by step.

use super::audit::{Audit, Rule};
use super::call::{Call, closing};
use super::history::History;
use super::roads::leg_by;
use crate::model::delivery::{Action, HORIZON, Order, Problem, Step, Vehicle};

/// Adds the route's timetable, costs and faults to `audit`. With a `history` the route's own times
/// are checked; without, they are worked out from its departure.
pub(super) fn drive(problem: &Problem, route: &[Step], history: Option<&History>, audit: &mut Audit) {
    let index = route[0].vehicle as usize;
    let Some(vehicle) = problem
        .vehicles
        .get(index)
        .filter(|vehicle| is_well_formed(problem, vehicle, route, history.is_some()))
    else {
        return audit.breach(Rule::Malformed, None, None, 1.0);
    };
    let (mut calls, mut trips) = (Vec::new(), 0);
    for trip in route.chunk_by(|_, next| next.action != Action::Load) {
        if trip[0].action == Action::Load {
            trips += 1;
            load_trip(problem, vehicle, trip, trips == 1, &mut calls, audit);
        } else {
            calls
                .extend(trip.iter().filter(|step| step.action == Action::Pass).map(|&step| Call::free(step)));
        }
    }
    audit.breach(Rule::Trips, Some(index), None, f64::from(trips) - f64::from(vehicle.max_trips));
    let at_home = |action| Step::instant(index as u16, vehicle.home as u16, action, 0);
    let end = route.last().copied().filter(|_| history.is_some()).unwrap_or(at_home(Action::Return));
    calls.push(Call {
        close: if end.action == Action::Return { closing(vehicle.shift) } else { i64::MAX },
        ..Call::free(end)
    });

    let stated = Some(route[0]).filter(|step| step.action == Action::Depart);
    let departure = stated.map_or_else(|| best_departure(problem, vehicle, &calls), |step| step.leave.into());
    let mut previous = Step {
        reported: route[0].reported,
        ..Step::instant(index as u16, vehicle.home as u16, Action::Depart, clock(departure))
    };
    if !previous.reported {
        audit.breach(Rule::Shift, Some(index), None, (i64::from(vehicle.shift.open) - departure) as f64);
    }
    audit.plan.steps.push(previous);
    audit.distances.push(0);
    let forced = history.is_some_and(|history| history.check_route(route, audit));
    let (mut now, mut distance) = (departure, 0);
    for call in calls {
        let (mut step, place) = (call.step, call.step.place as usize);
        if step.action == Action::Carry {
            audit.plan.steps.push(step);
            audit.distances.push(0);
            continue;
        }
        let leg = history.map_or_else(
            || leg_by(problem, &problem.travel, previous.place.into(), place),
            |history| history.leg(&previous, place),
        );
        audit.breach(Rule::Road, Some(index), Some(place), leg.is_none().into());
        let (length, time) = leg.unwrap_or_default();
        let start = if let Some(history) = history {
            audit.breach(
                Rule::Timetable,
                Some(index),
                Some(place),
                history.time_shortfall(&previous, time, &call),
            );
            now = step.leave.into();
            step.start.into()
        } else {
            let (arrive, start) = (now + time, call.open.max(now + time));
            now = start + call.stay;
            step = Step { arrive: clock(arrive), start: clock(start), leave: clock(now), ..step };
            start
        };
        let (rule, excused) = match step.action {
            Action::Load => (Rule::DepotWindow, step.reported),
            Action::Serve => (Rule::OrderWindow, step.reported),
            _ => (Rule::Shift, forced),
        };
        if excused {
            audit.notice(rule, index, place, (start - call.close) as f64);
        } else {
            audit.breach(rule, Some(index), Some(place), (start - call.close) as f64);
        }
        (previous, distance) = (step, distance + length);
        audit.plan.steps.push(step);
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

fn is_well_formed(problem: &Problem, vehicle: &Vehicle, route: &[Step], replanned: bool) -> bool {
    let mut loaded = false;
    let fits = route.iter().enumerate().all(|(at, step)| {
        let place = step.place as usize;
        loaded |= step.action == Action::Load;
        (replanned || !step.reported)
            && match step.action {
                Action::Depart => at == 0 && (replanned || step.leave <= HORIZON),
                Action::Return => place == vehicle.home,
                Action::Load => place < problem.depots.len(),
                Action::Serve => loaded && problem.order_at(place).is_some(),
                Action::Carry => replanned && loaded && problem.order_at(place).is_some(),
                _ => replanned && place < problem.places() + problem.waypoints.len(),
            }
    });
    let framed = route[0].action == Action::Depart
        && matches!(route[route.len() - 1].action, Action::Return | Action::Halt);
    fits && if replanned { framed } else { loaded }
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
    let goods = trip.iter().filter(|step| matches!(step.action, Action::Serve | Action::Carry));
    let orders: Vec<(Step, &Order)> =
        goods.filter_map(|&step| Some((step, problem.order_at(step.place.into())?))).collect();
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
    }
    for &step in &trip[1..] {
        match (step.action, problem.order_at(step.place.into())) {
            (Action::Serve, Some(order)) => calls.push(Call {
                step,
                open: order.window.open.into(),
                close: closing(order.window),
                stay: order.service_time.into(),
            }),
            (Action::Pass | Action::Carry, _) => calls.push(Call::free(step)),
            _ => {}
        }
    }
}

/// Leaves at the start of the shift, then puts that off by as much of the waiting as the windows allow.
fn best_departure(problem: &Problem, vehicle: &Vehicle, calls: &[Call]) -> i64 {
    let (mut here, mut now) = (vehicle.home, i64::from(vehicle.shift.open));
    let (mut waited, mut slack) = (0, i64::MAX);
    for call in calls {
        now += leg_by(problem, &problem.travel, here, call.step.place.into()).map_or(0, |(_, time)| time);
        waited += (call.open - now).max(0);
        now = now.max(call.open);
        slack = slack.min(waited + (call.close - now).max(0));
        (here, now) = (call.step.place.into(), now + call.stay);
    }
    i64::from(vehicle.shift.open) + waited.min(slack)
}
