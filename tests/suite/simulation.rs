//! Whole days of chained events, through files as a user's would go.

use std::collections::{BTreeMap, BTreeSet};

use cellroute::model::delivery::Problem;
use cellroute::{PlanFormat, Solvable, Verdict};
use cellroute_kernel::Random;
use cellroute_tests::{Scratch, scratch};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::random_day::{cases, clock, day, load_day, lockstep, order};

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn seconds(time: &Value) -> usize {
    text(time).split(':').zip([3600, 60, 1]).map(|(part, unit)| part.parse::<usize>().unwrap() * unit).sum()
}

/// One delivery of a plan.
#[derive(Clone, Debug, PartialEq)]
struct Stop {
    vehicle: String,
    /// The depot and the start of loading.
    trip: (String, usize),
    start: usize,
}

fn stops(plan: &Value) -> BTreeMap<String, Stop> {
    let trips =
        items(&plan["routes"]).flat_map(|route| items(&route["trips"]).map(move |trip| (route, trip)));
    let stop = |route: &Value, trip: &Value, stop: &Value| Stop {
        vehicle: text(&route["vehicle"]),
        trip: (text(&trip["depot"]), seconds(&trip["load_start"])),
        start: seconds(&stop["start"]),
    };
    trips
        .flat_map(|(route, trip)| {
            items(&trip["stops"]).map(move |each| (text(&each["order"]), stop(route, trip, each)))
        })
        .collect()
}

/// A day being played.
struct Day {
    scratch: Scratch,
    problem: Problem,
    plan: Value,
    random: Random,
    orders: usize,
    cancelled: BTreeSet<String>,
    broken: BTreeSet<String>,
}

impl Day {
    fn new(seed: u64, vehicles: usize, orders: usize) -> Self {
        let problem = load_day(&day(seed, 2, vehicles, orders).to_string());
        let audit = problem.solve(None, &lockstep(3)).unwrap().audit;
        let plan = serde_json::from_slice(&problem.render(&audit, PlanFormat::Json).unwrap()).unwrap();
        Self {
            scratch: scratch!(),
            problem,
            plan,
            random: Random::new(seed, 9),
            orders,
            cancelled: BTreeSet::new(),
            broken: BTreeSet::new(),
        }
    }

    /// Replans, and returns the old plan. The new one passes the verifier again after it is saved.
    fn replan(&mut self, now: usize, events: &[Value], stability: Option<f64>) -> Value {
        let plan = self.problem.read_plan(&self.scratch.write_json("plan.json", &self.plan)).unwrap();
        let events = self
            .scratch
            .write_json("events.json", &json!({"version": 1, "now": clock(now), "events": events}));
        let update = self.problem.read_events(&events, &plan).unwrap();
        let audit = self
            .problem
            .replan(&plan, &update, stability, &lockstep(1))
            .unwrap_or_else(|error| panic!("{error}\n{update:?}"))
            .audit;
        let saved = self.problem.render(&audit, PlanFormat::Json).unwrap();
        let again =
            self.problem.check(&self.problem.read_plan(&self.scratch.write("plan.json", &saved)).unwrap());
        assert!(again.is_valid() && again.digest() == audit.digest(), "{}", self.problem.summary(&again));
        assert_eq!(self.problem.render(&again, PlanFormat::Json).unwrap(), saved);
        std::mem::replace(&mut self.plan, serde_json::from_slice(&saved).unwrap())
    }

    fn event(&mut self, now: usize, matrices: bool) -> Value {
        let (random, stops) = (&mut self.random, stops(&self.plan));
        let vehicle = format!("t{}", random.below(self.problem.vehicles.len()));
        let pending = |id: &String| {
            !self.cancelled.contains(id) && stops.get(id).is_none_or(|stop| stop.start > 60 * now)
        };
        match random.below(20) {
            0..6 if !matrices => {
                self.orders += 1;
                json!({"type": "order", "order": order(format!("o{}", self.orders - 1), 2, 30, random)})
            }
            0..2 => {
                let places = 2 + self.orders;
                let mut table = || {
                    (0..places)
                        .map(|_| (0..places).map(|_| 900.4 + random.below(900) as f64).collect())
                        .collect::<Vec<Vec<f64>>>()
                };
                json!({"type": "traffic", "table": {"durations": table(), "distances": table()}})
            }
            6..9 => match Some(format!("o{}", random.below(self.orders))).filter(pending) {
                Some(id) => json!({"type": "cancel", "order": (self.cancelled.insert(id.clone()), id).1}),
                None => json!({"type": "traffic", "factor": 1}),
            },
            9 if self.broken.len() < 3 => {
                json!({"type": "breakdown", "vehicle": (self.broken.insert(vehicle.clone()), vehicle).1})
            }
            10..13 => json!({"type": "traffic", "factor": 0.7 + random.below(12) as f64 / 10.0}),
            13..15 if !self.broken.contains(&vehicle) => {
                // The vehicle is up to a stop ahead of its timetable, or one behind.
                let route = items(&self.plan["routes"])
                    .find(|route| route["vehicle"] == vehicle)
                    .unwrap_or(&Value::Null);
                let own: Vec<&Value> =
                    items(&route["trips"]).flat_map(|trip| items(&trip["stops"])).collect();
                let due = own.iter().filter(|stop| seconds(&stop["start"]) <= 60 * now).count();
                let confirmed = own.iter().filter(|stop| stop["reported"] == true).count();
                let finished = (due + random.below(3)).saturating_sub(1).min(own.len()).max(confirmed);
                let mut report = json!({"type": "progress", "vehicle": vehicle, "last_stop": finished.checked_sub(1).map(|last| &own[last]["order"])});
                if random.chance(50) {
                    (report["x"], report["y"]) = (json!(random.below(30)), json!(random.below(30)));
                }
                report
            }
            _ => json!({"type": "delay", "vehicle": vehicle, "minutes": random.below(70)}),
        }
    }

