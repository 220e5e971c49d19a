//! How long a stop takes: its service with this class of vehicle, and its setup after the stop before.

use super::context::Context;
use crate::delivery::route::view::RouteMut;
use crate::delivery::route::visit::Visit;
use crate::id::Maybe;

/// Gives each stop its stay. A visit's window bounds the start of that, so it moves by the [`lead`].
#[inline]
pub fn evaluate(route: &mut RouteMut, context: &Context) {
    let Context { instance, extras, terms, .. } = *context;
    if !extras.stays_vary {
        return;
    }
    let (end, mut run) = (route.visits.len() - 1, (terms.parked_at, terms.parked_for));
    for visit in &mut route.visits[1..end] {
        if instance.is_depot(visit.node) {
            run = (Maybe::none(), 0);
            continue;
        }
        let (place, node) = (context.place(visit.node), instance.node(visit.node));
        let (setup, spent) = extras.setup(terms, run, place);
        run = (Maybe::some(extras.stop(place).site), spent);
        let lead = if extras.setup_in_window { 0 } else { setup };
        (visit.open, visit.close) = (node.open - lead, node.close - lead);
        visit.service = setup + extras.stay(terms, place)[1];
    }
}

/// The setup that a depot's or an order's visit spends.
#[inline]
pub fn setup(visit: &Visit, context: &Context) -> i32 {
    if context.extras.has_setups {
        visit.service - context.extras.stay(context.terms, context.place(visit.node))[1]
    } else {
        0
    }
}

/// The time from the start of its stay to the moment that its windows bound.
#[inline]
pub fn lead(visit: &Visit, context: &Context) -> i32 {
    if context.extras.setup_in_window { 0 } else { setup(visit, context) }
}
