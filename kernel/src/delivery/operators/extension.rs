//! Lengthens a very long route by going on to the nearest order again and again.
//!
//! To insert one order takes a pass over its route, so thousands on one route would take minutes.

use heapless::Vec;

use crate::delivery::plan::{Draft, Plan, Slot};
use crate::delivery::problem::{Instance, NodeId};
use crate::delivery::route::Transfer;
use crate::list::Marks;

/// No fewer orders are worth a pass.
const SMALLEST_BATCH: usize = 16;
/// The most shipments that are collected before all are delivered.
const MOST_ABOARD: usize = 200;

type Aboard = Vec<NodeId, MOST_ABOARD>;

/// Appends unassigned orders in batches, which grow while they fit and shrink once they do not.
pub fn extend(plan: &mut Plan, mut slot: Slot, passed: &mut Marks<NodeId>) {
    let (mut batch, mut grows) = (plan.route(slot).end(), true);
    while batch >= SMALLEST_BATCH {
        let before = plan.score();
        let longer = plan.rebuild(&[slot], |plan, draft| write(plan, slot, batch, passed, draft));
        let longer = longer.filter(|_| plan.score() < before);
        grows &= plan.settle(longer.is_some());
        (slot, batch) = (longer.unwrap_or(slot), if grows { 2 * batch } else { batch / 2 });
    }
}

/// The route and up to `batch` more orders. A full vehicle loads again, or delivers its shipments.
#[inline(never)]
fn write(plan: &Plan, slot: Slot, batch: usize, passed: &mut Marks<NodeId>, draft: &mut Draft) {
    let (instance, route) = (plan.instance, plan.route(slot));
    let mut transfer = Transfer::to(instance, route.kind());
    route.nodes().for_each(|node| _ = transfer.keeps(node));
    draft.route(route.kind()).then(route.nodes());
    passed.clear();
    let (mut last, mut anywhere) = (route.orders().last(), plan.unassigned());
    let mut aboard = Aboard::new();
    for _ in 0..batch {
        let near = last.map_or(&[][..], |last| instance.neighbours.all_of(last)).iter().copied();
        last = near
            .filter(|&order| !plan.is_assigned(order))
            .chain(&mut anywhere)
            .find(|&order| !instance.is_follower(order) && passed.insert(order));
        let Some(order) = last else { break };
        let depot = instance.node(order).near_depots[0].get().filter(|_| instance.multi_trip);
        if let Some(delivery) = instance.partner(order) {
            if route.admits(order) && route.admits(delivery) && route.holds([order].into_iter()) {
                if aboard.is_full() || !route.holds(aboard.iter().copied().chain([order])) {
                    deliver(instance, &mut aboard, draft);
                }
                let goes_direct = instance.has_limited_ride(delivery);
                draft.then([order]).then(goes_direct.then_some(delivery));
                aboard.extend((!goes_direct).then_some(order));
            }
        } else if transfer.keeps(order) {
            draft.then([order]);
        } else if let Some(depot) = depot.filter(|_| Transfer::to(instance, route.kind()).keeps(order)) {
            draft.then([depot, order].into_iter().filter(|&node| transfer.keeps(node)));
        }
    }
    deliver(instance, &mut aboard, draft);
}

/// Goes to the deliveries of the shipments `aboard` by their numbers, which are close for close places.
fn deliver(instance: &Instance, aboard: &mut Aboard, draft: &mut Draft) {
    aboard.sort_unstable_by_key(|&pickup| instance.partner(pickup));
    draft.then(aboard.iter().filter_map(|&pickup| instance.partner(pickup)));
    aboard.clear();
}
