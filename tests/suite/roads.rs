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
