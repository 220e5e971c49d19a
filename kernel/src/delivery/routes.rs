//! The plan being searched: routes in one pool of visits, changed in moves that can be undone.
//!
//! The first change to a route in a move copies it to the top of the pool. Undoing drops the copies,
//! so a rejected move costs the routes that it touched, never the plan.

use core::ops::Range;

use bytemuck::Zeroable;

use super::Instance;
use super::route::{Route, connect};
use super::visit::{Visit, head_of, retime};
use crate::list::List;
use crate::torus::Score;
use crate::{Error, Memory};

/// The slot of unassigned orders. It has no room and is locked, so scans pass over it for free.
pub(super) const UNASSIGNED: u16 = 0;
/// Spare visits in a copied route.
const HEADROOM: usize = 4;

pub(super) struct Routes<'a> {
    pub instance: &'a Instance<'a>,
    pool: &'a mut [Visit],
    top: usize,
    /// Free pool space that lets a move touch every route.
    reserve: usize,
    slots: List<'a, Route>,
    /// [`Route::room`] by slot, packed for the candidate scan. Touched routes, which are always
    /// candidates, have -1 here.
    pub room: &'a mut [i32],
    /// The slot of each order.
    pub slot_of: &'a mut [u16],
    /// Unused vehicles by kind.
    pub idle: &'a mut [i32],
    pub score: Score,
    vacant: List<'a, u16>,
    /// The slots changed by this move, and what they held before it.
    pub touched: List<'a, u16>,
    saved: List<'a, Route>,
    /// The touched slots that are empty now.
    emptied: List<'a, u16>,
    before: (Score, usize),
}

impl<'a> Routes<'a> {
    pub fn new(instance: &'a Instance<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let (routes, trips) = instance.most_routes_and_trips();
        let (slots, visits) = (routes + 2, instance.orders.len() + trips + 2 * routes);
        let reserve = visits + 16 * HEADROOM;
        let mut routes = Self {
            instance,
            pool: memory.table(visits + visits / 4 + reserve)?,
            top: 0,
            reserve,
            slots: List::new(memory, slots)?,
            room: memory.table(slots)?,
            slot_of: memory.table(instance.legs.places.len())?,
            idle: memory.table(instance.fleet.kinds.len())?,
            score: Score::default(),
            vacant: List::new(memory, slots)?,
            touched: List::new(memory, slots)?,
            saved: List::new(memory, slots)?,
            emptied: List::new(memory, slots)?,
            before: (Score::default(), 0),
        };
        routes.reset();
        Ok(routes)
    }

    /// Leaves every order unassigned.
    pub fn reset(&mut self) {
        self.slots.refill([Route { room: -1, state: Route::LOCKED, ..Route::zeroed() }]);
        self.room[UNASSIGNED as usize] = -1;
        self.slot_of.fill(UNASSIGNED);
        self.score =
            Score { shortfall: self.instance.nodes.iter().map(|node| u64::from(node.weight)).sum(), cost: 0 };
        for (kind, idle) in self.idle.iter_mut().enumerate() {
            *idle = self.instance.fleet.vehicles_of(kind).len() as i32;
        }
        self.top = 0;
        self.vacant.clear();
        self.end_move();
    }

    /// One more than the highest slot in use.
    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// The slots that hold a route.
    pub fn used(&self) -> impl Iterator<Item = u16> + Clone {
        (0..self.slots.len() as u16).filter(|&slot| self.route(slot).len > 0)
    }

    #[inline]
    pub fn route(&self, slot: u16) -> &Route {
        &self.slots[slot as usize]
    }

    #[inline]
    pub fn visits(&self, slot: u16) -> &[Visit] {
        &self.pool[extent(self.route(slot))]
    }

    /// The depots and orders between a route's start and its end.
    pub fn nodes(&self, slot: u16) -> impl DoubleEndedIterator<Item = u16> + ExactSizeIterator + Clone {
        let visits = self.visits(slot);
        visits.get(1..visits.len().saturating_sub(1)).unwrap_or_default().iter().map(|visit| visit.node)
    }

