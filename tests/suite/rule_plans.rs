//! The plans of days with rules: as files, as a start, and after events.

use cellroute::model::delivery::{Action, Problem};
use cellroute::verify::delivery::Audit;
use cellroute::{PlanFormat, Solvable, Verdict};
use cellroute_tests::{Scratch, scratch};
use serde_json::{Value, json};

use crate::random_day::lockstep;
use crate::rule_keys::{line, line_day, outline, plan, read, shipment_day, with};

fn samples() -> Scratch {
    scratch!().with("rules.json").with("profiles.json").with("profiles-car.json").with("profiles-bike.json")
}

/// Replans `plan`, and returns the new one, which must read back as the same valid plan.
#[track_caller]
fn replan(day: &Problem, plan: &Value, now: &str, events: Value) -> Value {
    let plan = day.parse_plan(plan.to_string()).unwrap();
    let update = day.parse_events(&json!({"now": now, "events": events}).to_string(), &plan).unwrap();
    let audit: Audit = day.replan(&plan, &update, None, &lockstep(2)).unwrap().audit;
    let bytes = day.render(&audit, PlanFormat::Json).unwrap();
    let again = day.check(&day.parse_plan(&bytes).unwrap());
    assert!(again.is_valid(), "{}", day.summary(&again));
    assert_eq!((again.digest(), &again.plan.history), (audit.digest(), &audit.plan.history));
    assert_eq!(day.render(&again, PlanFormat::Json).unwrap(), bytes);
    serde_json::from_slice(&bytes).unwrap()
}

#[test]
fn a_plan_with_every_rule_is_checked_and_resumed() {
    let scratch = samples();
    for day in ["rules.json", "profiles.json"] {
        let solved = scratch.ok(&format!("solve {day} --generations 5 -o plan.json"));
        assert_eq!(solved.err, "");
        let checked = scratch.ok(&format!("check {day} plan.json"));
        let resumed = scratch.ok(&format!("solve {day} --generations 0 --seed 9 --start plan.json"));
        assert_eq!(checked.field("digest"), solved.field("digest"));
        assert_eq!(checked.cost(), solved.cost());
        assert!(resumed.cost() <= solved.cost(), "{}", resumed.out);
    }
}

#[test]
fn a_start_that_breaks_a_new_rule_is_mended() {
    let old = plan(&shipment_day());
    let (day, _) = read(&with(shipment_day(), json!({"/shipments/0/vehicles": ["truck"]}))).unwrap();
    let start = day.parse_plan(old.to_string()).unwrap();
    assert_eq!(day.solve(Some(&start), &lockstep(1)).unwrap().audit.cost(), 160.0);
}

#[test]
fn stated_times_and_open_ends_reach_the_steps() {
    let (day, _) =
        read(&with(shipment_day(), json!({"/vehicles/0/start": null, "/vehicles/0/end": null}))).unwrap();
    let stop = |end, start| json!({"shipment": "s", "end": end, "start": start});
    let pause = |start, end| json!({"start": start, "end": end});
    let route = json!({
        "vehicle": "van", "depart": "8:00", "trips": [{"stops": [stop("pickup", "8:10"), stop("delivery", "9:00")]}],
        "breaks": [pause("9:00", "9:05"), pause("8:00", "8:10"), pause("8:10", "8:20")],
    });
    let plan = day.parse_plan(json!({"routes": [route]}).to_string()).unwrap();
    let steps: Vec<_> = plan.steps.iter().map(|step| (step.action, step.place, step.start / 60)).collect();
    let expected = [
        (Action::Depart, 2, 480),
        (Action::Break, 2, 480),
        (Action::Serve, 2, 490),
        (Action::Break, 2, 490),
        (Action::Serve, 3, 540),
        (Action::Break, 3, 540),
        (Action::Return, 3, 0),
    ];
    assert_eq!(steps, expected);
}

