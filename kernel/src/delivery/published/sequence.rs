//! A sequence of all orders, which stands for the plan that inserts them in turn.

use crate::delivery::planner::Planner;
use crate::delivery::problem::{Instance, NodeId};
use crate::torus::Score;
use crate::{MAX_COST, Random};

/// Writes the sequence from which every method builds its first plan.
pub(super) fn first(sequence: &mut [NodeId], instance: &Instance, seed: u64) {
    sequence.iter_mut().zip(instance.orders()).for_each(|(gene, order)| *gene = order);
    Random::new(seed, u32::MAX).shuffle(sequence);
}

/// Gives each order in turn to its cheapest feasible depot and vehicle.
pub(super) fn decode(sequence: &[NodeId], planner: &mut Planner) -> Score {
    let (plan, inserter) = (&mut planner.plan, &mut planner.recreate.inserter);
    let orders = plan.instance.orders();
    plan.reset();
    for &order in sequence.iter().filter(|&&order| orders.contains(order)) {
        if let Some((slot, quote)) = inserter.find_best(plan, order, MAX_COST) {
            let inserted = plan.insert(order, slot, quote);
            plan.settle(inserted);
        }
    }
    plan.score()
}
