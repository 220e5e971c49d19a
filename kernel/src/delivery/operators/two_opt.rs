//! 2-opt within a trip and between routes: cut two legs, and join the ends the other way.

use super::removal::Cut;
use crate::delivery::plan::Plan;
use crate::delivery::problem::NodeId;
use crate::delivery::route::{self, Reconnection, is_reversible};

/// How many neighbours of an order the polish tries to join it to.
const POLISH_NEIGHBOURS: usize = 6;

/// The distance that reconnecting adds, if that is below `limit` and the routes see a chance.
pub fn appraise(plan: &Plan, a: Cut, b: Cut, how: Reconnection, limit: i32) -> Option<i32> {
    route::appraise((plan.route(a.slot), a.at.into()), (plan.route(b.slot), b.at.into()), how, limit)
}

/// Reconnects two cuts. After a failure the move must be taken back.
pub fn reconnect(plan: &mut Plan, a: Cut, b: Cut, how: Reconnection) -> bool {
    if ![a, b].into_iter().all(|cut| plan.route(cut.slot).has_leg(cut.at.into())) {
        false
    } else if a.slot == b.slot {
        reverse(plan, a, b)
    } else {
        exchange(plan, a, b, how)
    }
}

/// Reconnects two cuts as a move of its own, if that lowers the cost.
pub fn improve(plan: &mut Plan, a: Cut, b: Cut, how: Reconnection) -> bool {
    if appraise(plan, a, b, how, 0).is_none() {
        return false;
    }
    let before = plan.score();
    let better = reconnect(plan, a, b, how) && plan.score() < before;
    plan.settle(better)
}

/// Drives the orders between two cuts of one trip backwards.
fn reverse(plan: &mut Plan, a: Cut, b: Cut) -> bool {
    let (route, i, j) = (plan.route(a.slot), usize::from(a.at.min(b.at)), usize::from(a.at.max(b.at)));
    if j - i < 2 || route.trip_at(i) != route.trip_at(j) {
        return false;
    }
    plan.rebuild(&[a.slot], |plan, draft| {
        let route = plan.route(a.slot);
        draft.route(route.kind()).then(route.segment(1..i + 1)).then(route.segment(i + 1..j + 1).rev());
        draft.then(route.segment(j + 1..route.end()));
    })
    .is_some()
}

fn exchange(plan: &mut Plan, a: Cut, b: Cut, how: Reconnection) -> bool {
    plan.rebuild(&[a.slot, b.slot], |plan, draft| {
        let (first, second) = (plan.route(a.slot), plan.route(b.slot));
        // Each route's back is what it gives up: from its cut to the end of the trip or of the day.
        let [back_a, back_b] = [(first, a), (second, b)].map(|(route, cut)| {
            let at = usize::from(cut.at);
            at + 1..if how == Reconnection::Tails { route.end() } else { route.trip_at(at).end }
        });
        let (later_a, later_b) = (back_a.end..first.end(), back_b.end..second.end());
        if how == Reconnection::Reversed {
            let front_b = second.trip_at(b.at.into()).orders().start..back_b.start;
            draft.route(second.kind()).then(second.segment(1..front_b.start));
            draft.then(first.segment(back_a.clone()).rev()).then(second.segment(back_b.start..second.end()));
            draft.route(first.kind()).then(first.segment(1..back_a.start));
            draft.then(second.segment(front_b).rev()).then(first.segment(later_a));
        } else {
            draft.route(second.kind()).then(second.segment(1..back_b.start));
            draft.then(first.segment(back_a.clone())).then(second.segment(later_b));
            draft.route(first.kind()).then(first.segment(1..back_a.start));
            draft.then(second.segment(back_b)).then(first.segment(later_a));
        }
    })
    .is_some()
}

/// Makes the first 2-opt move, if any, that gives `order` a nearer neighbour and lowers the cost.
pub fn polish(plan: &mut Plan, order: NodeId) -> bool {
    /// For `order` and for its neighbour, whether the cut is before it and not after.
    const MOVES: [(usize, usize, Reconnection); 4] = [
        (0, 0, Reconnection::Reversed),
        (1, 1, Reconnection::Reversed),
        (0, 1, Reconnection::Tails),
        (1, 0, Reconnection::Tails),
    ];
    let (instance, slot) = (plan.instance, plan.slot_of(order));
    if plan.is_locked(slot) {
        return false;
    }
    let at = plan.route(slot).position(order);
    let legs = [at, at - 1].map(|at| plan.route(slot).leg(at));
    for &other in instance.neighbours.of(order, POLISH_NEIGHBOURS) {
        let (gap, other_slot) = (instance.legs.distance(order, other), plan.slot_of(other));
        if gap >= legs[0].max(legs[1]) {
            break;
        }
        if plan.is_locked(other_slot) {
            continue;
        }
        let other_at = plan.route(other_slot).position(other);
        for (before, other_before, how) in MOVES {
            let is_possible = match how {
                Reconnection::Reversed => slot == other_slot || is_reversible(instance),
                _ => slot != other_slot,
            };
            let (a, b) = (Cut::new(slot, at - before), Cut::new(other_slot, other_at - other_before));
            if is_possible && gap < legs[before] && improve(plan, a, b, how) {
                return true;
            }
        }
    }
    false
}
