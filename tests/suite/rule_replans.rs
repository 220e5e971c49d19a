//! What is left of a vehicle's limits, prices and breaks when its day is replanned.

use cellroute::model::delivery::{Action, Problem};
use cellroute::verify::delivery::Audit;
use cellroute::{Input, ReadOptions, Solvable, Verdict, model, parse_problem};
use serde_json::{Value, json};

use crate::random_day::lockstep;

/// A kilometre takes a minute, and each costs 1.
fn day(vehicle: Value, orders: Value) -> Value {
    let mut day = json!({
        "travel": {"speed_kmh": 60}, "costs": {"per_hour": 60, "per_km": 1},
        "depots": [{"id": "d", "x": 0, "y": 0}], "vehicles": [vehicle], "orders": orders
    });
    let usual = json!({"id": "v", "depot": "d", "window": ["8:00", "18:00"]});
    day["vehicles"][0].as_object_mut().unwrap().extend(usual.as_object().unwrap().clone());
    day
}

fn table(minutes: [[u32; 3]; 3]) -> Value {
    let times = |factor: u32| minutes.map(|row| row.map(|entry| entry * factor));
    json!({"durations": times(60), "distances": times(1000)})
}

/// Solves `day`, and replans it at each time with those events.
fn play(day: &Value, news: &[(&str, Value)]) -> (Problem, Audit) {
    let (text, roads) = (day.to_string(), table([[0, 40, 20], [40, 0, 20], [20, 20, 0]]).to_string());
    let loaded = parse_problem(Input::new(&text).attach("roads.json", &roads), &ReadOptions::default());
    let model::Problem::Delivery(problem) = loaded.unwrap().problem else { panic!("not a day") };
    let mut audit = problem.solve(None, &lockstep(4)).unwrap().audit;
    for (now, events) in news {
        let events = json!({"now": now, "events": events}).to_string();
        let update = problem.parse_events(&events, &audit.plan).unwrap();
        audit = problem.replan(&audit.plan, &update, None, &lockstep(4)).unwrap().audit;
    }
    (problem, audit)
}

fn new_order(order: Value) -> Value {
    json!([{"type": "order", "order": order}])
}

fn traffic(factor: f64) -> Value {
    json!([{"type": "traffic", "factor": factor}])
}

#[test]
fn a_leg_in_hand_counts_the_driving_that_it_takes_and_not_a_new_matrixs() {
    let orders = json!([{"id": "a", "window": ["8:40", "10:00"]}, {"id": "b", "window": ["8:20", "8:20"]}]);
    let mut day = day(json!({"max_driving_hours": 1.5}), orders);
    day["travel"] = json!({"matrix": "roads.json"});
    // The 20 minutes to b stay, and leave 70.
    for (to_b, home_from_a, left_out) in [(5, 55, 1), (40, 40, 0)] {
        let table = table([[0, 40, to_b], [home_from_a, 0, 20], [20, 20, 0]]);
        let (_, audit) = play(&day, &[("8:10", json!([{"type": "traffic", "table": table}]))]);
        assert_eq!(audit.plan.unassigned.len(), left_out);
    }
}

#[test]
fn traffic_counts_as_driving_only_while_it_lasts() {
    let orders = json!([
        {"id": "a", "x": 50, "y": 0, "window": ["8:50", "8:51"]},
        {"id": "b", "x": 55, "y": 0, "window": ["8:55", "12:00"]}
    ]);
    let day = day(json!({"max_driving_hours": 2}), orders);
    assert!(play(&day, &[("8:48", traffic(1.1))]).1.is_complete());
    assert!(play(&day, &[("8:10", traffic(2.0)), ("8:11", traffic(1.0))]).1.is_complete());
    assert!(!play(&day, &[("8:10", traffic(1.02)), ("8:50", traffic(1.2))]).1.is_complete());
}

#[test]
fn overtime_and_breaks_on_the_way_home_are_not_charged_to_a_stop_on_that_way() {
    let orders = json!([
        {"id": "a", "x": 60, "y": 0, "window": ["9:00", "9:00"], "service_minutes": 10},
        {"id": "b", "x": 30, "y": 0, "pickup": 1, "skip_cost": 20, "window": ["9:30", "12:00"]}
    ]);
    let overtime = json!({"regular_hours": 1, "overtime_per_hour": 60});
    for (vehicle, cost) in
        [(overtime, 320.0), (json!({"breaks": [{"window": ["9:20", "9:30"], "minutes": 30}]}), 280.0)]
    {
        let (_, audit) = play(&day(vehicle, orders.clone()), &[("9:05", json!([]))]);
        assert_eq!((audit.plan.unassigned.len(), audit.cost.total()), (0, cost));
    }
}

#[test]
fn an_optional_shipment_is_owed_once_it_is_aboard() {
    let mut day = day(json!({}), json!([]));
    day["shipments"] = json!([{
        "id": "s", "skip_cost": 1000, "pickup": {"x": 10, "y": 0, "service_minutes": 10},
        "delivery": {"x": 60, "y": 0, "window": ["9:10", "9:20"]}
    }]);
    let rival = new_order(json!({"id": "n", "x": -40, "y": 0, "pickup": 1, "window": ["9:10", "9:20"]}));
    let (_, audit) = play(&day, &[("8:11", rival)]);
    assert!(matches!(&audit.plan.unassigned[..], [left] if left.aboard.is_none()));
    let (_, audit) = play(&day, &[("8:11", json!([{"type": "breakdown", "vehicle": "v"}]))]);
    assert!(audit.plan.unassigned[0].aboard.is_some() && !audit.is_complete());
}

#[test]
fn a_truck_that_is_home_needs_a_new_trip_for_a_pickup() {
    let pickup =
        |id: &str, close: &str| json!({"id": id, "x": 10, "y": 0, "pickup": 1, "window": ["8:00", close]});
    for (trips, left_out, cost) in [(1, 1, 40.0), (2, 0, 350.0)] {
        let mut day = day(json!({"max_trips": trips}), json!([pickup("a", "8:10")]));
        day["depots"][0]["cost_per_trip"] = json!(50);
        let (_, audit) = play(&day, &[("12:00", new_order(pickup("n", "18:00")))]);
        assert_eq!((audit.plan.unassigned.len(), audit.cost.total()), (left_out, cost));
    }
}

#[test]
fn a_truck_that_goes_out_again_has_had_its_break_while_it_waited() {
    let vehicle = json!({"max_trips": 2, "breaks": [{"window": ["12:00", "13:00"], "minutes": 45}]});
    let day = day(vehicle, json!([{"id": "a", "x": 30, "y": 0, "window": ["8:00", "8:30"]}]));
    let rush = new_order(json!({"id": "n", "x": 10, "y": 0, "window": ["13:30", "14:00"]}));
    let news = [("13:30", rush), ("13:30", json!([])), ("13:35", json!([]))];
    for known in 1..=news.len() {
        let (problem, audit) = play(&day, &news[..known]);
        let breaks = audit.plan.steps.iter().filter(|step| step.action == Action::Break);
        assert_eq!(breaks.map(|step| step.start).collect::<Vec<_>>(), [12 * 3600]);
        assert!(audit.is_complete() && audit.notices.is_empty(), "{}", problem.summary(&audit));
    }
}
