//! What the events of a replanned day demand of its timetable.

use std::collections::HashMap;

use super::audit::{Audit, Rule};
use super::call::Call;
use super::roads::leg_by;
use crate::model::Travel;
use crate::model::delivery::{Action, Problem, Step};
use crate::model::events::{Event, Roads, Update, dated};

/// What happened to one vehicle.
#[derive(Clone, Default)]
struct Record {
    /// The spans for which it stood still, in order.
    holds: Vec<(i64, i64)>,
    breakdown: Option<i64>,
    last_report: Option<i64>,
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
                Event::Cancel(order) => history.cancelled.push(order),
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
            step.action == Action::Carry
                || (std::mem::replace(&mut left, step.leave.into()) < self.now
                    || i64::from(step.start) <= self.now)
        };
        &route[..route.iter().take_while(&mut fixed).count()]
    }

    /// The leg on from `previous`, by the roads and traffic when it was begun.
    pub fn leg(&self, previous: &Step, to: usize) -> Option<(i64, i64)> {
        self.leg_at(previous.leave.into(), previous.place.into(), to)
    }

    pub fn leg_now(&self, from: usize, to: usize) -> Option<(i64, i64)> {
        self.leg_at(self.now, from, to)
    }

    fn leg_at(&self, time: i64, from: usize, to: usize) -> Option<(i64, i64)> {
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
        let (distance, duration) =
            by(self.traffic[..known].iter().rev().find_map(|event| event.2)).or_else(later)?;
        Some((distance, (duration * self.traffic[..known].last().map_or(1000, |event| event.1) + 500) / 1000))
    }

    /// By how much a step's times are sooner than is possible after `previous` and a drive of `duration`.
    pub fn time_shortfall(&self, previous: &Step, duration: i64, call: &Call) -> f64 {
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
        let moving = |from: i64, until: i64| {
            (until
                - from
                - holds.iter().map(|hold| (hold.1.min(until) - hold.0.max(from)).max(0)).sum::<i64>())
                as f64
        };
        let (mut remaining, mut since) = (duration as f64, left);
        let mut permille = self.traffic.iter().rfind(|event| event.0 <= left).map_or(1000, |event| event.1);
        for &(at, new, roads) in self.traffic.iter().filter(|event| left < event.0 && event.0 < arrive) {
            remaining = (remaining - moving(since, at)).max(0.0) * new as f64
                / if roads.is_some() { 1000.0 } else { permille as f64 };
            (since, permille) = (at, new);
        }
        let shortfalls = [
            remaining - moving(since, arrive) - 1e-6,
            (call.open - start) as f64,
            call.stay as f64 - moving(start, leave),
        ];
        shortfalls.into_iter().fold(disorder, f64::max).ceil()
    }

    /// Checks breakdowns and reports. Tells whether the route has no work that could still be dropped.
    pub fn check_route(&self, route: &[Step], audit: &mut Audit) -> bool {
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
        !loads_ahead && route[self.past(route).len()..].iter().all(|step| step.action != Action::Serve)
    }

    /// Goods are loaded again only after the vehicle that had them broke down.
    pub fn check_reloading(&self, audit: &mut Audit) {
        let mut loadings: HashMap<u16, Vec<(u32, bool, usize)>> = HashMap::new();
        let mut loaded = 0;
        for step in &audit.plan.steps {
            match step.action {
                Action::Load => loaded = step.start,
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
