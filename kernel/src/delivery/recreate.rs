//! Puts removed orders back, one by one, each at its cheapest feasible place.

use super::Planner;
use super::insertion::{Scan, Spot};
use super::instance::Node;
use super::routes::UNASSIGNED;
use crate::{Cost, MAX_COST, NONE, Random};

/// The routes of this many neighbours are tried for an order.
const NEIGHBOURS: usize = 20;
/// The percentage of moves that try every route instead.
const EVERY_ROUTE: u32 = 10;
/// The percentage of moves in which a full route may take a larger vehicle.
const UPGRADE: u32 = 50;
/// In 128ths: see `recreate`.
const FORESIGHT: Cost = 40;
/// Up to this many orders, the first plan tries every route and depot for each.
const THOROUGH_CONSTRUCTION: usize = 2000;

/// Which routes are tried for an order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Those touched by the move, and those of so many neighbours.
    Near(usize),
    Everywhere,
}

impl Planner<'_> {
    /// Reinserts `removed`. Gives up as soon as the plan is sure to serve less than `shortfall`
    /// allows, or, if it has nothing to gain, to cost more than `ceiling`.
    pub(super) fn recreate(&mut self, shortfall: u64, ceiling: Cost, random: &mut Random) -> bool {
        let instance = self.routes.instance;
        let reach = if random.chance(EVERY_ROUTE) { Reach::Everywhere } else { Reach::Near(NEIGHBOURS) };
        self.upgrading = instance.fleet.kinds.len() > 1 && random.chance(UPGRADE);
        // Each order still to come is expected to need part of its share of what the ruin freed.
        let share =
            ((ceiling - self.routes.score.cost).max(0) >> 7) * FORESIGHT / self.removed.len().max(1) as Cost;
        let retrying = !self.retried.is_empty();
        let (mut to_come, mut unplaced) = (0, 0);
        for &order in self.removed.iter() {
            to_come += instance.node(order).cost;
            unplaced += u64::from(instance.node(order).weight);
        }
        for index in 0..self.removed.len() {
            let order = self.removed[index];
            to_come -= instance.node(order).cost;
            unplaced -= u64::from(instance.node(order).weight);
            let budget = if retrying {
                MAX_COST
            } else {
                ceiling + 1
                    - self.routes.score.cost
                    - to_come.max(share * (self.removed.len() - index - 1) as Cost)
            };
            match self.find(order, reach, budget, Some(random)) {
                Some(spot) if !self.place(order, spot) => return false,
                None if self.routes.score.shortfall - unplaced > shortfall => return false,
                _ => {}
            }
        }
        true
    }

    /// Picks the order in which `removed` goes back.
    pub(super) fn sort_removed(&mut self, random: &mut Random) {
        let instance = self.routes.instance;
        let key: fn(&Node) -> i32 = match random.below(if instance.timed { 15 } else { 11 }) {
            0..4 => return random.shuffle(&mut self.removed),
            4..8 => |node| -node.quantity,
            8..10 => |node| -node.depot_distance,
            10 => |node| node.depot_distance,
            11..13 => |node| node.close - node.open,
            13 => |node| node.open,
            _ => |node| -node.close,
        };
        // The tie-break differs from move to move, or equal orders would always go back alike.
        let salt = random.bits() | 1;
        let keyed = |&order: &u16| {
            i64::from(key(instance.node(order))) << 32
                | i64::from(u32::from(order).wrapping_mul(salt) & !0xffff | u32::from(order))
        };
        self.keys.refill(self.removed.iter().map(keyed));
        self.keys.sort_unstable();
        self.removed.refill(self.keys.iter().map(|&key| key as u16));
    }

    /// Inserts every unassigned order that fits somewhere, farthest first. Tells whether any did.
    pub(super) fn insert_unassigned(&mut self) -> bool {
        let (instance, before) = (self.routes.instance, self.routes.score);
        let unassigned =
            instance.orders.clone().filter(|&order| self.routes.slot_of[order as usize] == UNASSIGNED);
        // Goods aboard go first: no other vehicle can take them.
        let urgency = |node: &Node| -i64::from(node.depot_distance) - (i64::from(node.aboard != NONE) << 32);
        self.keys.refill(unassigned.map(|order| urgency(instance.node(order)) << 16 | i64::from(order)));
        self.keys.sort_unstable();
        let mut random = Random::new(0, 0);
        self.upgrading = false;
        for index in 0..self.keys.len() {
            let order = self.keys[index] as u16;
            let shortcuts: &[Reach] = match self.keys.len() {
                ..=THOROUGH_CONSTRUCTION => &[],
                _ => &[Reach::Near(usize::MAX), Reach::Everywhere],
            };
            let quick =
                shortcuts.iter().find_map(|&reach| self.find(order, reach, MAX_COST, Some(&mut random)));
            if let Some(spot) = quick.or_else(|| self.find(order, Reach::Everywhere, MAX_COST, None)) {
                let placed = self.place(order, spot);
                self.routes.settle(placed);
            }
        }
        self.routes.score != before
    }

    /// The cheapest place under `budget`. Without `random`, no place or depot is passed over.
    #[inline]
    pub(super) fn find(
        &mut self,
        order: u16,
        reach: Reach,
        budget: Cost,
        random: Option<&mut Random>,
    ) -> Option<Spot> {
        let (routes, instance) = (&self.routes, self.routes.instance);
        let (node, fleet, exhaustive) = (instance.node(order), &instance.fleet, random.is_none());
        let mut scan = Scan::new(routes, order, budget, random);
        if node.aboard != NONE {
            match routes.used().find(|&slot| instance.kind(routes.route(slot).kind).only == node.aboard) {
                Some(slot) if routes.route(slot).state == super::route::Route::LOCKED => {}
                Some(slot) => scan.route(slot),
                None => scan.new_route(0..fleet.kinds.len() as u16),
            }
            return scan.found();
        }

        let (room, candidates) = (&routes.room[..routes.slot_count()], &mut self.candidates);
        candidates
            .refill(routes.touched.iter().copied().filter(|&slot| routes.route(slot).room >= node.quantity));
        if let Reach::Near(neighbours) = reach {
            self.marked_slots.clear();
            for near in instance.neighbours.of(order, neighbours).chunks(32) {
                // Whether a route has room is hard to predict, so it is found without a branch or a store.
                let slot = |other: u16| routes.slot_of[other as usize];
                let mut roomy = near.iter().rev().fold(0_u32, |roomy, &other| {
                    roomy << 1 | u32::from(room[slot(other) as usize] >= node.quantity)
                });
                let mut last = UNASSIGNED;
                while roomy != 0 {
                    let slot = slot(near[roomy.trailing_zeros() as usize]);
                    if slot != last && self.marked_slots.insert(slot) {
                        candidates.push(slot);
                    }
                    (roomy, last) = (roomy & (roomy - 1), slot);
                }
            }
        } else {
            candidates
                .extend((0..).zip(room).filter(|&(_, &room)| room >= node.quantity).map(|(slot, _)| slot));
        }
        scan.routes(candidates);

        if self.upgrading {
            for &slot in routes.touched.iter() {
                if routes.route(slot).len > 0 && routes.route(slot).room < node.quantity {
                    scan.upgrades(slot);
                }
            }
        }
        if exhaustive {
            scan.new_route(0..fleet.kinds.len() as u16);
        } else if scan.new_route_may_pay() {
            for start in node.near_depots.into_iter().filter(|&depot| depot != NONE).chain([instance.depots])
            {
                scan.new_route(fleet.starting_at(start));
            }
        }
        scan.found()
    }

    /// Puts `order` at `spot`. After a failure the move must be undone.
    #[inline]
    pub(super) fn place(&mut self, order: u16, spot: Spot) -> bool {
        let mut slot = spot.slot;
        if slot == UNASSIGNED {
            return self
                .routes
                .create(spot.kind, &[spot.depot, order][usize::from(spot.depot == NONE)..])
                .is_some();
        }
        if spot.kind != self.routes.route(slot).kind {
            let Some(changed) = self.change_kind(slot, spot.kind) else { return false };
            slot = changed;
        }
        if spot.depot == NONE {
            self.routes.insert(slot, spot.at.into(), order)
        } else {
            self.routes.insert_trip(slot, spot.at.into(), spot.depot, order)
        }
    }
}
