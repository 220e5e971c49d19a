//! Why tasks are unassigned.

use serde_json::{Value, json};

use super::problems::{edited, items, road, shipment, solution};

fn reasons(edits: Value) -> Vec<String> {
    let output = solution(&edited(road(), edits), false);
    let word = |task: &Value| task["reason"].as_str().unwrap().split(':').next().unwrap().to_owned();
    items(&output["unassigned"]).iter().map(word).collect()
}

#[test]
fn each_limit_is_named_once_it_is_passed() {
    let rest = |service: u32| json!([{"id": 1, "service": service}]);
    let base = json!({
        "vehicles/0/capacity": [5], "vehicles/0/time_window": [0, 1300],
        "jobs/0/delivery": [5], "jobs/0/skills": [4], "vehicles/0/skills": [4]
    });
    for (key, kept, passed, reason) in [
        ("skills", json!([9, 4]), json!([9]), "skills"),
        ("capacity", json!([5]), json!([4]), "capacity"),
        ("max_tasks", json!(1), json!(0), "max_tasks"),
        ("max_distance", json!(10_000), json!(9999), "max_distance"),
        ("max_travel_time", json!(1200), json!(1199), "max_travel_time"),
        ("time_window", json!([100, 1300]), json!([101, 1300]), "time_window"),
        ("breaks", rest(100), rest(101), "breaks"),
        (
            "breaks",
            json!([{"id": 1, "time_windows": [[0, 600]], "max_load": [4]}]),
            json!([{"id": 1, "time_windows": [[0, 599]], "max_load": [4]}]),
            "breaks",
        ),
    ] {
        let with = |value: Value| {
            let mut edits = base.clone();
            edits[format!("vehicles/0/{key}")] = value;
            reasons(edits)
        };
        assert_eq!(with(kept), [""; 0], "{key}");
        assert_eq!(with(passed), [reason]);
    }
}

#[test]
fn the_vehicle_that_gets_furthest_gives_the_reason() {
    let edits = json!({
        "vehicles/1": {"id": 2, "start_index": 0, "skills": [1], "time_window": [0, 100]},
        "jobs/0/skills": [1], "jobs/0/time_windows": [[5000, 6000]]
    });
    assert_eq!(reasons(edits), ["time_window"]);
}

#[test]
fn both_ends_of_a_shipment_that_others_crowd_out_have_no_room() {
    let edits = json!({"vehicles/0/max_tasks": 2, "jobs/0/priority": 1, "shipments": [shipment(1, 2, 3)]});
    assert_eq!(reasons(edits), ["no_room", "no_room"]);
}
