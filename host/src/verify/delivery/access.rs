//! Which vehicle may go where, and which depot may load what.

use super::audit::{Audit, Rule};
use super::itinerary::{Call, Itinerary, dock};
use crate::model::delivery::{End, Order, Problem, Vehicle};

pub(crate) fn missing_skills<'a>(vehicle: &Vehicle, order: &'a Order) -> impl Iterator<Item = &'a String> {
    order.rules.skills.iter().filter(|skill| !vehicle.rules.skills.contains(skill))
}

/// Whether a list of the only vehicles or depots, if there is one, has `index`.
pub(super) fn allows(only: &Option<Vec<usize>>, index: usize) -> bool {
    only.as_ref().is_none_or(|only| only.contains(&index))
}

/// Whether a benchmark keeps the vehicle from loading this trip at `dock`.
pub(super) fn is_barred_from_depot(day: &Problem, vehicle: &Vehicle, dock: usize, first: bool) -> bool {
    if first && vehicle.loads_first_at_home { dock != vehicle.home } else { day.bars(vehicle, dock) }
}

pub(super) fn check_stops(route: &Itinerary, trip: &[Call], audit: &mut Audit) {
    let vehicle = route.vehicle;
    for (place, order) in route.goods(trip) {
        let mut breach = |rule, excess| audit.breach(rule, Some(route.index), Some(place), excess);
        breach(Rule::OrderSize, vehicle.size - order.max_vehicle_size);
        breach(Rule::Access, route.day.bars(vehicle, place).into());
        // A shipment's ends ask for the same, so its pickup speaks for both.
        if order.rules.shipment.is_none_or(|shipment| shipment.end == End::Pickup) {
            breach(Rule::Skills, missing_skills(vehicle, order).count() as f64);
            breach(Rule::OrderVehicles, (!allows(&order.rules.vehicles, route.index)).into());
        }
        match dock(trip) {
            _ if !order.needs_loading => {}
            Some(dock) => breach(Rule::OrderDepots, (!allows(&order.rules.depots, dock)).into()),
            None => breach(Rule::NotLoaded, 1.0),
        }
    }
}
