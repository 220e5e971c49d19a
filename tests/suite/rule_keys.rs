//! Each key of a real fleet's day alone changes the plan, to one whose cost was worked out by hand.
//!
//! All places lie on a line, and a kilometre takes a minute.

use cellroute::model::delivery::Problem;
use cellroute::{Input, PlanFormat, ReadOptions, Solvable, Verdict, model, parse_problem};
use serde_json::{Value, json};

use crate::constraints::set;
use crate::random_day::lockstep;

/// The van drives to 20 and back, for 40. The truck would cost 100 more.
pub fn line_day() -> Value {
    json!({
        "travel": {"speed_kmh": 60}, "costs": {"per_km": 1},
        "depots": [{"id": "near", "x": 0, "y": 0}, {"id": "far", "x": -5, "y": 0}],
        "vehicles": [
            {"id": "van", "depot": "near", "capacity": 10, "window": ["8:00", "18:00"]},
            {"id": "truck", "depot": "near", "capacity": 10, "window": ["8:00", "18:00"], "fixed_cost": 100},
        ],
        "orders": [{"id": "a", "x": 10, "y": 0, "quantity": 4}, {"id": "b", "x": 20, "y": 0, "quantity": 4}],
    })
}

pub fn with(mut day: Value, keys: Value) -> Value {
    for (pointer, value) in keys.as_object().unwrap() {
        set(&mut day, pointer, value.clone());
    }
    day
}

/// The line day, with values by pointer.
pub fn line(keys: Value) -> Value {
    with(line_day(), keys)
}

/// The line day's four places as a matrix, on roads that are so many times as long.
fn table(detour: i64) -> String {
    let rows =
        |scale: i64| [0, -5, 10, 20].map(|a| [0, -5, 10, 20].map(|b: i64| (a - b).abs() * scale * detour));
    json!({"durations": rows(60), "distances": rows(1000)}).to_string()
}

/// Reads a day that may name the matrices `direct`, `winding` and `times`.
pub fn read(day: &Value) -> cellroute::Result<(Problem, Vec<String>)> {
    let (text, direct, winding) = (day.to_string(), table(1), table(2));
    let times = json!({"durations": vec![[60; 4]; 4]}).to_string();
    let input =
        Input::new(&text).attach("direct", &direct).attach("winding", &winding).attach("times", &times);
    let loaded = parse_problem(input, &ReadOptions::default())?;
    let model::Problem::Delivery(problem) = loaded.problem else { panic!("not a day") };
    Ok((problem, loaded.warnings))
}

/// The best plan as JSON, which must also read back as the same valid plan.
#[track_caller]
pub fn plan(day: &Value) -> Value {
    let (day, _) = read(day).unwrap();
    let audit = day.solve(None, &lockstep(4)).unwrap().audit;
    let bytes = day.render(&audit, PlanFormat::Json).unwrap();
    let again = day.check(&day.parse_plan(&bytes).unwrap());
    assert!(again.is_valid(), "{}", day.summary(&again));
    assert_eq!(again.plan.steps, audit.plan.steps);
    serde_json::from_slice(&bytes).unwrap()
}

/// Asserts that `keys` alone take the best plan's cost from the first to the second, and returns that plan.
#[track_caller]
fn changes(day: Value, keys: Value, costs: [f64; 2]) -> Value {
    let plans = [plan(&day), plan(&with(day, keys))];
    assert_eq!(plans.each_ref().map(|plan| plan["cost"].as_f64().unwrap()), costs, "{}", plans[1]);
    assert_ne!(plans[0]["routes"], plans[1]["routes"]);
    plans[1].clone()
}

/// Such as `van near a b`, with `+s` and `-s` for a shipment's ends, and what is left out after `!`.
pub fn outline(plan: &Value) -> String {
    let list = |value: &Value| value.as_array().unwrap().clone();
    let mut words = Vec::new();
    for route in list(&plan["routes"]) {
        words.extend(route["vehicle"].as_str().map(String::from));
        for trip in list(&route["trips"]) {
            words.extend(trip["depot"].as_str().map(String::from));
            for stop in list(&trip["stops"]) {
                let sign = if stop["end"] == "pickup" { '+' } else { '-' };
                words.extend(stop["order"].as_str().map(String::from));
                words.extend(stop["shipment"].as_str().map(|id| format!("{sign}{id}")));
            }
        }
    }
    words
        .extend(list(&plan["unassigned"]).iter().map(|left| format!("!{}", left["order"].as_str().unwrap())));
    words.join(" ")
}

