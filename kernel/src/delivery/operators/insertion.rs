//! Finds the cheapest feasible place for one order: which routes and depots to ask, and which quote
//! to take.

use super::shortlist::{Cheapest, Keeper, Placement, Shortlist};
use crate::delivery::plan::{Plan, Slot};
use crate::delivery::problem::{Instance, KindId, Node, NodeId, VehicleId};
use crate::delivery::route::{
    Chooser, Estimate, Insertion, Newcomer, Quote, Quoting, Route, Trip, least_cost_alone, sole_vehicle,
};
use crate::id::{Id, Maybe};
use crate::list::{List, Marks};
use crate::{Cost, Error, MAX_COST, Memory, Random};

/// The percentage of improving gaps that are passed over, for variety.
const BLINK: u32 = 1;

/// Which routes are asked.
#[derive(Clone, Copy)]
pub struct Reach {
    /// Those touched by the move, and those of so many neighbours, or else all.
    pub neighbours: Option<usize>,
    /// Whether a touched route that is full may take a larger vehicle.
    pub upgrades: bool,
    /// A touched route that is not asked.
    pub shunned: Slot,
}

impl Reach {
    pub const EVERY_ROUTE: Self = Self { neighbours: None, upgrades: false, shunned: Slot::UNASSIGNED };
    pub const TOUCHED: Self = Self { neighbours: Some(0), ..Self::EVERY_ROUTE };
}

pub struct Inserter<'a> {
    candidates: List<'a, Slot>,
    listed: Marks<'a, Slot>,
}

impl<'a> Inserter<'a> {
    pub fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let slots = Plan::most_slots(instance);
        Ok(Self { candidates: List::new(memory, slots)?, listed: Marks::new(memory, slots)? })
    }

    /// The cheapest place under `budget`. No gap or depot is passed over.
    pub fn find_best(&mut self, plan: &mut Plan, order: NodeId, budget: Cost) -> Option<Placement> {
        self.find(plan, order, Reach::EVERY_ROUTE, budget, None)
    }

    /// The cheapest place under `budget`. With `random` it blinks, and tries only the near depots.
    #[inline]
    pub fn find(
        &mut self,
        plan: &mut Plan,
        order: NodeId,
        reach: Reach,
        budget: Cost,
        random: Option<&mut Random>,
    ) -> Option<Placement> {
        if plan.instance.extras.is_none() {
            let mut choice =
                Choice { keeper: Cheapest { best: None, budget }, slot: Slot::UNASSIGNED, random };
            self.scan(&mut Scan::<_, false>::new(plan, order, &mut choice), reach);
            return choice.keeper.best;
        }
        self.find_by_trial(plan, order, reach, budget, random)
    }

    /// Tries the best estimates. A thorough search goes on to the next best until one fits.
    #[inline(never)]
    fn find_by_trial(
        &mut self,
        plan: &mut Plan,
        order: NodeId,
        reach: Reach,
        budget: Cost,
        random: Option<&mut Random>,
    ) -> Option<Placement> {
        if plan.instance.is_follower(order) {
            return None;
        }
        let mut choice =
            Choice { keeper: Shortlist::new(plan.instance, budget), slot: Slot::UNASSIGNED, random };
        loop {
            self.scan(&mut Scan::<_, true>::new(plan, order, &mut choice), reach);
            let best = choice.keeper.confirm(plan, order);
            if best.is_some() || choice.random.is_some() || !choice.keeper.turn_page() {
                return best;
            }
        }
    }

    #[inline(always)]
    fn scan<K: Keeper, const ESTIMATES: bool>(&mut self, scan: &mut Scan<K, ESTIMATES>, reach: Reach) {
        let plan = scan.plan;
        if let Some(vehicle) = sole_vehicle(scan.newcomer.terms) {
            return scan.vehicle(vehicle);
        }
        let order = scan.newcomer.order();
        self.list_candidates(plan, order, reach);
        if ESTIMATES && let Some((partner, neighbours)) = plan.instance.partner(order).zip(reach.neighbours) {
            self.list_neighbours(plan, scan.newcomer.terms, partner, neighbours);
        }
        scan.routes(&self.candidates);
        if reach.upgrades && !ESTIMATES {
            plan.touched().iter().for_each(|&slot| scan.upgrades(slot));
        }
        scan.new_routes();
    }

    /// The routes within reach that have room for `order`.
    #[inline(always)]
    fn list_candidates(&mut self, plan: &Plan, order: NodeId, reach: Reach) {
        let (terms, rooms) = (plan.instance.node(order), plan.settled_rooms());
        let touched = plan.touched().iter().copied();
        self.candidates.refill(touched.filter(|&slot| slot != reach.shunned && plan.room(slot).holds(terms)));
        let Some(neighbours) = reach.neighbours else {
            let roomy = plan.slots().zip(rooms).filter(|(_, room)| room.holds(terms));
            return self.candidates.extend(roomy.map(|(slot, _)| slot));
        };
        self.listed.clear();
        self.list_neighbours(plan, terms, order, neighbours);
    }

    /// Adds the settled routes near `centre` that have room for an order with these `terms`.
    #[inline(always)]
    fn list_neighbours(&mut self, plan: &Plan, terms: &Node, centre: NodeId, neighbours: usize) {
        let rooms = plan.settled_rooms();
        for near in plan.instance.neighbours.of(centre, neighbours).chunks(32) {
            // Whether a route has room is hard to predict, so it is found without a branch or a store.
            let has_room = |other| u32::from(rooms[plan.slot_of(other).index()].holds(terms));
            let mut roomy = near.iter().rev().fold(0, |roomy, &other| roomy << 1 | has_room(other));
            let mut last = Slot::UNASSIGNED;
            while roomy != 0 {
                let slot = plan.slot_of(near[roomy.trailing_zeros() as usize]);
                if slot != last && self.listed.insert(slot) {
                    self.candidates.push(slot);
                }
                (roomy, last) = (roomy & (roomy - 1), slot);
            }
        }
    }
}

