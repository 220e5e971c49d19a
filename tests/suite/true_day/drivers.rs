//! What the drivers really do, and what they send.

use std::collections::{BTreeMap, BTreeSet};

use cellroute_kernel::Random;
use serde_json::{Value, json};

use super::sheet::{Key, Sheet, Stop, Visit, items, seconds, text, time};

#[derive(Clone)]
enum Task {
    /// At a depot, these orders.
    Load(String, Vec<String>),
    Serve(Key),
    ComeHome,
}

#[derive(Default)]
struct Truck {
    home: String,
    /// In percent of the timetable's times, or exactly on time.
    pace: Option<u32>,
    /// When it finished its last task, and what that is called in a report.
    last: Option<(u32, Value)>,
    /// Until when it stands still.
    free: u32,
    /// What it is at, and when that will be done.
    task: Option<(Task, u32)>,
    goods: BTreeSet<String>,
    is_broken: bool,
    is_out: bool,
}

pub struct Fleet {
    random: Random,
    trucks: BTreeMap<String, Truck>,
    /// The orders that a vehicle collects, with nothing to bring.
    pickups: BTreeSet<String>,
    /// The stops whose last attempt failed, and when, until the office has heard of it.
    refused: BTreeSet<Key>,
    /// Reports on their way, with when they arrive.
    post: Vec<(u32, Value)>,
    sent: usize,
    pub served: BTreeSet<Visit>,
    /// Those of them whose report has arrived.
    pub heard: BTreeSet<Visit>,
    pub failures: BTreeMap<String, usize>,
    pub loadings: BTreeSet<(String, String, u32)>,
}

impl Fleet {
    pub fn new(seed: u64, day: &Value) -> Self {
        let mut fleet = Self {
            random: Random::new(seed, 21),
            trucks: BTreeMap::new(),
            pickups: BTreeSet::new(),
            refused: BTreeSet::new(),
            post: Vec::new(),
            sent: 0,
            served: BTreeSet::new(),
            heard: BTreeSet::new(),
            failures: BTreeMap::new(),
            loadings: BTreeSet::new(),
        };
        items(&day["vehicles"]).for_each(|vehicle| fleet.hire(vehicle));
        items(&day["orders"]).for_each(|order| fleet.learn(order));
        fleet
    }

    fn hire(&mut self, vehicle: &Value) {
        let pace = self.random.chance(75).then(|| 60 + self.random.below(100) as u32);
        let truck = Truck { home: text(&vehicle["depot"]).to_owned(), pace, ..Truck::default() };
        self.trucks.insert(text(&vehicle["id"]).to_owned(), truck);
    }

    fn learn(&mut self, order: &Value) {
        let is_nothing = |load: &Value| {
            load.as_object().map_or(load.as_f64().unwrap_or(0.0) == 0.0, |units| {
                units.values().all(|amount| amount == 0.0)
            })
        };
        if !order["pickup"].is_null()
            && (order["quantity"].is_null()
                || (is_nothing(&order["quantity"]) && !is_nothing(&order["pickup"])))
        {
            self.pickups.insert(text(&order["id"]).to_owned());
        }
    }

    /// Takes in what the office has just accepted.
    pub fn hear(&mut self, now: u32, events: &[Value]) {
        for event in events {
            let truck = self.trucks.get_mut(text(&event["vehicle"]));
            match (text(&event["type"]), truck) {
                ("vehicle", _) => self.hire(&event["vehicle"]),
                ("order", _) => self.learn(&event["order"]),
                ("failed", _) => _ = self.refused.remove(&Key::of(&event["order"], &event["end"])),
                ("breakdown", Some(truck)) => (truck.is_broken, truck.task) = (true, None),
                ("repaired", Some(truck)) if truck.is_broken => (truck.is_broken, truck.free) = (false, now),
                // It may be over sooner than was thought.
                ("delay", Some(truck)) => {
                    truck.free =
                        now + self.random.below(1 + 70 * event["minutes"].as_u64().unwrap() as usize) as u32;
                    truck.task = None;
                }
                ("progress", _) => {
                    let (vehicle, key) =
                        (text(&event["vehicle"]).to_owned(), Key::of(&event["last_stop"], &event["end"]));
                    let visit = (vehicle, key, seconds(&event["time"]));
                    self.heard.extend(self.served.contains(&visit).then_some(visit));
                }
                _ => {}
            }
        }
    }

