//! `check` on plans whose bookkeeping is wrong.

use cellroute_tests::{Scratch, scratch};
use serde_json::{Value, json};

use crate::constraints::small_day;

fn route(vehicle: &str, orders: &[&str]) -> Value {
    let stops: Vec<_> = orders.iter().map(|order| json!({"order": order})).collect();
    json!({"vehicle": vehicle, "trips": [{"depot": "near", "stops": stops}]})
}

fn with_plan(plan: &Value) -> Scratch {
    let scratch = scratch!();
    scratch.write_json("day.json", &small_day());
    scratch.write_json("plan.json", plan);
    scratch
}

#[test]
fn a_plan_needs_no_times() {
    assert_eq!(
        with_plan(&json!({"routes": [route("dear", &["b", "a"])]})).ok("check day.json plan.json").cost(),
        140.0
    );
}

#[test]
fn every_slip_is_a_fault() {
    let mut early = route("cheap", &["a", "b"]);
    early["depart"] = json!("7:45");
    for (plan, fault) in [
        (json!({"routes": [route("cheap", &["a"])]}), "order b is neither served nor listed"),
        (
            json!({"routes": [route("cheap", &["a", "b"])], "unassigned": [{"order": "a"}]}),
            "order a appears more than once",
        ),
        (
            json!({"routes": [route("cheap", &["a"]), route("cheap", &["b"])]}),
            "vehicle cheap has more than one route",
        ),
        (
            json!({"routes": [route("cheap", &["a", "b"]), route("dear", &[])]}),
            "vehicle dear has a trip from depot near with no stops",
        ),
        (
            json!({"routes": [route("cheap", &["a", "b"])], "cost": 39}),
            "states a cost of 39, but costs 40.00",
        ),
        (json!({"routes": [early]}), "C2: vehicle cheap leaves 15 min before its shift"),
    ] {
        with_plan(&plan).run("check day.json plan.json").exits(1).says(fault);
    }
}

#[test]
fn a_plan_of_another_problem_is_bad_input() {
    with_plan(&json!({"routes": [route("cheap", &["z"])]}))
        .refuses("check day.json plan.json", &["plan.json", "routes[0].trips[0].stops[0]", "no order \"z\""]);
    with_plan(&json!({"routes": [route("van", &["a"])]}))
        .refuses("check day.json plan.json", &["no vehicle \"van\""]);
    with_plan(&json!({"kind": "facility"})).refuses("check day.json plan.json", &["expected \"delivery\""]);
}
