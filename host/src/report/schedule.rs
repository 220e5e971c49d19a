//! A delivery plan by ids and times, from [`Problem::schedule`].
//!
//! The fields are named as the keys of a JSON plan are.

use std::fmt;

use super::tally::{ids, is_stranded, late_by};
use crate::model::Units;
use crate::model::delivery::{Action, End, Info, Plan, Problem, Step};
use crate::verify::delivery::Audit;

/// Who serves what, and when.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Schedule {
    /// One for each vehicle that is used.
    pub routes: Vec<Route>,
    /// The orders left out.
    pub unassigned: Vec<Unassigned>,
    /// The ids of the orders that events have cancelled.
    pub cancelled: Vec<String>,
    /// What the last replanning changed.
    pub changes: Vec<Change>,
}

/// One vehicle's day.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The vehicle's id.
    pub vehicle: String,
    /// When its day begins.
    pub depart: Time,
    /// When its day ends, or it breaks down.
    pub end: Time,
    /// Whether it breaks down.
    pub broke_down: bool,
    /// Whether it ends where no road leads home from.
    pub stranded: bool,
    /// In order.
    pub trips: Vec<Trip>,
    /// In order.
    pub breaks: Vec<Break>,
    /// The vehicle's.
    pub info: Info,
}

/// A driver's break, on a leg or in a wait.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Break {
    /// When it starts.
    pub start: Time,
    /// When it ends.
    pub end: Time,
}

/// A loading, and the stops that it is for. A first trip whose stops need no loading may have no depot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// The depot's id, or empty if the trip has none.
    pub depot: String,
    /// When loading starts, or the vehicle leaves if the trip has no depot.
    pub load_start: Time,
    /// In order.
    pub stops: Vec<Stop>,
    /// The ids of the orders that are loaded and not delivered.
    pub undelivered: Vec<String>,
    /// Whether it begins at a depot.
    pub has_depot: bool,
    /// The depot's.
    pub info: Info,
}

/// A call for an order, or for one end of a shipment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// The id of the order or the shipment.
    pub order: String,
    /// When the vehicle gets there.
    pub arrive: Time,
    /// When service starts, after any waiting and setup.
    pub start: Time,
    /// When the vehicle drives on.
    pub leave: Time,
    /// Which end it is, if it is a shipment's.
    pub end: Option<End>,
    /// How long after a window its service starts.
    pub late_minutes: f64,
    /// The order's or the shipment's.
    pub info: Info,
}

/// An order or a shipment that is left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unassigned {
    /// Its id.
    pub order: String,
    /// Why, for a dispatcher.
    pub reason: String,
    /// The id of the vehicle that has its goods aboard, if one has.
    pub aboard: Option<String>,
    /// What leaving it out costs, if it is optional.
    pub skip_cost: Option<f64>,
    /// The order's or the shipment's.
    pub info: Info,
}

/// How a replanning changed one vehicle's day.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The vehicle's id.
    pub vehicle: String,
    /// The ids of the orders that it gained.
    pub added: Vec<String>,
    /// The ids of the orders that it lost.
    pub removed: Vec<String>,
    /// Whether the orders that it kept have another sequence, trip or depot.
    pub reordered: bool,
    /// The largest move in time of a stop that it kept, or of its return. Later is positive.
    pub retimed_minutes: f64,
}

/// A moment. It prints as `08:05:00`, which the builders take, or as a benchmark's plain number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    value: u32,
    units: Units,
}

impl Time {
    /// So many seconds after midnight.
    pub fn from_seconds(seconds: u32) -> Self {
        Self { value: seconds, units: Units::Clock }
    }

    /// The seconds since midnight. For a benchmark, the time in its file's units.
    pub fn seconds(self) -> f64 {
        match self.units {
            Units::Clock => self.value.into(),
            Units::Benchmark(rounding) => f64::from(self.value) / rounding.scale(),
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.units.time(self.value.into()))
    }
}

impl Schedule {
    /// `day` is the problem after the plan's events.
    pub(crate) fn new(day: &Problem, audit: &Audit) -> Self {
        let Plan { unassigned, changes, .. } = &audit.plan;
        let vehicle = |vehicle: usize| day.vehicles[vehicle].id.clone();
        let order = |&order: &usize| day.orders[order].id.clone();
        let unassigned = unassigned.iter().map(|left| Unassigned {
            order: order(&left.order),
            reason: left.reason.clone(),
            aboard: left.aboard.map(vehicle),
            skip_cost: day.orders[left.order].rules.skip_cost,
            info: day.orders[left.order].rules.info.clone(),
        });
        let changes = changes.iter().map(|change| Change {
            vehicle: vehicle(change.vehicle),
            added: ids(day, &change.added),
            removed: ids(day, &change.removed),
            reordered: change.reordered,
            retimed_minutes: change.retimed as f64 / 60.0,
        });
        Self {
            routes: audit
                .plan
                .routes()
                .map(|steps| Route::new(day, steps, is_stranded(audit, steps[0].vehicle)))
                .collect(),
            unassigned: unassigned.collect(),
            cancelled: audit.cancelled.iter().map(order).collect(),
            changes: changes.collect(),
        }
    }
}

impl Route {
    /// The stops of all its trips, in order.
    pub fn stops(&self) -> impl Iterator<Item = &Stop> {
        self.trips.iter().flat_map(|trip| &trip.stops)
    }

    fn new(day: &Problem, steps: &[Step], stranded: bool) -> Self {
        let time = |value| Time { value, units: day.units };
        let (mut trips, mut breaks) = (Vec::<Trip>::new(), Vec::new());
        for step in steps {
            let (id, order) = (day.id_at(step.place.into()).to_owned(), day.order_at(step.place.into()));
            let [arrive, start, leave] = [step.arrive, step.start, step.leave].map(time);
            if step.action == Action::Load || (step.action == Action::Serve && trips.is_empty()) {
                let depot = day.depots.get(step.place as usize);
                trips.push(Trip {
                    depot: depot.map(|depot| depot.id.clone()).unwrap_or_default(),
                    load_start: depot.map_or(time(steps[0].leave), |_| start),
                    stops: Vec::new(),
                    undelivered: Vec::new(),
                    has_depot: depot.is_some(),
                    info: depot.map(|depot| depot.info.clone()).unwrap_or_default(),
                });
            }
            match (step.action, trips.last_mut(), order) {
                (Action::Serve, Some(trip), Some(order)) => trip.stops.push(Stop {
                    order: id,
                    arrive,
                    start,
                    leave,
                    end: order.rules.shipment.map(|shipment| shipment.end),
                    late_minutes: late_by(day, step) as f64 / 60.0,
                    info: order.rules.info.clone(),
                }),
                (Action::Carry, Some(trip), _) => trip.undelivered.push(id),
                (Action::Break, ..) => breaks.push(Break { start, end: leave }),
                _ => {}
            }
        }
        let (first, last) = (steps[0], steps[steps.len() - 1]);
        let halts = last.action == Action::Halt;
        Self {
            vehicle: day.vehicles[first.vehicle as usize].id.clone(),
            depart: time(first.leave),
            end: time(if halts { last.start } else { last.arrive }),
            broke_down: halts && !stranded,
            stranded,
            trips,
            breaks,
            info: day.vehicles[first.vehicle as usize].rules.info.clone(),
        }
    }
}
