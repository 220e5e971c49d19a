//! What the events of a replanned day demand of its timetable.

use std::collections::HashMap;

use super::audit::{Audit, Rule};
use super::itinerary::{Call, Rest};
use super::roads::{leg_by, own_roads, paced};
use crate::model::Travel;
use crate::model::delivery::{Action, Break, End, Problem, Step, Vehicle};
use crate::model::events::{Event, Roads, Update, dated};

/// What happened to one vehicle.
#[derive(Clone, Default)]
struct Record {
    /// The spans for which it stood still, in order.
    holds: Vec<(i64, i64)>,
    breakdown: Option<i64>,
    last_report: Option<i64>,
}

/// What events excuse on one route. The default is nothing.
#[derive(Default)]
pub(super) struct Leeway {
    /// The route has no work that could still be dropped.
    pub forced: bool,
    /// No break that starts by this time could have been sooner.
    first_chance: Option<i64>,
    /// The vehicle's day ends before it has another chance.
    over: bool,
}

impl Leeway {
    pub fn excuses_timing(&self, pause: &Break, rest: Rest) -> bool {
        rest.reported || (rest.start > pause.window.close.into() && Some(rest.start) <= self.first_chance)
    }

    pub fn excuses_missing(&self) -> bool {
        self.over
    }
}

pub(super) struct History<'a> {
    day: &'a Problem,
    first_travel: &'a Travel,
    /// The time of the last replanning.
    pub now: i64,
    pub cancelled: Vec<usize>,
    /// Each traffic event's time, thousandths and matrix.
    traffic: Vec<(i64, i64, Option<&'a Roads>)>,
    vehicles: Vec<Record>,
}

impl<'a> History<'a> {
    /// `None` for a day that has not been replanned.
    pub fn new(day: &'a Problem, first_travel: &'a Travel, updates: &'a [Update]) -> Option<Self> {
        let vehicles = vec![Record::default(); day.vehicles.len()];
        let mut history = Self {
            day,
            first_travel,
            now: updates.last()?.now.into(),
            cancelled: Vec::new(),
            traffic: Vec::new(),
            vehicles,
        };
        for (at, event) in dated(updates).map(|(at, event)| (i64::from(at), event)) {
            match *event {
                Event::Cancel(order) => history.cancelled.push(day.end_of(order, End::Pickup)),
                Event::Delay { vehicle, seconds } => {
                    let holds = &mut history.vehicles[vehicle].holds;
                    let from = holds
                        .last()
                        .map_or(0, |hold| hold.1)
                        .max(at)
                        .max(day.vehicles[vehicle].shift.open.into());
                    holds.push((from, from + i64::from(seconds)));
                }
                Event::Breakdown(vehicle) => _ = history.vehicles[vehicle].breakdown.get_or_insert(at),
                Event::Traffic { permille, ref roads } => {
                    history.traffic.push((at, permille.into(), roads.as_ref()))
                }
                Event::Progress { vehicle, .. } => history.vehicles[vehicle].last_report = Some(at),
                _ => {}
            }
        }
        Some(history)
    }

    pub fn is_broken(&self, vehicle: usize) -> bool {
        self.vehicles[vehicle].breakdown.is_some()
    }

    /// The earliest time at which a vehicle can begin anything new.
    pub fn free(&self, vehicle: usize) -> i64 {
        self.vehicles[vehicle].holds.last().map_or(0, |hold| hold.1).max(self.now)
    }

