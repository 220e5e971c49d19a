//! The load aboard on every leg and in every unit, where goods are also collected.

use core::ops::Range;

use super::context::Context;
use super::scratch::Notes;
use crate::delivery::problem::NodeId;
use crate::delivery::route::view::{Route, RouteMut, Trip};

/// Gives `each` every position but the end, and the load in `unit` on leaving it.
#[inline]
fn for_each_load(route: Route, unit: usize, context: &Context, mut each: impl FnMut(usize, i64)) {
    let hold = context.extras.holds(context.kind.model)[unit];
    let goods = |node| context.extras.goods_in(context.place(node), unit);
    let (mut load, mut lasting) = (i64::from(hold.aboard), i64::from(hold.lasting));
    for trip in route.trips() {
        let loaded: i64 = route.segment(trip.orders()).map(|order| i64::from(goods(order).loaded)).sum();
        load = loaded + if trip.is_loaded_at_depot() { lasting } else { load };
        each(trip.head, load);
        for (at, order) in trip.orders().zip(route.segment(trip.orders())) {
            load += i64::from(goods(order).change);
            lasting += i64::from(goods(order).lasting);
            each(at, load);
        }
    }
}

/// The highest of those loads and the last, in one pass.
#[inline]
fn peak_and_end(route: Route, unit: usize, context: &Context) -> [i64; 2] {
    let hold = context.extras.holds(context.kind.model)[unit];
    let (mut load, mut lasting, mut peak) = (i64::from(hold.aboard), i64::from(hold.lasting), 0);
    for trip in route.trips() {
        let (mut start, mut change, mut rise) =
            (if trip.is_loaded_at_depot() { lasting } else { load }, 0, 0);
        for goods in
            route.segment(trip.orders()).map(|order| context.extras.goods_in(context.place(order), unit))
        {
            start += i64::from(goods.loaded);
            change += i64::from(goods.change);
            lasting += i64::from(goods.lasting);
            rise = rise.max(change);
        }
        (load, peak) = (start + change, peak.max(start + rise));
    }
    [peak, load]
}

fn capacities<'r>(context: &Context<'r>) -> impl Iterator<Item = (usize, i64)> + use<'r> {
    context.extras.holds(context.kind.model).iter().map(|hold| i64::from(hold.capacity)).enumerate()
}

/// The highest load on `trip`, and the vehicle's capacity.
pub fn peak_and_capacity(route: Route, trip: Trip, unit: usize, context: &Context) -> [i64; 2] {
    let mut peak = 0;
    for_each_load(route, unit, context, |at, load| {
        if (trip.head..trip.end).contains(&at) {
            peak = load.max(peak);
        }
    });
    [peak, context.extras.holds(context.kind.model)[unit].capacity.into()]
}

/// Tells whether the load always fits. The end has no load and no leg, so in their place it keeps the
/// least room that is left anywhere, and the room that it ends with in the first unit.
#[inline]
pub fn evaluate(route: &mut RouteMut, context: &Context) -> bool {
    if !context.extras.has_cargo {
        return true;
    }
    let (mut least, mut last) = (i64::MAX, 0);
    for (unit, capacity) in capacities(context) {
        let [peak, end] = peak_and_end(route.view(), unit, context);
        least = least.min(capacity - peak);
        last = if unit == 0 { capacity - end } else { last };
    }
    let end = &mut route.visits[route.visits.len() - 1];
    [end.load, end.leg] = [least, last].map(|room| room.clamp(0, i32::MAX.into()) as i32);
    least >= 0
}

/// Whether what `order` collects for good might fit. It tells only of a route with one trip and no other.
#[inline]
pub fn may_collect(route: Route, order: NodeId, context: &Context) -> bool {
    let goods = context.extras.goods_in(context.place(order), 0);
    context.instance.multi_trip
        || route.end() == 1
        || goods.loaded + goods.change - goods.lasting <= route.visits[route.end()].leg
}

/// The most that `order` adds to any leg, in any unit. `None` if it fits no empty vehicle of this kind.
#[inline]
pub fn bulk(order: NodeId, context: &Context) -> Option<i32> {
    let mut bulk = 0;
    for (goods, (_, capacity)) in context.extras.goods(context.place(order)).iter().zip(capacities(context)) {
        bulk = bulk.max(Some(goods.bulk()).filter(|&most| i64::from(most) <= capacity)?);
    }
    Some(bulk)
}

/// Whether an order of this [`bulk`] fits on every leg.
#[inline]
pub fn fits_anywhere(route: Route, bulk: i32, context: &Context) -> bool {
    !context.extras.has_cargo || bulk <= route.visits[route.end()].load
}

/// The positions of `trip` after which there is room to serve `order`. What it brings must fit on the
/// legs before it, and what it collects on those after.
pub fn gaps(route: Route, trip: Trip, order: NodeId, context: &Context) -> Range<usize> {
    let mut gaps = trip.head..trip.end;
    for (unit, capacity) in capacities(context) {
        let goods = context.extras.goods_in(context.place(order), unit);
        let (before, after) = (i64::from(goods.loaded), i64::from(goods.loaded + goods.change));
        for_each_load(route, unit, context, |at, load| {
            if (trip.head..trip.end).contains(&at) {
                gaps.end = if load + before > capacity { gaps.end.min(at) } else { gaps.end };
                gaps.start = if load + after > capacity { gaps.start.max(at + 1) } else { gaps.start };
            }
        });
    }
    gaps
}

/// The first run of positions from `from` on whose legs have no room for the shipment collected at
/// `pickup`. It is empty, and at the end, if all have.
pub fn full_legs(route: Route, from: usize, pickup: NodeId, context: &Context) -> Range<usize> {
    let mut full = route.end()..route.end();
    for (unit, capacity) in capacities(context) {
        let most = capacity - i64::from(context.extras.goods_in(context.place(pickup), unit).change);
        for_each_load(route, unit, context, |at, load| {
            if load > most && (from..full.start).contains(&at) {
                full = at..at + 1;
            } else if load > most && at == full.end {
                full.end += 1;
            }
        });
    }
    full
}

/// Notes which breaks the load forbids after each position.
pub fn forbid_breaks(route: Route, context: &Context, notes: &mut [Notes]) {
    let (limits, units) = (context.extras.break_loads(context.terms), context.extras.units);
    notes[..route.end()].iter_mut().for_each(|notes| notes.forbidden_breaks = 0);
    for unit in 0..if limits.is_empty() { 0 } else { units } {
        for_each_load(route, unit, context, |at, load| {
            for (number, limits) in limits.chunks(units).enumerate() {
                notes[at].forbidden_breaks |= u64::from(load > limits[unit].into()) << number;
            }
        });
    }
}