    pub fn orders(&self, slot: u16) -> impl Iterator<Item = u16> + Clone {
        self.nodes(slot).filter(|&node| node >= self.instance.depots)
    }

    /// The index of an assigned order among the visits of its route.
    #[inline]
    pub fn position(&self, order: u16) -> usize {
        self.visits(self.slot_of[order as usize]).iter().position(|visit| visit.node == order).unwrap_or(0)
    }

    /// Keeps the search off a route until the plan is next loaded.
    pub fn lock(&mut self, slot: u16) {
        (self.slots[slot as usize].state, self.room[slot as usize]) = (Route::LOCKED, -1);
    }

    pub fn set_age(&mut self, slot: u16, age: u16) {
        self.slots[slot as usize].age = age;
    }

    #[inline]
    fn set(&mut self, slot: u16, route: Route) {
        self.score.cost += route.cost - self.route(slot).cost;

        self.slots[slot as usize] = route;
    }

    /// Keeps the move.
    pub fn commit(&mut self) {
        self.top = self.before.1;
        for (&slot, old) in self.touched.iter().zip(self.saved.iter()) {
            let route = &mut self.slots[slot as usize];
            (route.state, self.room[slot as usize]) = (Route::SETTLED, route.room);
            if route.len <= old.capacity {
                self.pool.copy_within(extent(route), old.offset as usize);
                (route.offset, route.capacity) = (old.offset, old.capacity);
            } else {
                self.top = self.top.max(route.offset as usize + route.capacity as usize);
            }
            // A move that puts everything back is no news to other cells.
            route.age = if (route.cost, route.len, route.kind) == (old.cost, old.len, old.kind) {
                old.age
            } else {
                route.age
            };
        }
        self.vacant.extend(self.emptied.iter().copied());
        if self.top + self.reserve > self.pool.len() {
            self.compact();
        }
        self.end_move();
    }

    /// Takes the move back.
    pub fn undo(&mut self) {
        for &slot in self.touched.iter() {
            let route = &self.slots[slot as usize];
            self.idle[route.kind as usize] += i32::from(route.len > 0);
            if self.before.0.shortfall > 0 {
                self.pool[extent(route)]
                    .iter()
                    .for_each(|visit| self.slot_of[visit.node as usize] = UNASSIGNED);
            }
        }
        for (&slot, old) in self.touched.iter().zip(self.saved.iter()) {
            self.idle[old.kind as usize] -= i32::from(old.len > 0);
            self.pool[extent(old)].iter().for_each(|visit| self.slot_of[visit.node as usize] = slot);
            (self.slots[slot as usize], self.room[slot as usize]) = (*old, old.room);
            if old.len == 0 {
                self.vacant.push(slot);
            }
        }
        (self.score, self.top) = self.before;
        self.end_move();
    }

    /// Keeps the move if it is `good`, and otherwise takes it back.
    pub fn settle(&mut self, good: bool) -> bool {
        if good {
            self.commit()
        } else {
            self.undo()
        }
        good
    }

    fn end_move(&mut self) {
        self.touched.clear();
        self.saved.clear();
        self.emptied.clear();
        self.before = (self.score, self.top);
    }

    fn compact(&mut self) {
        self.touched.refill(0..self.slots.len() as u16);
        self.touched.sort_unstable_by_key(|&slot| (self.slots[slot as usize].offset, slot));
        self.top = 0;
        for &slot in self.touched.iter() {
            let route = &mut self.slots[slot as usize];
            self.pool.copy_within(extent(route), self.top);
            (route.offset, route.capacity) = (self.top as u32, route.len);
            self.top += route.len as usize;
        }
    }

