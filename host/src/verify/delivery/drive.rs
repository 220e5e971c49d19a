//! Drives one route: holds it to each rule, prices it, and writes its timetable.

use super::audit::{Audit, Rule};
use super::form::is_well_formed;
use super::history::History;
use super::itinerary::{Call, Itinerary, Rest};
use super::roads::leg_of;
use super::timetable::{Times, Timetable};
use super::{choice, cost, setup, shipments, timing, trips};
use crate::model::delivery::{Action, Problem, Step, Terminal};

/// Adds the route's timetable, costs and faults to `audit`. With a `history` the route's own times
/// are checked; without, they are worked out from its departure.
pub(super) fn drive(day: &Problem, steps: &[Step], history: Option<&History>, audit: &mut Audit) {
    if !is_well_formed(day, steps, history.is_some()) {
        return audit.breach(Rule::Malformed, None, None, 1.0);
    }
    let timed = history.map(|history| history.timed(steps));
    let steps = timed.as_deref().unwrap_or(steps);
    let mut route = Itinerary::new(day, steps, history.is_some());
    if let Some(history) = history {
        history.annotate(&mut route, steps);
        history.check_sequence(steps, audit);
    }
    let past = history.map_or(&[][..], |history| history.past(steps));
    let fixed = past.iter().filter(|step| !matches!(step.action, Action::Depart | Action::Break)).count();
    find_legs(&mut route, history);
    setup::share(&mut route);
    trips::check(&route, fixed, history.map(|history| (history, steps)), audit);
    route.rides = shipments::pair(&route, fixed, audit);

    let departure = (steps[0].action == Action::Depart).then_some(steps[0].leave.into());
    let table =
        if history.is_some() { Timetable::stated(&route) } else { choice::timetable(&route, departure) };
    timing::check(&route, &table, history.map(|history| (history, steps)), audit);
    cost::add(&route, &table, &mut audit.cost);
    audit.duration += table.duration();
    write_steps(&route, &table, audit);
}

fn find_legs(route: &mut Itinerary, history: Option<&History>) {
    let (day, vehicle, mut previous) = (route.day, route.vehicle, route.start);
    for call in route.calls.iter_mut().filter(|call| call.step.action != Action::Carry) {
        let from = previous.place.into();
        call.leg = match history {
            _ if previous.action == Action::Depart && vehicle.rules.start == Terminal::Open => Some((0, 0)),
            Some(history) => history.leg(vehicle, previous.leave.into(), from, call.place()),
            None => leg_of(day, vehicle, from, call.place()),
        };
        previous = call.step;
    }
}

/// Each break goes where its time puts it, wherever the plan had it.
fn write_steps(route: &Itinerary, table: &Timetable, audit: &mut Audit) {
    let mut write = |step: Step, Times { arrive, start, leave }, call: Option<&Call>| {
        let [arrive, start, leave] = [arrive, start, leave].map(|time| time.clamp(0, u32::MAX.into()) as u32);
        audit.plan.steps.push(Step { arrive, start, leave, ..step });
        let (distance, duration) = call.and_then(|call| call.leg).unwrap_or_default();
        audit.distances.push(distance);
        audit.drives.push(duration);
        audit.setups.push(call.map_or(0, |call| call.setup));
    };
    let (mut previous, mut rests) = (route.start, route.rests.iter().peekable());
    write(previous, Times { arrive: table.departure, start: table.departure, leave: table.departure }, None);
    for (call, &times) in route.calls.iter().zip(&table.times) {
        while let Some(&Rest { start, end, reported }) = rests.next_if(|rest| comes_before(rest, call, times))
        {
            let step = Step { action: Action::Break, reported, ..previous };
            write(step, Times { arrive: start, start, leave: end }, None);
        }
        write(call.step, times, Some(call));
        if call.step.action != Action::Carry {
            previous = call.step;
        }
    }
}

fn comes_before(rest: &Rest, call: &Call, times: Times) -> bool {
    match call.step.action {
        Action::Carry => false,
        Action::Return | Action::Halt => true,
        _ => rest.start < times.start || rest.end <= times.start - call.setup,
    }
}
