//! Problems in VROOM's JSON, good and bad, and the library's answers to them.

use cellroute::vroom::{Options, answer};
use cellroute_kernel::Random;
use serde_json::{Value, json};

/// Places 0 to 3 lie on a road, 600 s and 5 km apart. A vehicle at 0 has a job at 1.
pub fn road() -> Value {
    let table = |step: i64| {
        Value::from_iter((0..4).map(|a: i64| Value::from_iter((0..4).map(|b| (a - b).abs() * step))))
    };
    json!({
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": 1, "location_index": 1}],
        "matrices": {"car": {"durations": table(600), "distances": table(5000)}}
    })
}

/// `problem` with the value at each path, such as `jobs/0/id`, set. `"-"` removes a key.
pub fn edited(mut problem: Value, edits: Value) -> Value {
    for (path, value) in edits.as_object().unwrap() {
        let path = format!("/{path}");
        let (parent, key) = path.rsplit_once('/').unwrap();
        match problem.pointer_mut(parent).unwrap() {
            Value::Object(entries) if value == "-" => drop(entries.remove(key)),
            Value::Object(entries) => drop(entries.insert(key.to_owned(), value.clone())),
            Value::Array(items) if key == items.len().to_string() => items.push(value.clone()),
            list => list[key.parse::<usize>().unwrap()] = value.clone(),
        }
    }
    problem
}

pub fn shipment(id: u32, from: usize, to: usize) -> Value {
    json!({"pickup": {"id": id, "location_index": from}, "delivery": {"id": id, "location_index": to}})
}

pub fn respond(problem: &[u8], choose_eta: bool) -> Value {
    let mut options = Options::default();
    (options.generations, options.threads, options.choose_eta) = (Some(4), 1, choose_eta);
    let answer = answer(problem, &options);
    let output: Value = serde_json::from_slice(&answer.json).unwrap();
    assert_eq!(output["code"], answer.code);
    output
}