/// The cheapest route for `order` alone with an idle vehicle of `kind`, whatever it costs.
pub fn find_alone(plan: &mut Plan, order: NodeId, kind: KindId, random: &mut Random) -> Option<Placement> {
    let mut choice = Choice {
        keeper: Shortlist::new(plan.instance, MAX_COST),
        slot: Slot::UNASSIGNED,
        random: Some(random),
    };
    match plan.instance.extras {
        Some(_) => Scan::<_, true>::new(plan, order, &mut choice).new_route([kind].into_iter()),
        None => Scan::<_, false>::new(plan, order, &mut choice).new_route([kind].into_iter()),
    }
    choice.keeper.confirm(plan, order)
}

/// The cheapest place for `order` on one trip of the route in `slot`, whatever it costs.
pub fn find_on_trip(plan: &mut Plan, order: NodeId, slot: Slot, trip: Trip) -> Option<Placement> {
    let mut choice = Choice { keeper: Shortlist::new(plan.instance, MAX_COST).on(trip), slot, random: None };
    match plan.instance.extras {
        Some(_) => Scan::<_, true>::new(plan, order, &mut choice).one_route(slot),
        None => Scan::<_, false>::new(plan, order, &mut choice).one_route(slot),
    }
    choice.keeper.confirm(plan, order)
}

/// Takes the quotes of one route after another.
struct Choice<'s, K> {
    keeper: K,
    /// The route being asked.
    slot: Slot,
    /// Absent in a thorough scan.
    random: Option<&'s mut Random>,
}

impl<K: Keeper> Chooser for Choice<'_, K> {
    #[inline]
    fn budget(&self) -> Cost {
        self.keeper.budget()
    }

    #[inline]
    fn blinks(&mut self) -> bool {
        self.random.as_mut().is_some_and(|random| random.chance(BLINK))
    }

    #[inline]
    fn take(&mut self, quote: Quote) {
        self.keeper.keep((self.slot, quote));
    }
}

/// The search for one order's place. A day with further rules gives only `ESTIMATES`.
struct Scan<'s, 'c, K, const ESTIMATES: bool> {
    plan: &'s Plan<'s>,
    newcomer: Newcomer<'s>,
    choice: &'s mut Choice<'c, K>,
}

impl<'s, 'c, K: Keeper, const ESTIMATES: bool> Scan<'s, 'c, K, ESTIMATES> {
    #[inline]
    fn new(plan: &'s Plan<'s>, order: NodeId, choice: &'s mut Choice<'c, K>) -> Self {
        Self { plan, newcomer: Newcomer::new(plan.instance, order), choice }
    }

    /// Asks routes that have room for the order.
    #[inline]
    fn routes(&mut self, slots: &[Slot]) {
        if ESTIMATES || self.plan.instance.multi_trip {
            for &slot in slots {
                self.route(slot, self.plan.route(slot).kind(), 0);
            }
            return;
        }
        for &slot in slots {
            self.choice.slot = slot;
            self.newcomer.join_only_trip(self.plan.route(slot), self.choice);
        }
    }

