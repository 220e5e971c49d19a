//! Removes strings of orders from the trips near a seed.

use core::ops::Range;

use super::removal::{Cut, MOST_STRINGS, Removal};
use super::territory::Territory;
use crate::delivery::plan::{Phase, Plan, Slot};
use crate::delivery::problem::{Instance, NodeId};
use crate::delivery::route::Route;
use crate::list::Marks;
use crate::{Error, Memory, Random};

/// The mean number of orders removed, and the longest string, where trips are short.
const MEAN_REMOVED: usize = 9;
const LONGEST_STRING: usize = 8;
/// Beyond this many orders on the mean trip, both grow by so many percent of the excess, up to the most.
const SHORT_TRIP: usize = 11;
const GROWTH: usize = 50;
const MOST_GROWN: usize = 10;
/// The mean number of orders removed while vehicles are emptied.
const MEAN_REMOVED_TO_EMPTY: usize = 14;
/// The percentage of strings that spare a run of orders in their middle.
const SPLIT: u32 = 65;
/// The percentage of ruins that begin with a whole trip, which is how trips and vehicles are saved.
const WHOLE_TRIP: u32 = 3;
/// No longer trip is removed whole.
const LONGEST_WHOLE_TRIP: usize = 30;
/// The most optional orders that a ruin takes along, of those that are left out.
const MOST_OPTIONAL: usize = 20;
/// The percentage of ruins whose strings are all at deliveries, or all at backhauls. The one makes no
/// room for the other.
const ONE_WAY: u32 = 70;
/// A ruin at an order that keeps being left out grows by its usual size for every so many absences.
const ABSENCES_TO_GROW: usize = 100;
const MOST_STALL: usize = 2;
/// The percentage of such ruins that go on at any order, since the route that could take it may be far.
const ELSEWHERE: u32 = 25;
/// On a matrix, the percentage of retries that remove nothing, since that may break a chain nearby.
const UNRUINED: u32 = 20;
/// The percentage of ruins that pass over the routes whose vehicles may not go to the seed.
const SELECTIVE: u32 = 70;
/// Most gains need two routes.
const FEWEST_STRINGS: usize = 2;

pub struct Ruin<'a> {
    /// What the last ruin removed.
    pub removal: Removal<'a>,
    /// The orders removed, and those that share a trip with them.
    pub passed: Marks<'a, NodeId>,
    mean_removed: usize,
    longest_string: usize,
    /// How many more optional orders this ruin may take along.
    optional_left: usize,
}

