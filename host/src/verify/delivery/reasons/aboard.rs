//! Why goods that a vehicle took on are not delivered.

use std::cmp::Reverse;

use super::failure::failure;
use super::fleet::{Fleet, Start, Way};
use super::grace::{Overrun, hint, least_overrun};
use super::left_out::{self, deadline};
use super::obstacle::{Errand, Obstacle, by_direct_roads, obstacle};
use crate::model::delivery::{Action, End, HORIZON, Step, Unassigned};
use crate::model::events::Event;

/// The step `at` of the vehicle's route carries the order, or collects the shipment.
pub(super) fn explain(fleet: &Fleet, start: &Start, at: usize, order: usize) -> Unassigned {
    let (day, name) = (fleet.day, &start.vehicle.id);
    let (is_shipment, failure) = (day.orders[order].rules.shipment.is_some(), failure(fleet, order));
    let is_reopened = fleet.history.is_some_and(|history| history.is_reopened(day.depots.len() + order));
    let unloading = unloading(fleet, start, at).filter(|_| !is_shipment);
    if unloading.is_some_and(|time| Some(time) <= fleet.history.map(|history| history.now)) {
        let reason = match failure {
            Some(failure) => format!("{failure}; {name} took its goods back to a depot"),
            None if is_reopened => left_out::reason(fleet, order),
            None => format!("{name} could not deliver it, and took its goods back to a depot"),
        };
        return Unassigned { order, reason, aboard: None };
    }
    let since = start.past.get(at).map_or(start.ready, |step| step.leave.into());
    let (cause, advice) = match failure {
        Some(failure) if !start.is_broken => (failure, Some(format!("a window would let {name} try again"))),
        None if unloading.is_some() && !is_reopened && !start.is_broken => {
            (format!("{name} could not deliver it, and is on its way back to a depot"), None)
        }
        _ => cause(fleet, start, order, since),
    };
    let (goods, advice) =
        (if is_shipment { "it is" } else { "its goods are" }, advice.map(|advice| format!("; {advice}")));
    let reason = format!("{cause}; {goods} still aboard {name}{}", advice.unwrap_or_default());
    Unassigned { order, reason, aboard: Some(start.index) }
}

/// When the vehicle is back at a depot after it drove off with the goods of step `at`, if that is past changing.
fn unloading(fleet: &Fleet, start: &Start, at: usize) -> Option<i64> {
    let depots = fleet.day.depots.len();
    let dock = start.route[..at].iter().rfind(|step| step.action == Action::Load).map(|step| step.place);
    let is_at_dock = |step: &&Step| {
        step.action == Action::Carry || (Some(step.place) == dock && step.action != Action::Load)
    };
    let unloads = |step: &&Step| match step.action {
        Action::Load | Action::Return => usize::from(step.place) < depots,
        Action::Pass => usize::from(step.place) < depots && !step.reported,
        _ => false,
    };
    start.past.iter().skip(at).skip_while(is_at_dock).find(unloads).map(|step| step.arrive.into())
}

/// Why not, and what would help.
fn cause(fleet: &Fleet, start: &Start, order: usize, since: i64) -> (String, Option<String>) {
    if start.is_broken {
        return (format!("{} broke down after collecting it", start.vehicle.id), None);
    }
    let stop = fleet.day.end_of(order, End::Delivery);
    let by = |way| obstacle(fleet, start, Errand::Delivery { order, since }, way);
    let (direct, overrun) =
        (by(Way::Direct), least_overrun(fleet, start, stop).filter(|overrun| overrun.time > fleet.grace));
    let is_sure = direct == Obstacle::None || !fleet.may_have_short_cuts() || by(Way::Shortest) == direct;
    let reason = match overrun.filter(|_| direct == Obstacle::None) {
        Some(overrun) => beside_others(fleet, start, stop, overrun),
        None => alone(fleet, start, stop, direct),
    };
    (
        if is_sure { reason } else { by_direct_roads(direct, &reason) },
        overrun.map(|overrun| hint(overrun.time)),
    )
}

fn beside_others(fleet: &Fleet, start: &Start, stop: usize, Overrun { time, order }: Overrun) -> String {
    let (name, time) = (&start.vehicle.id, fleet.day.units.span(time));
    let is_listed =
        |history: &&super::History| history.listed.iter().flatten().any(|listed| listed.0 == start.index);
    let others = if fleet.history.filter(is_listed).is_some() {
        "in the sequence that it was given"
    } else {
        "with its other stops"
    };
    match order {
        None => {
            format!("{others}, {name} cannot serve it and be home within its shift: it would be {time} over")
        }
        Some(order) if order == stop => format!("{others}, {name} would miss its window by {time}"),
        Some(order) => {
            format!("{others}, serving it would make {name} {time} late for {}", fleet.day.orders[order].id)
        }
    }
}

fn alone(fleet: &Fleet, start: &Start, stop: usize, obstacle: Obstacle) -> String {
    let (day, vehicle, name) = (fleet.day, start.vehicle, &start.vehicle.id);
    let has_new_terms = fleet.history.is_some_and(|history| {
        let is_own = |event: &Event| matches!(*event, Event::Failed { order, .. } | Event::Skipped { order, .. } if order == stop);
        history.is_amended(day.depots.len() + stop) || history.events().any(|(_, event)| is_own(event))
    });
    let within = |limit: &str| format!("{name} cannot serve it within its {limit}");
    let has_limits = vehicle.max_duration.min(vehicle.rules.max_driving) < HORIZON
        || vehicle.max_distance < u64::MAX
        || !start.breaks.is_empty();
    match obstacle {
        Obstacle::NoDepot | Obstacle::DepotClosed | Obstacle::NoRoad => {
            "there is no road to it, or none back".to_owned()
        }
        Obstacle::Late { order, start: Reverse(arrival), .. } => {
            let order = &day.orders[order];
            let there = if order.rules.setup_time > 0 { "there and set up" } else { "there" };
            let what = if has_new_terms {
                "its window cannot be met"
            } else {
                "a delay makes its window impossible"
            };
            format!(
                "{what}: it {}, and {name} cannot be {there} before {}",
                deadline(day.units, order),
                day.units.time(arrival)
            )
        }
        Obstacle::Overtime(Reverse(excess)) => {
            let excess = day.units.span(excess + fleet.grace);
            format!("{name} cannot serve it and be home within its shift: it would be {excess} over")
        }
        Obstacle::Ride(_) => format!("{name} cannot deliver it within its max_ride_minutes"),
        Obstacle::Distance => format!("from where it is, {name} cannot serve it within its max_km"),
        Obstacle::Driving => within("max_driving_hours"),
        Obstacle::Hours => within("max_hours"),
        Obstacle::Breaks => format!("{name} cannot serve it and take its breaks"),
        Obstacle::None if start.priority > day.orders[stop].rules.priority => {
            format!("{name} cannot serve it as well as its orders of a higher priority")
        }
        Obstacle::None if start.route[start.past.len()..].iter().any(|step| step.action == Action::Load) => {
            format!(
                "the search found no way for {name} to serve it as well as its other stops and later trips"
            )
        }
        Obstacle::None if has_limits => {
            format!("{name} cannot serve it as well as its other stops, within its limits and breaks")
        }
        Obstacle::None => format!("{name} cannot serve it as well as its other stops"),
    }
}
