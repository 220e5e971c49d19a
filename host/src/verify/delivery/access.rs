//! Which vehicle may go where, and which depot may load what.

use super::audit::{Audit, Fault, Rule};
use super::history::History;
use super::itinerary::{Call, Itinerary, dock};
use crate::model::delivery::{Action, End, Order, Problem, Step, Vehicle};

pub(crate) fn missing_skills<'a>(vehicle: &Vehicle, order: &'a Order) -> impl Iterator<Item = &'a String> {
    order.rules.skills.iter().filter(|skill| !vehicle.rules.skills.contains(skill))
}

/// Whether a list of the only vehicles or depots, if there is one, has `index`.
pub(super) fn allows(only: Option<&[usize]>, index: usize) -> bool {
    only.is_none_or(|only| only.contains(&index))
}

/// Whether a benchmark keeps the vehicle from loading this trip at `dock`.
pub(super) fn is_barred_from_depot(day: &Problem, vehicle: &Vehicle, dock: usize, first: bool) -> bool {
    if first && vehicle.loads_first_at_home { dock != vehicle.home } else { day.bars(vehicle, dock) }
}

/// A replanned day comes with its history and the route's steps. Goods that a vehicle has were taken on by the
/// terms of their time, or by a driver who strayed from the plan.
pub(super) fn check_stops(
    route: &Itinerary,
    trip: &[Call],
    replanned: Option<(&History, &[Step])>,
    audit: &mut Audit,
) {
    let vehicle = route.vehicle;
    for (call, order) in route.goods(trip) {
        let place = call.place();
        let aboard =
            replanned.filter(|(history, steps)| history.is_aboard(steps, place)).map(|(history, _)| history);
        let is_amended = replanned.is_some_and(|(history, _)| history.is_amended(place));
        if is_amended && call.step.action == Action::Carry {
            continue;
        }
        let is_excused = call.is_history || aboard.is_some_and(|history| history.has_reported(route.index));
        let mut breach =
            |rule, excess| audit.record(Fault::new(rule, Some(route.index), Some(place), excess), is_excused);
        breach(Rule::OrderSize, vehicle.size - order.max_vehicle_size);
        breach(Rule::Access, route.day.bars(vehicle, place).into());
        // A shipment's ends ask for the same, so its pickup speaks for both.
        if order.rules.shipment.is_none_or(|shipment| shipment.end == End::Pickup) {
            breach(Rule::Skills, missing_skills(vehicle, order).count() as f64);
            breach(Rule::OrderVehicles, (!allows(order.only_vehicles(), route.index)).into());
        }
        match dock(trip) {
            _ if !order.needs_loading || call.is_carried_over || (is_amended && aboard.is_some()) => {}
            Some(dock) => breach(Rule::OrderDepots, (!allows(order.rules.depots.as_deref(), dock)).into()),
            None => breach(Rule::NotLoaded, 1.0),
        }
    }
}
