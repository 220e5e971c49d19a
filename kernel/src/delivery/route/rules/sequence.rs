//! A dispatcher's list of a vehicle's next stops, which come first and in their turn.

use core::ops::Range;

use super::context::Context;
use crate::delivery::problem::NodeId;
use crate::delivery::route::view::Route;

/// Whether `order` is on no list, or on this vehicle's.
#[inline]
pub fn admits(order: NodeId, context: &Context) -> bool {
    let listed_for = context.stop(order).listed_for;
    !listed_for.is_some() || listed_for == context.kind.only
}

#[inline(never)]
pub fn evaluate(route: Route, context: &Context) -> bool {
    route.orders().all(|order| admits(order, context))
        && route.orders().map(|order| context.stop(order).turn).is_sorted()
}

/// Those of the `gaps` in which `order` has its turn.
#[inline(never)]
pub fn gaps(route: Route, mut gaps: Range<usize>, order: NodeId, context: &Context) -> Range<usize> {
    let own = context.stop(order).turn;
    for (other, at) in route.nodes().zip(1..).filter(|&(node, _)| !context.instance.is_depot(node)) {
        let turn = context.stop(other).turn;
        gaps.start = if turn < own { gaps.start.max(at) } else { gaps.start };
        gaps.end = if turn > own { gaps.end.min(at) } else { gaps.end };
    }
    gaps
}