    fn assert_continues(&self, old: &Value, now: usize, event: &Value) {
        let (before, after) = (stops(old), stops(&self.plan));
        let unassigned: Vec<String> =
            items(&self.plan["unassigned"]).map(|left| text(&left["order"])).collect();
        let cancelled: Vec<String> = items(&self.plan["cancelled"]).map(text).collect();
        let mut accounted: Vec<&String> = after.keys().chain(&unassigned).chain(&cancelled).collect();
        accounted.sort();
        let all: BTreeSet<String> = (0..self.orders).map(|order| format!("o{order}")).collect();
        assert!(accounted.into_iter().eq(&all), "each order is accounted for once");
        assert_eq!(BTreeSet::from_iter(cancelled), self.cancelled);

        let overridden = |stop: &Stop| event["type"] == "progress" && event["vehicle"] == stop.vehicle;
        for (id, stop) in before.iter().filter(|(_, stop)| !overridden(stop)) {
            if stop.start <= 60 * now {
                assert_eq!(after.get(id), Some(stop), "the past is unchanged");
            } else if stop.trip.1 <= 60 * now
                && !self.broken.contains(&stop.vehicle)
                && !self.cancelled.contains(id)
            {
                let stranded = items(&self.plan["unassigned"])
                    .any(|left| left["order"] == *id && text(&left["reason"]).contains("its goods"));
                assert!(
                    stranded || (&after[id].vehicle, &after[id].trip) == (&stop.vehicle, &stop.trip),
                    "{id} stays on its truck"
                );
            }
        }
        for (id, stop) in after.iter().filter(|(_, stop)| !overridden(stop) && stop.trip.1 < 60 * now) {
            let trips = items(&old["routes"])
                .filter(|route| route["vehicle"] == stop.vehicle)
                .flat_map(|route| items(&route["trips"]));
            let carried = trips.flat_map(|trip| items(&trip["undelivered"])).any(|order| order == id);
            assert!(
                carried
                    || before
                        .get(id)
                        .is_some_and(|old| (&old.vehicle, &old.trip) == (&stop.vehicle, &stop.trip)),
                "{id} joins a trip already loaded"
            );
        }
    }
}

/// The cases are seeded, so the few are the first of the many.
const DAYS: u32 = if cfg!(feature = "long") { 40 } else { 10 };

proptest! {
    #![proptest_config(cases(DAYS))]

    #[test]
    fn a_day_of_sixty_events_stays_valid_and_keeps_its_past(seed: u64, matrices in proptest::bool::weighted(0.2)) {
        let (mut day, mut now) = (Day::new(seed, 8, 30), 0);
        now += day.plan["routes"].as_array().unwrap().iter().map(|route| seconds(&route["depart"]) / 60).min().unwrap_or(0);
        for _ in 0..60 {
            now += [0, 3, 10, 25][day.random.below(4)];
            let event = day.event(now, matrices);
            let stability = day.random.chance(50).then_some(0.0);
            let old = day.replan(now, std::slice::from_ref(&event), stability);
            day.assert_continues(&old, now, &event);
        }
    }

    #[test]
    fn without_events_a_plan_never_gets_worse(seed: u64, stability in proptest::option::of(0.0..20.0)) {
        let mut day = Day::new(seed, 6, 30);
        let score = |plan: &Value| (items(&plan["unassigned"]).count(), plan["cost"].as_f64().unwrap());
        for now in (0..1200).step_by(97) {
            let old = day.replan(now, &[], stability);
            prop_assert!(score(&day.plan) <= (score(&old).0, score(&old).1 + 1e-5), "{:?} after {:?}", score(&day.plan), score(&old));
            day.assert_continues(&old, now, &Value::Null);
        }
    }
}
