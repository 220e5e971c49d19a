//! One route's totals, and the rules that its visits must keep.

use bytemuck::{Pod, Zeroable};

use super::Instance;
use super::visit::{Visit, heads, retime};
use crate::{Cost, NONE};

/// A vehicle's day. A slot without one has `len` 0.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Route {
    pub cost: Cost,
    /// The part of the cost for trips, shipping and moved orders.
    pub charges: Cost,
    pub distance: i64,
    /// The working day, where hours count.
    pub duration: i32,
    /// The largest order that might still fit, or -1.
    pub room: i32,
    /// Where its visits lie in the pool, how many there are, and how many would fit there.
    pub offset: u32,
    pub len: u16,
    pub capacity: u16,
    pub kind: u16,
    /// Loadings, so goods already aboard do not count.
    pub trips: u16,
    /// Generations since it changed.
    pub age: u16,
    /// [`Route::SETTLED`], [`Route::TOUCHED`] or [`Route::LOCKED`].
    pub state: u16,
}

impl Route {
    pub const SETTLED: u16 = 0;
    /// Changed by the move in progress.
    pub const TOUCHED: u16 = 1;
    /// In another cell's territory.
    pub const LOCKED: u16 = 2;

    /// Works out everything from the visits' nodes, spans and legs, and tells whether the route is
    /// feasible. Access is checked separately, since removals cannot spoil it.
    pub fn evaluate(&mut self, visits: &mut [Visit], instance: &Instance) -> bool {
        let kind = instance.kind(self.kind);
        (self.charges, self.distance, self.trips) = (0, 0, 0);
        let mut rest = &mut visits[..];
        let mut loading = false;
        while let [head, after @ ..] = rest
            && !after.is_empty()
        {
            let (orders, after) = after.split_at_mut(head.span as usize);
            let (load, distance) = orders.iter().fold((0, 0), |(load, distance), order| {
                (load + i64::from(order.load), distance + i64::from(order.leg))
            });
            if loading && (load > kind.capacity.into() || head.span > kind.max_stops) {
                return false;
            }
            head.load = load as i32;
            self.distance += distance + i64::from(head.leg);
            if loading {
                let depot = instance.node(head.node);
                self.trips += 1;
                self.charges += depot.cost;
                if instance.has_releases {
                    head.open = orders
                        .iter()
                        .map(|order| instance.node(order.node).release)
                        .fold(depot.open, i32::max);
                }
                if instance.has_charges() {
                    let charge = |order: &Visit| {
                        instance.shipping(order.node, head.node)
                            + instance.upheaval(instance.node(order.node), kind)
                    };
                    self.charges += orders.iter().map(charge).sum::<Cost>();
                }
            }
            (rest, loading) = (after, true);
        }
        self.trips <= kind.max_trips
            && (!instance.timed || retime(visits, 1, visits.len() - 1, instance.counts_hours))
            && self.price(visits, instance)
    }

    /// Derives cost and room from the totals and summaries, and tells whether the day is short enough.
    #[inline]
    pub fn price(&mut self, visits: &[Visit], instance: &Instance) -> bool {
        let kind = instance.kind(self.kind);
        self.cost = kind.fixed_cost + self.charges + self.distance * Cost::from(kind.rate);
        if instance.counts_hours {
            let whole = visits[visits.len() - 1].prefix;
            self.duration = whole.busy.max(whole.ready - whole.latest);
            self.cost += Cost::from(self.duration) * instance.cost_per_time;
        }
        let room = |head: &Visit| if head.span < kind.max_stops { kind.capacity - head.load } else { -1 };
        self.room = if self.trips < kind.max_trips {
            kind.capacity
        } else if instance.multi_trip {
            heads(visits).skip(1).map(|head| room(&visits[head])).max().unwrap_or(-1)
        } else {
            room(&visits[1])
        };
        self.duration <= kind.max_duration && self.distance <= kind.max_distance
    }

    /// Whether the vehicle may go to all these places, and carries just the goods that it should.
    pub fn is_admitted(&self, visits: &[Visit], instance: &Instance) -> bool {
        let kind = instance.kind(self.kind);
        let first_loading = 1 + visits[0].span as usize;
        visits[..visits.len() - 1].iter().enumerate().skip(1).all(|(at, visit)| {
            if at < first_loading {
                kind.only != NONE && instance.node(visit.node).aboard == kind.only
            } else if at == first_loading && kind.loads_first_at_home != 0 {
                visit.node == kind.home
            } else {
                instance.node(visit.node).aboard == NONE && instance.admits(kind, visit.node)
            }
        })
    }
}

/// Looks up the leg from visit `at` to the next.
#[inline]
pub(super) fn connect(visits: &mut [Visit], at: usize, instance: &Instance) {
    let (from, to) = (visits[at].node, visits[at + 1].node);
    visits[at].leg = instance.legs.distance(from, to);
    if instance.timed {
        visits[at].drive = instance.legs.duration(from, to);
    }
}
