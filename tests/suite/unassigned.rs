//! An order that cannot be served comes back with its reason, and the rest are planned.

use cellroute_tests::scratch;
use serde_json::{Value, json};

use crate::constraints::{set, small_day};

#[track_caller]
fn assert_reason(changes: &[(&str, Value)], reason: &str) {
    let (mut day, scratch) = (small_day(), scratch!());
    changes.iter().for_each(|(pointer, value)| set(&mut day, pointer, value.clone()));
    scratch.write_json("day.json", &day);
    scratch.run("solve day.json --generations 10 -o plan.json").exits(3).says("1 of 2 served").says(reason);
    let unassigned = &scratch.json("plan.json")["unassigned"];
    assert_eq!(unassigned[0]["order"], "b");
    assert!(unassigned[0]["reason"].as_str().unwrap().contains(reason));
    scratch.ok("check day.json plan.json");
}

#[test]
fn each_obstacle_has_its_reason() {
    let closing = json!(["6:00", "12:00"]);
    assert_reason(
        &[("/orders/1/quantity", json!(9000))],
        "its 9000 exceeds every vehicle that may enter it (largest: 10)",
    );
    assert_reason(&[("/orders/1/max_vehicle_size", json!(1))], "up to size 1, and the smallest is 2");
    assert_reason(
        &[("/orders/1/window", json!(["6:00", "7:10"]))],
        "closes at 07:10:00, and the earliest that a vehicle can be there is 07:20:00",
    );
    assert_reason(&[("/orders/1/window", json!(["17:55", "19:00"]))], "home at least 15 min after its shift");
    assert_reason(
        &[
            ("/orders/1/release", json!("13:00")),
            ("/depots/0/window", closing.clone()),
            ("/depots/1/window", closing),
        ],
        "released at 13:00:00",
    );
    let big = [("/orders/1/quantity", json!(11)), ("/vehicles/0/capacity", json!(20))];
    assert_reason(
        &[&big[..], &[("/depots/0/max_vehicle_size", json!(2)), ("/depots/1/max_vehicle_size", json!(2))]]
            .concat(),
        "no depot admits",
    );
    assert_reason(&[("/vehicles/0/max_trips", json!(0)), ("/vehicles/1/capacity", json!(5))], "full or busy");
}

#[test]
fn serving_more_beats_costing_less() {
    let (mut day, scratch) = (small_day(), scratch!());
    set(&mut day, "/vehicles/1/fixed_cost", json!(1e11));
    set(&mut day, "/orders/1/max_vehicle_size", json!(2));
    scratch.write_json("day.json", &day);
    assert_eq!(scratch.ok("solve day.json --generations 5").cost(), 1e11 + 40.0);
}

#[test]
fn a_day_without_vehicles_or_without_orders_has_a_plan() {
    for (key, status, words) in [("vehicles", 3, "no vehicle is available"), ("orders", 0, "0 of 0 served")] {
        let (mut day, scratch) = (small_day(), scratch!());
        day[key] = json!([]);
        scratch.write_json("day.json", &day);
        scratch.run("solve day.json -o plan.json").exits(status).says(words);
        scratch.ok("check day.json plan.json");
    }
}
