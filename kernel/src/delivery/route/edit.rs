//! Changes a route's visits, and has every rule judge the result.

use core::ops::Range;

use super::departure::Wish;
use super::quote::Quote;
use super::rules::{self, Context, Scratch};
use super::time::{Entry, Times};
use super::view::{RouteMut, Trip};
use super::visit::Visit;
use super::{access, cost, distance, load, time};
use crate::delivery::problem::{Instance, Kind, KindId, NodeId};
use crate::travel::Leg;

/// Writes the visits of a vehicle of `kind` that drives to `nodes`, and returns how many there are.
/// Orders that `take` refuses are left out, and so are loadings with no orders.
#[inline]
pub fn lay_out(
    instance: &Instance,
    kind: &Kind,
    nodes: &[NodeId],
    visits: &mut [Visit],
    mut take: impl FnMut(NodeId) -> bool,
) -> usize {
    visits[0] = Visit::start(kind);
    let (mut len, mut head) = (1, 0);
    for (at, mut node) in nodes.iter().copied().enumerate() {
        if !instance.is_depot(node) {
            if !take(node) {
                continue;
            }
            visits[head].span += 1;
        } else if nodes.get(at + 1).is_some_and(|&next| !instance.is_depot(next)) {
            node = access::first_depot(kind).filter(|_| head == 0).unwrap_or(node);
            head = len;
        } else {
            continue;
        }
        visits[len] = Visit::at(node, instance.node(node));
        len += 1;
    }
    visits[len] = Visit::end(kind);
    connect(visits, 0..len, instance, kind);
    len + 1
}

/// Looks up the legs that leave some positions.
#[inline(always)]
fn connect(visits: &mut [Visit], positions: Range<usize>, instance: &Instance, kind: &Kind) {
    if let Some(context) = Context::of(instance, kind) {
        return connect_by_rules(visits, positions, &context);
    }
    for at in positions {
        let (from, to) = (visits[at].node, visits[at + 1].node);
        visits[at].leg = instance.legs.distance(from, to);
        if instance.timed {
            visits[at].drive = instance.legs.duration(from, to);
        }
    }
}

#[inline(never)]
fn connect_by_rules(visits: &mut [Visit], positions: Range<usize>, context: &Context) {
    let roads = context.instance.roads(context.terms);
    for at in positions {
        (visits[at].leg, visits[at].drive) = roads.leg(visits[at].node, visits[at + 1].node);
    }
}

/// Where the routes of `kind` start and end.
pub fn terminals(instance: &Instance, kind: KindId) -> [NodeId; 2] {
    [instance.kind(kind).start, instance.kind(kind).end]
}

/// The time that a vehicle of `kind` takes for a leg, if there is a road.
pub fn drive(instance: &Instance, kind: KindId, from: NodeId, to: NodeId) -> Option<i32> {
    let (distance, time) = match Context::of(instance, instance.kind(kind)) {
        Some(context) => context.leg(from, to),
        None => (instance.legs.distance(from, to), instance.legs.duration(from, to)),
    };
    (distance as u32 <= Leg::MAX).then_some(if instance.timed { time } else { distance })
}

/// The depot, the order and its partner that a quote adds, each with the position that it follows.
#[inline]
pub fn additions(instance: &Instance, order: NodeId, quote: &Quote) -> heapless::Vec<(usize, NodeId), 3> {
    let all =
        [(quote.depot_at, quote.depot), (quote.at, Some(order)), (quote.partner_at, instance.partner(order))];
    all.into_iter().filter_map(|(at, node)| Some((at.into(), node?))).collect()
}

