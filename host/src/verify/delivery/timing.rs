//! Holds a timetable to every rule that depends on time.

use super::audit::{Audit, Fault, Rule};
use super::history::{History, Leeway};
use super::itinerary::Itinerary;
use super::timetable::Timetable;
use super::{breaks, limits, shipments, windows};
use crate::model::delivery::{Action, Step};

/// A replanned day comes with its history and the route's steps, whose times must be possible.
pub(super) fn check(
    route: &Itinerary,
    table: &Timetable,
    replanned: Option<(&History, &[Step])>,
    audit: &mut Audit,
) {
    let vehicle = Some(route.index);
    let early = (i64::from(route.vehicle.shift.open) - table.departure) as f64;
    audit.record(Fault::new(Rule::Shift, vehicle, None, early), route.start.reported);
    let leeway = replanned.map_or_else(Leeway::default, |(history, steps)| history.check_route(steps, audit));
    let (mut previous, mut driving) = (route.start, 0);
    for (call, times) in route.calls.iter().zip(&table.times) {
        let (step, place) = (call.step, Some(call.place()));
        if step.action == Action::Carry {
            continue;
        }
        let is_unknown = replanned.is_some_and(|(history, _)| history.is_leg_unknown(&previous, call));
        audit.record(Fault::new(Rule::Road, vehicle, place, call.leg.is_none().into()), is_unknown);
        driving += match replanned {
            Some((history, _)) => {
                audit.breach(
                    Rule::Timetable,
                    vehicle,
                    place,
                    history.time_shortfall(&previous, call, &route.rests),
                );
                // Reports and clearer roads can make a leg shorter than it was when it began.
                let [from, until] = [previous.leave, step.arrive].map(i64::from);
                let resting =
                    route.rests.iter().map(|rest| (rest.end.min(until) - rest.start.max(from)).max(0));
                call.driving().min((until - from - resting.sum::<i64>()).max(0))
            }
            None => call.driving(),
        };
        // A loading was not late for a window that came after it.
        let has_new_window = replanned
            .is_some_and(|(history, _)| times.start <= history.now && history.is_amended(call.place()));
        let (rule, excess, excused) = match (step.action, call.order) {
            (_, Some(order)) => (Rule::OrderWindow, windows::excess(order, times.start), call.is_history),
            (Action::Load, _) if has_new_window => (Rule::DepotWindow, 0, false),
            (Action::Load, _) => (Rule::DepotWindow, times.start - call.close, call.is_history),
            _ => (Rule::Shift, times.start - call.close, leeway.forced),
        };
        audit.record(Fault::new(rule, vehicle, place, excess as f64), excused || excess <= call.grace);
        previous = step;
    }
    shipments::check_rides(route, table, audit);
    breaks::check(route, table, &leeway, audit);
    let has_guessed = replanned.is_some_and(|(history, _)| history.has_guessed_distance(route.index));
    limits::check(route, table, driving, [leeway.forced, has_guessed], audit);
}