    /// The steps that have begun, or that the vehicle is on its way to.
    pub fn past<'s>(&self, route: &'s [Step]) -> &'s [Step] {
        let mut left = i64::MAX;
        let mut fixed = |step: &&Step| {
            let has_begun = left < self.now || i64::from(step.start) <= self.now;
            // A break does not end the leg that it is on.
            if !matches!(step.action, Action::Carry | Action::Break) {
                left = step.leave.into();
            }
            has_begun || step.action == Action::Carry
        };
        &route[..route.iter().take_while(&mut fixed).count()]
    }

    /// A vehicle's leg, by the roads and traffic at the `time` when it was begun.
    pub fn leg(&self, vehicle: &Vehicle, time: i64, from: usize, to: usize) -> Option<(i64, i64)> {
        let known = self.traffic.partition_point(|event| event.0 <= time);
        let by = |roads: Option<&Roads>| match roads {
            None => leg_by(self.day, self.first_travel, from, to),
            Some(Roads::All(legs)) => leg_by(self.day, &Travel::Matrix(legs.clone()), from, to),
            Some(Roads::Driven(_)) if from == to => Some((0, 0)),
            Some(Roads::Driven(legs)) => {
                let leg = legs
                    .get(&(self.day.matrix_row(from), self.day.matrix_row(to)))
                    .filter(|leg| leg.is_reachable())?;
                Some((leg.distance.into(), leg.duration.into()))
            }
        };
        // A report can date a leg back to before the matrix that it was planned on.
        let later =
            || self.traffic[known..].iter().filter_map(|event| event.2).find_map(|roads| by(Some(roads)));
        let (distance, duration) = match own_roads(self.day, vehicle) {
            Some(own) => leg_by(self.day, &own, from, to)?,
            None => by(self.traffic[..known].iter().rev().find_map(|event| event.2)).or_else(later)?,
        };
        let permille = self.traffic[..known].last().map_or(1000, |event| event.1);
        Some(paced(vehicle, (distance, (duration * permille + 500) / 1000)))
    }

    /// By how much a call's times are sooner than is possible after `previous`.
    pub fn time_shortfall(&self, previous: &Step, call: &Call, rests: &[Rest]) -> f64 {
        let (step, record) = (call.step, &self.vehicles[call.step.vehicle as usize]);
        let [left, arrive, start, leave] =
            [previous.leave, step.arrive, step.start, step.leave].map(i64::from);
        let disorder = (left - arrive).max(arrive - start).max(start - leave) as f64;
        if step.reported || step.action == Action::Halt {
            return disorder;
        }
        // A breakdown cuts a delay short, and lets the work in hand end as planned.
        let holds = &record.holds
            [..record.holds.partition_point(|hold| record.breakdown.is_none_or(|at| hold.0 < at))];
        let unheld = |from: i64, until: i64| {
            until - from - holds.iter().map(|hold| (hold.1.min(until) - hold.0.max(from)).max(0)).sum::<i64>()
        };
        // A break during a delay takes no further time.
        let moving = |from: i64, until: i64| {
            let resting = rests.iter().map(|rest| unheld(rest.start.max(from), rest.end.min(until)).max(0));
            (unheld(from, until) - resting.sum::<i64>()) as f64
        };
        let (mut remaining, mut since) = (call.driving() as f64, left);
        let mut permille = self.traffic.iter().rfind(|event| event.0 <= left).map_or(1000, |event| event.1);
        for &(at, new, roads) in self.traffic.iter().filter(|event| left < event.0 && event.0 < arrive) {
            remaining = (remaining - moving(since, at)).max(0.0) * new as f64
                / if roads.is_some() { 1000.0 } else { permille as f64 };
            (since, permille) = (at, new);
        }
        let shortfalls = [
            remaining - moving(since, arrive) - 1e-6,
            (call.open - start) as f64,
            call.setup as f64 - moving(arrive, start),
            call.stay as f64 - moving(start, leave),
        ];
        shortfalls.into_iter().fold(disorder, f64::max).ceil()
    }

    /// Checks breakdowns and reports. Tells what the events excuse.
    pub fn check_route(&self, route: &[Step], audit: &mut Audit) -> Leeway {
        let (vehicle, end) = (route[0].vehicle as usize, route[route.len() - 1]);
        let record = &self.vehicles[vehicle];
        let ends_rightly = match record.breakdown {
            Some(at) => {
                route.iter().all(|step| step.action == Action::Halt || i64::from(step.start) <= at)
                    && (end.action != Action::Halt || i64::from(end.start) >= at)
            }
            None => end.action != Action::Halt,
        };
        audit.breach(Rule::Breakdown, Some(vehicle), None, (!ends_rightly).into());
        for step in route.iter().filter(|step| step.reported) {
            audit.breach(
                Rule::Timetable,
                Some(vehicle),
                Some(step.place.into()),
                (i64::from(step.start) - record.last_report.unwrap_or(-1)) as f64,
            );
        }
        let loads_ahead =
            route.iter().any(|step| step.action == Action::Load && i64::from(step.start) > self.now);
        let (past, ahead) = route.split_at(self.past(route).len());
        let calls = past.iter().filter(|step| step.action != Action::Break);
        let mut first_chance = calls.map(|step| step.leave.into()).fold(self.free(vehicle), i64::max);
        for step in route.iter().filter(|step| step.action == Action::Break) {
            if i64::from(step.start) <= first_chance {
                first_chance = first_chance.max(step.leave.into());
            }
        }
        Leeway {
            forced: !loads_ahead && ahead.iter().all(|step| step.action != Action::Serve),
            first_chance: (!past.is_empty()).then_some(first_chance),
            over: record.breakdown.is_some() || ahead.is_empty(),
        }
    }

    /// Goods are loaded again only after the vehicle that had them broke down.
    pub fn check_reloading(&self, audit: &mut Audit) {
        let mut loadings: HashMap<u16, Vec<(u32, bool, usize)>> = HashMap::new();
        let mut loaded = 0;
        for step in &audit.plan.steps {
            match step.action {
                Action::Load => loaded = step.start,
                _ if self.day.order_at(step.place.into()).is_some_and(|order| !order.needs_loading) => {}
                Action::Serve | Action::Carry => loadings.entry(step.place).or_default().push((
                    loaded,
                    step.action == Action::Serve,
                    step.vehicle.into(),
                )),
                _ => {}
            }
        }
        for place in self.day.depots.len()..self.day.places() {
            let Some(loadings) = loadings.get_mut(&(place as u16)) else { continue };
            loadings.sort_unstable_by_key(|&(loaded, served, vehicle)| {
                (self.vehicles[vehicle].breakdown.unwrap_or(i64::MAX), served, loaded)
            });
            for pair in loadings.windows(2) {
                let ((_, served, first), (again, _, second)) = (pair[0], pair[1]);
                let reported = self.vehicles[second].last_report.is_some();
                let freed = !served
                    && self.vehicles[first].breakdown.is_some_and(|at| at <= again.into() || reported);
                audit.breach(Rule::Reloaded, Some(second), Some(place), (!freed).into());
            }
        }
    }
}