    /// Saves a route before its first change in this move. Its place in the pool becomes read-only.
    #[inline]
    fn touch(&mut self, slot: u16) {
        let route = &mut self.slots[slot as usize];
        if route.state != Route::TOUCHED {
            self.touched.push(slot);
            self.saved.push(*route);
            (route.state, route.capacity, route.age) = (Route::TOUCHED, 0, 0);
            self.room[slot as usize] = -1;
        }
    }

    /// Makes a route writable, with space for `len` visits. Fails if the pool is full.
    #[inline]
    fn reserve(&mut self, slot: u16, len: usize) -> bool {
        self.touch(slot);
        let route = &mut self.slots[slot as usize];
        if len <= route.capacity as usize {
            return true;
        }
        let capacity = len + if route.len > 0 { HEADROOM } else { 0 };
        if self.top + capacity > self.pool.len() {
            return false;
        }
        self.pool.copy_within(extent(route), self.top);
        (route.offset, route.capacity) = (self.top as u32, capacity as u16);
        self.top += capacity;
        true
    }

    /// Works a touched route out afresh, and tells whether it is feasible.
    pub fn refresh(&mut self, slot: u16) -> bool {
        let mut route = *self.route(slot);
        if route.len <= 2 {
            self.clear(slot);
            return true;
        }
        let feasible = route.evaluate(&mut self.pool[extent(&route)], self.instance);
        if feasible {
            self.set(slot, route);
        }
        feasible
    }

    /// Unassigns a route's orders and frees its vehicle.
    pub fn clear(&mut self, slot: u16) {
        let route = *self.route(slot);
        if route.len == 0 {
            return;
        }
        self.touch(slot);
        let between = extent(&route).start + 1..extent(&route).end - 1;
        self.unassign(between);
        self.idle[route.kind as usize] += 1;
        self.set(slot, Route { cost: 0, len: 0, room: -1, ..*self.route(slot) });
        self.emptied.push(slot);
    }

    #[inline]
    fn unassign(&mut self, in_pool: Range<usize>) {
        for visit in &self.pool[in_pool] {
            self.slot_of[visit.node as usize] = UNASSIGNED;
            self.score.shortfall += u64::from(self.instance.node(visit.node).weight);
        }
    }

    /// Gives unassigned orders, with the depots before them, to an idle vehicle of `kind`.
    /// Loadings with no orders are dropped. After a failure the move must be undone.
    pub fn create(&mut self, kind: u16, nodes: &[u16]) -> Option<u16> {
        if nodes.iter().all(|&node| node < self.instance.depots) {
            return Some(UNASSIGNED);
        }
        let (instance, terms) = (self.instance, self.instance.kind(kind));
        if self.idle[kind as usize] <= 0 || nodes.len() > self.reserve {
            return None;
        }
        let slot = self.emptied.pop().or_else(|| self.vacant.pop()).unwrap_or_else(|| {
            self.slots.push(Route { room: -1, ..Route::zeroed() });
            self.slots.len() as u16 - 1
        });
        if !self.reserve(slot, nodes.len() + 2) {
            return None;
        }
        let route = &mut self.slots[slot as usize];
        let visits = &mut self.pool[route.offset as usize..];
        visits[0] = Visit::start(terms);
        let (mut len, mut head, mut fresh) = (1, 0, true);
        for (at, &node) in nodes.iter().enumerate() {
            let mut node = node;
            if node >= instance.depots {
                if core::mem::replace(&mut self.slot_of[node as usize], slot) != UNASSIGNED {
                    fresh = false;
                    continue;
                }
                self.score.shortfall -= u64::from(instance.node(node).weight);
                visits[head].span += 1;
            } else if nodes.get(at + 1).is_some_and(|&next| next >= instance.depots) {
                node = if head == 0 && terms.loads_first_at_home != 0 { terms.home } else { node };
                head = len;
            } else {
                continue;
            }
            visits[len] = Visit::at(node, instance.node(node));
            len += 1;
        }
        visits[len] = Visit::end(terms);
        (0..len).for_each(|at| connect(visits, at, instance));
        (route.kind, route.len) = (kind, len as u16 + 1);
        self.idle[kind as usize] -= 1;
        (fresh && route.is_admitted(&visits[..=len], instance) && self.refresh(slot)).then_some(slot)
    }

