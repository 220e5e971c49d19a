//! Moves routes to cheaper vehicles.

use crate::delivery::plan::Plan;

/// Gives each touched route to the cheapest idle vehicle that can drive it as it is. After a failure
/// the move must be taken back.
#[inline]
pub fn downsize(plan: &mut Plan) -> bool {
    let fleet = &plan.instance.fleet;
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
