//! Finds the cheapest feasible place for one order, testing each place in constant time.

use super::Instance;
use super::fleet::Kind;
use super::instance::Node;
use super::route::Route;
use super::routes::{Routes, UNASSIGNED};
use super::visit::{Prefix, Visit, heads};
use crate::travel::Row;
use crate::{Cost, NONE, Random};

/// The percentage of improving places that are passed over, for variety.
const BLINK: u32 = 1;

/// A place for an order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    /// What it adds to the plan.
    pub cost: Cost,
    /// [`UNASSIGNED`] for a new route.
    pub slot: u16,
    /// The visit that it follows.
    pub at: u16,
    /// The depot of a new trip, or [`NONE`] to join a trip.
    pub depot: u16,
    /// The route's kind afterwards; [`NONE`] while no place is found.
    pub kind: u16,
}

/// The search for one order's place.
pub(super) struct Scan<'s, 'a> {
    routes: &'s Routes<'a>,
    instance: &'a Instance<'a>,
    order: u16,
    node: &'a Node,
    row: Row<'a>,
    /// Present if the scan blinks. One that does not also tries every depot.
    random: Option<&'s mut Random>,
    pub best: Spot,
}

/// The least detour in a trip, and its index. `legs` gives the distances to a node and from it.
#[inline]
fn least_detour(trip: &[Visit], legs: impl Fn(u16) -> [i32; 2]) -> (i32, usize) {
    let (mut least, mut rest) = ((i32::MAX, 0), legs(trip[0].node)[1] - trip[0].leg);
    for (at, next) in trip[1..].iter().enumerate() {
        let [outward, inward] = legs(next.node);
        least = core::hint::select_unpredictable(rest + outward < least.0, (rest + outward, at), least);
        rest = inward - next.leg;
    }
    least
}

/// A route as it would be under some kind of vehicle.
#[derive(Clone, Copy)]
struct Host<'s> {
    slot: u16,
    route: &'s Route,
    visits: &'s [Visit],
    kind_index: u16,
    kind: &'s Kind,
    /// What the order costs here before any detour.
    base: Cost,
}

impl<'s, 'a> Scan<'s, 'a> {
    /// Looks only for places that cost less than `budget`.
    #[inline]
    pub fn new(routes: &'s Routes<'a>, order: u16, budget: Cost, random: Option<&'s mut Random>) -> Self {
        let instance = routes.instance;
        let best = Spot { cost: budget, slot: UNASSIGNED, at: 0, depot: NONE, kind: NONE };
        Self {
            routes,
            instance,
            order,
            node: instance.node(order),
            row: instance.legs.row(order),
            random,
            best,
        }
    }

    pub fn found(&self) -> Option<Spot> {
        (self.best.kind != NONE).then_some(self.best)
    }

    /// Tries routes that have room for the order.
    #[inline]
    pub fn routes(&mut self, slots: &[u16]) {
        let instance = self.instance;
        // With one trip to a vehicle, room in a route is room in its trip, and there is no other.
        if instance.multi_trip {
            return slots.iter().for_each(|&slot| self.route(slot));
        }
        for &slot in slots {
            let (route, visits) = (self.routes.route(slot), self.routes.visits(slot));
            let kind = instance.kind(route.kind);
            if instance.admits(kind, self.order) {
                self.trip(
                    Host {
                        slot,
                        route,
                        visits,
                        kind_index: route.kind,
                        kind,
                        base: instance.shipping(self.order, visits[1].node),
                    },
                    1,
                );
            }
        }
    }

    /// Tries a route as it is.
    #[inline]
    pub fn route(&mut self, slot: u16) {
        self.route_as(slot, self.routes.route(slot).kind, 0);
    }

    /// Tries a route that is too full, with each larger idle vehicle that keeps its times.
    pub fn upgrades(&mut self, slot: u16) {
        let (instance, route) = (self.instance, self.routes.route(slot));
        let now = instance.kind(route.kind);
        if now.only != NONE {
            return;
        }
        for index in route.kind + 1..instance.fleet.kinds.len() as u16 {
            let kind = instance.kind(index);
            if !now.keeps_times_as(kind) || kind.only != NONE {
                break;
            }
            let extra = kind.fixed_cost - now.fixed_cost
                + route.distance * (Cost::from(kind.rate) - Cost::from(now.rate));
            if self.routes.idle[index as usize] > 0
                && kind.capacity > now.capacity
                && extra < self.best.cost
                && route.trips <= kind.max_trips
                && self.routes.nodes(slot).all(|node| instance.admits(kind, node))
            {
                self.route_as(slot, index, extra);
            }
        }
    }

