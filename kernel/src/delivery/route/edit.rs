//! Changes a route's visits, and has every rule judge the result.

use core::ops::Range;

use super::view::{RouteMut, Trip};
use super::visit::Visit;
use super::{access, cost, distance, load, time};
use crate::delivery::problem::{Instance, Kind, NodeId};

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
    (0..len).for_each(|at| connect(visits, at, instance));
    len + 1
}

/// Looks up the leg from visit `at` to the next.
#[inline]
fn connect(visits: &mut [Visit], at: usize, instance: &Instance) {
    let (from, to) = (visits[at].node, visits[at + 1].node);
    visits[at].leg = instance.legs.distance(from, to);
    if instance.timed {
        visits[at].drive = instance.legs.duration(from, to);
    }
}

/// A change that fails leaves the route fit only to be thrown away.
impl RouteMut<'_> {
    /// Judges a route that has been [laid out](lay_out).
    pub fn evaluate(&mut self) -> bool {
        access::evaluate(self.view()) && self.reevaluate()
    }

    /// Judges a route after removals, which cannot spoil access.
    pub fn reevaluate(&mut self) -> bool {
        // The price comes last, since that of a missing road might overflow.
        let feasible = load::evaluate(self) && distance::evaluate(self) && time::evaluate(self);
        if feasible {
            cost::evaluate(self);
        }
        feasible
    }

    /// Adds an order to a trip that was quoted for it, after position `at`. The last visit is a spare.
    #[inline]
    pub fn insert(&mut self, at: usize, order: NodeId) -> bool {
        let (terms, head, old_leg) =
            (self.instance.node(order), self.view().trip_at(at).head, self.visits[at].leg);
        self.splice(at, [order]);
        self.visits[head].span += 1;
        let detour = self.visits[at].leg + self.visits[at + 1].leg - old_leg;
        load::add(self, head, terms);
        let feasible = distance::add(self, detour) && time::add(self, head, at + 1, terms);
        if feasible {
            cost::add(self, head, order);
        }
        feasible
    }

    /// Adds a trip from `depot` with one order after position `at`, which must end a trip. The last
    /// two visits are spares.
    pub fn insert_trip(&mut self, at: usize, depot: NodeId, order: NodeId) -> bool {
        self.splice(at, [depot, order]);
        self.visits[at + 1].span = 1;
        self.evaluate()
    }

    #[inline]
    fn splice<const N: usize>(&mut self, at: usize, nodes: [NodeId; N]) {
        let (instance, visits) = (self.instance, &mut *self.visits);
        visits.copy_within(at + 1..visits.len() - N, at + 1 + N);
        visits[at + 1..=at + N].copy_from_slice(&nodes.map(|node| Visit::at(node, instance.node(node))));
        (at..=at + N).for_each(|at| connect(visits, at, instance));
    }

    /// Removes consecutive orders of the trip at `head`, and its loading if no order is left. Returns
    /// the positions removed; as many visits at the end become spares. It judges nothing.
    #[inline]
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
            connect(visits, 1, instance);
        }
        connect(visits, string.start - 1, instance);
        string
    }
}
