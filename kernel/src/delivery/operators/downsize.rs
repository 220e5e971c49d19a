//! Moves routes to cheaper vehicles.

use heapless::Vec;

use super::shortlist::insert_sorted;
use crate::Cost;
use crate::delivery::plan::{Draft, Plan};
use crate::delivery::problem::KindId;

/// The most vehicles that are tried for one route.
const TRIALS: usize = 2;

/// Gives each touched route to the cheapest idle vehicle that can drive it as it is. After a failure
/// the move must be taken back.
#[inline]
pub fn downsize(plan: &mut Plan) -> bool {
    let fleet = &plan.instance.fleet;
    if plan.instance.extras.is_some() {
        return downsize_by_trial(plan);
    }
    if !fleet.is_mixed() {
        return true;
    }
    for index in 0..plan.touched().len() {
        let slot = plan.touched()[index];
        let route = plan.route(slot);
        if !plan.is_used(slot) || route.is_tied() {
            continue;
        }
        let cheapest = fleet
            .starting_at(route.start())
            .filter(|&kind| plan.has_idle(kind) && route.handover_cost(kind) < 0 && route.suits(kind))
            .min_by_key(|&kind| route.handover_cost(kind));
        if cheapest.is_some_and(|kind| plan.hand_over(slot, kind).is_none()) {
            return false;
        }
    }
    true
}

/// On a day with further rules, the likeliest vehicles are tried. A first loading that has nothing to
/// load is dropped too.
#[inline(never)]
fn downsize_by_trial(plan: &mut Plan) -> bool {
    for index in 0..plan.touched().len() {
        let slot = plan.touched()[index];
        let route = plan.route(slot);
        if !plan.is_used(slot) {
            continue;
        }
        let first = 1 + usize::from(route.starts_with_idle_loading());
        let mut kinds: Vec<(Cost, KindId), TRIALS> = Vec::new();
        for kind in plan.instance.fleet.all_kinds().filter(|&kind| !route.is_tied() && plan.has_idle(kind)) {
            let saving = Some(route.handover_cost(kind)).filter(|&cost| cost < 0 && route.may_suit(kind));
            saving.into_iter().for_each(|cost| insert_sorted(&mut kinds, (cost, kind)));
        }
        let own = (first > 1).then_some(route.kind());
        for kind in kinds.into_iter().map(|(_, kind)| kind).chain(own) {
            let write = |plan: &Plan, draft: &mut Draft| {
                _ = draft.route(kind).then(plan.route(slot).nodes().skip(first - 1))
            };
            if plan.price_draft(write).is_some_and(|cost| cost <= plan.cost_of(slot)) {
                if plan.rebuild(&[slot], write).is_none() {
                    return false;
                }
                break;
            }
        }
    }
    true
}