    #[inline]
    fn route_as(&mut self, slot: u16, kind_index: u16, extra: Cost) {
        let (instance, node) = (self.instance, self.node);
        let (route, visits, kind) =
            (self.routes.route(slot), self.routes.visits(slot), instance.kind(kind_index));
        let host =
            Host { slot, route, visits, kind_index, kind, base: extra + instance.upheaval(node, kind) };
        if node.aboard != NONE {
            return self.trip(host, 0);
        }
        if !instance.admits(kind, self.order) {
            return;
        }
        for head in heads(visits).skip(1) {
            if node.quantity <= kind.capacity - visits[head].load && visits[head].span < kind.max_stops {
                self.trip(
                    Host { base: host.base + instance.shipping(self.order, visits[head].node), ..host },
                    head,
                );
            }
        }
        if route.trips < kind.max_trips && node.quantity <= kind.capacity {
            for head in heads(visits) {
                self.new_trip(host, head + visits[head].span as usize, head == 0);
            }
        }
    }

    #[inline]
    fn trip(&mut self, host: Host, head: usize) {
        if self.instance.timed { self.timed_trip(host, head) } else { self.untimed_trip(host, head) }
    }

    /// With only distance to pay for, the least detour is the best place, and it is priced once.
    #[inline]
    fn untimed_trip(&mut self, host: Host, head: usize) {
        let (trip, row) = (&host.visits[head..head + host.visits[head].span as usize + 2], self.row);
        let (mut detour, mut at) = match row.symmetric() {
            Some(row) => least_detour(trip, |node| [row[node as usize]; 2]),
            None => least_detour(trip, |node| row.both_ways(node)),
        };
        if Cost::from(detour) * Cost::from(host.kind.rate) + host.base >= self.best.cost {
            return;
        }
        if self.blinks() {
            let others = [(0, &trip[..=at]), (at + 1, &trip[at + 1..])]
                .map(|(first, part)| (least_detour(part, |node| row.both_ways(node)), first));
            (detour, at) = others
                .map(|((detour, at), first)| (detour, first + at))
                .into_iter()
                .min()
                .filter(|_| trip.len() > 2)
                .unwrap_or((detour, at));
        }
        self.offer(host, head + at, NONE, detour, 0);
    }

    fn timed_trip(&mut self, host: Host, head: usize) {
        let (legs, node) = (&self.instance.legs, self.node);
        let trip = &host.visits[head..head + host.visits[head].span as usize + 2];
        let busy = host.visits[host.visits.len() - 1].prefix.busy;
        // Waiting can absorb the service time, but no more of it than there is.
        let unavoidable = (node.service - (host.route.duration - busy)).max(0);
        let floor = host.base + Cost::from(unavoidable) * self.instance.cost_per_time;
        // Where time and distance are one, the hours left bound the detour too.
        let spare = if legs.duration_is_distance() && self.instance.counts_hours {
            host.kind.max_duration - busy - node.service + 1
        } else {
            i32::MAX
        };
        if floor >= self.best.cost || spare < 0 {
            return;
        }
        let mut limit = host.kind.longest_detour(self.best.cost - floor).min(spare);
        // A later release delays the loading, so the trip's own summaries no longer hold.
        let mut delayed = None;
        if head > 0 && node.release > trip[0].open {
            let before = &host.visits[head - 1];
            delayed = before.prefix.then(before.drive, node.release, trip[0].close, trip[0].service);
            if delayed.is_none_or(|_| node.release > trip[0].due) {
                return;
            }
        }
        // Deadlines only grow along a route, so the places that are too early come first.
        let too_early = if delayed.is_some() {
            0
        } else {
            trip[1..].iter().take_while(|next| next.due < node.open + node.service).count()
        };
        let (row, mut inward) = (self.row, self.row.from(trip[too_early].node));
        for (pair, at) in trip[too_early..].windows(2).zip(too_early..) {
            let (previous, next) = (&pair[0], &pair[1]);
            let mut prefix = previous.prefix;
            if let Some(running) = delayed {
                prefix = running;
                delayed = running.then(previous.drive, next.open, next.close, next.service);
            }
            if prefix.ready > node.close {
                break;
            }
            let [outward, onward] = row.both_ways(next.node);
            let detour = core::mem::replace(&mut inward, onward) + outward - previous.leg;
            if detour < limit
                && let Some(served) = prefix.then(
                    legs.duration_near(previous.node, self.order),
                    node.open,
                    node.close,
                    node.service,
                )
                && let Some(duration) =
                    self.duration(served, next, busy - previous.prefix.busy - previous.drive)
                && !self.blinks()
            {
                self.offer(host, head + at, NONE, detour, duration);
                limit = host.kind.longest_detour(self.best.cost - floor).min(spare);
            }
        }
    }

    /// The working day if the route goes on from the order to `next`; 0 where hours do not count.
    #[inline]
    fn duration(&self, served: Prefix, next: &Visit, rest: i32) -> Option<i32> {
        let drive = self.instance.legs.duration(self.order, next.node);
        if self.instance.counts_hours {
            served.finish(drive, next, rest)
        } else {
            (served.ready + drive <= next.due).then_some(0)
        }
    }