    pub fn has_mail(&self) -> bool {
        !self.post.is_empty()
    }

    /// The reports that have arrived by `now`, in any order.
    pub fn mail(&mut self, now: u32) -> Vec<Value> {
        let mut mail: Vec<Value> =
            self.post.extract_if(.., |(arrival, _)| *arrival <= now).map(|(_, report)| report).collect();
        self.random.shuffle(&mut mail);
        mail
    }

    /// The drivers work until `now`, and some then say where they are.
    pub fn work(&mut self, sheet: &Sheet, now: u32) {
        let names: Vec<String> = self.trucks.keys().cloned().collect();
        loop {
            names.iter().for_each(|name| self.begin(name, sheet));
            let due = names.iter().filter_map(|name| Some((self.trucks[name].task.as_ref()?.1, name))).min();
            match due.filter(|&(done, _)| done <= now) {
                Some((_, name)) => self.finish(name, now),
                None => break,
            }
        }
        for (name, truck) in &mut self.trucks {
            // What it has not begun, it chooses again from its next sheet.
            if truck.task.as_ref().is_none_or(|(_, done)| *done > now + 1800) {
                (truck.task, truck.free) = (None, truck.free.max(now));
            }
            let (since, mut report) = truck.last.clone().unwrap_or((now, json!({"last_stop": null})));
            if report["type"] != "failed" && self.random.chance(if truck.is_out { 12 } else { 2 }) {
                (report["type"], report["vehicle"], report["time"]) =
                    (json!("progress"), json!(name), json!(time(since)));
                (report["x"], report["y"]) = (json!(self.random.below(31)), json!(self.random.below(31)));
                self.post.push((now, report));
            }
        }
    }

    fn is_done(&self, key: &Key) -> bool {
        self.served.iter().any(|(_, served, _)| served == key) || self.refused.contains(key)
    }

    fn has_collected(&self, name: &str, id: &str) -> bool {
        self.served.iter().any(|(vehicle, key, _)| vehicle == name && key.id == id)
    }

    fn needs_goods(&self, key: &Key) -> bool {
        key.end.is_empty() && !self.pickups.contains(&key.id)
    }

    /// Whether the truck has what the stop needs.
    fn can_serve(&self, name: &str, key: &Key) -> bool {
        let has_goods = !self.needs_goods(key) || self.trucks[name].goods.contains(&key.id);
        !self.is_done(key) && has_goods && (key.end != "delivery" || self.has_collected(name, &key.id))
    }

    /// Whether a depot has the goods for it, as it has once their truck has broken down.
    fn can_load(&self, stop: &Stop) -> bool {
        let is_away =
            self.trucks.values().any(|truck| !truck.is_broken && truck.goods.contains(&stop.key.id));
        self.needs_goods(&stop.key) && stop.loading.is_some() && !self.is_done(&stop.key) && !is_away
    }

