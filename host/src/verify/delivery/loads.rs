//! What is aboard, in every unit.

use super::audit::{Audit, Fault, Rule};
use super::itinerary::{Call, Itinerary, dock};
use crate::model::delivery::End;

/// The shipments aboard, which stay there from trip to trip.
#[derive(Default)]
pub(super) struct Hold {
    /// The indices of their pickups.
    shipments: Vec<usize>,
}

impl Hold {
    /// Follows the load through a trip, and names the worst overload in each unit.
    pub fn check_trip(&mut self, route: &Itinerary, trip: &[Call], excused: bool, audit: &mut Audit) {
        let (day, before) = (route.day, std::mem::take(&mut self.shipments));
        for unit in 0..day.unit_count() {
            self.shipments.clone_from(&before);
            let mut load: f64 = route.goods(trip).map(|(_, order)| order.quantity_in(unit)).sum();
            load += before.iter().map(|&pickup| day.orders[pickup].pickup_in(unit)).sum::<f64>();
            let (mut peak, mut place) = (load, dock(trip));
            for call in trip {
                let Some(order) = call.order else { continue };
                load += order.pickup_in(unit) - order.quantity_in(unit);
                match order.rules.shipment {
                    Some(shipment) if shipment.end == End::Delivery => {
                        if let Some(at) = self.shipments.iter().position(|&aboard| aboard == shipment.partner)
                        {
                            load -= day.orders[self.shipments.remove(at)].pickup_in(unit);
                        }
                    }
                    Some(_) => self.shipments.push(call.place() - day.depots.len()),
                    None => {}
                }
                if load > peak {
                    (peak, place) = (load, Some(call.place()));
                }
            }
            let capacity = route.vehicle.capacity_in(unit);
            if exceeds(peak, capacity) {
                let fault = Fault::new(Rule::Load, Some(route.index), place, peak - capacity);
                audit.record(Fault { which: Some(unit), ..fault }, excused);
            }
        }
    }
}

/// Decimal quantities that fill a vehicle exactly may add up to a hair more.
pub(super) fn exceeds(load: f64, capacity: f64) -> bool {
    load > capacity * (1.0 + 1e-12)
}
