//! How long a vehicle drives in a day.

use super::context::Context;
use crate::delivery::route::view::{Route, RouteMut};

/// Adds up the drives of a route that is on time. The end has none, so it keeps the sum.
#[inline]
pub fn evaluate(route: &mut RouteMut, context: &Context) -> bool {
    let Some((end, legs)) = route.visits.split_last_mut() else { return false };
    end.drive = legs.iter().map(|visit| visit.drive).sum();
    allows(route.view(), 0, context)
}

#[inline]
pub fn total(route: Route) -> i32 {
    route.visits[route.end()].drive
}

/// Whether the vehicle may drive the route and a `detour`.
#[inline]
pub fn allows(route: Route, detour: i32, context: &Context) -> bool {
    total(route) + detour <= context.terms.max_driving
}