    /// Tries a trip of its own after visit `at`, from each depot worth trying.
    fn new_trip(&mut self, host: Host, at: usize, first: bool) {
        let (previous, next, kind) = (&host.visits[at], &host.visits[at + 1], host.kind);
        if kind.max_stops == 0
            || (self.instance.timed
                && (previous.prefix.ready > self.node.close || next.due < self.node.open + self.node.service))
        {
            return;
        }
        // By way of a depot, the order is no nearer than it is directly.
        let direct = self.row.from(previous.node).max(self.node.depot_distance) + self.row.to(next.node)
            - previous.leg;
        let waiting = host.route.duration - host.visits[host.visits.len() - 1].prefix.busy;
        let unavoidable = Cost::from(waiting.min(self.node.service)) * self.instance.cost_per_time;
        if self.random.is_some()
            && direct >= kind.longest_detour(self.best.cost - host.base - self.node.cost + unavoidable)
        {
            return;
        }
        if first && kind.loads_first_at_home != 0 {
            if host.route.trips == 0 || self.instance.admits(kind, kind.home) {
                self.new_trip_from(host, at, kind.home);
            }
            return;
        }
        let near = self.node.near_depots;
        let (listed, all) =
            if self.random.is_some() { (&near[..], 0..0) } else { (&near[..0], 0..self.instance.depots) };
        let home = Some(kind.home).filter(|home| first && all.is_empty() && !near.contains(home));
        for depot in listed.iter().copied().chain(all).chain(home) {
            if depot != NONE && self.instance.admits(kind, depot) {
                self.new_trip_from(host, at, depot);
            }
        }
    }

    #[inline]
    fn new_trip_from(&mut self, host: Host, at: usize, depot: u16) {
        let (instance, node, legs) = (self.instance, self.node, &self.instance.legs);
        let (previous, next, dock) = (&host.visits[at], &host.visits[at + 1], instance.node(depot));
        let host = Host { base: host.base + dock.cost + instance.shipping(self.order, depot), ..host };

        // Waiting can absorb the loading and the service, but no more of them than there is.
        let waiting = host.route.duration - host.visits[host.visits.len() - 1].prefix.busy;
        let floor =
            host.base + Cost::from((dock.service + node.service - waiting).max(0)) * instance.cost_per_time;
        if floor >= self.best.cost {
            return;
        }
        let detour = legs.distance(previous.node, depot) + self.row.from(depot) + self.row.to(next.node)
            - previous.leg;
        if detour >= host.kind.longest_detour(self.best.cost - floor) {
            return;
        }
        let mut duration = Some(0);
        if instance.timed {
            let rest = host.visits[host.visits.len() - 1].prefix.busy - previous.prefix.busy - previous.drive;
            duration = (previous.prefix)
                .then(
                    legs.duration(previous.node, depot),
                    dock.open.max(node.release),
                    dock.close,
                    dock.service,
                )
                .and_then(|loaded| {
                    loaded.then(legs.duration_near(depot, self.order), node.open, node.close, node.service)
                })
                .and_then(|served| self.duration(served, next, rest));
        }
        if let Some(duration) = duration {
            self.offer(host, at, depot, detour, duration);
        }
    }

    /// Tries a route of its own with an idle vehicle of each kind in `kinds`.
    pub fn new_route(&mut self, kinds: impl Iterator<Item = u16>) {
        let (instance, node) = (self.instance, self.node);
        let route = self.routes.route(UNASSIGNED);
        for kind_index in kinds.filter(|&kind| self.routes.idle[kind as usize] > 0) {
            let kind = instance.kind(kind_index);
            let base = kind.fixed_cost + instance.upheaval(node, kind);
            let visits = &[Visit::start(kind), Visit::end(kind)];
            let host = Host { slot: UNASSIGNED, route, visits, kind_index, kind, base };
            if node.aboard != NONE {
                if node.aboard == kind.only {
                    self.trip(host, 0);
                }
            } else if base + node.cost < self.best.cost
                && node.quantity <= kind.capacity
                && kind.max_trips > 0
                && instance.admits(kind, self.order)
            {
                self.new_trip(host, 0, true);
            }
        }
    }

    /// Whether a route of its own could beat the best place so far.
    #[inline]
    pub fn new_route_may_pay(&self) -> bool {
        let (fixed, rate) = self.instance.cheapest;
        fixed < 0
            || fixed + self.node.cost + 2 * rate * Cost::from(self.node.depot_distance) <= self.best.cost
    }

    #[inline]
    fn blinks(&mut self) -> bool {
        self.random.as_mut().is_some_and(|random| random.chance(BLINK))
    }

    #[inline]
    fn offer(&mut self, host: Host, at: usize, depot: u16, detour: i32, duration: i32) {
        let (route, kind) = (host.route, host.kind);
        let mut cost = host.base + Cost::from(detour) * Cost::from(kind.rate);
        if self.instance.counts_hours {
            cost += Cost::from(duration - route.duration) * self.instance.cost_per_time;
        }
        if cost < self.best.cost
            && duration <= kind.max_duration
            && route.distance + i64::from(detour) <= kind.max_distance
        {
            self.best = Spot { cost, slot: host.slot, at: at as u16, depot, kind: host.kind_index };
        }
    }
}
