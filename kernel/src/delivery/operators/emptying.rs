//! Empties vehicles, where each costs so much that no small move pays for the attempt.
//!
//! A route is dissolved, and no new one may be opened. Moves then count how often each order has been
//! left out, and prefer to leave out those that are easy to place, until none is. This is the fleet
//! minimisation of Christiaens and Vanden Berghe (2020).

use core::cmp::Reverse;

use crate::delivery::plan::Plan;
use crate::delivery::problem::NodeId;
use crate::{Cost, Random};

/// It is tried where fixed costs are this percentage of a first plan's cost.
const FIXED_SHARE: Cost = 50;
/// A percentage of moves.
const HARDEST_FIRST: u32 = 70;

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

/// In most moves, lets the orders that have been left out most often choose their places first.
pub fn put_hardest_first(plan: &Plan, orders: &mut [NodeId], random: &mut Random) {
    if random.chance(HARDEST_FIRST) {
        orders.sort_unstable_by_key(|&order| (Reverse(plan.absences(order)), order));
    }
}

/// The orders that a plan leaves out.
#[derive(Clone, Copy, Default)]
pub struct Absent {
    count: usize,
    /// How hard it has proved to place them.
    absences: u32,
}

impl Absent {
    pub fn of(plan: &Plan, orders: &[NodeId]) -> Self {
        let mut absent = Self::default();
        orders.iter().for_each(|&order| absent.add(plan, order));
        absent
    }

    pub fn add(&mut self, plan: &Plan, order: NodeId) {
        self.count += 1;
        self.absences += 1 + u32::from(plan.absences(order));
    }

    /// Fewer, or easier.
    pub fn is_better_than(self, other: Self) -> bool {
        self.count < other.count || self.absences < other.absences
    }

    pub fn is_no_worse_than(self, other: Self) -> bool {
        self.count < other.count || self.absences <= other.absences
    }
}
