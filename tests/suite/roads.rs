//! Road travel from a saved OSRM reply.

use cellroute_tests::{Scratch, scratch};
use serde_json::{Value, json};

/// A one-way ring from the depot by `a` and `b`. Nothing leads to `c`.
pub fn reply() -> Value {
    let sources = [[2.0, 48.0], [2.1, 48.0], [2.1, 48.1], [2.0, 48.1]]
        .map(|location| json!({"location": location, "name": ""}));
    json!({
        "code": "Ok", "sources": sources,
        "durations": [[0, 60.4, 900, null], [900, 0, 120.5, null], [180.2, null, 0, null], [60, 60, 60, 0]],
        "distances": [[0, 1000.2, 9000, null], [9000, 0, 1999.7, null], [3000, null, -0.1, null], [1, 1, 1, 0]],
    })
}

pub fn day() -> Value {
    json!({
        "travel": {"matrix": "roads.json"}, "costs": {"per_km": 1, "per_hour": 3600},
        "depots": [{"id": "d"}], "vehicles": [{"id": "t", "depot": "d"}], "orders": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
    })
}

fn with_roads(reply: &Value) -> Scratch {
    let scratch = scratch!();
    scratch.write_json("in/roads.json", reply);
    scratch.write_json("in/day.json", &day());
    scratch
}

#[test]
fn legs_are_asymmetric_and_rounded_and_null_is_no_road() {
    let scratch = with_roads(&reply());
    let solved = scratch
        .run("solve in/day.json -o plan.json -o plan.geojson")
        .exits(3)
        .says("c: there is no road to it");
    assert_eq!(solved.cost(), 6.0 + 60.0 + 121.0 + 180.0);
    assert_eq!(
        scratch.json("plan.geojson")["features"][1]["geometry"]["coordinates"],
        json!([[2, 48], [2.1, 48], [2.1, 48.1], [2, 48]])
    );
    scratch.write("back.sol", "Route #1: 2 1\nUnassigned: 3\n");
    scratch.run("check in/day.json back.sol").exits(1).says("has no road to order a");
}

#[test]
fn a_reply_that_does_not_fit_is_refused() {
    for (key, value, words) in [
        ("code", json!("TooBig"), "OSRM reported \"TooBig\""),
        ("distances", Value::Null, "annotations=duration,distance"),
        (
            "durations",
            json!([[0]]),
            "expected 4 rows and columns, for 1 depots and then 3 orders, but found 1",
        ),
        ("durations", json!(vec![[-5; 4]; 4]), "durations[0][0]: -5.0 is negative"),
    ] {
        let mut reply = reply();
        reply[key] = value;
        with_roads(&reply).refuses("solve in/day.json", &["roads.json: ", words]);
    }
}

/// Truck `v` is on its way to `a`, and goes home by `b`, which `w` could serve for far less.
fn replan_beside_a_bad_road_home(limit: Value, home: [Value; 2]) -> Value {
    let ([duration, distance], scratch) = (home, scratch!());
    let mut day = json!({
        "travel": {"matrix": "roads.json"}, "costs": {"per_km": 1}, "depots": [{"id": "d"}],
        "vehicles": [limit, {"id": "w", "depot": "d", "max_trips": 2}],
        "orders": [{"id": "a"}, {"id": "b"}, {"id": "c"}]
    });
    (day["vehicles"][0]["id"], day["vehicles"][0]["depot"]) = (json!("v"), json!("d"));
    day["orders"][1]["pickup"] = json!(1);
    scratch.write_json("day.json", &day);
    scratch.write_json("roads.json", &json!({
        "durations": [[0, 600, 600, 600], [duration, 0, 900, 900], [600, 900, 0, 10], [600, 900, 10, 0]],
        "distances": [[0, 5000, 5000, 5000], [distance, 0, 9000, 9000], [5000, 9000, 0, 100], [5000, 9000, 100, 0]]
    }));
    let route = |vehicle: &str, orders: &[&str]| {
        let stops: Vec<_> = orders.iter().map(|order| json!({"order": order})).collect();
        json!({"vehicle": vehicle, "depart": "0:00", "trips": [{"depot": "d", "stops": stops}]})
    };
    scratch.write_json("plan.json", &json!({"routes": [route("v", &["a", "b"]), route("w", &["c"])]}));
    scratch.write_json("events.json", &json!({"now": "0:05", "events": []}));
    scratch.ok("replan day.json plan.json events.json --generations 20 -o new.json");
    scratch.json("new.json")["routes"][0]["return"].clone()
}

#[test]
fn a_replan_keeps_the_stop_by_which_a_truck_gets_home_within_its_limits() {
    let slow = || [json!(7200), json!(5000)];
    assert_eq!(replan_beside_a_bad_road_home(json!({}), slow()), "02:10:00");
    for limit in
        [json!({"window": ["0:00", "1:00"]}), json!({"max_hours": 1}), json!({"max_driving_hours": 1})]
    {
        assert_eq!(replan_beside_a_bad_road_home(limit, slow()), "00:35:00");
    }
    assert_eq!(replan_beside_a_bad_road_home(json!({}), [Value::Null, Value::Null]), "00:35:00");

    // Here the straight road is quick, but 1 km longer.
    let long = || [json!(600), json!(15_000)];
    assert_eq!(replan_beside_a_bad_road_home(json!({"per_km": 0, "per_hour": 60}), long()), "00:20:00");
    assert_eq!(
        replan_beside_a_bad_road_home(json!({"per_km": 0, "per_hour": 60, "max_km": 19.5}), long()),
        "00:35:00"
    );
}
