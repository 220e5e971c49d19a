//! The day's problem, and the news of a dispatcher who goes by the plan, which may be wrong.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::sheet::{Sheet, items, text, time};
use crate::random_day;
use crate::random_rules::{Draw, Grain, Sample};

pub struct Office {
    pub draw: Draw,
    pub sample: Sample,
    /// The orders and shipments, as they were first given.
    pub jobs: BTreeMap<String, Value>,
    vehicles: Vec<Value>,
    /// Of a new matrix, if the day takes one.
    rows: Option<usize>,
    /// The percentage of legs that a matrix lacks.
    gaps: u32,
    units: BTreeSet<String>,
    broken: BTreeSet<String>,
    has_broken_down: BTreeSet<String>,
    reopened: BTreeSet<String>,
    usual_grace: u32,
    made: usize,
}

impl Office {
    /// A quarter of the days have no further rules.
    pub fn new(seed: u64) -> Self {
        let (vehicles, stops) = (1 + seed as usize % 5, 4 + seed as usize % 19);
        let mut draw = Draw::new(seed, Grain::Fine, vehicles);
        let mut sample = draw.day(stops);
        let mut units = BTreeSet::new();
        if seed.is_multiple_of(4) {
            sample.day = random_day::day(seed, 2, vehicles, stops);
            sample.matrices =
                (seed.is_multiple_of(8)).then(|| ("car.json", draw.matrix(2 + stops))).into_iter().collect();
            if !sample.matrices.is_empty() {
                sample.day["travel"] = json!({"matrix": "car.json"});
            }
        } else {
            units.extend(sample.problem().load_units);
        }
        let gaps = [0, 5, 20, 45][draw.random.below(4)];
        let jobs = items(&sample.day["orders"]).chain(items(&sample.day["shipments"]));
        let mut office = Self {
            jobs: jobs.map(|job| (text(&job["id"]).to_owned(), job.clone())).collect(),
            vehicles: items(&sample.day["vehicles"]).cloned().collect(),
            rows: (sample.matrices.len() == 1).then(|| items(&sample.matrices[0].1["durations"]).count()),
            usual_grace: [0, 0, 10, 60][draw.random.below(4)],
            draw,
            sample,
            gaps,
            units,
            broken: BTreeSet::new(),
            has_broken_down: BTreeSet::new(),
            reopened: BTreeSet::new(),
            made: 0,
        };
        for index in 0..office.sample.matrices.len() {
            office.sample.matrices[index].1 = office.with_gaps(office.sample.matrices[index].1.clone());
        }
        office
    }

    fn with_gaps(&mut self, mut table: Value) -> Value {
        let rows = items(&table["durations"]).count();
        let island = self.draw.random.chance(self.gaps).then(|| self.draw.random.below(rows));
        for (from, to) in (0..rows).flat_map(|from| (0..rows).map(move |to| (from, to))) {
            if from != to
                && (self.draw.random.chance(self.gaps)
                    || [Some(from), Some(to)].contains(&island) && island.is_some())
            {
                table["durations"][from][to] = Value::Null;
            }
        }
        table
    }

    pub fn grace(&mut self) -> u32 {
        if self.draw.random.chance(90) { self.usual_grace } else { self.draw.random.below(30) as u32 }
    }

    pub fn has_broken_down(&self, vehicle: &str) -> bool {
        self.has_broken_down.contains(vehicle)
    }

    pub fn is_reopened(&self, id: &str) -> bool {
        self.reopened.contains(id) || self.jobs[id]["pickup"] != Value::Null
    }

    /// Takes in the events that were accepted.
    pub fn note(&mut self, events: &[Value]) {
        for event in events {
            let (kind, vehicle) = (text(&event["type"]), text(&event["vehicle"]).to_owned());
            match kind {
                "order" | "shipment" => {
                    _ = self.jobs.insert(text(&event[kind]["id"]).to_owned(), event[kind].clone())
                }
                "vehicle" => self.vehicles.push(event["vehicle"].clone()),
                "breakdown" => {
                    _ = (self.broken.insert(vehicle.clone()), self.has_broken_down.insert(vehicle))
                }
                "repaired" => _ = self.broken.remove(&vehicle),
                "failed" | "change" => _ = self.reopened.insert(text(&event["order"]).to_owned()),
                _ => {}
            }
        }
    }

    /// Up to three events, of which one at most is about orders.
    pub fn news(&mut self, sheet: &Sheet, now: u32) -> Vec<Value> {
        let mut news = match self.draw.random.below(10) {
            0..2 => self.addition(now),
            2..6 => self.decision(sheet, now),
            _ => Vec::new(),
        };
        for _ in 0..2 {
            let vehicle = self.vehicle()["id"].clone();
            let (random, is_broken) = (&mut self.draw.random, self.broken.contains(text(&vehicle)));
            news.push(match random.below(40) {
                0..5 => json!({"type": "delay", "vehicle": vehicle, "minutes": random.below(90)}),
                5..8 => json!({"type": "traffic", "factor": (6 + random.below(14)) as f64 / 10.0}),
                8 => json!({"type": "breakdown", "vehicle": vehicle}),
                9..16 if is_broken || random.chance(3) => json!({"type": "repaired", "vehicle": vehicle}),
                16 => json!({"type": "depot", "depot": format!("d{}", random.below(2)), "window": self.window(now)}),
                17 if self.rows.is_some() => self.matrix(),
                _ => continue,
            });
        }
        news
    }

