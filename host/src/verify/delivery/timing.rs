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
    if !route.start.reported {
        audit.breach(
            Rule::Shift,
            vehicle,
            None,
            (i64::from(route.vehicle.shift.open) - table.departure) as f64,
        );
    }
    let leeway = replanned.map_or_else(Leeway::default, |(history, steps)| history.check_route(steps, audit));
    let (mut previous, mut driving) = (route.start, 0);
    for (call, times) in route.calls.iter().zip(&table.times) {
        let (step, place) = (call.step, Some(call.place()));
        if step.action == Action::Carry {
            continue;
        }
        audit.breach(Rule::Road, vehicle, place, call.leg.is_none().into());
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
        let (rule, excess, excused) = match (step.action, call.order) {
            (_, Some(order)) => (Rule::OrderWindow, windows::excess(order, times.start), step.reported),
            (Action::Load, _) => (Rule::DepotWindow, times.start - call.close, step.reported),
            _ => (Rule::Shift, times.start - call.close, leeway.forced),
        };
        audit.record(Fault::new(rule, vehicle, place, excess as f64), excused);
        previous = step;
    }
    shipments::check_rides(route, table, audit);
    breaks::check(route, table, &leeway, audit);
    limits::check(route, table, driving, leeway.forced, audit);
}
