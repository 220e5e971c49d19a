//! How far a vehicle drives in a day.

use super::view::{Route, RouteMut};
use crate::delivery::problem::Kind;

/// Adds up the legs, and tells whether the vehicle may drive so far.
#[inline]
pub(super) fn evaluate(route: &mut RouteMut) -> bool {
    let legs = &route.visits[..route.visits.len() - 1];
    route.totals.distance = legs.iter().map(|visit| i64::from(visit.leg)).sum();
    allows(route.view(), route.terms(), 0)
}

/// Takes in a detour, and tells whether the vehicle may drive so far.
#[inline]
pub(super) fn add(route: &mut RouteMut, detour: i32) -> bool {
    route.totals.distance += i64::from(detour);
    allows(route.view(), route.terms(), 0)
}

/// Whether a vehicle of `kind` may drive the route and a `detour`.
#[inline]
pub(super) fn allows(route: Route, kind: &Kind, detour: i32) -> bool {
    route.totals.distance + i64::from(detour) <= kind.max_distance
}
