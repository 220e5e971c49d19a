//! A vehicle's limits on hours, distance and driving.

use super::audit::{Audit, Fault, Rule};
use super::itinerary::Itinerary;
use super::timetable::Timetable;
use crate::model::delivery::HORIZON;

/// By how much `time` passes `limit`, if that is one.
pub(super) fn beyond(time: i64, limit: u32) -> i64 {
    if limit < HORIZON { (time - i64::from(limit)).max(0) } else { 0 }
}

/// `forced` says that the route has no work left to drop, and `has_guessed` that the search could not know
/// how far it had driven.
pub(super) fn check(
    route: &Itinerary,
    table: &Timetable,
    driving: i64,
    [forced, has_guessed]: [bool; 2],
    audit: &mut Audit,
) {
    let vehicle = route.vehicle;
    for (rule, excess) in [
        (Rule::Duration, beyond(table.duration(), vehicle.max_duration) as f64),
        (Rule::Distance, route.distance() as f64 - vehicle.max_distance as f64),
        (Rule::Driving, beyond(driving, vehicle.rules.max_driving) as f64),
    ] {
        audit.record(
            Fault::new(rule, Some(route.index), None, excess),
            forced || (has_guessed && rule == Rule::Distance),
        );
    }
}
