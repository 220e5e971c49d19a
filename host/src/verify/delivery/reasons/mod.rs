//! Says why an order is unassigned: the first obstacle that no vehicle gets past.

mod aboard;
mod failure;
mod fleet;
mod grace;
mod left_out;
mod obstacle;
mod shortest;
mod trial;

use self::fleet::Fleet;
use super::history::History;
use crate::model::delivery::{Action, End, Plan, Problem, Unassigned};

/// The orders that the plan's steps leave open, each with its reason. A shipment goes by its pickup.
pub(crate) fn explain_unassigned(original: &Problem, plan: &Plan) -> Vec<Unassigned> {
    let day = &*original.after(&plan.history);
    let (history, depots) =
        (History::new(day, &original.travel, &plan.history, &plan.steps), day.depots.len());
    let mut open: Vec<bool> =
        (0..day.orders.len()).map(|order| day.end_of(order, End::Pickup) == order).collect();
    // The vehicle that has an order's goods, and the step of its route that says so.
    let mut carriers = vec![None; day.orders.len()];
    for route in plan.routes() {
        let vehicle = route[0].vehicle as usize;
        let is_broken = history.as_ref().is_some_and(|history| history.is_broken(vehicle));
        let is_repaired = history.as_ref().is_some_and(|history| history.has_broken_down(vehicle));
        for (at, step) in
            route.iter().enumerate().filter(|(_, step)| day.order_at(step.place.into()).is_some())
        {
            let order = step.place as usize - depots;
            match step.action {
                Action::Serve if day.end_of(order, End::Delivery) == order => {
                    open[day.end_of(order, End::Pickup)] = false
                }
                Action::Serve => carriers[order] = Some((vehicle, at)),
                // Another vehicle may have loaded them afresh.
                Action::Carry
                    if is_repaired && carriers[order].is_some_and(|(other, _)| other != vehicle) => {}
                Action::Carry if !is_broken => carriers[order] = Some((vehicle, at)),
                _ => {}
            }
        }
    }
    history.iter().flat_map(|history| &history.cancelled).for_each(|&order| open[order] = false);
    if !open.contains(&true) {
        return Vec::new();
    }
    let fleet = Fleet::new(day, history.as_ref(), plan);
    let explain = |order: usize| match carriers[order] {
        None => {
            let reason = failure::failure(&fleet, order).unwrap_or_else(|| left_out::reason(&fleet, order));
            Unassigned { order, reason, aboard: None }
        }
        Some((vehicle, at)) => aboard::explain(&fleet, &fleet.starts[vehicle], at, order),
    };
    (0..day.orders.len()).filter(|&order| open[order]).map(explain).collect()
}