#[test]
fn a_plan_that_misnames_a_stop_is_refused() {
    let (day, _) = read(&with(shipment_day(), json!({"/orders": line_day()["orders"]}))).unwrap();
    let trips = |stop: Value| json!({"vehicle": "van", "trips": [{"stops": [stop]}]});
    let cases = [
        (trips(json!({"order": "s"})), r#"routes[0].trips[0].stops[0]: "s" is a shipment"#),
        (trips(json!({"shipment": "a", "end": "pickup"})), r#""a" is an order"#),
        (trips(json!({"shipment": "z", "end": "pickup"})), r#"there is no shipment "z""#),
        (trips(json!({"shipment": "s"})), "either `order`, or `shipment` and `end`"),
        (trips(json!({"shipment": "s", "end": "drop"})), r#"expected "pickup" or "delivery""#),
        (json!({"vehicle": "van", "trips": [{"depot": "near"}, {}]}), "trips[1]: missing key `depot`"),
        (
            with(trips(json!({"order": "a"})), json!({"/breaks": [{"start": "9:00", "end": "8:00"}]})),
            "routes[0].breaks[0]: it ends before it starts",
        ),
    ];
    for (route, words) in cases {
        let error = day.parse_plan(json!({"routes": [route]}).to_string()).unwrap_err().to_string();
        assert!(error.contains(words), "expected {words} in: {error}");
    }
}

#[test]
fn a_sol_file_takes_only_the_days_that_it_can_state() {
    let scratch = scratch!();
    let lunch = json!({"/vehicles/0/breaks": [{"window": ["8:10", "8:20"], "minutes": 5}]});
    for (day, key) in [
        (line(lunch), "breaks"),
        (shipment_day(), "shipments"),
        (line(json!({"/vehicles/0/end": "far"})), "end"),
    ] {
        scratch.write_json("day.json", &day);
        scratch.refuses("solve day.json --time 1000 -o plan.sol", &["plan.sol", key, "write .json"]);
    }
    let keys = json!({"/orders/0/depots": ["far"], "/orders/0/pickup": 1, "/orders/1/skip_cost": 3});
    scratch.write_json("day.json", &line(keys));
    scratch.ok("solve day.json --generations 3 -o plan.sol");
    assert_eq!(scratch.ok("check day.json plan.sol").cost(), 33.0);
}

#[test]
fn events_name_a_shipment_by_its_id() {
    let (day, morning) = (read(&shipment_day()).unwrap().0, plan(&shipment_day()));
    let report =
        json!({"type": "progress", "vehicle": "van", "last_stop": "s", "end": "pickup", "time": "08:40"});
    let later = replan(&day, &morning, "8:40", json!([report]));
    assert_eq!(later["history"][0]["events"][0], report);
    let stops = &later["routes"][0]["trips"][0]["stops"];
    assert_eq!((&stops[0]["reported"], &stops[1]["start"]), (&json!(true), &json!("09:05:00")));

    let cancelled = replan(&day, &morning, "8:10", json!([{"type": "cancel", "order": "s"}]));
    assert_eq!(
        (&cancelled["cancelled"], &cancelled["changes"][0]["removed"]),
        (&json!(["s"]), &json!(["s"]))
    );

    let moved = replan(&day, &morning, "7:00", json!([{"type": "breakdown", "vehicle": "van"}]));
    assert_eq!((outline(&moved), &moved["changes"][1]["added"]), ("truck +s -s".to_owned(), &json!(["s"])));
}

#[test]
fn a_new_order_keeps_its_rules_in_the_history() {
    let file = line(json!({
        "/vehicles/0/capacity": {"kg": 10, "m3": 2}, "/vehicles/1/capacity": {"kg": 10},
        "/vehicles/1/skills": ["lift"], "/orders": [],
    }));
    let full = json!({
        "id": "c", "x": 5, "y": 0, "quantity": {"m3": 1}, "pickup": {"kg": 2},
        "windows": [["08:00", "09:00"], ["10:00", "11:00"]], "service_minutes": 1, "setup_minutes": 2,
        "skills": ["lift"], "vehicles": ["truck"], "depots": ["far"], "priority": 3, "max_late_minutes": 4,
        "late_cost_per_minute": 0.7, "info": {"name": "Cy"},
    });
    let optional =
        json!({"id": "d", "x": 90, "y": 0, "pickup": {"kg": 1}, "service_minutes": 0, "skip_cost": 1});
    let events = json!([{"type": "order", "order": full}, {"type": "order", "order": optional}]);
    let later = replan(&read(&file).unwrap().0, &plan(&file), "7:00", events.clone());
    assert_eq!(later["history"][0]["events"], events);
    assert_eq!((outline(&later), &later["cost"]), ("truck far c !d".to_owned(), &json!(121)));
}

#[test]
fn a_new_matrix_has_new_orders_after_the_starts_and_ends() {
    let file = line(json!({"/vehicles/0/end": {"x": 22, "y": 0}}));
    let rows = |scale: i64| {
        let places = [0, -5, 10, 20, 22, 30];
        places.map(|a| places.map(|b: i64| (a - b).abs() * scale))
    };
    let events = json!([
        {"type": "traffic", "table": {"durations": rows(60), "distances": rows(1000)}},
        {"type": "order", "order": {"id": "c", "x": 30, "y": 0}},
    ]);
    assert_eq!(replan(&read(&file).unwrap().0, &plan(&file), "7:00", events)["cost"], 38);
}

#[test]
fn events_that_do_not_fit_the_rules_are_refused() {
    let by_profile = line(json!({"/travel": {"matrices": {"car": "direct"}}}));
    let report =
        |last_stop, end| json!({"type": "progress", "vehicle": "van", "last_stop": last_stop, "end": end});
    let order =
        |quantity| json!({"type": "order", "order": {"id": "c", "x": 1, "y": 0, "quantity": quantity}});
    let cases = [
        (shipment_day(), report("s", None), "events[0].end: last_stop is a shipment"),
        (line_day(), report("a", Some("pickup")), "events[0].end: last_stop is not a shipment"),
        (line_day(), order(json!({"kg": 1})), r#"events[0].order.quantity: the day has no unit "kg""#),
        (by_profile.clone(), order(json!(1)), "events[0].order: a day with matrices takes no new orders"),
        (by_profile, json!({"type": "traffic", "matrix": "direct"}), "events[0]: a day with matrices"),
    ];
    for (day, event, words) in cases {
        let events = json!({"now": "9:00", "events": [event]}).to_string();
        let error = read(&day).unwrap().0.parse_events(&events, &Default::default()).unwrap_err().to_string();
        assert!(error.contains(words), "expected {words} in: {error}");
    }
}

#[test]
fn a_day_with_every_rule_is_replanned_through_its_file() {
    let scratch = samples();
    let file = scratch.json("rules.json");
    let (day, mut current) = (read(&file).unwrap().0, plan(&file));
    for (now, event) in [
        ("8:30", json!({"type": "traffic", "factor": 1.5})),
        ("9:45", json!({"type": "delay", "vehicle": "truck", "minutes": 40})),
        ("11:30", json!({"type": "breakdown", "vehicle": "truck"})),
        ("13:15", json!({"type": "traffic", "factor": 1})),
    ] {
        current = replan(&day, &current, now, json!([event]));
    }
    assert_eq!(current["history"].as_array().unwrap().len(), 4);
}
