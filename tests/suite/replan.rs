//! Each rule of replanning, on a day small enough to work out by hand.

use cellroute_tests::{Ran, Scratch, scratch};
use serde_json::{Value, json};

use crate::constraints::{set, small_day};

/// `cheap` loads at 8:00, and serves `a` from 8:10 and `b` from 8:25, for five minutes each.
fn morning(changes: &[(&str, Value)]) -> Scratch {
    let (mut day, scratch) = (small_day(), scratch!());
    for (order, close) in [(0, "8:30"), (1, "9:00")] {
        set(&mut day, &format!("/orders/{order}/service_minutes"), json!(5));
        set(&mut day, &format!("/orders/{order}/window"), json!(["8:00", close]));
    }
    changes.iter().for_each(|(pointer, value)| set(&mut day, pointer, value.clone()));
    scratch.write_json("day.json", &day);
    let trip = json!({"depot": "near", "stops": [{"order": "a"}, {"order": "b"}]});
    scratch.write_json(
        "plan.json",
        &json!({"routes": [{"vehicle": "cheap", "depart": "8:00", "trips": [trip]}]}),
    );
    scratch
}

fn replan(scratch: &Scratch, now: &str, events: Value, flags: &str) -> Ran {
    scratch.write_json("events.json", &json!({"version": 1, "now": now, "events": events}));
    let ran =
        scratch.run(&format!("replan day.json plan.json events.json --generations 5 -o plan.json {flags}"));
    scratch.ok("check day.json plan.json");
    ran
}

fn at(scratch: &Scratch, pointer: &str) -> Value {
    scratch.json("plan.json").pointer(pointer).cloned().unwrap_or_default()
}

fn new_order(x: u32) -> Value {
    json!({"type": "order", "order": {"id": "c", "x": x, "y": 0, "quantity": 1}})
}

fn delay(minutes: u32) -> Value {
    json!([{"type": "delay", "vehicle": "cheap", "minutes": minutes}])
}

#[test]
fn a_new_order_is_loaded_after_now_even_if_it_lies_on_the_way() {
    let scratch = morning(&[]);
    assert_eq!(
        replan(&scratch, "8:05", json!([new_order(15)]), "")
            .exits(0)
            .says("changed     cheap: gains c")
            .cost(),
        70.0
    );
    assert_eq!(at(&scratch, "/routes/0/trips/1/load_start"), "08:50:00");
    assert_eq!(at(&scratch, "/changes/0/added"), json!(["c"]));
}

