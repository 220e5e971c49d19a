//! A vehicle's own prices: for its hours and overtime, for driving and serving, and for tolls.

use core::ops::Range;

use super::context::Context;
use super::driving;
use crate::Cost;
use crate::delivery::route::cost;
use crate::delivery::route::view::{Route, RouteMut, Trip};

#[inline]
pub fn pays_for_hours(context: &Context) -> bool {
    context.terms.working_rate.max(context.terms.overtime_rate) > 0
}

/// Whether a shorter day can be better than a longer one.
#[inline]
pub fn counts_hours(context: &Context) -> bool {
    pays_for_hours(context) || context.kind.limits_hours()
}

#[inline]
pub fn of_hours(duration: i32, Context { terms, .. }: &Context) -> Cost {
    Cost::from(duration) * Cost::from(terms.working_rate)
        + Cost::from((duration - terms.regular).max(0)) * Cost::from(terms.overtime_rate)
}

#[inline]
pub fn of_leg(distance: i32, drive: i32, toll: i32, Context { kind, terms, .. }: &Context) -> Cost {
    cost::of_distance(kind, distance)
        + Cost::from(drive) * Cost::from(terms.driving_rate)
        + Cost::from(toll) * Cost::from(terms.toll_rate)
}

#[inline]
pub fn of_serving(time: i32, context: &Context) -> Cost {
    Cost::from(time) * Cost::from(context.terms.serving_rate)
}

/// Of the route's driving and serving, with a vehicle of this context.
fn of_work(route: Route, context: &Context) -> Cost {
    let drive = driving::total(route);
    of_leg(0, drive, 0, context) + of_serving(route.visits[route.end()].prefix.busy - drive, context)
}

fn of_tolls(route: Route, positions: Range<usize>, context: &Context) -> Cost {
    if context.terms.toll_rate == 0 {
        return 0;
    }
    let roads = context.instance.roads(context.terms);
    positions.map(|at| of_leg(0, 0, roads.toll(route.node(at), route.node(at + 1)), context)).sum()
}

/// Adds to a route's plain price. `timing` is the cost of its hours and lateness.
#[inline]
pub fn evaluate(route: &mut RouteMut, timing: Cost, context: &Context) {
    let (view, Context { instance, kind, .. }) = (route.view(), *context);
    let mut added = timing + of_work(view, context) + of_tolls(view, 0..view.end(), context);
    if instance.stability > 0 {
        let unloaded = view.segment(Trip::headed_by(view.visits, 0).orders());
        added +=
            unloaded.map(|order| cost::of_reassigning(instance, kind, instance.node(order))).sum::<Cost>();
    }
    route.totals.cost += added;
}

/// What the terms add to the cost of driving the legs that leave these positions.
pub fn driving_cost(route: Route, positions: Range<usize>, context: &Context) -> Cost {
    let time: Cost = route.visits[positions.clone()].iter().map(|visit| Cost::from(visit.drive)).sum();
    time * (Cost::from(context.terms.driving_rate) + Cost::from(context.terms.working_rate))
        + of_tolls(route, positions, context)
}

/// Roughly what the terms would add to the route's cost, if it took as long with another vehicle.
pub fn handover_cost(route: Route, from: &Context, to: &Context) -> Cost {
    let [old, new] = [from, to].map(|context| {
        let roads = context.instance.roads(context.terms);
        let legs = [(context.kind.start, route.node(1)), (route.node(route.end() - 1), context.kind.end)];
        let terminals = legs
            .map(|(from, to)| roads.leg(from, to))
            .map(|(distance, drive)| of_leg(distance, drive, 0, context) + of_hours(drive, context));
        of_work(route, context) + of_hours(route.totals.duration, context) + terminals[0] + terminals[1]
    });
    new - old
}
