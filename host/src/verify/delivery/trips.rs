//! The rules of a route's trips that do not depend on time.

use super::access;
use super::audit::{Audit, Fault, Rule};
use super::history::History;
use super::itinerary::{Call, Itinerary, dock};
use super::loads::Hold;
use crate::model::delivery::{Action, Step};

/// The first `fixed` calls are past changing. A replanned day comes with its history and the route's steps.
pub(super) fn check(
    route: &Itinerary,
    fixed: usize,
    replanned: Option<(&History, &[Step])>,
    audit: &mut Audit,
) {
    let (day, vehicle, history) = (route.day, route.vehicle, replanned.map(|(history, _)| history));
    let (mut hold, mut trips, mut calls, mut is_history) = (Hold::default(), 0_u32, 0, false);
    let has_reported = history.is_some_and(|history| history.has_reported(route.index));
    for trip in route.trips() {
        let (dock, mut goods, begun) = (dock(trip), route.goods(trip).map(|(call, _)| call), calls < fixed);
        calls += trip.len();
        if dock.is_none() && goods.clone().next().is_none() {
            continue;
        }
        let is_passenger = |call: &&Call| {
            call.step.action == Action::Carry
                && history.is_some_and(|history| history.may_stay_aboard(route.index, call.place()))
        };
        let (is_empty, stops) =
            (goods.clone().next().is_none(), goods.clone().filter(|call| !is_passenger(call)).count());
        // Goods that were loaded afresh elsewhere may have changed since.
        let has_changed = goods.any(|call| {
            call.step.action == Action::Carry
                && history.is_some_and(|history| history.is_amended(call.place()))
        });
        (trips, is_history) = (trips + 1, begun && has_reported);
        hold.check_trip(route, trip, is_history || (begun && has_changed), audit);
        let mut breach =
            |rule, excess| audit.record(Fault::new(rule, Some(route.index), dock, excess), is_history);
        if let Some(dock) = dock {
            breach(Rule::DepotSize, vehicle.size - day.depots[dock].max_vehicle_size);
        }
        breach(Rule::Stops, stops as f64 - f64::from(vehicle.max_stops));
        // Events can take every stop from a trip that has begun.
        breach(Rule::EmptyTrip, (is_empty && !begun).into());
        breach(
            Rule::Access,
            dock.is_some_and(|dock| access::is_barred_from_depot(day, vehicle, dock, trips == 1)).into(),
        );
        access::check_stops(route, trip, replanned.filter(|_| begun || has_reported), audit);
    }
    let excess = f64::from(trips) - f64::from(vehicle.max_trips);
    audit.record(Fault::new(Rule::Trips, Some(route.index), None, excess), is_history);
}
