//! Puts orders back, one by one, each at its cheapest feasible place.

use super::insertion::{Inserter, Reach};
use super::removal::Removal;
use crate::delivery::plan::Plan;
use crate::delivery::problem::{Instance, Node, NodeId};
use crate::delivery::route::{least_cost, sole_vehicle};
use crate::list::List;
use crate::torus::Score;
use crate::{Cost, Error, MAX_COST, Memory, Random};

/// The routes of this many neighbours are tried for an order.
const NEIGHBOURS: usize = 20;
/// The percentage of moves that try every route instead.
const EVERY_ROUTE: u32 = 10;
/// The percentage of moves in which a full route may take a larger vehicle.
const UPGRADE: u32 = 50;
/// Each order still to come is expected to need so many 128ths of its share of what the ruin freed.
const FORESIGHT: Cost = 40;
/// Up to this many orders, the first plan tries every route and depot for each.
const THOROUGH_CONSTRUCTION: usize = 2000;

pub struct Recreate<'a> {
    pub inserter: Inserter<'a>,
    /// Sort keys, each with its order in the low 16 bits.
    keys: List<'a, i64>,
}

impl<'a> Recreate<'a> {
    pub fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        Ok(Self {
            inserter: Inserter::new(instance, memory)?,
            keys: List::new(memory, instance.orders().len())?,
        })
    }

    /// Draws the sequence in which `orders` go back.
    pub fn sort(&mut self, instance: &Instance, orders: &mut [NodeId], random: &mut Random) {
        let key: fn(&Node) -> i32 = match random.below(if instance.timed { 15 } else { 11 }) {
            0..4 => return random.shuffle(orders),
            4..8 => |node| -node.quantity,
            8..10 => |node| -node.depot_distance,
            10 => |node| node.depot_distance,
            11..13 => |node| node.close - node.open,
            13 => |node| node.open,
            _ => |node| -node.close,
        };
        // The tie-break differs from move to move, or equal orders would always go back alike.
        let salt = random.bits() | 1;
        let tie_break = |NodeId(order)| u32::from(order).wrapping_mul(salt) & !0xffff | u32::from(order);
        self.keys.refill(
            orders
                .iter()
                .map(|&order| i64::from(key(instance.node(order))) << 32 | i64::from(tie_break(order))),
        );
        self.keys.sort_unstable();
        orders.iter_mut().zip(self.keys.iter()).for_each(|(order, &key)| *order = NodeId(key as u16));
    }

    /// Reinserts what a ruin removed. Gives up as soon as the plan is sure to serve less than
    /// `ceiling` allows, or, if it has nothing to gain, to cost more.
    pub fn apply(&mut self, plan: &mut Plan, removal: &Removal, ceiling: Score, random: &mut Random) -> bool {
        let (instance, orders) = (plan.instance, &removal.orders);
        let reach = Reach {
            neighbours: (!random.chance(EVERY_ROUTE)).then_some(NEIGHBOURS),
            upgrades: instance.fleet.is_mixed() && random.chance(UPGRADE),
        };
        let share =
            ((ceiling.cost - plan.score().cost).max(0) >> 7) * FORESIGHT / orders.len().max(1) as Cost;
        // What the orders still to come will cost at least, and the shortfall that they can make good.
        let mut to_come = Score::default();
        for &order in orders.iter() {
            to_come.cost += least_cost(instance.node(order));
            to_come.shortfall += u64::from(instance.node(order).weight);
        }
        for (&order, later) in orders.iter().zip((0..orders.len()).rev()) {
            to_come.cost -= least_cost(instance.node(order));
            to_come.shortfall -= u64::from(instance.node(order).weight);
            let budget = if removal.retried.is_empty() {
                ceiling.cost + 1 - plan.score().cost - to_come.cost.max(share * later as Cost)
            } else {
                MAX_COST
            };
            let goes_on = match self.inserter.find(plan, order, reach, budget, Some(random)) {
                Some((slot, quote)) => plan.insert(order, slot, quote),
                None => plan.score().shortfall - to_come.shortfall <= ceiling.shortfall,
            };
            if !goes_on {
                return false;
            }
        }
        true
    }

    /// Inserts every unassigned order that fits somewhere, farthest first. Tells whether any did.
    pub fn insert_unassigned(&mut self, plan: &mut Plan) -> bool {
        let (instance, before) = (plan.instance, plan.score());
        // An order that only one vehicle can take goes before all others.
        let urgency =
            |node: &Node| i64::from(node.depot_distance) + (i64::from(sole_vehicle(node).is_some()) << 32);
        self.keys
            .refill(plan.unassigned().map(|order| -urgency(instance.node(order)) << 16 | i64::from(order.0)));
        self.keys.sort_unstable();
        let shortcuts: &[Reach] = match self.keys.len() {
            ..=THOROUGH_CONSTRUCTION => &[],
            _ => &[Reach { neighbours: Some(usize::MAX), upgrades: false }, Reach::EVERY_ROUTE],
        };
        let (inserter, random) = (&mut self.inserter, &mut Random::new(0, 0));
        for order in self.keys.iter().map(|&key| NodeId(key as u16)) {
            let quick =
                shortcuts.iter().find_map(|&reach| inserter.find(plan, order, reach, MAX_COST, Some(random)));
            if let Some((slot, quote)) = quick.or_else(|| inserter.find_best(plan, order)) {
                let inserted = plan.insert(order, slot, quote);
                plan.settle(inserted);
            }
        }
        plan.score() != before
    }
}