fn stop(plan: &Value, at: usize) -> &Value {
    &plan["routes"][0]["trips"][0]["stops"][at]
}

/// A shipment from 30 back to 5, and no orders. The van drives 60.
pub fn shipment_day() -> Value {
    let shipment =
        json!({"id": "s", "quantity": 6, "pickup": {"x": 30, "y": 0}, "delivery": {"x": 5, "y": 0}});
    line(json!({"/orders": [], "/shipments": [shipment]}))
}

#[test]
fn a_second_unit_fills_the_van() {
    let day = line(json!({
        "/vehicles/0/capacity": {"kg": 10}, "/vehicles/1/capacity": {"kg": 10},
        "/orders/0/quantity": {"pallets": 0.6, "kg": 4}, "/orders/1/quantity": {"kg": 4, "pallets": 0.7},
    }));
    changes(day.clone(), json!({"/vehicles/0/capacity/pallets": 1.29}), [40.0, 140.0]);
    assert_eq!(plan(&with(day.clone(), json!({"/vehicles/0/capacity/pallets": 1.3})))["cost"], 40);
    let day = with(day, json!({"/vehicles/0/capacity/pallets": 1.3}));
    changes(day, json!({"/orders/0/quantity/pallets": 0.61}), [40.0, 140.0]);
}

#[test]
fn a_pickup_waits_until_there_is_room() {
    // With 7 collected at a, b's 4 must be gone first. So a is served on the way back, too late for the van.
    let day = line(json!({"/orders/0/window": ["8:00", "8:15"], "/vehicles/1/capacity": 11}));
    let plan = changes(day, json!({"/orders/0/pickup": 7}), [40.0, 140.0]);
    assert_eq!(outline(&plan), "truck near a b");
}

#[test]
fn a_trip_of_only_pickups_needs_no_depot() {
    let day = line(json!({"/orders": [{"id": "a", "x": 10, "y": 0}], "/depots/0/cost_per_trip": 3}));
    let collected = changes(day.clone(), json!({"/orders/0/pickup": 4}), [23.0, 20.0]);
    assert_eq!(outline(&collected), "van a");
    assert_eq!(plan(&with(day, json!({"/orders/0/pickup": 4, "/orders/0/quantity": 0}))), collected);
}

#[test]
fn a_later_window_is_waited_for() {
    let day = line(json!({"/orders/0/window": ["8:00", "8:10"], "/costs/per_hour": 60}));
    let plan =
        changes(day, json!({"/orders/1/windows": [["9:00", "9:30"], ["7:00", "8:15"]]}), [80.0, 120.0]);
    assert_eq!(stop(&plan, 1)["start"], "09:00:00");
}

#[test]
fn a_setup_is_spent_once_at_one_position() {
    let day = line(json!({"/costs/per_hour": 60, "/orders/1/setup_minutes": 10}));
    changes(day.clone(), json!({"/orders/0/setup_minutes": 15}), [90.0, 105.0]);
    changes(with(day, json!({"/orders/0/x": 20})), json!({"/orders/0/setup_minutes": 15}), [90.0, 95.0]);
}

#[test]
fn skills_and_lists_pick_the_vehicle() {
    let day = line(json!({"/vehicles/0/skills": ["cold"], "/vehicles/1/skills": ["lift", "cold"]}));
    let needy = json!({"/orders/0/skills": ["cold", "lift"]});
    changes(day.clone(), needy.clone(), [40.0, 140.0]);
    changes(with(day, needy), json!({"/vehicles/0/skills": ["cold", "lift"]}), [140.0, 40.0]);
    changes(line_day(), json!({"/orders/1/vehicles": ["truck"]}), [40.0, 140.0]);
}

#[test]
fn a_list_picks_the_depot() {
    let plan = changes(line_day(), json!({"/orders/0/depots": ["far"]}), [40.0, 50.0]);
    assert_eq!(plan["routes"][0]["trips"][0]["depot"], "far");
}

#[test]
fn priority_counts_before_the_number_served() {
    let orders = [("a", 10, 4), ("b", 20, 4), ("c", 30, 9)];
    let orders = orders.map(|(id, x, quantity)| json!({"id": id, "x": x, "y": 0, "quantity": quantity}));
    let day = line(json!({"/orders": orders, "/vehicles/1/capacity": 0}));
    assert_eq!(outline(&changes(day, json!({"/orders/2/priority": 1}), [40.0, 60.0])), "van near c !a !b");
}

