//! The rules of a route's trips that do not depend on time.

use super::access;
use super::audit::{Audit, Rule};
use super::itinerary::{Itinerary, dock};
use super::loads::Hold;

/// The first `fixed` calls are past changing.
pub(super) fn check(route: &Itinerary, fixed: usize, audit: &mut Audit) {
    let (day, vehicle) = (route.day, route.vehicle);
    let (mut hold, mut trips, mut calls) = (Hold::default(), 0_u32, 0);
    for trip in route.trips() {
        let (dock, stops, begun) = (dock(trip), route.goods(trip).count(), calls < fixed);
        calls += trip.len();
        if dock.is_none() && stops == 0 {
            continue;
        }
        trips += 1;
        hold.check_trip(route, trip, audit);
        let mut breach = |rule, excess| audit.breach(rule, Some(route.index), dock, excess);
        if let Some(dock) = dock {
            breach(Rule::DepotSize, vehicle.size - day.depots[dock].max_vehicle_size);
        }
        breach(Rule::Stops, stops as f64 - f64::from(vehicle.max_stops));
        // Events can take all the pickups from a trip that has begun, and they leave no goods behind.
        if stops == 0 && !(begun && day.orders.iter().any(|order| !order.needs_loading)) {
            breach(Rule::EmptyTrip, 1.0);
        }
        if dock.is_some_and(|dock| access::is_barred_from_depot(day, vehicle, dock, trips == 1)) {
            breach(Rule::Access, 1.0);
        }
        access::check_stops(route, trip, audit);
    }
    audit.breach(Rule::Trips, Some(route.index), None, f64::from(trips) - f64::from(vehicle.max_trips));
}
