//! One vehicle serves both ends of a shipment, the pickup first.

use super::context::Context;
use crate::delivery::problem::Role;
use crate::delivery::route::view::Route;

/// Whether every shipment in the route is whole. `pickups` is scratch, by place.
#[inline]
pub fn evaluate(route: Route, context: &Context, pickups: &mut [u16]) -> bool {
    let mut aboard = 0;
    for (at, visit) in route.visits[..route.end()].iter().enumerate().skip(1) {
        let (place, stop) = (context.place(visit.node), context.stop(visit.node));
        if stop.role == Role::PICKUP {
            pickups[usize::from(place)] = at as u16;
            aboard += 1;
        } else if let (Role::DELIVERY, Some(pickup)) = (stop.role, stop.partner.get()) {
            // The entry may be left over from another route.
            let collected = usize::from(pickups[usize::from(pickup)]);
            if !(1..at).contains(&collected) || context.place(route.node(collected)) != pickup {
                return false;
            }
            aboard -= 1;
        }
    }
    aboard == 0
}

/// Whether no shipment is aboard on the leg that leaves position `at`.
pub fn is_clear_after(route: Route, at: usize, context: &Context) -> bool {
    let change = |node| match context.stop(node).role {
        Role::PICKUP => 1,
        Role::DELIVERY => -1,
        _ => 0,
    };
    !context.extras.has_shipments || route.segment(1..at + 1).map(change).sum::<i32>() == 0
}