#[test]
fn what_is_odd_about_events_is_said() {
    let scratch = morning(&[]);
    let order = r#"{"id": "Müller", "x": 15, "y": 0, "priority": 5, "skip_cost": 900}"#;
    let events = format!(r#"{{"now": "8:05", "events": [{{"type": "order", "order": {order}}}]}}"#);
    scratch.write("events.json", encoding_rs::WINDOWS_1252.encode(&events).0);
    let warnings = scratch.ok("replan day.json plan.json events.json --generations 2").err;
    assert!(warnings.contains("skip_cost") && warnings.contains("1252"), "{warnings}");
}

#[test]
fn a_trip_that_has_not_begun_loading_is_free() {
    let scratch = morning(&[]);
    assert_eq!(replan(&scratch, "7:59", json!([new_order(15)]), "").exits(0).cost(), 40.0);
}

#[test]
fn a_vehicle_that_is_home_can_go_out_again_and_its_wait_is_paid() {
    let scratch = morning(&[("/costs/per_hour", json!(6))]);
    assert_eq!(replan(&scratch, "10:00", json!([new_order(15)]), "").exits(0).cost(), 70.0 + 2.5 * 6.0);
}

#[test]
fn the_leg_to_a_cancelled_order_is_still_driven_and_its_goods_ride_on() {
    let scratch = morning(&[("/depots/0/cost_per_unit", json!(1))]);
    assert_eq!(
        replan(&scratch, "8:20", json!([{"type": "cancel", "order": "b"}]), "")
            .exits(0)
            .says("1 of 1 served, 1 cancelled")
            .cost(),
        48.0
    );
    assert_eq!(at(&scratch, "/routes/0/trips/0/undelivered"), json!(["b"]));
    assert_eq!(
        at(&scratch, "/routes/0/via"),
        json!([{"near": "b", "arrive": "08:25:00", "leave": "08:25:00"}])
    );
}

#[test]
fn after_a_breakdown_others_load_its_orders_afresh() {
    let scratch = morning(&[]);
    replan(&scratch, "8:12", json!([{"type": "breakdown", "vehicle": "cheap"}]), "")
        .exits(0)
        .says("cheap: loses b")
        .says("dear: gains b");
    assert_eq!(at(&scratch, "/routes/0/broke_down"), "08:15:00");
    assert_eq!(at(&scratch, "/routes/1/trips/0/load_start"), "08:12:00");
}

#[test]
fn a_delay_past_a_window_leaves_the_goods_aboard() {
    let scratch = morning(&[]);
    replan(&scratch, "8:12", delay(36), "").exits(3).says(
        "it closes at 09:00:00, and cheap cannot be there before 09:01:00; its goods are still aboard cheap",
    );
    assert_eq!(at(&scratch, "/unassigned/0/aboard"), "cheap");
    replan(&scratch, "8:13", json!([{"type": "traffic", "factor": 0.5}]), "").exits(0).says("cheap: gains b");
}

#[test]
fn overtime_is_stated_and_cannot_be_planned() {
    let scratch = morning(&[("/vehicles/0/window", json!(["8:00", "9:00"]))]);
    replan(&scratch, "8:40", delay(25), "")
        .exits(0)
        .says("notice      C2: vehicle cheap returns to depot near 15 min after its shift");
    assert_eq!(at(&scratch, "/routes/0/overtime_minutes"), 15);

    let scratch = morning(&[("/vehicles/0/window", json!(["8:00", "9:00"]))]);
    replan(&scratch, "8:12", delay(11), "").exits(3).says("cannot serve it and be home within its shift");
}

#[test]
fn traffic_scales_what_is_left_and_replaces_earlier_traffic() {
    let scratch = morning(&[]);
    replan(&scratch, "8:05", json!([{"type": "traffic", "factor": 2}]), "")
        .exits(0)
        .says("is up to 35 min later");
    assert_eq!(
        [at(&scratch, "/routes/0/trips/0/stops/0/start"), at(&scratch, "/routes/0/trips/0/stops/1/start")],
        ["08:15:00", "08:40:00"]
    );
    replan(&scratch, "8:16", json!([{"type": "traffic", "factor": 1}]), "").exits(0);
    assert_eq!(at(&scratch, "/routes/0/trips/0/stops/1/start"), "08:30:00");
}

#[test]
fn a_new_matrix_is_kept_in_the_plan() {
    let scratch = morning(&[]);
    let table = |value: f64| vec![vec![value; 4]; 4];
    scratch.write_json(
        "roads.json",
        &json!({"code": "Ok", "durations": table(120.0), "distances": table(1000.0)}),
    );
    assert_eq!(
        replan(&scratch, "8:05", json!([{"type": "traffic", "matrix": "roads.json"}]), "").exits(0).cost(),
        12.0
    );
    std::fs::remove_file(scratch.path("roads.json")).unwrap();
    replan(&scratch, "8:06", json!([]), "").exits(0);
    assert_eq!(at(&scratch, "/routes/0/trips/0/stops/1/start"), "08:17:00");
    assert!(
        replan(&scratch, "8:07", json!([new_order(1)]), "")
            .exits(2)
            .err
            .contains("new orders need a traffic event")
    );
}

#[test]
fn reported_progress_overrides_the_timetable() {
    let scratch = morning(&[]);
    let report =
        json!([{"type": "progress", "vehicle": "cheap", "last_stop": "a", "time": "8:38", "x": 20, "y": 3}]);
    replan(&scratch, "8:52", report, "")
        .exits(0)
        .says("notice      C3: vehicle cheap is 3 min late at order a");
    assert_eq!(at(&scratch, "/routes/0/trips/0/stops/1/start"), "08:55:00");
    let back = json!([{"type": "progress", "vehicle": "cheap", "last_stop": "near"}]);
    assert!(replan(&scratch, "8:53", back, "").exits(2).err.contains("goes back in time"));
}

#[test]
fn stability_keeps_orders_where_they_are_unless_the_gain_is_worth_it() {
    for (flags, vehicle) in [("", "cheap"), ("--stability 0.4", "dear"), ("--stability 0.6", "cheap")] {
        let scratch = morning(&[("/vehicles/0/fixed_cost", json!(101))]);
        replan(&scratch, "7:00", json!([]), flags).exits(0);
        assert_eq!(at(&scratch, "/routes/0/vehicle"), vehicle, "{flags}");
    }
}

#[test]
fn an_impossible_event_changes_no_file() {
    let scratch = morning(&[]);
    replan(&scratch, "8:12", json!([]), "").exits(0);
    let plan = scratch.read("plan.json");
    for (now, event, words) in [
        ("8:13", json!({"type": "cancel", "order": "z"}), "events[0].order: there is no order \"z\""),
        (
            "8:13",
            json!({"type": "cancel", "order": "a"}),
            "events[0]: cannot cancel \"a\": that order is already delivered",
        ),
        ("8:11", new_order(1), "now: 08:11 goes back in time"),
        ("8:13", json!({"type": "order", "order": {"id": "a", "x": 1, "y": 1}}), "duplicate id"),
        (
            "8:13",
            json!({"type": "order", "order": {"id": "c", "x": 1, "y": 1, "quantity": -1}}),
            "events[0].order.quantity",
        ),
        ("8:13", json!({"type": "delay", "vehicle": "van", "minutes": 1}), "no vehicle \"van\""),
        ("8:13", json!({"type": "delay", "vehicle": "dear", "minuets": 1}), "unknown key `minuets`"),
        ("8:13", json!({"type": "traffic", "factor": 0}), "between 0.01 and 100"),
        (
            "8:13",
            json!({"type": "progress", "vehicle": "dear", "last_stop": "a"}),
            "not on the vehicle's route",
        ),
        ("8:13", json!({"type": "progress", "vehicle": "cheap", "x": 1, "y": 1}), "missing key `last_stop`"),
    ] {
        let refused = replan(&scratch, now, json!([event]), "").exits(2);
        assert!(refused.err.contains("events.json: ") && refused.err.contains(words), "{}", refused.err);
        assert_eq!(scratch.read("plan.json"), plan);
    }
}

#[test]
fn check_finds_a_timetable_that_ignores_its_events() {
    let scratch = morning(&[]);
    replan(&scratch, "8:05", json!([]), "").exits(0);
    let plan = scratch.json("plan.json");
    for (events, fault) in [
        (delay(3), "has times at order a that are impossible, by 3 min"),
        (json!([{"type": "traffic", "factor": 1.2}]), "has times at order b that are impossible, by 2 min"),
        (json!([{"type": "breakdown", "vehicle": "cheap"}]), "breakdown"),
        (json!([{"type": "cancel", "order": "b"}]), "order b appears more than once"),
    ] {
        let mut forged = plan.clone();
        forged["history"][0]["events"] = events;
        scratch.write_json("forged.json", &forged);
        scratch.run("check day.json forged.json").exits(1).says(fault);
    }
}
