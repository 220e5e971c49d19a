//! Which orders a trip may have. The first may do without a depot, and an order may be tied to some.

use super::context::Context;
use crate::delivery::problem::{NodeId, Role, Stage};
use crate::delivery::route::access;
use crate::delivery::route::view::{Route, RouteMut, Trip};

/// Whether the stops before the first loading are a trip that is yet to be counted.
#[inline]
pub fn starts_without_depot(route: Route, context: &Context) -> bool {
    route.visits[0].span > 0 && context.terms.stage != Stage::ON_TRIP
}

#[inline]
pub fn has_spare_trip(route: Route, context: &Context) -> bool {
    route.loadings() + usize::from(starts_without_depot(route, context)) < context.kind.max_trips.into()
}

/// How many more stops `trip` may have.
#[inline]
pub fn spare_stops(route: Route, trip: Trip, context: &Context) -> usize {
    let most = if trip.is_loaded_at_depot() {
        context.kind.max_stops
    } else if !trip.orders().is_empty()
        || context.terms.stage == Stage::ON_TRIP
        || has_spare_trip(route, context)
    {
        context.terms.first_stops
    } else {
        0
    };
    usize::from(most).saturating_sub(stops(route, trip, context))
}

/// Goods that were loaded before the start have had their stops counted.
#[inline]
fn stops(route: Route, trip: Trip, context: &Context) -> usize {
    if trip.is_loaded_at_depot() || context.terms.stage != Stage::ON_TRIP {
        return trip.orders().len();
    }
    route
        .segment(trip.orders())
        .filter(|&order| access::may_join_loaded_trip(context.instance, order))
        .count()
}

/// Whether `order` may ride on a trip that `depot` loads.
#[inline]
pub fn may_load(order: NodeId, depot: NodeId, context: &Context) -> bool {
    let (order, role) = (context.place(order), context.stop(order).role);
    role != Role::LOADED || !context.extras.is_barred_depot(order, depot.0)
}

/// Applies the limits to the stops before the first loading, and counts them into the route's room.
#[inline]
pub fn evaluate(route: &mut RouteMut, context: &Context) -> bool {
    let (view, first) = (route.view(), Trip::headed_by(route.visits, 0));
    let trips = view.loadings() + usize::from(starts_without_depot(view, context));
    let loads_rightly =
        |trip: Trip| view.segment(trip.orders()).all(|order| may_load(order, view.node(trip.head), context));
    let fits = trips <= context.kind.max_trips.into()
        && stops(view, first, context) <= context.terms.first_stops.into()
        && (!context.extras.bars_depots() || view.trips().skip(1).all(loads_rightly));

    let mut room = if has_spare_trip(view, context) { context.kind.capacity } else { -1 };
    for trip in view.trips().filter(|&trip| spare_stops(view, trip, context) > 0) {
        room = room.max((context.kind.capacity - view.visits[trip.head].load).max(0));
    }
    route.totals.room = room;
    fits
}
