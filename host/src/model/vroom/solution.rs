//! Routes with their times, loads and costs, in whole seconds as VROOM reports them.

use std::collections::BTreeMap;

use super::problem::{Place, Stop};

/// The order of a route, without its times.
pub(crate) struct Tour {
    /// Its index in the problem.
    pub vehicle: usize,
    /// The tasks and breaks between the start and the end.
    pub stops: Vec<Stop>,
}

pub(crate) struct Solution {
    pub routes: Vec<Route>,
    /// Tasks by their index.
    pub unassigned: Vec<(usize, Reason)>,
}

impl Solution {
    /// The lower is the better.
    pub fn objective(&self) -> impl Ord + use<> {
        let totals = || self.routes.iter().map(|route| &route.totals);
        let priority: i64 = totals().map(|totals| totals.priority).sum();
        let cost: u128 = totals().map(|totals| u128::from(totals.cost)).sum();
        (-priority, self.unassigned.len(), cost, self.routes.len())
    }
}

pub(crate) struct Route {
    /// Its index in the problem.
    pub vehicle: usize,
    pub steps: Vec<Step>,
    pub totals: Totals,
    /// As a polyline, if it has been asked for.
    pub geometry: Option<String>,
}

pub(crate) struct Step {
    pub stop: Stop,
    /// A break has none.
    pub place: Option<Place>,
    pub arrival: i64,
    pub waiting_time: i64,
    pub setup: i64,
    pub service: i64,
    /// Driving so far.
    pub duration: i64,
    pub distance: i64,
    /// On leaving. A delivery without its pickup can take it below 0.
    pub load: Vec<i64>,
    pub violations: Violations,
}

/// The sums over a route, or over all.
#[derive(Default)]
pub(crate) struct Totals {
    pub cost: u64,
    pub delivery: Vec<i64>,
    pub pickup: Vec<i64>,
    pub setup: i64,
    /// Breaks included.
    pub service: i64,
    /// Driving only.
    pub duration: i64,
    pub waiting_time: i64,
    pub priority: i64,
    pub distance: i64,
    pub violations: Violations,
}

impl Totals {
    pub fn new(units: usize) -> Self {
        Self { delivery: vec![0; units], pickup: vec![0; units], ..Self::default() }
    }

    pub fn add(&mut self, other: &Self) {
        self.cost = self.cost.saturating_add(other.cost);
        self.delivery.iter_mut().zip(&other.delivery).for_each(|(sum, amount)| *sum += amount);
        self.pickup.iter_mut().zip(&other.pickup).for_each(|(sum, amount)| *sum += amount);
        self.setup += other.setup;
        self.service += other.service;
        self.duration += other.duration;
        self.waiting_time += other.waiting_time;
        self.priority += other.priority;
        self.distance += other.distance;
        self.violations.add(&other.violations);
    }
}

/// A rule that a route can break.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    LeadTime,
    Delay,
    Load,
    MaxTasks,
    Skills,
    Precedence,
    MissingBreak,
    MaxTravelTime,
    MaxLoad,
    MaxDistance,
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Self::LeadTime => "lead_time",
            Self::Delay => "delay",
            Self::Load => "load",
            Self::MaxTasks => "max_tasks",
            Self::Skills => "skills",
            Self::Precedence => "precedence",
            Self::MissingBreak => "missing_break",
            Self::MaxTravelTime => "max_travel_time",
            Self::MaxLoad => "max_load",
            Self::MaxDistance => "max_distance",
        }
    }
}

/// The rules broken, each with its seconds too early or too late, or else 0.
#[derive(Default)]
pub(crate) struct Violations(pub BTreeMap<Cause, i64>);

impl Violations {
    pub fn note(&mut self, cause: Cause, is_broken: bool) {
        if is_broken {
            self.0.entry(cause).or_default();
        }
    }

    pub fn add(&mut self, other: &Self) {
        for (&cause, seconds) in &other.0 {
            *self.0.entry(cause).or_default() += seconds;
        }
    }
}

/// Why a task is unassigned. Up to `NoRoom`, these are the hurdles that a vehicle must clear to serve it
/// alone, in order, and the reason is the furthest that any vehicle gets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Skills,
    Capacity,
    MaxTasks,
    MaxDistance,
    MaxTravelTime,
    TimeWindow,
    Breaks,
    /// Every vehicle that could serve it alone has other work.
    NoRoom,
    /// An idle vehicle could serve it, which the search's rounded numbers hid.
    Rounding,
    /// In plan mode, no vehicle's steps name it.
    NotInSteps,
}

impl Reason {
    /// A word for programs, then the cause for people.
    pub fn text(self) -> &'static str {
        match self {
            Self::Skills => "skills: no vehicle has all its skills",
            Self::Capacity => "capacity: it is too much for every vehicle with its skills",
            Self::MaxTasks => "max_tasks: no vehicle that could carry it may have so many tasks",
            Self::MaxDistance => "max_distance: alone, it is too far for the vehicles that could take it",
            Self::MaxTravelTime => {
                "max_travel_time: alone, it is too long a drive for the vehicles that could take it"
            }
            Self::TimeWindow => {
                "time_window: alone, it cannot be served in time by the vehicles that could take it"
            }
            Self::Breaks => "breaks: alone, it does not fit the breaks of the vehicles that could take it",
            Self::NoRoom => "no_room: every vehicle that could serve it alone has other tasks",
            Self::Rounding => {
                "rounding: an idle vehicle could serve it, but not in the search's rounded numbers"
            }
            Self::NotInSteps => "not_in_steps: no vehicle has it among its steps",
        }
    }
}
