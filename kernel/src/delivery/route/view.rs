//! A route's shape: its visits and trips. No rule is known here.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::visit::Visit;
use crate::Cost;
use crate::delivery::problem::{Instance, Kind, KindId, NodeId};

/// What is kept of a route beside its visits.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, packed(4))]
pub struct Totals {
    pub cost: Cost,
    /// The part of the cost for trips, shipping and moved orders.
    pub(super) charges: Cost,
    pub(super) distance: i64,
    /// The working day, where hours count.
    pub(super) duration: i32,
    /// The largest order that might still fit, or -1.
    pub(super) room: i32,
    pub kind: KindId,
    /// Loadings, so goods already aboard do not count.
    pub(super) trips: u16,
}

impl Totals {
    /// Of a route without visits, which takes no order.
    pub const fn empty(kind: KindId) -> Self {
        Self { cost: 0, charges: 0, distance: 0, duration: 0, room: -1, kind, trips: 0 }
    }
}

/// A head and the orders after it, as positions in a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trip {
    /// The loading, or 0 for the goods aboard at the start.
    pub head: usize,
    /// The next trip's head, or the route's end.
    pub end: usize,
}

impl Trip {
    #[inline]
    pub(super) fn headed_by(visits: &[Visit], head: usize) -> Self {
        Self { head, end: head + 1 + visits[head].span as usize }
    }

    #[inline]
    pub fn orders(self) -> Range<usize> {
        self.head + 1..self.end
    }

    #[inline]
    pub fn is_loaded_at_depot(self) -> bool {
        self.head > 0
    }
}

/// A vehicle's day, to ask questions of.
#[derive(Clone, Copy)]
pub struct Route<'r> {
    pub(super) instance: &'r Instance<'r>,
    pub(super) totals: &'r Totals,
    pub(super) visits: &'r [Visit],
}

impl<'r> Route<'r> {
    #[inline]
    pub fn new(instance: &'r Instance<'r>, totals: &'r Totals, visits: &'r [Visit]) -> Self {
        Self { instance, totals, visits }
    }

    #[inline]
    pub fn kind(self) -> KindId {
        self.totals.kind
    }

    #[inline]
    pub(super) fn terms(self) -> &'r Kind {
        self.instance.kind(self.totals.kind)
    }

    /// Where its vehicle starts.
    pub fn start(self) -> NodeId {
        self.terms().start
    }

    /// The position of its end, which is one more than its loadings and orders. It must have visits.
    #[inline]
    pub fn end(self) -> usize {
        self.visits.len() - 1
    }

    /// Whether a leg leaves position `at`.
    #[inline]
    pub fn has_leg(self, at: usize) -> bool {
        at + 1 < self.visits.len()
    }

    /// The length of the leg that leaves position `at`.
    #[inline]
    pub fn leg(self, at: usize) -> i32 {
        self.visits[at].leg
    }

    #[inline]
    pub fn node(self, at: usize) -> NodeId {
        self.visits[at].node
    }

    /// The nodes at some positions.
    #[inline]
    pub fn segment(
        self,
        positions: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone {
        self.visits[positions].iter().map(|visit| visit.node)
    }

    /// The depots and orders between its start and its end.
    #[inline]
    pub fn nodes(self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone {
        self.segment(if self.visits.is_empty() { 0..0 } else { 1..self.end() })
    }

    #[inline]
    pub fn orders(self) -> impl Iterator<Item = NodeId> + Clone {
        self.nodes().filter(move |&node| !self.instance.is_depot(node))
    }

    /// The position of one of its orders.
    #[inline]
    pub fn position(self, order: NodeId) -> usize {
        self.visits.iter().position(|visit| visit.node == order).unwrap_or(0)
    }

    /// Its trips. The first is that of the goods aboard, which is mostly empty.
    #[inline]
    pub fn trips(self) -> impl Iterator<Item = Trip> {
        let mut head = 0;
        core::iter::from_fn(
            #[inline(always)]
            move || {
                let trip = self.has_leg(head).then(|| Trip::headed_by(self.visits, head))?;
                head = trip.end;
                Some(trip)
            },
        )
    }

    /// The number of its loadings.
    #[inline]
    pub fn loadings(self) -> usize {
        self.totals.trips.into()
    }

    /// The trip that position `at` heads or belongs to.
    #[inline]
    pub fn trip_at(self, at: usize) -> Trip {
        let mut trip = Trip::headed_by(self.visits, 0);
        while at >= trip.end && self.has_leg(trip.end) {
            trip = Trip::headed_by(self.visits, trip.end);
        }
        trip
    }
}

/// A vehicle's day, to change.
pub struct RouteMut<'r> {
    pub(super) instance: &'r Instance<'r>,
    pub(super) totals: &'r mut Totals,
    pub(super) visits: &'r mut [Visit],
}

impl<'r> RouteMut<'r> {
    #[inline]
    pub fn new(instance: &'r Instance<'r>, totals: &'r mut Totals, visits: &'r mut [Visit]) -> Self {
        Self { instance, totals, visits }
    }

    #[inline]
    pub(super) fn view(&self) -> Route<'_> {
        Route::new(self.instance, self.totals, self.visits)
    }

    #[inline]
    pub(super) fn terms(&self) -> &'r Kind {
        self.instance.kind(self.totals.kind)
    }

    /// Gives `each` the head and the orders of every trip that loads at a depot, until it says no.
    #[inline(always)]
    pub(super) fn all_loadings(&mut self, mut each: impl FnMut(&mut Visit, &[Visit]) -> bool) -> bool {
        let first = Trip::headed_by(self.visits, 0).end;
        let mut rest = &mut self.visits[first..];
        while let [head, after @ ..] = rest
            && !after.is_empty()
        {
            let (orders, after) = after.split_at_mut(head.span.into());
            if !each(head, orders) {
                return false;
            }
            rest = after;
        }
        true
    }
}
