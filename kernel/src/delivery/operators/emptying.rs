//! Empties vehicles, where each costs so much that no small move pays for the attempt.
//!
//! A route is dissolved, and no new one may be opened. Moves then count how often each order has been
//! left out, and prefer to leave out those that are easy to place, until none is. This is the fleet
//! minimisation of Christiaens and Vanden Berghe (2020).

use crate::Cost;
use crate::delivery::plan::Plan;
use crate::delivery::problem::NodeId;

/// It is tried where fixed costs are this percentage of a first plan's cost.
const FIXED_SHARE: Cost = 50;

/// Whether to begin with it, from a first plan.
pub fn is_worthwhile(plan: &Plan) -> bool {
    let fixed: Cost = plan.used().map(|slot| plan.route(slot).fixed_cost()).sum();
    plan.instance.may_empty_vehicles()
        && plan.score().shortfall == 0
        && fixed > plan.score().cost / 100 * FIXED_SHARE
}

/// Dissolves the route that costs most for each of its orders, unless it is the last.
pub fn dissolve_route(plan: &mut Plan) -> bool {
    let per_order = |&slot: &_| plan.route(slot).fixed_cost() / plan.route(slot).nodes().len() as Cost;
    let dearest = plan.used().max_by_key(per_order).filter(|_| plan.used().nth(1).is_some());
    dearest.into_iter().for_each(|slot| plan.clear(slot));
    plan.settle(dearest.is_some())
}

/// How hard it has proved to place these orders.
pub fn absences(plan: &Plan, orders: impl Iterator<Item = NodeId>) -> u32 {
    orders.map(|order| 1 + u32::from(plan.absences(order))).sum()
}