    fn vehicle(&mut self) -> Value {
        self.vehicles[self.draw.random.below(self.vehicles.len())].clone()
    }

    fn window(&mut self, now: u32) -> [String; 2] {
        let open = (now + self.draw.random.below(4 * 3600) as u32).saturating_sub(2 * 3600);
        [time(open), time(open + self.draw.random.below(5 * 3600) as u32)]
    }

    fn matrix(&mut self) -> Value {
        let table = self.draw.matrix(self.rows.unwrap());
        json!({"type": "traffic", "table": self.with_gaps(table)})
    }

    /// A day under way takes only loads of its own kind.
    fn in_known_units(&self, mut record: Value) -> Value {
        for key in ["quantity", "pickup", "capacity"] {
            match record.get_mut(key) {
                Some(Value::Object(units)) if units.contains_key("x") => {}
                Some(Value::Object(units)) if self.units.is_empty() => record[key] = units["kg"].clone(),
                Some(Value::Object(units)) => units.retain(|unit, _| self.units.contains(unit)),
                _ => {}
            }
        }
        record
    }

    fn addition(&mut self, now: u32) -> Vec<Value> {
        self.made += 1;
        let (id, is_plain) = (format!("n{}", self.made), self.sample.day["shipments"].is_null());
        let (kind, mut record, stops) = match self.draw.random.below(10) {
            0..2 if is_plain => {
                ("vehicle", json!({"id": id, "depot": "d1", "capacity": 12, "max_trips": 2}), 0)
            }
            0..2 => ("vehicle", self.draw.vehicle(100 + self.made), 0),
            _ if self.sample.matrices.len() > 1 => return Vec::new(),
            _ if is_plain => ("order", random_day::order(id, 2, 30, &mut self.draw.random), 1),
            2..5 => ("shipment", self.draw.shipment(id), 2),
            _ => ("order", self.draw.order(id), 1),
        };
        if kind == "order" && record["windows"].is_null() && self.draw.random.chance(50) {
            record["window"] = json!(self.window(now + 3600));
        }
        let mut news = vec![json!({"type": kind, kind: self.in_known_units(record)})];
        if let Some(rows) = self.rows.as_mut().filter(|_| stops > 0) {
            *rows += stops;
            news.push(self.matrix());
        }
        news
    }

    /// About an order that the plan has not served yet.
    fn decision(&mut self, sheet: &Sheet, now: u32) -> Vec<Value> {
        let is_begun = |id: &str, end: &str| {
            sheet.stops().any(|stop| stop.key.id == id && stop.key.end == end && stop.start <= now)
        };
        let mut open: Vec<String> =
            self.jobs.keys().filter(|id| !is_begun(id, "") && !is_begun(id, "delivery")).cloned().collect();
        self.draw.random.shuffle(&mut open);
        let Some(id) = open.first().cloned() else { return Vec::new() };
        let (vehicle, is_shipment) = (self.vehicle(), !self.jobs[&id]["delivery"].is_null());
        let may_have = |id: &str| sheet.carriers(id, now).iter().all(|&carrier| carrier == vehicle["id"]);
        let keys = match self.draw.random.below(12) {
            0..2 => return vec![json!({"type": "cancel", "order": id})],
            2..4 if may_have(&id) => {
                return vec![json!({"type": "pin", "order": id, "vehicle": vehicle["id"]})];
            }
            4 if sheet.carriers(&id, now).is_empty() => {
                return vec![json!({"type": "pin", "order": id, "vehicle": null})];
            }
            5..8 if !self.broken.contains(text(&vehicle["id"])) => {
                open.retain(|id| may_have(id) && suits(&vehicle, &self.jobs[id]));
                open.truncate(self.draw.random.below(4));
                return vec![json!({"type": "sequence", "vehicle": vehicle["id"], "orders": open})];
            }
            8 if sheet.carriers(&id, now).is_empty() && self.jobs[&id]["pickup"].is_null() => {
                let quantity = if self.units.is_empty() { json!(3) } else { json!({"kg": 3}) };
                json!({"quantity": quantity, "priority": 2})
            }
            9 if self.sample.matrices.len() < 2 => json!({"x": self.draw.random.below(30), "y": 7.5}),
            _ => json!({"window": self.window(now + 3600), "service_minutes": self.draw.random.below(20)}),
        };
        let moves = !keys["x"].is_null() && self.rows.is_some();
        let mut change = if is_shipment { json!({"delivery": keys}) } else { keys };
        (change["type"], change["order"]) = (json!("change"), json!(id));
        [change].into_iter().chain(moves.then(|| self.matrix())).collect()
    }
}

fn suits(vehicle: &Value, job: &Value) -> bool {
    let has = |list: &Value, item: &Value| items(list).any(|own| own == item);
    vehicle["size"].as_f64().unwrap_or(0.0) <= job["max_vehicle_size"].as_f64().unwrap_or(f64::MAX)
        && items(&job["skills"]).all(|skill| has(&vehicle["skills"], skill))
        && (job["vehicles"].is_null() || has(&job["vehicles"], &vehicle["id"]))
}