#[test]
fn an_order_is_skipped_only_if_that_is_cheaper() {
    let skipped = changes(line_day(), json!({"/orders/1/skip_cost": 19.99}), [40.0, 39.99]);
    assert_eq!(outline(&skipped), "van near a !b");
    assert_eq!(plan(&line(json!({"/orders/1/skip_cost": 20.01})))["cost"], 40);
}

#[test]
fn lateness_is_allowed_and_priced() {
    let day = line(json!({"/orders/1/window": ["7:00", "8:15"], "/vehicles/1/window": ["7:00", "18:00"]}));
    let late = json!({"/orders/1/max_late_minutes": 5});
    let plan_with_lateness = changes(day.clone(), late.clone(), [140.0, 40.0]);
    let stops = [0, 1].map(|at| stop(&plan_with_lateness, at));
    assert_eq!(stops.iter().find(|stop| stop["order"] == "b").unwrap()["late_minutes"], 5);
    let day = with(day, late);
    assert_eq!(plan(&with(day.clone(), json!({"/orders/1/late_cost_per_minute": 0.07})))["cost"], 40.35);
    changes(day, json!({"/orders/1/late_cost_per_minute": 21}), [40.0, 140.0]);
}

#[test]
fn info_reaches_the_plan_in_its_order() {
    let plan = plan(&line(json!({
        "/orders/0/info": {"phone": "0123", "name": "Ann"}, "/vehicles/0/info": {"name": "Bo"},
        "/depots/0/info": {"notes": "Gate 2"}, "/orders/1/info": {"name": "Cy"}, "/orders/1/quantity": 11,
    })));
    assert_eq!(stop(&plan, 0)["info"].to_string(), r#"{"phone":"0123","name":"Ann"}"#);
    assert_eq!(plan["routes"][0]["info"]["name"], "Bo");
    assert_eq!(plan["routes"][0]["trips"][0]["info"]["notes"], "Gate 2");
    assert_eq!(plan["unassigned"][0]["info"]["name"], "Cy");
}

#[test]
fn a_shipment_is_collected_and_then_delivered() {
    let shipments = json!({"/shipments": shipment_day()["shipments"]});
    let plan = changes(line(json!({"/orders": []})), shipments, [0.0, 60.0]);
    assert_eq!(outline(&plan), "van +s -s");
    assert_eq!(*stop(&plan, 1), json!({"shipment": "s", "end": "delivery", "start": "08:55:00"}));
}

#[test]
fn a_shipment_has_the_keys_of_an_order() {
    let day = with(shipment_day(), json!({"/vehicles/1/capacity": 20, "/vehicles/1/skills": ["lift"]}));
    for (key, value) in [("quantity", json!(11)), ("skills", json!(["lift"])), ("vehicles", json!(["truck"]))]
    {
        changes(day.clone(), json!({format!("/shipments/0/{key}"): value}), [60.0, 160.0]);
    }
    assert_eq!(outline(&changes(day, json!({"/shipments/0/skip_cost": 59}), [60.0, 59.0])), "!s");

    // There is time for the shipment or for the order.
    let order = json!({"id": "a", "x": -10, "y": 0, "vehicles": ["van"]});
    let day = with(
        shipment_day(),
        json!({"/orders": [order], "/vehicles/0/max_hours": 1, "/vehicles/1/capacity": 0}),
    );
    assert_eq!(outline(&changes(day, json!({"/shipments/0/priority": 1}), [20.0, 60.0])), "van +s -s !a");
}

#[test]
fn the_ends_of_a_shipment_take_time_and_have_windows() {
    let day =
        with(shipment_day(), json!({"/costs/per_hour": 60, "/shipments/0/pickup/window": ["8:00", "8:45"]}));
    changes(day.clone(), json!({"/shipments/0/pickup/setup_minutes": 7}), [120.0, 127.0]);
    changes(day.clone(), json!({"/shipments/0/delivery/service_minutes": 9}), [120.0, 129.0]);
    // It leaves the pickup at 8:45 at the latest, is at the delivery by 9:10, and waits until 10:00.
    let windows = json!({"/shipments/0/delivery/windows": [["8:00", "8:30"], ["10:00", "11:00"]]});
    changes(day.clone(), windows, [120.0, 170.0]);
    let impossible = json!({"/shipments/0/delivery/window": ["6:00", "7:00"]});
    assert_eq!(outline(&changes(day, impossible, [120.0, 0.0])), "!s");
}

#[test]
fn a_limit_on_the_ride_puts_the_delivery_first() {
    // The order lies on the way back from the pickup, but its service would make the ride 35 minutes.
    let order = json!({"id": "a", "x": 15, "y": 0, "service_minutes": 10, "window": ["8:40", "18:00"]});
    let day =
        with(shipment_day(), json!({"/orders": [order], "/shipments/0/pickup/window": ["8:00", "8:30"]}));
    let plan = changes(day, json!({"/shipments/0/max_ride_minutes": 34}), [60.0, 80.0]);
    assert_eq!(outline(&plan), "van near +s -s a");
}

#[test]
fn a_vehicle_starts_and_ends_elsewhere() {
    for (key, place, cost) in [
        ("start", json!("far"), 45.0),
        ("start", json!({"x": 3, "y": 0}), 43.0),
        ("end", json!("far"), 45.0),
        ("end", json!({"x": 22, "y": 0}), 22.0),
        ("end", Value::Null, 20.0),
    ] {
        changes(line_day(), json!({format!("/vehicles/0/{key}"): place}), [40.0, cost]);
    }
    changes(line(json!({"/vehicles/0/depot": "far"})), json!({"/vehicles/0/start": null}), [50.0, 45.0]);
    let hired = json!([{"id": "hired", "start": null, "end": null}]);
    assert_eq!(plan(&with(shipment_day(), json!({"/vehicles": hired})))["cost"], 25);
}

#[test]
fn a_break_cuts_a_leg_and_is_paid() {
    let day = line(json!({"/costs/per_hour": 60, "/orders/0/window": ["8:00", "8:10"]}));
    let pause = |at| json!({"/vehicles/0/breaks": [{"window": [at, at], "minutes": 30}]});
    let rested = changes(day.clone(), pause("8:15"), [80.0, 110.0]);
    assert_eq!(rested["routes"][0]["breaks"], json!([{"start": "08:15:00", "end": "08:45:00"}]));
    assert_eq!(stop(&rested, 1)["start"], "08:50:00");
    assert_eq!(plan(&with(day.clone(), pause("8:40"))), plan(&day));
}

#[test]
fn limits_on_the_day_call_for_the_truck() {
    // The van is out for an hour, of which it drives 40 minutes and 40 km.
    let day = line(json!({"/orders/1/service_minutes": 20}));
    for (key, enough, short) in
        [("max_hours", 1.0, 0.99), ("max_driving_hours", 0.67, 0.66), ("max_km", 40.0, 39.999)]
    {
        let limit = |value| json!({format!("/vehicles/0/{key}"): value});
        changes(with(day.clone(), limit(enough)), limit(short), [40.0, 140.0]);
    }
}

#[test]
fn a_vehicle_has_rates_of_its_own() {
    changes(line_day(), json!({"/vehicles/0/per_km": 3.51}), [40.0, 140.0]);
    changes(line_day(), json!({"/vehicles/0/per_hour": 150.03}), [40.0, 140.0]);
    assert_eq!(plan(&line(json!({"/vehicles/0/per_hour": 149.97})))["cost"], 139.98);
    changes(line(json!({"/costs/per_hour": 180})), json!({"/vehicles/1/per_hour": 0}), [160.0, 140.0]);
}

#[test]
fn overtime_costs_more() {
    let day = line(json!({"/vehicles/0/regular_hours": 0.5, "/vehicles/0/overtime_per_hour": 360}));
    changes(day.clone(), json!({"/vehicles/0/overtime_per_hour": 606}), [100.0, 140.0]);
    changes(day, json!({"/vehicles/0/regular_hours": 0.25}), [100.0, 140.0]);
}

#[test]
fn a_faster_van_makes_a_window() {
    let day = line(json!({"/orders/1/window": ["7:00", "8:16"], "/vehicles/1/window": ["7:00", "18:00"]}));
    let plan = changes(day, json!({"/vehicles/0/speed_factor": 1.25}), [140.0, 40.0]);
    assert_eq!(plan["routes"][0]["return"], "08:32:00");
}

#[test]
fn a_profile_picks_its_matrix() {
    let day = line(json!({"/travel": {"matrices": {"heavy": "winding", "car": "direct"}}}));
    changes(day.clone(), json!({"/vehicles/0/profile": "heavy"}), [40.0, 80.0]);
    changes(day, json!({"/travel/matrices": {"heavy": "winding"}}), [40.0, 80.0]);
}
