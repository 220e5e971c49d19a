//! Writes a solution or an error, with VROOM's keys in VROOM's order.

use std::time::Duration;

use serde_json::{Map, Value, json};

use super::failure::Failure;
use crate::model::vroom::{
    Cause, Place, Problem, Reason, Route, Solution, Step, Stop, Task, Totals, Vehicle, Violations,
};

pub(crate) fn write_failure(failure: &Failure) -> Vec<u8> {
    line(&json!({"code": failure.code, "error": failure.message}))
}

/// The `times` are those of loading, solving and routing.
pub(crate) fn write_solution(problem: &Problem, solution: &Solution, times: [Duration; 3]) -> Vec<u8> {
    let mut totals = Totals::new(problem.units);
    solution.routes.iter().for_each(|route| totals.add(&route.totals));
    let mut summary = Object::default();
    summary.put("cost", totals.cost);
    summary.put("routes", solution.routes.len());
    summary.put("unassigned", solution.unassigned.len());
    summary.totals(problem, &totals);
    summary.violations(&totals.violations);
    let [loading, solving, routing] = times.map(|time| time.as_millis() as u64);
    summary.put("computing_times", json!({"loading": loading, "solving": solving, "routing": routing}));

    let left_out =
        solution.unassigned.iter().map(|&(task, reason)| unassigned(problem, &problem.tasks[task], reason));
    let mut document = Object::default();
    document.put("code", 0);
    document.put("summary", summary.0);
    document.put("unassigned", Value::from_iter(left_out));
    document.put("routes", Value::from_iter(solution.routes.iter().map(|planned| route(problem, planned))));
    line(&document.0.into())
}

fn line(document: &Value) -> Vec<u8> {
    let mut bytes = serde_json::to_vec(document).unwrap_or_default();
    bytes.push(b'\n');
    bytes
}

fn unassigned(problem: &Problem, task: &Task, reason: Reason) -> Value {
    let mut object = Object::default();
    object.put("id", task.id);
    object.place(problem, task.place);
    object.put("type", task.kind.name());
    object.description(&task.description);
    object.put("reason", reason.text());
    object.0.into()
}

fn route(problem: &Problem, route: &Route) -> Value {
    let (vehicle, mut object) = (&problem.vehicles[route.vehicle], Object::default());
    object.put("vehicle", vehicle.id);
    object.put("cost", route.totals.cost);
    object.description(&vehicle.description);
    object.totals(problem, &route.totals);
    object.put("steps", Value::from_iter(route.steps.iter().map(|made| step(problem, vehicle, made))));
    object.violations(&route.totals.violations);
    object.put_some("geometry", route.geometry.as_deref());
    object.0.into()
}

fn step(problem: &Problem, vehicle: &Vehicle, step: &Step) -> Value {
    let (name, id, description) = match step.stop {
        Stop::Start => ("start", None, ""),
        Stop::End => ("end", None, ""),
        Stop::Break(rest) => {
            ("break", Some(vehicle.breaks[rest].id), vehicle.breaks[rest].description.as_str())
        }
        Stop::Task(task) => {
            let task = &problem.tasks[task];
            (task.kind.name(), Some(task.id), task.description.as_str())
        }
    };
    let mut object = Object::default();
    object.put("type", name);
    object.description(description);
    if let Some(place) = step.place {
        object.place(problem, place);
    }
    object.put_some("id", id);
    object.put("setup", step.setup);
    object.put("service", step.service);
    object.put("waiting_time", step.waiting_time);
    object.put_some("job", id.filter(|_| matches!(step.stop, Stop::Task(_))));
    object.load("load", &step.load);
    object.put("arrival", step.arrival);
    object.put("duration", step.duration);
    object.violations(&step.violations);
    object.put_some("distance", problem.states_distances.then_some(step.distance));
    object.0.into()
}

#[derive(Default)]
struct Object(Map<String, Value>);

impl Object {
    fn put(&mut self, key: &str, value: impl Into<Value>) {
        self.0.insert(key.to_owned(), value.into());
    }

    fn put_some(&mut self, key: &str, value: Option<impl Into<Value>>) {
        if let Some(value) = value {
            self.put(key, value);
        }
    }

    fn description(&mut self, text: &str) {
        self.put_some("description", Some(text).filter(|text| !text.is_empty()));
    }

    fn load(&mut self, key: &str, load: &[i64]) {
        self.put_some(key, Some(load).filter(|load| !load.is_empty()));
    }

    fn place(&mut self, problem: &Problem, place: Place) {
        self.put_some("location", place.coordinates.map(Vec::from));
        self.put_some("location_index", problem.has_indices.then_some(place.index));
    }

    fn totals(&mut self, problem: &Problem, totals: &Totals) {
        self.load("delivery", &totals.delivery);
        self.load("amount", &totals.delivery);
        self.load("pickup", &totals.pickup);
        self.put("setup", totals.setup);
        self.put("service", totals.service);
        self.put("duration", totals.duration);
        self.put("waiting_time", totals.waiting_time);
        self.put("priority", totals.priority);
        self.put_some("distance", problem.states_distances.then_some(totals.distance));
    }

    fn violations(&mut self, violations: &Violations) {
        let entry = |(&cause, &seconds): (&Cause, &i64)| match cause {
            Cause::LeadTime | Cause::Delay => json!({"duration": seconds, "cause": cause.name()}),
            _ => json!({"cause": cause.name()}),
        };
        self.put("violations", Value::from_iter(violations.0.iter().map(entry)));
    }
}