impl<'a> Ruin<'a> {
    pub fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        Ok(Self {
            removal: Removal::new(instance, memory)?,
            passed: Marks::new(memory, instance.node_count())?,
            mean_removed: MEAN_REMOVED,
            longest_string: 1,
            optional_left: 0,
        })
    }

    /// Longer trips take larger ruins. Strings are no longer than the plan's mean trip.
    pub fn adapt_to(&mut self, plan: &Plan) {
        let (mut orders, mut trips) = (0, 0);
        for trip in plan.used().flat_map(|slot| plan.route(slot).trips()) {
            orders += trip.orders().len();
            trips += usize::from(!trip.orders().is_empty());
        }
        let trip = orders / trips.max(1);
        let is_emptying = plan.phase == Phase::Emptying;
        // Ruins are larger as it is where they take partners or optional orders along.
        let grows = !(is_emptying || plan.instance.has_shipments() || plan.instance.has_optional_orders());
        let grown = if grows { (trip.saturating_sub(SHORT_TRIP) * GROWTH / 100).min(MOST_GROWN) } else { 0 };
        self.mean_removed = if is_emptying { MEAN_REMOVED_TO_EMPTY } else { MEAN_REMOVED + grown };
        self.longest_string = trip.clamp(1, LONGEST_STRING + grown);
    }

    pub fn mean_removed(&self) -> usize {
        self.mean_removed
    }

    /// Takes unassigned orders nearby along too. Fails if a route has become infeasible, which a
    /// detour that is a short cut can cause.
    pub fn apply(
        &mut self,
        plan: &mut Plan,
        seed: NodeId,
        territory: &Territory,
        random: &mut Random,
    ) -> bool {
        let instance = plan.instance;
        let (mut mean, mut centre) = (self.mean_removed, seed);
        if !plan.is_assigned(seed) && plan.phase != Phase::Emptying {
            if !instance.legs.is_geometric() && random.chance(UNRUINED) {
                return self.retry_alone(plan, seed, territory, random);
            }
            let stall = usize::from(plan.absences(seed)) / ABSENCES_TO_GROW;
            mean *= 1 + random.below(1 + stall.min(MOST_STALL));
            if plan.absences(seed) > 0 && random.chance(ELSEWHERE) {
                centre = instance.orders().nth(random.below(instance.orders().len())).unwrap_or(seed);
            }
        }
        // In sixteenths.
        let most_strings = 4 * 16 * mean / (1 + self.longest_string) - 16;
        let mut strings = (1 + random.below(most_strings) / 16).clamp(FEWEST_STRINGS, MOST_STRINGS);
        let mut whole = random.chance(WHOLE_TRIP);
        if instance.has_optional_orders() {
            self.optional_left = 1 + random.below(MOST_OPTIONAL);
        }
        let backhauls =
            (instance.has_backhauls() && random.chance(ONE_WAY)).then(|| instance.is_backhaul(seed));
        let is_selective = instance.restricted && random.chance(SELECTIVE);
        self.removal.clear();
        self.passed.clear();
        if centre != seed {
            self.retry(instance, seed, territory);
        }
        for &order in [centre].iter().chain(instance.neighbours.all_of(centre)) {
            let slot = plan.slot_of(order);
            // One string to a trip.
            if self.passed.contains(order) || (!instance.multi_trip && plan.is_touched(slot)) {
                continue;
            }
            if backhauls.is_some_and(|backhauls| instance.is_backhaul(order) != backhauls) {
                continue;
            }
            if slot == Slot::UNASSIGNED {
                self.retry(instance, order, territory);
            } else if !plan.is_locked(slot) && (!is_selective || plan.route(slot).admits(seed)) {
                let is_whole = core::mem::take(&mut whole);
                if !self.remove_string(plan, order, is_whole, backhauls.is_some(), random) {
                    return false;
                }
                strings -= 1;
                if strings == 0 {
                    break;
                }
            }
        }
        (!instance.has_shipments() || self.remove_partners(plan)) && plan.reevaluate()
    }

    /// Offers `order` the route of a neighbour, or any route, as it is.
    #[inline(never)]
    fn retry_alone(
        &mut self,
        plan: &mut Plan,
        order: NodeId,
        territory: &Territory,
        random: &mut Random,
    ) -> bool {
        self.removal.clear();
        self.passed.clear();
        self.retry(plan.instance, order, territory);
        let near = random.pick(plan.instance.neighbours.of(order, 8)).map(|near| plan.slot_of(near));
        let near = near.filter(|&slot| slot != Slot::UNASSIGNED && random.chance(50));
        let slot = near.or_else(|| plan.used().nth(random.below(plan.used().count())));
        slot.is_none_or(|slot| plan.is_locked(slot) || plan.touch_route(slot))
    }

    /// Adds unassigned orders to the last ruin, wherever they are.
    pub fn take_along(&mut self, orders: &[NodeId]) {
        self.removal.orders.extend(orders.iter().copied().filter(|&order| self.passed.insert(order)));
    }

    #[inline(never)]
    fn retry(&mut self, instance: &Instance, order: NodeId, territory: &Territory) {
        let order = instance.partner(order).filter(|_| instance.is_follower(order)).unwrap_or(order);
        let (Removal { orders, retried, .. }, is_optional) =
            (&mut self.removal, instance.skip_cost(order).is_some());
        let has_room = if is_optional { self.optional_left > 0 } else { !retried.is_full() };
        if has_room && territory.owns_order(instance, order) && self.passed.insert(order) {
            if is_optional {
                self.optional_left -= 1
            } else {
                retried.extend([order])
            }
            orders.push(order);
        }
    }

    /// Removes the other end of each shipment that has lost one, and keeps only the pickups on the list.
    #[inline(never)]
    fn remove_partners(&mut self, plan: &mut Plan) -> bool {
        let instance = plan.instance;
        for index in 0..self.removal.orders.len() {
            let Some(partner) =
                instance.partner(self.removal.orders[index]).filter(|&end| plan.is_assigned(end))
            else {
                continue;
            };
            let (slot, route) = (plan.slot_of(partner), plan.route(plan.slot_of(partner)));
            let at = route.position(partner);
            if !self.remove(plan, slot, route.trip_at(at).head, at..at + 1) {
                return false;
            }
        }
        self.removal.orders.retain(|order| !instance.is_follower(order));
        true
    }

    fn remove_string(
        &mut self,
        plan: &mut Plan,
        order: NodeId,
        whole: bool,
        one_way: bool,
        random: &mut Random,
    ) -> bool {
        let slot = plan.slot_of(order);
        let route = plan.route(slot);
        let at = route.position(order);
        let trip = route.trip_at(at);
        if plan.instance.multi_trip {
            route.segment(trip.orders()).for_each(|order| _ = self.passed.insert(order));
        }
        let run = if one_way { one_way_run(plan.instance, route, trip.orders(), at) } else { trip.orders() };
        let [front, back] = self.draw_string(run, at, whole, random);
        // The back goes first, so that the positions of the front still hold.
        [back, front].into_iter().all(|part| part.is_empty() || self.remove(plan, slot, trip.head, part))
    }

    /// A string around position `at` of a trip, as the parts before and after the run that it spares.
    #[inline]
    fn draw_string(
        &self,
        trip: Range<usize>,
        at: usize,
        whole: bool,
        random: &mut Random,
    ) -> [Range<usize>; 2] {
        let orders = trip.len();
        let length = if whole && orders <= LONGEST_WHOLE_TRIP {
            orders
        } else {
            1 + random.below(orders.min(self.longest_string))
        };
        let splits = length > 1 && length < orders && random.chance(SPLIT);
        let spared = if splits { 1 + random.below(orders - length) } else { 0 };
        let width = length + spared;
        let (lowest, highest) = ((at + 1).saturating_sub(width).max(trip.start), at.min(trip.end - width));
        let start = lowest + random.below(highest - lowest + 1);
        let front = if splits { 1 + random.below(length - 1) } else { length };
        [start..start + front, start + front + spared..start + width]
    }

    #[inline(always)]
    fn remove(&mut self, plan: &mut Plan, slot: Slot, head: usize, string: Range<usize>) -> bool {
        for order in plan.route(slot).segment(string.clone()) {
            self.removal.orders.push(order);
            self.passed.insert(order);
        }
        let Some(gone) = plan.remove(slot, head, string) else { return false };
        let cuts = &mut self.removal.cuts;
        for cut in cuts.iter_mut().filter(|cut| cut.slot == slot && usize::from(cut.at) >= gone.start) {
            *cut = Cut::new(slot, usize::from(cut.at).saturating_sub(gone.len()).max(gone.start - 1));
        }
        // Only the far ends of shipments can make more cuts than there is room for.
        cuts.push(Cut::new(slot, gone.start - 1)).ok();
        true
    }
}

/// The positions around `at` in a trip that are all deliveries, or all backhauls.
#[inline(never)]
fn one_way_run(instance: &Instance, route: Route, trip: Range<usize>, at: usize) -> Range<usize> {
    let way = instance.is_backhaul(route.node(at));
    let is_alike = |&order: &NodeId| instance.is_backhaul(order) == way;
    let before = route.segment(trip.start..at).rev().take_while(is_alike).count();
    at - before..at + route.segment(at..trip.end).take_while(is_alike).count()
}