    #[inline(never)]
    fn one_route(&mut self, slot: Slot) {
        self.route(slot, self.plan.route(slot).kind(), 0);
    }

    /// Asks one vehicle, whether or not it has a route.
    fn vehicle(&mut self, vehicle: VehicleId) {
        let plan = self.plan;
        match plan.used().find(|&slot| plan.route(slot).belongs_to(vehicle)) {
            Some(slot) if plan.is_locked(slot) => {}
            Some(slot) => self.one_route(slot),
            None => self.new_route(plan.instance.fleet.all_kinds()),
        }
    }

    /// Asks a route that is too full, with each larger idle vehicle.
    fn upgrades(&mut self, slot: Slot) {
        let (plan, route) = (self.plan, self.plan.route(slot));
        if !plan.is_used(slot) || plan.room(slot).holds(self.newcomer.terms) {
            return;
        }
        for kind in route.larger_kinds().filter(|&kind| plan.has_idle(kind)) {
            let surcharge = route.handover_cost(kind);
            if surcharge < self.choice.budget() && route.gains_room_with(kind) {
                self.route(slot, kind, surcharge);
            }
        }
    }

    #[inline(always)]
    fn route(&mut self, slot: Slot, kind: KindId, surcharge: Cost) {
        self.choice.slot = slot;
        Self::ask(self.plan.route(slot), kind, surcharge, &self.newcomer, self.choice);
    }

    #[inline(always)]
    fn ask(route: Route, kind: KindId, surcharge: Cost, newcomer: &Newcomer, choice: &mut Choice<K>) {
        let near_depots = &newcomer.terms.near_depots;
        if !ESTIMATES && let Some(insertion) = Insertion::new(route, kind, surcharge, newcomer) {
            ask(&insertion, near_depots, choice);
        } else if ESTIMATES && let Some(estimate) = Estimate::new(route, newcomer.order(), surcharge) {
            ask(&estimate, near_depots, choice);
        }
    }

    /// Asks the idle vehicles that are worth asking.
    #[inline]
    fn new_routes(&mut self) {
        let (instance, terms) = (self.plan.instance, self.newcomer.terms);
        if self.choice.random.is_none() {
            self.new_route(instance.fleet.all_kinds());
        } else if least_cost_alone(instance, terms) <= self.choice.budget() {
            for depot in terms.near_depots.into_iter().filter_map(Maybe::get) {
                self.new_route(instance.fleet.starting_at(depot));
            }
            self.new_route(instance.fleet.starting_on_road());
        }
    }

    fn new_route(&mut self, kinds: impl Iterator<Item = KindId>) {
        let Self { plan, newcomer, choice } = self;
        choice.slot = Slot::UNASSIGNED;
        for kind in kinds.filter(|&kind| plan.has_idle(kind)) {
            newcomer.alone(kind, choice.budget(), |route, fixed_cost| {
                Self::ask(route, kind, fixed_cost, newcomer, choice)
            });
        }
    }
}

/// Asks for a place on each trip of a route, and for a new trip after each.
#[inline]
fn ask(insertion: &impl Quoting, near_depots: &[Maybe<NodeId>], choice: &mut Choice<impl Keeper>) {
    insertion.join_trips(choice);
    if insertion.may_add_trip() {
        for previous in insertion.route().trips().filter(|&trip| insertion.trip_may_follow(trip)) {
            ask_for_trip(insertion, previous, near_depots, choice);
        }
    }
}

#[inline]
fn ask_for_trip(
    insertion: &impl Quoting,
    previous: Trip,
    near_depots: &[Maybe<NodeId>],
    choice: &mut Choice<impl Keeper>,
) {
    if choice.random.is_none() {
        insertion.depots().for_each(|depot| insertion.add_trip(previous, depot, choice));
    } else if insertion.trip_may_pay(previous, choice.budget()) {
        // The first trip saves a leg by loading at home.
        let home = Maybe::some(insertion.home());
        let tries_home = !previous.is_loaded_at_depot() && !near_depots.contains(&home);
        // A chain of iterators is not inlined here.
        for index in 0..near_depots.len() + usize::from(tries_home) {
            if let Some(depot) = near_depots.get(index).unwrap_or(&home).get() {
                insertion.add_trip(previous, depot, choice);
            }
        }
    }
}