#[track_caller]
pub fn solution(problem: &Value, choose_eta: bool) -> Value {
    let output = respond(problem.to_string().as_bytes(), choose_eta);
    assert_eq!(output["code"], 0, "{output}\n{problem}");
    output
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// `problem`, where each vehicle has its route of `solution` as its steps.
pub fn with_routes(problem: &Value, solution: &Value) -> Value {
    let mut problem = problem.clone();
    for vehicle in problem["vehicles"].as_array_mut().unwrap() {
        if let Some(route) = items(&solution["routes"]).iter().find(|route| route["vehicle"] == vehicle["id"])
        {
            vehicle["steps"] = route["steps"].clone();
        }
    }
    problem
}

/// Edits that spoil the [`road`], each with words of our message. All have code 2.
pub fn mistakes() -> Vec<(Value, &'static str)> {
    let job = json!({"type": "job", "id": 1});
    vec![
        (json!({"vehicles": "-"}), "vehicles is missing"),
        (json!({"vehicles": []}), "vehicles: there must be at least one"),
        (json!({"jobs": []}), "at least one job or shipment"),
        (json!({"shipments": null}), "shipments: expected a list, not null"),
        (
            json!({"shipments": [{"pickup": {"id": 1, "location_index": 1}}]}),
            "shipments[0]: the key delivery",
        ),
        (json!({"shipments": [shipment(1, 1, 2), shipment(1, 1, 2)]}), "another pickup has the id 1"),
        (json!({"jobs/1": {"id": 1, "location_index": 2}}), "jobs[1]: another job has the id 1"),
        (json!({"jobs/0/id": "a"}), "jobs[0].id: expected a whole number"),
        (json!({"jobs/0/service": 1.0}), "jobs[0].service: expected a whole number"),
        (json!({"jobs/0/setup": 4_294_967_296_u64}), "from 0 to 4294967295"),
        (json!({"jobs/0/description": null}), "expected a string, not null"),
        (json!({"jobs/0/priority": 101}), "jobs[0].priority: expected 0 to 100"),
        (json!({"jobs/0/service_per_type": {"": 5}}), "a type's name is empty"),
        (json!({"jobs/0/time_windows": []}), "the list is empty"),
        (json!({"jobs/0/time_windows": [[9, 5]]}), "time_windows[0]: the window [9, 5] ends before"),
        (json!({"jobs/0/time_windows": [[100, 200], [0, 100]]}), "both hold the time 100"),
        (json!({"jobs/0/delivery": [1]}), "jobs[0].delivery: its length is 1"),
        (json!({"jobs/0/location": [1]}), "[longitude, latitude]"),
        (json!({"jobs/0/location_index": "-"}), "needs a location"),
        (json!({"jobs/0/location_index": "-", "jobs/0/location": [1, 2]}), "job 1: with matrices"),
        (json!({"jobs/0/location_index": 4}), "job 1 has an index beyond"),
        (json!({"vehicles/0": {"id": 1}}), "vehicles[0]: it needs a start or an end"),
        (json!({"vehicles/0/capacity": [1], "vehicles/1": {"id": 2, "end_index": 0}}), "it needs a capacity"),
        (json!({"vehicles/0/speed_factor": 0}), "speed_factor: expected"),
        (json!({"vehicles/0/speed_factor": 5.1}), "speed_factor: expected"),
        (json!({"vehicles/0/max_tasks": -1}), "max_tasks: expected a whole number"),
        (json!({"vehicles/0/costs": []}), "costs: expected an object"),
        (json!({"vehicles/0/profile": "bike"}), "give matrices.bike.durations"),
        (json!({"vehicles/0/breaks": [{"id": 1}, {"id": 1}]}), "another break"),
        (json!({"vehicles/0/breaks": [{"id": 1, "max_load": [1]}]}), "max_load: its length is 1"),
        (
            json!({"vehicles/0/breaks": [{"id": 1, "service": 11}], "vehicles/0/time_window": [0, 10]}),
            "breaks do not fit",
        ),
        (json!({"vehicles/0/steps": [{"type": "lunch", "id": 1}]}), "steps[0]: its type must be"),
        (json!({"vehicles/0/steps": [{"type": "pickup", "id": 1}]}), "no pickup with the id 1"),
        (json!({"vehicles/0/steps": [job, job]}), "steps[1]: an earlier step"),
        (json!({"vehicles/0/steps": [job, {"type": "start"}]}), "must be the first"),
        (json!({"vehicles/0/steps": [{"type": "end"}, job]}), "follow the end"),
        (json!({"vehicles/0/steps": [job], "jobs/0/skills": [1]}), "break a rule: skills"),
        (json!({"vehicles/0/steps": [job], "jobs/0/time_windows": [[0, 599]]}), "vehicle 1: its steps break"),
        (
            json!({"vehicles/0/steps": [{"type": "pickup", "id": 1}], "shipments": [shipment(1, 1, 2)]}),
            "precedence",
        ),
        (json!({"matrices": "-"}), "there are no matrices"),
        (json!({"matrices/car/durations": "-"}), "distances but no durations"),
        (json!({"matrices/car/durations/1": [0, 1]}), "row 1 has length 2"),
        (json!({"matrices/car/durations": [[0, 1, 2], [1, 0, 1]]}), "must be square"),
        (json!({"matrices/car/durations/1/2": null}), "matrices.car.durations[1][2]"),
        (json!({"matrices/car/durations/0/1": 4_000_000_000_u32}), "a total could pass"),
        (json!({"matrices/car/costs": [[0, 1], [1, 0]], "vehicles/0/costs": {"per_hour": 1}}), "per_hour"),
        (json!({"matrices/car/distances": "-", "vehicles/0/costs": {"per_km": 1}}), "give distances"),
    ]
}

const PLACES: usize = 7;

struct Draw {
    random: Random,
    /// Added to every time of day.
    epoch: usize,
    is_timed: bool,
}

/// A small problem that draws on every key. Some have no window or break, which VROOM prices differently.
/// The others have a shift for every vehicle. No vehicle's end has coordinates.
pub fn random_problem(seed: u64, epoch: usize) -> Value {
    let mut draw = Draw { random: Random::new(seed, 0), epoch, is_timed: !seed.is_multiple_of(4) };
    let has_costs = draw.random.chance(30);
    let mut matrices = json!({});
    for profile in ["car", "bike"] {
        matrices[profile] = json!({"durations": draw.matrix(900), "distances": draw.matrix(9000)});
    }
    if has_costs {
        matrices["bike"]["costs"] = draw.matrix(500);
    }
    json!({
        "vehicles": Value::from_iter((1..=3).map(|id| draw.vehicle(id, has_costs))),
        "jobs": Value::from_iter((1..=6).map(|id| draw.job(id))),
        "shipments": Value::from_iter((1..=2).map(|id| draw.shipment(id))),
        "matrices": matrices
    })
}

impl Draw {
    fn below(&mut self, bound: usize) -> usize {
        self.random.below(bound)
    }

    fn sometimes(
        &mut self,
        percent: u32,
        owner: &mut Value,
        key: &str,
        value: impl FnOnce(&mut Self) -> Value,
    ) {
        if self.random.chance(percent) {
            owner[key] = value(self);
        }
    }

    /// Neither symmetric nor metric, and not 0 on the diagonal.
    fn matrix(&mut self, most: usize) -> Value {
        let mut entry = |a, b| self.below(if a == b { most / 30 } else { most });
        Value::from_iter((0..PLACES).map(|a| Value::from_iter((0..PLACES).map(|b| entry(a, b)))))
    }

    fn windows(&mut self, earliest: usize) -> Value {
        let (mut windows, mut time) = (Vec::new(), self.epoch + earliest);
        for _ in 0..=self.below(2) {
            let open = time + 1 + self.below(3000);
            time = open + self.below(2000);
            windows.push([open, time]);
        }
        json!(windows)
    }

    fn load(&mut self) -> Value {
        json!([self.below(6), self.below(4)])
    }

    fn task(&mut self, id: usize) -> Value {
        let mut task = json!({"id": id, "location_index": self.below(PLACES), "service": self.below(300)});
        self.sometimes(50, &mut task, "setup", |draw| json!(draw.below(200)));
        self.sometimes(30, &mut task, "setup_per_type", |draw| json!({"van": draw.below(200)}));
        self.sometimes(30, &mut task, "service_per_type", |draw| json!({"truck": draw.below(400)}));
        self.sometimes(30, &mut task, "description", |_| json!("Müller & Söhne"));
        self.sometimes(30, &mut task, "location", |_| json!([2.25, 48.5]));
        self.sometimes(if self.is_timed { 50 } else { 0 }, &mut task, "time_windows", |draw| {
            draw.windows(1000)
        });
        task
    }

    fn with_terms(&mut self, mut owner: Value) -> Value {
        self.sometimes(25, &mut owner, "skills", |draw| json!([draw.below(3)]));
        self.sometimes(40, &mut owner, "priority", |draw| json!(draw.below(101)));
        owner
    }

    fn job(&mut self, id: usize) -> Value {
        let mut job = self.task(id);
        self.sometimes(60, &mut job, "delivery", Self::load);
        self.sometimes(40, &mut job, "pickup", Self::load);
        self.with_terms(job)
    }

    fn shipment(&mut self, id: usize) -> Value {
        let shipment = json!({"pickup": self.task(id), "delivery": self.task(id), "amount": self.load()});
        self.with_terms(shipment)
    }

    fn vehicle(&mut self, id: usize, has_costs: bool) -> Value {
        let mut vehicle = json!({"id": id, "capacity": [6 + self.below(10), 4 + self.below(8)]});
        let ends: [&[&str]; 3] = [&["start_index", "end_index"], &["start_index"], &["end_index"]];
        for key in ends[self.below(3)] {
            vehicle[key] = json!(self.below(PLACES));
        }
        self.sometimes(40, &mut vehicle, "profile", |_| json!("bike"));
        self.sometimes(70, &mut vehicle, "type", |draw| json!(["van", "truck"][draw.below(2)]));
        self.sometimes(70, &mut vehicle, "skills", |draw| json!([draw.below(2)]));
        self.sometimes(30, &mut vehicle, "description", |_| json!("blue"));
        self.sometimes(40, &mut vehicle, "speed_factor", |draw| json!([0.7, 0.8, 1.3, 2.0][draw.below(4)]));
        self.sometimes(30, &mut vehicle, "max_tasks", |draw| json!(1 + draw.below(6)));
        self.sometimes(30, &mut vehicle, "max_travel_time", |draw| json!(500 + draw.below(2000)));
        self.sometimes(30, &mut vehicle, "max_distance", |draw| json!(5000 + draw.below(20_000)));
        let mut costs = json!({});
        self.sometimes(50, &mut costs, "fixed", |draw| json!(draw.below(1000)));
        self.sometimes(if has_costs { 0 } else { 50 }, &mut costs, "per_hour", |draw| {
            json!(draw.below(9000))
        });
        self.sometimes(50, &mut costs, "per_km", |draw| json!(draw.below(90)));
        self.sometimes(50, &mut costs, "per_task_hour", |draw| json!(draw.below(4000)));
        vehicle["costs"] = costs;
        if self.is_timed {
            vehicle["time_window"] =
                json!([self.epoch + self.below(1000), self.epoch + 12_000 + self.below(2000)]);
            vehicle["breaks"] = Value::from_iter((0..self.below(3)).map(|id| self.rest(id)));
        }
        vehicle
    }

    fn rest(&mut self, id: usize) -> Value {
        let open = self.epoch + 1000 + 3300 * id + self.below(2000);
        let mut windows = vec![[open, open + self.below(500)], [open + 700, open + 900]];
        windows.truncate(1 + self.below(2));
        let mut rest = json!({"id": id, "service": self.below(400), "time_windows": windows});
        self.sometimes(25, &mut rest, "max_load", Self::load);
        self.sometimes(25, &mut rest, "description", |_| json!("tea"));
        rest
    }
}
