//! Changes that no sequence of cheapest insertions would make: another vehicle, another depot,
//! another split into trips. Made between ruin and recreate, they have slack to work with.

use super::Planner;
use super::insertion::Scan;
use super::two_opt::{Cut, Joint};
use super::visit::{head_of, heads};
use crate::{Cost, MAX_COST, NONE, Random};

/// The percentages of moves that make each change, where the problem allows it.
const REJOIN: u32 = 15;
const NEW_ROUTE: u32 = 1;
const OTHER_VEHICLE: u32 = 8;
const OTHER_DEPOT: u32 = 4;
const OTHER_SPLIT: u32 = 8;

impl Planner<'_> {
    /// Now and then, changes the shape of a ruined route. After a failure the move must be undone.
    pub(super) fn reshape(&mut self, random: &mut Random) -> bool {
        let instance = self.routes.instance;
        let mut draw = random.below(100) as u32;
        let mut drawn = |share: u32| {
            let hit = draw < share;
            draw = draw.wrapping_sub(share);
            hit
        };
        if drawn(NEW_ROUTE) {
            let kind = self.removed.first().and_then(|&order| self.kind_near(order, random));
            return self.open_route(0, kind, random);
        }
        self.cuts.retain(|cut| self.routes.route(cut.slot).len > 0);
        let Some(cut) = random.pick(&self.cuts) else { return true };
        if drawn(REJOIN) {
            self.rejoin_at_cuts(cut, random)
        } else if instance.fleet.kinds.len() > 1 && drawn(OTHER_VEHICLE) {
            self.swap_vehicle(cut, random)
        } else if instance.depots > 1 && drawn(OTHER_DEPOT) {
            self.swap_depot(cut, random)
        } else if instance.multi_trip && drawn(OTHER_SPLIT) {
            match random.below(3) {
                0 => self.split_trip(cut, random),
                1 => self.merge_trips(cut, random),
                _ => self.move_trip(cut, random),
            }
        } else {
            true
        }
    }

    /// Replaces a route by `nodes` on a vehicle of `kind`, and returns its new slot.
    pub(super) fn rebuild(&mut self, slot: u16, kind: u16) -> Option<u16> {
        self.routes.clear(slot);
        self.routes.create(kind, &self.nodes)
    }

    pub(super) fn change_kind(&mut self, slot: u16, kind: u16) -> Option<u16> {
        self.nodes.refill(self.routes.nodes(slot));
        self.rebuild(slot, kind)
    }

    fn rebuild_alike(&mut self, slot: u16) -> bool {
        self.rebuild(slot, self.routes.route(slot).kind).is_some()
    }

    /// Gives one of `removed` a vehicle of its own, whatever that costs, for the rest to join.
    fn open_route(&mut self, index: usize, kind: Option<u16>, random: &mut Random) -> bool {
        let Some(&order) = self.removed.get(index) else { return true };
        let mut scan = Scan::new(&self.routes, order, MAX_COST, Some(random));
        scan.new_route(kind.into_iter());
        let Some(spot) = scan.found() else { return true };
        self.removed.remove(index);
        self.place(order, spot)
    }

    /// Some kind with an idle vehicle, based near `order`.
    fn kind_near(&self, order: u16, random: &mut Random) -> Option<u16> {
        let instance = self.routes.instance;
        let near = &instance.node(order).near_depots;
        let depots = near.len().min(instance.depots.into());
        (0..4).find_map(|_| {
            let kinds = instance.fleet.starting_at(near[random.below(depots).min(random.below(depots))]);
            let kind = kinds.start + random.below(kinds.len()) as u16;
            (!kinds.is_empty() && self.routes.idle[kind as usize] > 0).then_some(kind)
        })
    }

    fn rejoin_at_cuts(&mut self, a: Cut, random: &mut Random) -> bool {
        let instance = self.routes.instance;
        let trip_tails = instance.multi_trip && random.chance(50);
        let joints = [if trip_tails { Joint::TripTails } else { Joint::Tails }, Joint::Reversed];
        let mut best = None;
        for &b in self.cuts.iter().filter(|&&b| b != a) {
            for joint in joints.into_iter().take(if instance.timed { 1 } else { 2 }) {
                if let Some(added) = self.appraise(a, b, joint, best.map_or(i32::MAX, |(least, _, _)| least))
                {
                    best = Some((added, b, joint));
                }
            }
        }
        best.is_none_or(|(_, b, joint)| self.rejoin(a, b, joint))
    }

    /// Moves the route to an idle vehicle, or exchanges vehicles with another ruined route.
    fn swap_vehicle(&mut self, cut: Cut, random: &mut Random) -> bool {
        let kind = self.routes.route(cut.slot).kind;
        if let Some(other) =
            random.pick(&self.cuts).filter(|other| self.routes.route(other.slot).kind != kind)
        {
            return self.rejoin(Cut { at: 0, ..cut }, Cut { at: 0, ..other }, Joint::Tails);
        }
        let order = self.routes.orders(cut.slot).next();
        let Some(other) =
            order.and_then(|order| self.kind_near(order, random)).filter(|&other| other != kind)
        else {
            return true;
        };
        self.nodes.refill(self.routes.nodes(cut.slot));
        let (instance, terms) = (self.routes.instance, self.routes.instance.kind(other));
        // What the new vehicle cannot take goes back with the removed orders.
        let (mut load, before) = (0, self.removed.len());
        self.nodes.retain(|node| {
            let quantity = instance.node(node).quantity;
            let kept =
                node < instance.depots || (quantity <= terms.capacity - load && instance.admits(terms, node));
            load = if node < instance.depots { 0 } else { load + quantity * i32::from(kept) };
            if !kept {
                self.removed.push(node);
            }
            kept
        });
        if self.rebuild(cut.slot, other).is_none() {
            return false;
        }
        // No single order would pay for a second vehicle, so sometimes they get one together.
        self.removed.len() == before
            || random.chance(50)
            || self.open_route(self.removed.len() - 1, Some(other), random)
    }

    /// A depot near some order of the route, from visit `at` on.
    fn depot_near(&self, cut: Cut, random: &mut Random) -> Option<u16> {
        let instance = self.routes.instance;
        let order = self
            .routes
            .nodes(cut.slot)
            .skip(cut.at.saturating_sub(1).into())
            .find(|&node| node >= instance.depots)?;
        let near = &instance.node(order).near_depots;
        random.pick(&near[..near.len().min(instance.depots.into())])
    }

    fn swap_depot(&mut self, cut: Cut, random: &mut Random) -> bool {
        let head = head_of(self.routes.visits(cut.slot), cut.at.into()).max(1);
        let Some(depot) = self.depot_near(Cut { at: head as u16, ..cut }, random) else { return true };
        self.nodes.refill(self.routes.nodes(cut.slot));
        if self.nodes[head - 1] == depot || self.nodes[head - 1] >= self.routes.instance.depots {
            return true;
        }
        self.nodes[head - 1] = depot;
        self.rebuild_alike(cut.slot)
    }

    fn split_trip(&mut self, cut: Cut, random: &mut Random) -> bool {
        let route = self.routes.route(cut.slot);
        let spare = route.trips < self.routes.instance.kind(route.kind).max_trips;
        let Some(depot) = self.depot_near(cut, random).filter(|_| spare) else { return true };
        self.nodes.refill(self.routes.nodes(cut.slot));
        self.nodes.insert(cut.at.into(), depot);
        self.rebuild_alike(cut.slot)
    }

    /// Drops the loading before or after the cut.
    fn merge_trips(&mut self, cut: Cut, random: &mut Random) -> bool {
        let visits = self.routes.visits(cut.slot);
        let head = head_of(visits, cut.at.into());
        let head = if random.chance(50) { head } else { head + 1 + visits[head].span as usize };
        if head <= 1 + visits[0].span as usize || head + 1 >= visits.len() {
            return true;
        }
        self.nodes.refill(self.routes.nodes(cut.slot));
        self.nodes.remove(head - 1);
        self.rebuild_alike(cut.slot)
    }

    /// Moves the trip at the cut to another place in its route's day, or into another ruined route's.
    fn move_trip(&mut self, cut: Cut, random: &mut Random) -> bool {
        let Some(Cut { slot: target, .. }) = random.pick(&self.cuts) else { return true };
        let (from, to) = (self.routes.visits(cut.slot), self.routes.visits(target));
        let head = head_of(from, cut.at.into());
        let trip = head..head + 1 + from[head].span as usize;
        let after = heads(to).nth(random.below(self.routes.route(target).trips as usize + 1)).unwrap_or(0);
        let gap = after + 1 + to[after].span as usize;
        let (route, kind) = (*self.routes.route(target), self.routes.route(cut.slot).kind);
        let full = target != cut.slot && route.trips >= self.routes.instance.kind(route.kind).max_trips;
        if head == 0 || full || (target == cut.slot && (trip.start..=trip.end).contains(&gap)) {
            return true;
        }
        let stays = |at: &usize| target != cut.slot || !trip.contains(at);
        self.nodes.refill((1..gap).filter(stays).map(|at| to[at].node));
        self.nodes.extend(trip.clone().map(|at| from[at].node));
        self.nodes.extend((gap..to.len() - 1).filter(stays).map(|at| to[at].node));
        let split = self.nodes.len();
        if target != cut.slot {
            self.nodes.extend((1..from.len() - 1).filter(|at| !trip.contains(at)).map(|at| from[at].node));
        }
        self.routes.clear(cut.slot);
        self.routes.clear(target);
        self.routes.create(route.kind, &self.nodes[..split]).is_some()
            && self.routes.create(kind, &self.nodes[split..]).is_some()
    }

    /// Moves each touched route to the cheapest idle vehicle that keeps its times and holds its loads.
    pub(super) fn downsize(&mut self) -> bool {
        let instance = self.routes.instance;
        for index in 0..self.routes.touched.len() {
            let slot = self.routes.touched[index];
            let (route, visits) = (*self.routes.route(slot), self.routes.visits(slot));
            let now = instance.kind(route.kind);
            if route.len == 0 || now.only != NONE {
                continue;
            }
            let (load, span) = heads(visits).fold((0, 0), |(load, span), head| {
                (visits[head].load.max(load), visits[head].span.max(span))
            });
            let price = |kind: u16| {
                instance.kind(kind).fixed_cost + route.distance * Cost::from(instance.kind(kind).rate)
            };
            let fits = |&index: &u16| {
                let kind = instance.kind(index);
                self.routes.idle[index as usize] > 0
                    && price(index) < price(route.kind)
                    && (load <= kind.capacity && span <= kind.max_stops && route.trips <= kind.max_trips)
                    && (route.duration <= kind.max_duration && route.distance <= kind.max_distance)
                    && kind.keeps_times_as(now)
                    && self.routes.nodes(slot).all(|node| instance.admits(kind, node))
            };
            if let Some(kind) =
                instance.fleet.starting_at(now.start).filter(fits).min_by_key(|&kind| price(kind))
                && self.change_kind(slot, kind).is_none()
            {
                return false;
            }
        }
        true
    }
}
