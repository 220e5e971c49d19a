//! Packs a fleet that has just enough room, where places nearby will not do.
//!
//! A move takes orders from a few trips anywhere, and fills one after another as full as it can, after
//! the minimum bin slack heuristic. It is judged by the goods left out, whatever it costs.

use heapless::Vec;

use super::insertion::find_on_trip;
use super::removal::Removal;
use crate::Random;
use crate::delivery::plan::{Plan, Slot};
use crate::delivery::problem::{NodeId, ONE_PRIORITY};
use crate::delivery::route::{MOST_TO_FILL, Trip, Unit};

/// The most trips in one move, and the most orders that each gives up.
const MOST_TRIPS: usize = 4;
const MOST_TAKEN: usize = 7;
/// The percentage of moves that may leave out more goods, so long as those are one order.
const SETBACK: u32 = 2;

/// A route, and the number of one of its trips.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Bin(Slot, usize);

impl Bin {
    fn trip(self, plan: &Plan) -> Option<Trip> {
        plan.route(self.0).trips().nth(self.1)
    }

    fn room(self, plan: &Plan, unit: Unit) -> i64 {
        self.trip(plan).map_or(0, |trip| plan.route(self.0).room_on(trip, unit))
    }
}

/// The trips that load at a depot, and the routes that never do.
fn bins(plan: &Plan) -> impl Iterator<Item = Bin> + Clone {
    plan.used().filter(|&slot| !plan.is_locked(slot)).flat_map(|slot| {
        let loadings = plan.route(slot).loadings();
        (loadings.min(1)..=loadings).map(move |number| Bin(slot, number))
    })
}

/// The unit of load to pack by.
pub fn unit(plan: &Plan) -> Unit {
    Unit::scarcest(plan.instance, plan.used().map(|slot| plan.route(slot)))
}

/// Whether some vehicle could serve `order` if it had nothing else to do.
pub fn fits_alone(plan: &mut Plan, order: NodeId) -> bool {
    let instance = plan.instance;
    let depots = instance.node(order).near_depots.into_iter().filter_map(|depot| depot.get());
    instance.fleet.all_kinds().any(|kind| {
        let mut loadings = depots.clone().map(Some).chain([None]);
        loadings.any(|depot| {
            plan.price_draft(|_, draft| _ = draft.route(kind).then(depot).then([order])).is_some()
        })
    })
}

/// Whether room is what the `unassigned` orders lack, and the trips have enough of it between them.
pub fn is_worthwhile(plan: &mut Plan, unit: Unit, unassigned: &[NodeId]) -> bool {
    let instance = plan.instance;
    let (mut spare, mut smallest) = (bins(plan).map(|bin| bin.room(plan, unit)).sum::<i64>(), i64::MAX);
    for &order in unassigned {
        if spare >= 0 && fits_alone(plan, order) {
            spare -= unit.bulk(instance, order);
            smallest = smallest.min(unit.bulk(instance, order));
        }
    }
    let (trips, roomy) = (bins(plan).count(), bins(plan).filter(|bin| bin.room(plan, unit) >= smallest));
    smallest < i64::MAX && spare >= 0 && trips > 1 && 2 * roomy.count() <= trips
}

/// What some orders leave out: their priorities, which come first, and their goods.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LeftOut {
    priorities: u64,
    goods: i64,
    orders: usize,
}

impl LeftOut {
    pub fn of(plan: &Plan, unit: Unit, orders: impl Iterator<Item = NodeId>) -> Self {
        orders.fold(Self::default(), |sum, order| Self {
            priorities: sum.priorities + plan.instance.node(order).weight / ONE_PRIORITY,
            goods: sum.goods + unit.bulk(plan.instance, order),
            orders: sum.orders + 1,
        })
    }

    /// Whether to accept a move from `before` to this.
    pub fn may_follow(self, before: Self, random: &mut Random) -> bool {
        (self.priorities, self.goods) <= (before.priorities, before.goods)
            || (self.priorities <= before.priorities && self.orders == 1 && random.chance(SETBACK))
    }
}

/// Refills a few trips from their own orders and some `unassigned` ones. Those that remain are in
/// `removal`. After a failure the move must be taken back.
pub fn refill(
    plan: &mut Plan,
    unit: Unit,
    removal: &mut Removal,
    unassigned: &[NodeId],
    random: &mut Random,
) -> bool {
    removal.clear();
    for _ in 0..removal.retried.capacity() {
        let order = random.pick(unassigned).filter(|order| !removal.retried.contains(order));
        removal.retried.extend(order);
        removal.orders.extend(order);
    }
    let mut chosen = Vec::<Bin, MOST_TRIPS>::new();
    for _ in 0..2 + random.below(MOST_TRIPS - 1) {
        chosen.extend(some_bin(plan, unit, &chosen, random));
    }
    if !(chosen.iter().all(|&bin| take_orders(plan, removal, bin, random)) && plan.reevaluate()) {
        return false;
    }
    random.shuffle(&mut removal.orders);
    random.shuffle(&mut chosen);
    chosen.iter().all(|&bin| {
        // Small orders are best kept for the last gaps.
        let noisy = random.below(removal.orders.len() + 1).min(random.below(MOST_TAKEN));
        let rest = &mut removal.orders[noisy..];
        if random.chance(50) {
            rest.sort_unstable_by_key(|&order| (-unit.bulk(plan.instance, order), order));
        }
        fill(plan, unit, removal, bin)
    })
}

/// One that is not yet `chosen`. Half the time it is the roomiest of about half.
fn some_bin(plan: &Plan, unit: Unit, chosen: &[Bin], random: &mut Random) -> Option<Bin> {
    let mut free = bins(plan).filter(|bin| !chosen.contains(bin));
    let drawn = free.clone().nth(random.below(free.clone().count()));
    let rivals = random.chance(50).then(|| free.by_ref().filter(|_| random.chance(40)));
    rivals.into_iter().flatten().chain(drawn).max_by_key(|bin| bin.room(plan, unit))
}

/// Takes orders at random from a trip, which keeps at least one.
fn take_orders(plan: &mut Plan, removal: &mut Removal, bin: Bin, random: &mut Random) -> bool {
    let count = bin.trip(plan).map_or(0, |trip| trip.orders().len().saturating_sub(1).min(MOST_TAKEN));
    plan.touch_route(bin.0)
        && (0..count).all(|_| {
            let Some(orders) = bin.trip(plan).map(Trip::orders) else { return false };
            let at = orders.start + random.below(orders.len());
            removal.orders.push(plan.route(bin.0).node(at));
            plan.remove_at(bin.0, at)
        })
}

fn fill(plan: &mut Plan, unit: Unit, removal: &mut Removal, bin: Bin) -> bool {
    let chosen = bin.trip(plan).map_or(0, |trip| plan.route(bin.0).best_filling(trip, unit, &removal.orders));
    let mut orders = removal.orders.iter().take(MOST_TO_FILL).enumerate();
    let goes_on = orders.all(|(index, &order)| {
        let trip = bin.trip(plan).filter(|_| chosen >> index & 1 == 1);
        let place = trip.and_then(|trip| find_on_trip(plan, order, bin.0, trip));
        place.is_none_or(|(slot, quote)| plan.insert(order, slot, quote))
    });
    removal.orders.retain(|order| !plan.is_assigned(order));
    goes_on
}
