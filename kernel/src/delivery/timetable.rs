//! Plans as callers see them: each vehicle's steps, with their times.

use serde::{Deserialize, Serialize};

use super::Planner;
use super::visit::Visit;
use crate::{Digest, NONE};

/// What a vehicle does at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Action {
    /// Leaves home.
    Depart,
    /// Loads a trip at a depot.
    Load,
    /// Delivers an order.
    Serve,
    /// Is home again.
    Return,
    /// Stays at a place without working: the end of a leg whose purpose fell away, or a reported position.
    Pass,
    /// Has this order aboard on the current trip, and does not deliver it. This step has no time.
    Carry,
    /// Breaks down, somewhere after this place.
    Halt,
}

/// One line of a timetable. A plan lists the steps of one vehicle after another, in rising order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Step {
    /// The index of the vehicle.
    pub vehicle: u16,
    /// Where: depots count from 0, and orders follow them.
    pub place: u16,
    /// What it does there.
    pub action: Action,
    /// When it gets there.
    pub arrive: u32,
    /// When it starts, after any waiting.
    pub start: u32,
    /// When it drives on.
    pub leave: u32,
    /// Whether the vehicle has confirmed it, so that its times are facts and not estimates.
    pub reported: bool,
}

impl Step {
    /// A step that takes no time.
    pub const fn instant(vehicle: u16, place: u16, action: Action, time: u32) -> Self {
        Self { vehicle, place, action, arrive: time, start: time, leave: time, reported: false }
    }
}

/// The digest of a plan: who does what, where and in which order.
pub fn digest(plan: &[Step]) -> Digest {
    Digest::of(
        plan.iter()
            .filter(|step| step.action != Action::Carry)
            .flat_map(|step| [step.vehicle, step.place, step.action as u16]),
    )
}

impl Planner<'_> {
    /// Gives `emit` the steps of the plan held. A vehicle leaves as late as shortens its day.
    pub fn timetable(&mut self, emit: &mut dyn FnMut(Step)) {
        self.name_vehicles();
        self.named_routes().for_each(|(vehicle, slot)| self.steps(vehicle, slot, emit));
    }

    /// Picks a vehicle of its kind for each route.
    pub(super) fn name_vehicles(&mut self) {
        let (routes, instance) = (&self.routes, self.routes.instance);
        // Vehicles go to routes by their first orders, so that equal plans get equal digests.
        let first_order =
            |slot| routes.orders(slot).next().map_or(0, |order| instance.legs.places[order as usize]);
        self.keys.refill(routes.used().map(|slot| {
            i64::from(routes.route(slot).kind) << 32 | i64::from(first_order(slot)) << 16 | i64::from(slot)
        }));
        self.keys.sort_unstable();
        for alike in self.keys.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
            let vehicles = instance.fleet.vehicles_of((alike[0] >> 32) as usize);
            alike
                .iter_mut()
                .zip(vehicles)
                .for_each(|(key, &vehicle)| *key = i64::from(vehicle) << 16 | *key & 0xffff);
        }
        self.keys.sort_unstable();
    }

    /// Each vehicle and its slot, in rising order, after [`name_vehicles`](Self::name_vehicles).
    pub(super) fn named_routes(&self) -> impl Iterator<Item = (u16, u16)> {
        self.keys.iter().map(|&key| ((key >> 16) as u16, key as u16))
    }

    pub(super) fn steps(&self, vehicle: u16, slot: u16, emit: &mut dyn FnMut(Step)) {
        let (instance, visits) = (self.routes.instance, self.routes.visits(slot));
        let place = |visit: &Visit| instance.legs.places[visit.node as usize];
        let drive = |pair: &[Visit]| i64::from(instance.legs.duration(pair[0].node, pair[1].node));
        let clock = |time: i64| time.clamp(0, u32::MAX.into()) as u32;
        // Each window, less the work before it, bounds the departure.
        let (mut busy, mut no_waiting, mut latest) =
            (0, i64::from(visits[0].open), i64::from(visits[0].close));
        for pair in visits.windows(2).filter(|_| instance.timed) {
            busy += drive(pair);
            no_waiting = no_waiting.max(i64::from(pair[1].open) - busy);
            latest = latest.min(i64::from(pair[1].close) - busy);
            busy += i64::from(pair[1].service);
        }
        let mut now = no_waiting.min(latest);
        emit(Step::instant(vehicle, place(&visits[0]), Action::Depart, clock(now)));
        for (index, pair) in visits.windows(2).enumerate() {
            let (visit, arrive) = (&pair[1], now + drive(pair));
            let start = arrive.max(visit.open.into());
            now = start + i64::from(visit.service);
            let action = match visit.node {
                _ if index + 2 == visits.len() => Action::Return,
                node if node < instance.depots => Action::Load,
                _ => Action::Serve,
            };
            emit(Step {
                vehicle,
                place: place(visit),
                action,
                arrive: clock(arrive),
                start: clock(start),
                leave: clock(now),
                reported: false,
            });
        }
    }

    /// Takes up as much of `plan` as is feasible, and inserts the other orders. Times are ignored.
    pub fn adopt(&mut self, plan: &[Step]) {
        self.adopt_routes(
            plan.chunk_by(|a, b| a.vehicle == b.vehicle).map(|route| (route[0].vehicle, route)),
        );
    }

    pub(super) fn adopt_routes<'s>(&mut self, routes: impl Iterator<Item = (u16, &'s [Step])>) {
        self.routes.reset();
        self.absences.fill(0);
        routes.for_each(|(vehicle, steps)| self.adopt_route(vehicle, steps));
        self.insert_unassigned();
    }

    fn adopt_route(&mut self, vehicle: u16, steps: &[Step]) {
        let instance = self.routes.instance;
        let Some(kind) = instance.fleet.kind_of(vehicle) else { return };
        self.nodes.clear();
        self.marked_orders.clear();
        for step in steps.iter().filter(|step| matches!(step.action, Action::Load | Action::Serve)) {
            let node = instance.node_of.get(step.place as usize).copied().unwrap_or(NONE);
            if node < instance.depots {
                self.push_loading(node);
            } else if node != NONE
                && self.routes.slot_of[node as usize] == super::routes::UNASSIGNED
                && self.marked_orders.insert(node)
            {
                self.nodes.push(node);
            }
        }
        let whole = self.routes.create(kind, &self.nodes).is_some();
        if self.routes.settle(whole) {
            return;
        }
        // Keeps each order that the ones before it leave room for.
        let mut at = 0;
        while at < self.nodes.len() {
            let fits = self.routes.create(kind, &self.nodes[..=at]).is_some();
            self.routes.undo();
            if fits { at += 1 } else { self.nodes.remove(at) }
        }
        let kept = self.routes.create(kind, &self.nodes).is_some();
        self.routes.settle(kept);
    }

    /// Appends a loading, in place of one that has no orders.
    fn push_loading(&mut self, depot: u16) {
        if self.nodes.last().is_some_and(|&last| last < self.routes.instance.depots) {
            self.nodes.truncate(self.nodes.len() - 1);
        }
        self.nodes.push(depot);
    }
}