    fn begin(&mut self, name: &str, sheet: &Sheet) {
        if self.trucks[name].task.is_some() || self.trucks[name].is_broken {
            return;
        }
        let own = sheet.stops().filter(|stop| stop.vehicle == name);
        let ahead: Vec<&Stop> =
            own.filter(|stop| self.can_serve(name, &stop.key) || self.can_load(stop)).collect();
        let given_up = self.trucks[name].goods.iter().map(|id| Key { id: id.clone(), end: String::new() });
        let given_up =
            given_up.filter(|key| !self.is_done(key)).find(|key| ahead.iter().all(|stop| stop.key != *key));
        let other = ahead.get(1 + self.random.below(3)).filter(|stop| self.can_serve(name, &stop.key));
        let (task, planned) = match (ahead.first(), given_up, other) {
            (_, Some(key), _) if self.random.chance(25) => (Task::Serve(key), None),
            (_, _, Some(stop)) if self.random.chance(15) => (Task::Serve(stop.key.clone()), None),
            (Some(stop), ..) if self.can_serve(name, &stop.key) => {
                (Task::Serve(stop.key.clone()), Some(stop.leave))
            }
            (Some(stop), ..) => {
                let (depot, done) = stop.loading.clone().unwrap();
                let trip =
                    ahead.iter().filter(|other| other.trip == stop.trip && self.needs_goods(&other.key));
                let goods = trip.map(|stop| stop.key.id.clone()).collect();
                let depot = if self.random.chance(3) { format!("d{}", self.random.below(2)) } else { depot };
                (Task::Load(depot, goods), Some(done))
            }
            _ if self.trucks[name].is_out && self.random.chance(30) => (Task::ComeHome, None),
            _ => return,
        };
        let truck = self.trucks.get_mut(name).unwrap();
        let since = truck.free.max(truck.last.as_ref().map_or(0, |last| last.0));
        let usual = since + 600 + self.random.below(1500) as u32;
        let done = match (planned.filter(|&planned| planned > since), truck.pace) {
            (Some(planned), None) => planned,
            // Nobody is much more than half an hour early.
            (Some(planned), Some(pace)) => {
                (since + 1 + (planned - since).min(3600) * pace / 100).max(planned.saturating_sub(2400))
            }
            (None, _) => usual,
        };
        truck.task = Some((task, done));
    }

    fn finish(&mut self, name: &str, now: u32) {
        let (task, done) = self.trucks.get_mut(name).unwrap().task.take().unwrap();
        let mut report = match task {
            Task::Serve(key) if !self.can_serve(name, &key) => return,
            Task::Serve(key) if self.random.chance(8) => {
                *self.failures.entry(name.to_owned()).or_default() += 1;
                self.refused.insert(key.clone());
                let opens = done + self.random.below(9000) as u32;
                let window = self.random.chance(60).then(|| [time(opens), time(opens + 7200)]);
                key.named("order", json!({"type": "failed", "window": window}))
            }
            Task::Serve(key) => {
                self.trucks.values_mut().for_each(|truck| _ = truck.goods.remove(&key.id));
                self.served.insert((name.to_owned(), key.clone(), done));
                key.named("last_stop", json!({"type": "progress"}))
            }
            Task::Load(depot, goods) => {
                self.trucks.get_mut(name).unwrap().goods = goods.into_iter().collect();
                self.loadings.insert((name.to_owned(), depot.clone(), done));
                json!({"type": "progress", "last_stop": depot})
            }
            Task::ComeHome => {
                let truck = self.trucks.get_mut(name).unwrap();
                truck.goods.clear();
                // The record cannot always tell this from a loading.
                self.loadings.insert((name.to_owned(), truck.home.clone(), done));
                json!({"type": "progress", "last_stop": truck.home})
            }
        };
        let truck = self.trucks.get_mut(name).unwrap();
        truck.is_out = report["last_stop"] != truck.home || !truck.goods.is_empty();
        truck.last = Some((done, report.clone()));
        (report["vehicle"], report["time"]) = (json!(name), json!(time(done)));
        // A repeated failure would bring its old window back, so it has an id.
        if report["type"] == "failed" || self.random.chance(50) {
            (report["id"], self.sent) = (json!(self.sent), self.sent + 1);
        }
        for _ in 0..1 + usize::from(self.random.chance(10)) {
            let lag = if self.random.chance(25) { self.random.below(7200) as u32 } else { 0 };
            self.post.push(((done + lag).max(now.min(done)), report.clone()));
        }
    }
}
