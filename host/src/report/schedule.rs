//! A delivery plan by ids and times, from [`Problem::schedule`].
//!
//! The fields are named as the keys of a JSON plan are.

use std::fmt;

use crate::model::Units;
use crate::model::delivery::{Action, Plan, Problem, Step};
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
    /// When it leaves home.
    pub depart: Time,
    /// When it is home again, or breaks down.
    pub end: Time,
    /// Whether it breaks down.
    pub broke_down: bool,
    /// In order.
    pub trips: Vec<Trip>,
}

/// A loading, and the stops that it is for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// The depot's id.
    pub depot: String,
    /// When loading starts.
    pub load_start: Time,
    /// In order.
    pub stops: Vec<Stop>,
    /// The ids of the orders that are loaded and not delivered.
    pub undelivered: Vec<String>,
}

/// A delivery.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// The order's id.
    pub order: String,
    /// When the vehicle gets there.
    pub arrive: Time,
    /// When service starts, after any waiting.
    pub start: Time,
    /// When the vehicle drives on.
    pub leave: Time,
}

/// An order that is left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unassigned {
    /// The order's id.
    pub order: String,
    /// Why, for a dispatcher.
    pub reason: String,
    /// The id of the vehicle that has its goods aboard, if one has.
    pub aboard: Option<String>,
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
        });
        let changes = changes.iter().map(|change| Change {
            vehicle: vehicle(change.vehicle),
            added: change.added.iter().map(order).collect(),
            removed: change.removed.iter().map(order).collect(),
            reordered: change.reordered,
            retimed_minutes: change.retimed as f64 / 60.0,
        });
        Self {
            routes: audit.plan.routes().map(|steps| Route::new(day, steps)).collect(),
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

    fn new(day: &Problem, steps: &[Step]) -> Self {
        let time = |value| Time { value, units: day.units };
        let mut trips: Vec<Trip> = Vec::new();
        for step in steps {
            let id = day.id_at(step.place.into()).to_owned();
            let [arrive, start, leave] = [step.arrive, step.start, step.leave].map(time);
            match (step.action, trips.last_mut()) {
                (Action::Load, _) => trips.push(Trip {
                    depot: id,
                    load_start: start,
                    stops: Vec::new(),
                    undelivered: Vec::new(),
                }),
                (Action::Serve, Some(trip)) => trip.stops.push(Stop { order: id, arrive, start, leave }),
                (Action::Carry, Some(trip)) => trip.undelivered.push(id),
                _ => {}
            }
        }
        let (first, last) = (steps[0], steps[steps.len() - 1]);
        let broke_down = last.action == Action::Halt;
        Self {
            vehicle: day.vehicles[first.vehicle as usize].id.clone(),
            depart: time(first.leave),
            end: time(if broke_down { last.start } else { last.arrive }),
            broke_down,
            trips,
        }
    }
}
