//! Which orders fill a trip's room best, in the unit of load that is scarcest.

use super::access;
use super::rules::{self, Context};
use super::view::{Route, Trip};
use crate::delivery::problem::{Instance, NodeId};

/// The most orders to choose from, a bit for each.
pub const MOST_TO_FILL: usize = 32;
/// The search for a subset gives up after so many steps.
const EFFORT: usize = 600;

/// A unit of load.
#[derive(Clone, Copy)]
pub struct Unit(usize);

impl Unit {
    /// The one in which `routes` are fullest.
    pub fn scarcest<'r>(instance: &Instance, routes: impl Iterator<Item = Route<'r>> + Clone) -> Self {
        let spare = |unit: &Self| {
            let (mut room, mut capacity) = (0, 1);
            for route in routes.clone() {
                for trip in route.trips().filter(|trip| !trip.orders().is_empty()) {
                    let [peak, most] = route.peak_and_capacity(trip, *unit);
                    (room, capacity) = (room + most - peak, capacity + most);
                }
            }
            (room << 16) / capacity
        };
        let units = Self::all(instance);
        Some(units)
            .filter(|units| units.len() > 1)
            .and_then(|units| units.min_by_key(spare))
            .unwrap_or(Self(0))
    }

    fn all(instance: &Instance) -> impl ExactSizeIterator<Item = Self> + use<> {
        (0..instance.extras.as_ref().map_or(1, |extras| extras.units)).map(Self)
    }

    /// The most room that `order` takes on any leg.
    pub fn bulk(self, instance: &Instance, order: NodeId) -> i64 {
        match &instance.extras {
            Some(extras) if extras.has_cargo => {
                extras.goods_in(instance.legs.place(order), self.0).bulk().into()
            }
            _ => instance.node(order).quantity.into(),
        }
    }
}

impl Route<'_> {
    fn peak_and_capacity(self, trip: Trip, unit: Unit) -> [i64; 2] {
        match Context::of(self.instance, self.terms()).filter(|context| context.extras.has_cargo) {
            Some(context) => rules::peak_and_capacity(self, trip, unit.0, &context),
            None => [self.visits[trip.head].load, self.terms().capacity].map(i64::from),
        }
    }

    /// Whether its vehicle, when empty, holds all the `shipments` at once.
    pub fn holds(self, shipments: impl Iterator<Item = NodeId> + Clone) -> bool {
        let Some(extras) = &self.instance.extras else { return false };
        Unit::all(self.instance).zip(extras.holds(self.terms().model)).all(|(unit, hold)| {
            shipments.clone().map(|pickup| unit.bulk(self.instance, pickup)).sum::<i64>()
                <= hold.capacity.into()
        })
    }

    /// The room on the fullest leg of `trip`.
    pub fn room_on(self, trip: Trip, unit: Unit) -> i64 {
        let [peak, capacity] = self.peak_and_capacity(trip, unit);
        capacity - peak
    }

    /// The subset of `orders` that leaves the least room on `trip`, as far as loads and access tell. Among
    /// equals, early orders are preferred.
    pub fn best_filling(self, trip: Trip, unit: Unit, orders: &[NodeId]) -> u32 {
        let bulk = |index: usize| unit.bulk(self.instance, orders[index]);
        let (mut chosen, mut room, mut next) = (0_u32, self.room_on(trip, unit), 0);
        let mut best = (room, chosen);
        for _ in 0..EFFORT {
            if next < orders.len().min(MOST_TO_FILL) {
                if bulk(next) <= room && access::admits(self.instance, self.terms(), orders[next]) {
                    (chosen, room) = (chosen | 1 << next, room - bulk(next));
                    best = if room < best.0 { (room, chosen) } else { best };
                }
                next += 1;
            } else if let Some(last) = chosen.checked_ilog2().filter(|_| best.0 > 0) {
                (chosen, room, next) = (chosen ^ 1 << last, room + bulk(last as usize), last as usize + 1);
            } else {
                break;
            }
        }
        best.1
    }
}