    /// Unassigns consecutive orders of the trip at `head`, and returns the visits removed, which take
    /// in the loading if none is left. The route needs a [`refresh`](Self::refresh) afterwards.
    pub fn remove(&mut self, slot: u16, head: usize, mut string: Range<usize>) -> Option<Range<usize>> {
        if !self.reserve(slot, self.route(slot).len.into()) {
            return None;
        }
        let offset = self.route(slot).offset as usize;
        self.unassign(offset + string.start..offset + string.end);
        let route = &mut self.slots[slot as usize];
        let visits = &mut self.pool[extent(route)];
        visits[head].span -= string.len() as u16;
        if head > 0 && visits[head].span == 0 {
            string.start = head;
        }
        visits.copy_within(string.end.., string.start);
        route.len -= string.len() as u16;
        let kind = self.instance.kind(route.kind);
        if string.start == 1 && route.len > 2 && kind.loads_first_at_home != 0 && visits[0].span == 0 {
            visits[1] = Visit { span: visits[1].span, ..Visit::at(kind.home, self.instance.node(kind.home)) };
            connect(visits, 1, self.instance);
        }
        connect(visits, string.start - 1, self.instance);
        Some(string)
    }

    /// Puts `nodes` after visit `at`, and returns the route's visits.
    #[inline]
    fn splice<const N: usize>(&mut self, slot: u16, at: usize, nodes: [u16; N]) -> Option<&mut [Visit]> {
        let (instance, len) = (self.instance, self.route(slot).len as usize);
        if !self.reserve(slot, len + N) {
            return None;
        }
        self.slot_of[nodes[N - 1] as usize] = slot;
        self.score.shortfall -= u64::from(instance.node(nodes[N - 1]).weight);
        let route = &mut self.slots[slot as usize];
        route.len += N as u16;
        let visits = &mut self.pool[extent(route)];
        visits.copy_within(at + 1..len, at + 1 + N);
        visits[at + 1..=at + N].copy_from_slice(&nodes.map(|node| Visit::at(node, instance.node(node))));
        (at..=at + N).for_each(|at| connect(visits, at, instance));
        Some(visits)
    }

    /// Adds an order to a trip, after visit `at`.
    pub fn insert(&mut self, slot: u16, at: usize, order: u16) -> bool {
        let (instance, node) = (self.instance, self.instance.node(order));
        let (head, old_leg) = (head_of(self.visits(slot), at), self.visits(slot)[at].leg);
        if self.splice(slot, at, [order]).is_none() {
            return false;
        }
        let mut route = *self.route(slot);
        let visits = &mut self.pool[extent(&route)];
        visits[head].span += 1;
        visits[head].load = visits[head].load.saturating_add(node.quantity);
        route.distance += i64::from(visits[at].leg + visits[at + 1].leg - old_leg);
        let mut first = at + 1;
        if head > 0 {
            route.charges += instance.shipping(order, visits[head].node)
                + instance.upheaval(node, instance.kind(route.kind));
            if node.release > visits[head].open {
                (visits[head].open, first) = (node.release, head);
            }
        }
        let feasible = (!instance.timed || retime(visits, first, at + 1, instance.counts_hours))
            && route.price(visits, instance);
        self.set(slot, route);
        feasible
    }

    /// Adds a trip from `depot` with one order, after visit `at`, which must end a trip.
    pub fn insert_trip(&mut self, slot: u16, at: usize, depot: u16, order: u16) -> bool {
        let Some(visits) = self.splice(slot, at, [depot, order]) else { return false };
        visits[at + 1].span = 1;
        self.route(slot).is_admitted(self.visits(slot), self.instance) && self.refresh(slot)
    }
}

#[inline]
fn extent(route: &Route) -> Range<usize> {
    route.offset as usize..route.offset as usize + route.len as usize
}
