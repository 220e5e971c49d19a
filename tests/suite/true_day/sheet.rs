//! A saved plan, as drivers and dispatchers read it.

use std::collections::BTreeMap;

use serde_json::{Value, json};

pub fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub fn seconds(time: &Value) -> u32 {
    text(time).split(':').zip([3600, 60, 1]).map(|(part, unit)| part.parse::<u32>().unwrap() * unit).sum()
}

pub fn time(seconds: u32) -> String {
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// An order, or one end of a shipment.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub id: String,
    /// Empty for an order.
    pub end: String,
}

impl Key {
    pub fn of(id: &Value, end: &Value) -> Self {
        Self { id: text(id).to_owned(), end: text(end).to_owned() }
    }

    /// `event`, with its id under `key`.
    pub fn named(&self, key: &str, mut event: Value) -> Value {
        event[key] = json!(self.id);
        if !self.end.is_empty() {
            event["end"] = json!(self.end);
        }
        event
    }
}

/// A vehicle, its stop, and when it finished there.
pub type Visit = (String, Key, u32);

#[derive(Clone)]
pub struct Stop {
    pub vehicle: String,
    pub key: Key,
    pub start: u32,
    pub leave: u32,
    pub is_reported: bool,
    /// The number of its trip, and that trip's depot and end of loading if it has one.
    pub trip: usize,
    pub loading: Option<(String, u32)>,
    /// When loading begins for a stop of an order.
    pub loaded: Option<u32>,
}

impl Stop {
    pub fn visit(&self) -> Visit {
        (self.vehicle.clone(), self.key.clone(), self.leave)
    }
}

pub struct Sheet {
    pub plan: Value,
    stops: Vec<Stop>,
}

impl Sheet {
    pub fn new(saved: &[u8]) -> Self {
        let (plan, mut stops): (Value, _) = (serde_json::from_slice(saved).unwrap(), Vec::new());
        // A plan that has not been replanned states only the starts.
        let end = |step: &Value, start: &str| {
            if step["leave"].is_null() { seconds(&step[start]) + 300 } else { seconds(&step["leave"]) }
        };
        for route in items(&plan["routes"]) {
            for (number, trip) in items(&route["trips"]).enumerate() {
                let depot = trip["depot"].as_str();
                stops.extend(items(&trip["stops"]).map(|stop| Stop {
                    vehicle: text(&route["vehicle"]).to_owned(),
                    key: Key::of(
                        if stop["order"].is_null() { &stop["shipment"] } else { &stop["order"] },
                        &stop["end"],
                    ),
                    start: seconds(&stop["start"]),
                    leave: end(stop, "start"),
                    is_reported: stop["reported"] == true,
                    trip: number,
                    loading: depot.map(|depot| (depot.to_owned(), end(trip, "load_start"))),
                    loaded: depot.filter(|_| stop["end"].is_null()).map(|_| seconds(&trip["load_start"])),
                }));
            }
        }
        Self { plan, stops }
    }

    pub fn stops(&self) -> impl Iterator<Item = &Stop> + Clone {
        self.stops.iter()
    }

    fn trips(&self) -> impl Iterator<Item = (&str, &Value)> {
        items(&self.plan["routes"])
            .flat_map(|route| items(&route["trips"]).map(|trip| (text(&route["vehicle"]), trip)))
    }

    /// The vehicles that the plan has take on an order's goods, or collect a shipment, by `now`.
    pub fn carriers(&self, id: &str, now: u32) -> Vec<&str> {
        let has_it = |trip: &Value| {
            let is_loaded = trip["depot"].is_string() && seconds(&trip["load_start"]) <= now;
            let holds = |stop: &Value| {
                (is_loaded && stop["order"] == id)
                    || (stop["shipment"] == id && seconds(&stop["start"]) <= now)
            };
            items(&trip["stops"]).any(holds) || items(&trip["undelivered"]).any(|order| order == id)
        };
        self.trips().filter(|(_, trip)| has_it(trip)).map(|(vehicle, _)| vehicle).collect()
    }

    /// The vehicle, the depot and the end of each.
    pub fn reported_loadings(&self) -> impl Iterator<Item = (String, String, u32)> {
        let reported = self.trips().filter(|(_, trip)| trip["reported"] == true);
        reported.map(|(vehicle, trip)| {
            (vehicle.to_owned(), text(&trip["depot"]).to_owned(), seconds(&trip["leave"]))
        })
    }

    /// How many attempts of each vehicle have failed.
    pub fn failures(&self) -> BTreeMap<String, usize> {
        let count = |route: &Value| {
            (text(&route["vehicle"]).to_owned(), route.to_string().matches("\"failed\":true").count())
        };
        items(&self.plan["routes"]).map(count).filter(|&(_, count)| count > 0).collect()
    }

    /// The keys that it uses, of those that a test should see.
    pub fn features(&self) -> impl Iterator<Item = &'static str> {
        let plan = format!("{}{}", self.plan["routes"], self.plan["unassigned"]);
        let keys = [
            "late_minutes",
            "overtime_minutes",
            "undelivered",
            "breaks",
            "broke_down",
            "stranded",
            "position",
            "aboard",
        ];
        keys.into_iter().filter(move |key| plan.contains(&format!("\"{key}\":")))
    }
}
