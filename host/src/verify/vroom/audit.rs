//! Reports a route at given times, with VROOM's roundings, and notes each rule that it breaks.

use std::collections::HashSet;

use super::course::{Call, Course, Leg, exceeds, passes};
use crate::model::vroom::{Cause, Kind, Route, SECOND, Step, Stop, Totals, Violations};

const HOUR: u128 = 3600;
const KM: u128 = 1000;

/// How the cost of driving becomes a whole number.
#[derive(Clone, Copy)]
pub(super) enum Pricing {
    /// From the matrices, rounded down: a solved problem without windows or breaks.
    Exact,
    /// From the whole seconds and metres that are reported, to the nearest.
    Reported,
}

impl Course<'_> {
    /// The route of the vehicle with this index, if its calls begin at `begins`.
    pub fn audit(&self, vehicle: usize, begins: &[i64], pricing: Pricing) -> Route {
        let mut steps = self.steps(begins);
        self.note_violations(&mut steps);
        let mut totals = Totals::new(self.problem.units);
        for step in &steps {
            totals.setup += step.setup;
            totals.service += step.service;
            totals.waiting_time += step.waiting_time;
            (totals.duration, totals.distance) = (step.duration, step.distance);
            totals.violations.add(&step.violations);
        }
        for task in self.tasks().map(|task| &self.problem.tasks[task]) {
            totals.priority += i64::from(task.priority);
            for unit in 0..self.problem.units {
                totals.delivery[unit] += i64::from(task.delivery[unit]);
                totals.pickup[unit] += i64::from(task.pickup[unit]);
            }
        }
        let is_taken = |rest| self.calls.iter().any(|call| call.stop == Stop::Break(rest));
        totals.violations.note(Cause::MissingBreak, !(0..self.vehicle.breaks.len()).all(is_taken));
        totals.cost = self.cost(&totals, pricing);
        Route { vehicle, steps, totals, geometry: None }
    }

    /// Moments are cut to whole seconds, and spans are their differences, so that the numbers add up.
    fn steps(&self, begins: &[i64]) -> Vec<Step> {
        let (mut free, mut leg, mut to_drive) = (begins[0], Leg::default(), 0);
        let (mut duration, mut distance, mut leg_end) = (0, 0, 0);
        let mut steps = Vec::with_capacity(begins.len());
        for (call, &begin) in self.calls.iter().zip(begins) {
            let driven = to_drive.min(begin - free);
            // A route ends on arrival, even if its end is forced to be later.
            let begin = if call.stop == Stop::End { free + driven } else { begin };
            let arrival = (free + driven) / SECOND;
            let seconds = arrival - free / SECOND;
            duration += seconds;
            if call.is_break() {
                to_drive -= driven;
                distance += part_of(leg, seconds);
            } else {
                (distance, leg, to_drive) = (leg_end, call.leg, call.leg.time);
                leg_end += leg.metres;
            }
            steps.push(Step {
                stop: call.stop,
                place: call.place,
                arrival,
                waiting_time: begin / SECOND - arrival,
                setup: call.setup / SECOND,
                service: call.service / SECOND,
                duration,
                distance,
                load: call.load.clone(),
                violations: window_violations(call, begin),
            });
            free = begin + call.stay();
        }
        steps
    }

    fn note_violations(&self, steps: &mut [Step]) {
        let (problem, vehicle) = (self.problem, self.vehicle);
        let mut ahead: HashSet<usize> = self.tasks().collect();
        let (mut served, mut driven, mut metres) = (HashSet::new(), 0, 0);
        for (call, step) in self.calls.iter().zip(steps) {
            let violations = &mut step.violations;
            violations.note(Cause::Load, exceeds(&call.load, &vehicle.capacity));
            if let Stop::Task(task) = call.stop {
                ahead.remove(&task);
                served.insert(task);
                let is_out_of_order = match problem.tasks[task].kind {
                    Kind::Job => false,
                    Kind::Pickup => !ahead.contains(&(task + 1)),
                    Kind::Delivery => !served.contains(&(task - 1)),
                };
                violations.note(Cause::Precedence, is_out_of_order);
                violations.note(Cause::Skills, !vehicle.has_skills_for(&problem.tasks[task]));
                violations.note(Cause::MaxTasks, passes(served.len() as i64, vehicle.max_tasks, 1));
            }
            // So far `driven` and `metres` take in the whole of the leg that ends here, or that a break cuts.
            let is_too_long = passes(driven, vehicle.max_travel_time, SECOND);
            let is_too_far = passes(metres, vehicle.max_distance, 1);
            let has_got_there = !call.is_break() || passes(step.duration, vehicle.max_travel_time, 1);
            violations.note(Cause::MaxTravelTime, is_too_long && has_got_there);
            violations.note(Cause::MaxDistance, is_too_far && passes(step.distance, vehicle.max_distance, 1));
            if let Stop::Break(rest) = call.stop {
                let max_load = vehicle.breaks[rest].max_load.as_ref();
                violations.note(Cause::MaxLoad, max_load.is_some_and(|most| exceeds(&call.load, most)));
            } else {
                (driven, metres) = (driven + call.leg.time, metres + call.leg.metres);
            }
        }
    }

    fn cost(&self, totals: &Totals, pricing: Pricing) -> u64 {
        let costs = self.vehicle.costs;
        let for_distance = u128::from(costs.per_km) * totals.distance as u128;
        let driving = match pricing {
            _ if self.problem.profiles[self.vehicle.profile].costs.is_some() => {
                self.total(|leg| leg.cost) as u128
            }
            Pricing::Exact => {
                let rate =
                    (1.0 / self.vehicle.speed_factor * SECOND as f64 * f64::from(costs.per_hour)).round();
                let for_time = rate as u128 * self.total(|leg| leg.seconds) as u128;
                (for_time * KM + for_distance * HOUR * SECOND as u128) / (HOUR * KM * SECOND as u128)
            }
            Pricing::Reported => {
                let for_time = u128::from(costs.per_hour) * totals.duration as u128;
                (for_time * KM + for_distance * HOUR + HOUR * KM / 2) / (HOUR * KM)
            }
        };
        let serving = u128::from(costs.per_task_hour) * (totals.setup + totals.service) as u128 / HOUR;
        (u128::from(costs.fixed) + driving + serving).try_into().unwrap_or(u64::MAX)
    }
}

/// The metres of `leg` that go by in so many seconds.
fn part_of(leg: Leg, seconds: i64) -> i64 {
    match leg.time / SECOND {
        0 => 0,
        whole => (seconds as f64 * leg.metres as f64 / whole as f64).round() as i64,
    }
}

fn window_violations(call: &Call, begin: i64) -> Violations {
    let mut violations = Violations::default();
    if let Some(end) = call.missed_end(begin) {
        let cause = if begin < end { Cause::LeadTime } else { Cause::Delay };
        violations.0.insert(cause, (begin / SECOND - end / SECOND).abs());
    }
    violations
}
