//! Days on the roads of a mock server. `routers/` has the real ones.

mod cache;
mod connections;
mod faults;
mod places;
mod plans;
mod replans;

use cellroute_tests::mock::Mock;
use cellroute_tests::{Scratch, scratch};
use serde_json::{Value, json};

const ROUTERS: [&str; 2] = ["osrm", "valhalla"];
const SOLVE: &str = "solve day.json --generations 3 -o plan.json";
const REPLAN: &str = "replan day.json plan.json events.json --generations 3 -o plan.json";
const CHECK: &str = "check day.json plan.json";

fn with_day(day: &Value) -> Scratch {
    let scratch = scratch!();
    scratch.write_json("day.json", day);
    scratch
}

fn on(command: &str, router: &str, server: &Mock) -> String {
    format!("{command} --{router} {}", server.url())
}

fn tell(scratch: &Scratch, now: &str, events: Value) {
    scratch.write_json("events.json", &json!({"version": 1, "now": now, "events": events}));
}

fn new_order(lon: f64, lat: f64) -> Value {
    json!({"type": "order", "order": {"id": "new", "lon": lon, "lat": lat, "quantity": 1}})
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}