/// A change that fails leaves the route fit only to be thrown away.
impl RouteMut<'_> {
    /// Judges a route that has been [laid out](lay_out).
    pub fn evaluate(&mut self, scratch: &mut Scratch) -> bool {
        access::evaluate(self.view()) && self.reevaluate(scratch)
    }

    /// Judges a route after removals.
    pub fn reevaluate(&mut self, scratch: &mut Scratch) -> bool {
        if let Some(context) = Context::of(self.instance, self.terms()) {
            // Removals spoil access only by making another loading the first.
            return (access::first_depot(context.kind).is_none()
                || self.instance.depots().len() == 1
                || access::evaluate(self.view()))
                && rules::evaluate(self, &context, scratch);
        }
        // The price comes last, since that of a missing road might overflow.
        let feasible = load::evaluate(self) && distance::evaluate(self) && time::evaluate(self);
        if feasible {
            cost::evaluate(self);
        }
        feasible
    }

    /// Adds an order after position `at`, where a day without further rules has quoted for it. The
    /// last visit is a spare.
    #[inline(always)]
    pub fn join(&mut self, at: usize, order: NodeId) -> bool {
        let (terms, old_leg) = (self.instance.node(order), self.visits[at].leg);
        let head = self.add_to_trip(at, order);
        let detour = self.visits[at].leg + self.visits[at + 1].leg - old_leg;
        load::add(self, head, terms);
        let feasible = distance::add(self, detour) && time::add(self, head, at + 1, terms);
        if feasible {
            cost::add(self, head, order);
        }
        feasible
    }

    /// Makes any [`additions`], for each of which the route ends in a spare visit.
    pub fn insert(&mut self, additions: &[(usize, NodeId)], scratch: &mut Scratch) -> bool {
        if let &[(at, order)] = additions {
            self.add_to_trip(at, order);
            return self.reevaluate(scratch);
        }
        let (instance, len) = (self.instance, self.visits.len() - additions.len());
        // From the back, so that the positions still hold.
        for (added, &(at, node)) in additions.iter().rev().enumerate() {
            self.splice(len + added, at, node);
        }
        let (end, mut span) = (self.visits.len() - 1, 0);
        for (at, visit) in self.visits[..end].iter_mut().enumerate().rev() {
            if at == 0 || instance.is_depot(visit.node) {
                visit.span = core::mem::take(&mut span)
            } else {
                span += 1
            }
        }
        // A quote has seen to access, unless a new loading changes which is first.
        if instance.is_depot(additions[0].1) { self.evaluate(scratch) } else { self.reevaluate(scratch) }
    }

    /// Puts `order` after position `at`, using the one spare visit, and returns the head of its trip.
    #[inline(always)]
    fn add_to_trip(&mut self, at: usize, order: NodeId) -> usize {
        let head = self.view().trip_at(at).head;
        self.splice(self.visits.len() - 1, at, order);
        self.visits[head].span += 1;
        head
    }

    /// Puts `node` after position `at` of the first `len` visits.
    #[inline(always)]
    fn splice(&mut self, len: usize, at: usize, node: NodeId) {
        let kind = self.terms();
        self.visits.copy_within(at + 1..len, at + 2);
        self.visits[at + 1] = Visit::at(node, self.instance.node(node));
        let (instance, legs) = (self.instance, &self.instance.legs);
        if let Some(context) = Context::of(instance, kind) {
            return connect_by_rules(self.visits, at..at + 2, &context);
        }
        // The newcomer's row of each table is in the cache.
        let [previous, visit, next] = &mut self.visits[at..at + 3] else { return };
        let row = legs.row(node);
        (previous.leg, visit.leg) = (row.from(previous.node), row.to(next.node));
        if instance.timed {
            (previous.drive, visit.drive) =
                (legs.duration_near(previous.node, node), legs.duration(node, next.node));
        }
    }

    /// Gives `emit` the visits and breaks of a feasible route, with their times.
    pub fn schedule(
        &mut self,
        wish: Option<Wish>,
        scratch: &mut Scratch,
        emit: &mut dyn FnMut(Entry, Times),
    ) {
        let (instance, kind) = (self.instance, self.terms());
        if let Some(context) = Context::of(instance, kind) {
            return rules::schedule(self, wish, &context, scratch, emit);
        }
        let hours = |departure, end| cost::of_time(instance, end - departure);
        let counts_hours = instance.cost_per_time > 0 || kind.limits_hours();
        let times = self.view().schedule(wish, counts_hours.then_some(&hours));
        times.enumerate().for_each(|(at, times)| emit(Entry::Visit(at), times));
    }

    /// Removes consecutive orders of the trip at `head`, and its loading if no order is left. Returns
    /// the positions removed; as many visits at the end become spares. It judges nothing.
    #[inline(always)]
    pub fn remove(&mut self, head: usize, mut string: Range<usize>) -> Range<usize> {
        let (instance, kind, visits) = (self.instance, self.terms(), &mut *self.visits);
        visits[head].span -= string.len() as u16;
        if head > 0 && visits[head].span == 0 {
            string.start = head;
        }
        visits.copy_within(string.end.., string.start);
        let has_new_first_loading =
            string.start == 1 && visits.len() - string.len() > 2 && Trip::headed_by(visits, 0).end == 1;
        if has_new_first_loading && let Some(depot) = access::first_depot(kind) {
            visits[1] = Visit { span: visits[1].span, ..Visit::at(depot, instance.node(depot)) };
            connect(visits, 1..2, instance, kind);
        }
        connect(visits, string.start - 1..string.start, instance, kind);
        string
    }
}
