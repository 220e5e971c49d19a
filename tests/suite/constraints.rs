//! Each rule alone changes the plan of a small day, and `check` names it in the old plan.

use cellroute_tests::scratch;
use serde_json::{Value, json};

/// The cheap truck serves both orders in one trip from the near depot. A minute is a kilometre.
pub fn small_day() -> Value {
    json!({
        "version": 1, "kind": "delivery", "travel": {"speed_kmh": 60}, "costs": {"per_km": 1},
        "depots": [{"id": "near", "x": 0, "y": 0}, {"id": "far", "x": -5, "y": 0}],
        "vehicles": [
            {"id": "cheap", "depot": "near", "size": 4, "capacity": 10, "window": ["8:00", "18:00"], "max_trips": 2},
            {"id": "dear", "depot": "near", "size": 2, "capacity": 10, "window": ["7:00", "18:00"], "fixed_cost": 100},
        ],
        "orders": [{"id": "a", "x": 10, "y": 0, "quantity": 4}, {"id": "b", "x": 20, "y": 0, "quantity": 4}],
    })
}

pub fn set(day: &mut Value, pointer: &str, value: Value) {
    let (record, key) = pointer.rsplit_once('/').unwrap();
    day.pointer_mut(record).unwrap()[key] = value;
}

/// Such as `cheap near:ab`, with trips and their orders sorted.
fn outline(plan: &Value) -> String {
    let sorted = |mut items: Vec<String>, between| {
        items.sort();
        items.join(between)
    };
    let each = |list: &Value, describe: &dyn Fn(&Value) -> String| {
        list.as_array().unwrap().iter().map(describe).collect()
    };
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let trip = |trip: &Value| {
        format!("{}:{}", text(&trip["depot"]), sorted(each(&trip["stops"], &|stop| text(&stop["order"])), ""))
    };
    sorted(
        each(&plan["routes"], &|route| {
            format!("{} {}", text(&route["vehicle"]), sorted(each(&route["trips"], &trip), " "))
        }),
        ", ",
    )
}

#[track_caller]
fn assert_changes(mut day: Value, pointer: &str, value: Value, plan: &str, fault: Option<&str>) {
    let scratch = scratch!();
    scratch.write_json("before.json", &day);
    set(&mut day, pointer, value);
    scratch.write_json("after.json", &day);
    scratch.ok("solve before.json --generations 10 -o old.json");
    scratch.ok("solve after.json --generations 10 -o new.json");
    assert_ne!(outline(&scratch.json("old.json")), plan);
    assert_eq!(outline(&scratch.json("new.json")), plan);
    scratch.ok("check after.json new.json");
    if let Some(fault) = fault {
        let checked = scratch.run("check after.json old.json").exits(1).says(fault);
        assert_eq!(
            checked.out.lines().filter(|line| line.ends_with("excess 0")).count(),
            7,
            "{}",
            checked.out
        );
    }
}

#[test]
fn c1_load() {
    let fault = "C1: vehicle cheap is overloaded by 0.5 on its trip from depot near";
    assert_changes(small_day(), "/vehicles/0/capacity", json!(7.5), "cheap near:a near:b", Some(fault));
}

#[test]
fn c2_shift() {
    let fault = "C2: vehicle cheap returns to depot near 25 min after its shift";
    assert_changes(small_day(), "/vehicles/0/window", json!(["8:00", "8:15"]), "dear near:ab", Some(fault));
}

#[test]
fn c3_order_window() {
    let fault = "C3: vehicle cheap is 1 s late at order b";
    assert_changes(small_day(), "/orders/1/window", json!(["7:00", "8:19:59"]), "dear near:ab", Some(fault));
}

#[test]
fn c4_order_size() {
    let fault = "C4: vehicle cheap is too big for order b, by 0.5";
    assert_changes(small_day(), "/orders/1/max_vehicle_size", json!(3.5), "dear near:ab", Some(fault));
}

#[test]
fn c5_depot_window() {
    let fault = "C5: vehicle cheap is 30 min late at depot near";
    assert_changes(small_day(), "/depots/0/window", json!(["6:00", "7:30"]), "cheap far:ab", Some(fault));
}

#[test]
fn c6_depot_size() {
    let fault = "C6: vehicle cheap is too big for depot near, by 2";
    assert_changes(small_day(), "/depots/0/max_vehicle_size", json!(2), "cheap far:ab", Some(fault));
}

#[test]
fn c7_stops() {
    let fault = "C7: vehicle cheap has too many stops on its trip from depot near, by 1";
    assert_changes(small_day(), "/vehicles/0/max_stops", json!(1), "cheap near:a near:b", Some(fault));
}

#[test]
fn c8_trips() {
    let mut day = small_day();
    set(&mut day, "/vehicles/0/capacity", json!(5));
    assert_changes(
        day,
        "/vehicles/0/max_trips",
        json!(1),
        "dear near:ab",
        Some("C8: vehicle cheap makes too many trips, by 1"),
    );
}

#[test]
fn a_release_holds_back_its_whole_trip() {
    let mut day = small_day();
    set(&mut day, "/orders/0/window", json!(["8:00", "9:00"]));
    assert_changes(day, "/orders/1/release", json!("12:00"), "cheap near:a near:b", Some("late at order a"));
}

#[test]
fn each_shipping_cost_can_move_the_loading() {
    for (pointer, value) in [
        ("/depots/0/cost_per_trip", json!(11)),
        ("/depots/0/cost_per_unit", json!(1.3)),
        ("/orders/0/depot_costs", json!({"near": 11})),
    ] {
        assert_changes(small_day(), pointer, value, "cheap far:ab", None);
    }
}

#[test]
fn paid_waiting_can_justify_a_second_vehicle() {
    let mut day = small_day();
    set(&mut day, "/orders/0/window", json!(["8:00", "9:00"]));
    set(&mut day, "/orders/1/window", json!(["16:00", "17:00"]));
    set(&mut day, "/orders/1/max_vehicle_size", json!(2));
    assert_changes(day, "/costs/per_hour", json!(60), "cheap near:a, dear near:b", None);
}

#[test]
fn a_vehicle_leaves_as_late_as_helps_and_every_part_is_priced() {
    let mut day = small_day();
    for (pointer, value) in [
        ("/costs/per_hour", json!(30)),
        ("/depots/0/load_minutes", json!(20)),
        ("/depots/0/cost_per_trip", json!(2)),
        ("/depots/0/cost_per_unit", json!(0.25)),
        ("/vehicles/0/fixed_cost", json!(7)),
        ("/orders/0/window", json!(["9:00", "10:00"])),
        ("/orders/1/window", json!(["10:40", "12:00"])),
    ] {
        set(&mut day, pointer, value);
    }
    let scratch = scratch!();
    scratch.write_json("day.json", &day);
    scratch
        .ok("solve day.json --generations 10 -o plan.json")
        .says("96.00 = shipping 4.00 + hours 45.00 + kilometres 40.00 + fixed 7.00");
    assert_eq!(scratch.json("plan.json")["routes"][0]["depart"], "09:30:00");
}
