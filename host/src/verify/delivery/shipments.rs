//! One vehicle collects a shipment and then delivers it, within its ride.

use super::audit::{Audit, Fault, Rule};
use super::itinerary::{Itinerary, Ride};
use super::timetable::Timetable;
use crate::model::delivery::{End, HORIZON};

/// Pairs the ends, and returns the rides that have a limit. A shipment that was collected in the first
/// `fixed` calls may stay aboard.
pub(super) fn pair(route: &Itinerary, fixed: usize, audit: &mut Audit) -> Vec<Ride> {
    let (mut aboard, mut rides) = (Vec::new(), Vec::new());
    let mut breach =
        |at: usize| audit.breach(Rule::Shipment, Some(route.index), Some(route.calls[at].place()), 1.0);
    let mut refused = Vec::new();
    for (at, call) in route.calls.iter().enumerate() {
        let Some(shipment) = call.order.and_then(|order| order.rules.shipment) else { continue };
        let partner = route.day.depots.len() + shipment.partner;
        if shipment.end == End::Pickup {
            // A pickup after its delivery is one mistake, not two.
            if !refused.contains(&partner) {
                aboard.push(at);
            }
        } else if let Some(found) = aboard.iter().position(|&pickup| route.calls[pickup].place() == partner) {
            let pickup = aboard.remove(found);
            if shipment.max_ride < HORIZON {
                rides.push(Ride { pickup, delivery: at, most: shipment.max_ride.into() });
            }
        } else {
            refused.push(call.place());
            breach(at);
        }
    }
    aboard.into_iter().filter(|&at| at >= fixed).for_each(breach);
    rides
}

pub(super) fn check_rides(route: &Itinerary, table: &Timetable, audit: &mut Audit) {
    for ride in &route.rides {
        let delivery = &route.calls[ride.delivery];
        let excess = table.ride_excess(ride) as f64;
        let fault = Fault::new(Rule::Ride, Some(route.index), Some(delivery.place()), excess);
        audit.record(fault, delivery.is_history);
    }
}
