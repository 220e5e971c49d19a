//! Gives the orders of whole routes to other vehicles, where no small move would pay for the first step.

use super::nearest::Routes;
use super::removal::Removal;
use super::reshape::kind_near;
use crate::Random;
use crate::delivery::plan::{Plan, Slot};
use crate::delivery::problem::KindId;
use crate::delivery::route::Merger;

/// One move in so many merges routes, or in as many as there are orders, since it ranks all routes.
const MERGE_ONE_IN: usize = 50;
/// No more orders are taken at once, since each takes a pass over its new route to put back.
const MOST_ORDERS: usize = 1500;
/// The most routes that a disturbance deals out afresh.
const MOST_DEALT: usize = 4;

/// Whether this move is to [`merge`].
#[inline]
pub fn is_drawn(plan: &Plan, random: &mut Random) -> bool {
    plan.instance.fleet.is_mixed() && random.below(plan.instance.orders().len().max(MERGE_ONE_IN)) == 0
}

/// Empties the first few of the `nearest` routes, if an idle vehicle might serve them all for less, and
/// opens a route for that. After a failure the move must be taken back.
#[inline(never)]
pub fn merge(plan: &mut Plan, removal: &mut Removal, nearest: Routes, random: &mut Random) -> bool {
    removal.clear();
    let Some(kind) = some_kind(plan, nearest.clone(), random) else { return false };
    let mut merger = Merger::into(plan.instance, kind);
    let (mut count, mut orders, mut last) = (0, 0, None);
    for (rank, slot) in nearest.clone().enumerate() {
        if !merger.is_interested_in(plan.route(slot)) {
            continue;
        }
        (count, orders) = (count + 1, orders + plan.route(slot).orders().count());
        if orders > MOST_ORDERS {
            break;
        }
        merger.add(plan.route(slot));
        // What does not fit may find room nearby. The more routes that do, the better.
        let fits = merger.vehicles() <= 1;
        if count > 1 && merger.may_pay() && (last.is_none() || random.chance(if fits { 80 } else { 25 })) {
            last = Some(rank);
        }
        if !fits {
            break;
        }
    }
    for slot in nearest.take(last.map_or(0, |rank| rank + 1)) {
        if merger.is_interested_in(plan.route(slot)) {
            removal.take_route(plan, slot);
        }
    }
    open_routes(plan, removal, kind, 1, random)
}

/// Empties the first few of the `nearest` routes, and opens enough routes of some kind for their orders,
/// or one more. After a failure the move must be taken back.
pub fn deal_out(plan: &mut Plan, removal: &mut Removal, nearest: Routes, random: &mut Random) -> bool {
    let Some(kind) = some_kind(plan, nearest.clone(), random) else { return false };
    let mut merger = Merger::into(plan.instance, kind);
    for slot in nearest.take(1 + random.below(MOST_DEALT)) {
        if removal.orders.len() + plan.route(slot).end() <= MOST_ORDERS {
            merger.add(plan.route(slot));
            removal.take_route(plan, slot);
        }
    }
    open_routes(plan, removal, kind, merger.vehicles() + random.below(2), random)
}

/// Empties the shortest of the first few of the `nearest` routes, if they all have a vehicle's room to spare.
pub fn dissolve(plan: &mut Plan, removal: &mut Removal, nearest: impl Iterator<Item = Slot> + Clone) {
    let has_room = nearest.clone().map(|slot| plan.route(slot).percent_empty()).sum::<i64>() >= 100;
    let shortest = nearest.take(MOST_DEALT).min_by_key(|&slot| plan.route(slot).end());
    if let Some(slot) = shortest.filter(|&slot| has_room && plan.route(slot).end() <= MOST_ORDERS) {
        removal.take_route(plan, slot);
    }
}

/// A kind with an idle vehicle, based near the first of the routes.
fn some_kind(plan: &Plan, mut routes: Routes, random: &mut Random) -> Option<KindId> {
    kind_near(plan, plan.route(routes.next()?).orders().next()?, random)
}

/// Gives up to `count` of the removed orders a vehicle of `kind` each. Fails if none gets one.
fn open_routes(
    plan: &mut Plan,
    removal: &mut Removal,
    kind: KindId,
    count: usize,
    random: &mut Random,
) -> bool {
    let mut opened = false;
    for _ in 0..count.min(removal.orders.len()) {
        match removal.open_route(plan, random.below(removal.orders.len()), kind, random) {
            Some(true) => opened = true,
            Some(false) => return false,
            None => {}
        }
    }
    opened
}
