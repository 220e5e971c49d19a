//! What a vehicle carries: its capacity, the stops on a trip, and the number of trips.

use core::ops::RangeInclusive;

use bytemuck::{Pod, Zeroable};

use super::view::{Route, RouteMut, Totals, Trip};
use super::visit::Visit;
use crate::delivery::problem::{Kind, Node};

/// The most that a route might still take on. It is small, so that a scan of all routes is quick.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct Room(i32);

impl Room {
    pub const NONE: Self = Self(-1);

    #[inline]
    pub fn of(totals: &Totals) -> Self {
        Self(totals.room)
    }

    #[inline]
    pub fn holds(self, order: &Node) -> bool {
        self.0 >= order.quantity
    }
}

#[inline]
fn sum(orders: &[Visit]) -> i64 {
    orders.iter().map(|order| i64::from(order.load)).sum()
}

/// Adds up the load of each trip, and tells whether all fit. Goods aboard fitted when they were loaded.
#[inline(always)]
pub(super) fn evaluate(route: &mut RouteMut) -> bool {
    let (kind, mut trips) = (route.terms(), 0);
    route.visits[0].load = sum(&route.visits[Trip::headed_by(route.visits, 0).orders()]) as i32;
    let fits = route.all_loadings(|head, orders| {
        let load = sum(orders);
        (head.load, trips) = (load as i32, trips + 1);
        load <= kind.capacity.into() && head.span <= kind.max_stops
    });
    route.totals.trips = trips;
    if fits {
        route.totals.room = room(route.view(), kind);
    }
    fits && trips <= kind.max_trips
}

/// Takes in an order that has joined the trip at `head`, which had room for it.
#[inline(always)]
pub(super) fn add(route: &mut RouteMut, head: usize, order: &Node) {
    route.visits[head].load = route.visits[head].load.saturating_add(order.quantity);
    route.totals.room = room(route.view(), route.terms());
}

#[inline(always)]
fn room(route: Route, kind: &Kind) -> i32 {
    let left = |head: &Visit| if head.span < kind.max_stops { kind.capacity - head.load } else { -1 };
    if has_spare_trip(route, kind) {
        kind.capacity
    } else if route.instance.multi_trip {
        let mut most = -1;
        for trip in route.trips().filter(|trip| trip.is_loaded_at_depot()) {
            most = most.max(left(&route.visits[trip.head]));
        }
        most
    } else {
        left(&route.visits[1])
    }
}

#[inline]
fn has_spare_trip(route: Route, kind: &Kind) -> bool {
    route.totals.trips < kind.max_trips
}

/// Whether `order` fits on the trip that `head` loads.
#[inline]
pub(super) fn trip_takes(kind: &Kind, head: &Visit, order: &Node) -> bool {
    order.quantity <= kind.capacity - head.load && head.span < kind.max_stops
}

/// The quantities that would make way for `order` on the trip that `head` loads, and fit in `room`.
#[inline]
pub(super) fn replaceable(kind: &Kind, head: &Visit, order: &Node, room: Room) -> RangeInclusive<i32> {
    (order.quantity - (kind.capacity - head.load)).max(0)..=room.0
}

/// Whether `order` could have a trip of its own.
#[inline]
pub(super) fn new_trip_takes(route: Route, kind: &Kind, order: &Node) -> bool {
    has_spare_trip(route, kind) && order.quantity <= kind.capacity && kind.max_stops > 0
}

/// Whether a vehicle of `kind` could make these trips.
pub(super) fn fits(route: Route, kind: &Kind) -> bool {
    let mut heads = route.trips().map(|trip| &route.visits[trip.head]);
    route.totals.trips <= kind.max_trips
        && heads.all(|head| head.load <= kind.capacity && head.span <= kind.max_stops)
}

/// Whether a vehicle of `kind` would give the route more room.
pub(super) fn is_roomier(route: Route, kind: &Kind) -> bool {
    kind.capacity > route.terms().capacity && route.totals.trips <= kind.max_trips
}

/// Whether two trips hold their loads if they are cut after these positions, and the front of the
/// first goes on with the back of the second, or with its front if `reversed`.
pub(super) fn allows_exchange((a, i): (Route, usize), (b, j): (Route, usize), reversed: bool) -> bool {
    let halves = |route: Route, at: usize| {
        let head = route.trip_at(at).head;
        let front = sum(&route.visits[head + 1..=at]);
        (front, i64::from(route.visits[head].load) - front)
    };
    let ((front_a, back_a), (front_b, back_b)) = (halves(a, i), halves(b, j));
    let (onto_a, onto_b) =
        if reversed { (front_a + front_b, back_a + back_b) } else { (front_a + back_b, front_b + back_a) };
    onto_a <= a.terms().capacity.into() && onto_b <= b.terms().capacity.into()
}

/// A trip that is loaded order by order.
#[derive(Default)]
pub(super) struct Loading(i32);

impl Loading {
    /// Loads `order`, if it fits.
    pub fn take(&mut self, kind: &Kind, order: &Node) -> bool {
        let fits = order.quantity <= kind.capacity - self.0;
        self.0 += if fits { order.quantity } else { 0 };
        fits
    }
}

/// The goods and stops of some routes together.
#[derive(Default)]
pub(super) struct Cargo {
    load: i64,
    stops: i64,
}

impl Cargo {
    pub fn add(&mut self, route: Route) {
        for head in route.trips().map(|trip| &route.visits[trip.head]) {
            self.load += i64::from(head.load);
            self.stops += i64::from(head.span);
        }
    }

    /// The fewest vehicles of `kind` that could take them.
    pub fn vehicles(&self, kind: &Kind) -> usize {
        let need = |amount: i64, each: i64| {
            (amount as u64).div_ceil((each * i64::from(kind.max_trips)).max(1) as u64)
        };
        let vehicles = need(self.load, kind.capacity.into()).max(need(self.stops, kind.max_stops.into()));
        vehicles.min(u16::MAX.into()) as usize
    }
}

impl Route<'_> {
    /// The room on its emptiest trip, in percent of the vehicle's capacity.
    pub fn percent_empty(self) -> i64 {
        100 * i64::from(self.totals.room.max(0)) / i64::from(self.terms().capacity.max(1))
    }

    /// Whether its vehicle may load once more.
    pub fn has_spare_trip(self) -> bool {
        has_spare_trip(self, self.terms())
    }
}
