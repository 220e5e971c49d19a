//! Whether a route makes enough sense to be driven.

use crate::model::delivery::{Action, HORIZON, Problem, Step};

pub(super) fn is_well_formed(day: &Problem, route: &[Step], replanned: bool) -> bool {
    let Some(vehicle) = day.vehicles.get(route[0].vehicle as usize) else { return false };
    // Where a route may begin with a stop, one that lacks its loading is a fault with a name.
    let may_begin_with_stop = || day.orders.iter().any(|order| !order.needs_loading);
    let (mut loaded, mut works) = (false, false);
    for (at, step) in route.iter().enumerate() {
        let place = step.place as usize;
        let fits = match step.action {
            Action::Depart => at == 0 && (replanned || step.leave <= HORIZON),
            Action::Return => day.place_of(vehicle, vehicle.rules.end).is_none_or(|end| place == end),
            Action::Load => place < day.depots.len(),
            Action::Serve => day.order_at(place).is_some() && (works || may_begin_with_stop()),
            Action::Carry => replanned && loaded && day.order_at(place).is_some(),
            Action::Break => step.start <= step.leave,
            _ => replanned && place < day.places() + day.waypoints.len(),
        };
        if !fits || (step.reported && !replanned) {
            return false;
        }
        loaded |= step.action == Action::Load;
        works |= loaded || step.action == Action::Serve;
    }
    let framed = route[0].action == Action::Depart
        && matches!(route[route.len() - 1].action, Action::Return | Action::Halt);
    if replanned { framed } else { works }
}
