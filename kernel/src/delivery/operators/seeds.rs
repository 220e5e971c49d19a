//! Picks the order at which each ruin starts.

use super::removal::Removal;
use super::territory::Territory;
use crate::delivery::plan::{Phase, Plan};
use crate::delivery::problem::{Instance, NodeId};
use crate::list::List;
use crate::torus::Score;
use crate::{Error, Memory, Random};

/// The percentage of moves that start at an unassigned order, while there is one.
const RETRY: u32 = 25;
/// After so many absences an order is retried ever more rarely, since it may well be hopeless.
const PATIENCE: usize = 1000;
/// Seeds sweep through the orders, this far apart at most, so that their data stays in the cache.
const SWEEP_WIDTH: usize = 32;

pub struct Seeds<'a> {
    /// The orders that this generation may start a ruin at.
    orders: List<'a, NodeId>,
    /// Those of them that are unassigned, and not optional.
    unassigned: List<'a, NodeId>,
    /// Twice the index of the sweep in `orders`.
    sweep: usize,
}

impl<'a> Seeds<'a> {
    pub fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let orders = instance.orders().len();
        Ok(Self { orders: List::new(memory, orders)?, unassigned: List::new(memory, orders)?, sweep: 0 })
    }

    pub fn len(&self) -> usize {
        self.orders.len()
    }

    /// The orders that are unassigned, and not optional.
    pub fn unassigned(&self) -> &[NodeId] {
        &self.unassigned
    }

    /// Notes how a settled move fared that took all of those along.
    pub fn record_all(&mut self, plan: &mut Plan, removal: &Removal, accepted: bool) {
        if accepted {
            self.unassigned.refill(removal.left_out(plan));
        }
        self.unassigned.iter().for_each(|&order| plan.count_absence(order));
    }

    /// Stops retrying the unassigned orders that `keep` refuses.
    pub fn retain_unassigned(&mut self, keep: impl FnMut(NodeId) -> bool) {
        self.unassigned.retain(keep);
    }

    pub fn clear(&mut self) {
        self.orders.clear();
        self.unassigned.clear();
    }

    /// Lists the orders of `territory`, whose other routes must be locked.
    pub fn gather(&mut self, plan: &Plan, territory: &Territory, random: &mut Random) {
        self.clear();
        for order in plan.instance.orders() {
            if !plan.is_assigned(order) && territory.owns_order(plan.instance, order) {
                self.unassigned.extend((plan.instance.node(order).weight > 0).then_some(order));
            } else if plan.is_locked(plan.slot_of(order)) {
                continue;
            }
            self.orders.push(order);
        }
        self.sweep = 2 * random.below(self.orders.len());
    }

    #[inline]
    pub fn next(&mut self, plan: &Plan, random: &mut Random) -> Option<NodeId> {
        if !self.unassigned.is_empty() && random.chance(RETRY) {
            let order = random.pick(&self.unassigned)?;
            if random.below(plan.absences(order).into()) < PATIENCE || plan.phase == Phase::Emptying {
                return Some(order);
            }
        }
        let count = self.orders.len();
        self.sweep = if self.sweep + 1 < 2 * count { self.sweep + 1 } else { 0 };
        let at = self.sweep / 2 + random.below(SWEEP_WIDTH.min(count));
        self.orders.get(if at < count { at } else { at - count }).copied()
    }

    /// Notes how the unassigned orders of a settled move fared.
    #[inline]
    pub fn record(&mut self, plan: &mut Plan, removal: &Removal, before: Score, accepted: bool) {
        // A chain can take along orders that were not retried.
        let has_changed = plan.score().shortfall != before.shortfall;
        for &order in &removal.retried {
            if !plan.is_assigned(order) {
                plan.count_absence(order);
            }
        }
        if accepted && (!removal.retried.is_empty() || has_changed) {
            self.unassigned.retain(|order| !plan.is_assigned(order) && !removal.retried.contains(&order));
            self.unassigned.extend(removal.left_out(plan));
        }
    }
}
