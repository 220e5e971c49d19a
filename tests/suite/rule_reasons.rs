//! An order that a further rule keeps out comes back with that rule as its reason.

use cellroute::Solvable;
use serde_json::{Value, json};

use crate::random_day::{load_day, lockstep};
use crate::rule_checks::{Changes, day};

/// A `*` in a change stands for both vehicles, or both depots.
#[track_caller]
fn assert_reason(changes: Changes, id: &str, words: &str) {
    let both = |(pointer, value): &(&str, Value)| {
        ["0", "1"].map(|index| (pointer.replace('*', index), value.clone()))
    };
    let changes: Vec<_> = changes.iter().flat_map(both).collect();
    let changes: Vec<_> = changes.iter().map(|(pointer, value)| (pointer.as_str(), value.clone())).collect();
    let problem = load_day(&day(&changes).to_string());
    let audit = problem.solve(None, &lockstep(2)).unwrap().audit;
    let left = audit.plan.unassigned.iter().find(|left| problem.orders[left.order].id == id);
    assert!(left.is_some_and(|left| left.reason.contains(words)), "{}", problem.summary(&audit));
}

#[test]
fn skills_vehicles_and_depots() {
    let (asks, cold, lift) =
        (("/orders/1/skills", json!(["cold", "lift"])), json!(["cold"]), json!(["lift"]));
    assert_reason(
        &[asks.clone(), ("/vehicles/0/skills", cold.clone())],
        "b",
        "no available vehicle has the skill \"lift\"",
    );
    let apart = [asks, ("/vehicles/0/skills", cold.clone()), ("/vehicles/1/skills", lift)];
    assert_reason(&apart, "b", "has all the skills \"cold\", \"lift\"");
    let named = ("/shipments/0/vehicles", json!(["t2"]));
    let unskilled = [named.clone(), ("/shipments/0/skills", cold.clone()), ("/vehicles/0/skills", cold)];
    assert_reason(&unskilled, "s", "no available vehicle that it names has the skill \"cold\"");
    assert_reason(
        &[named, ("/vehicles/1/max_trips", json!(0))],
        "s",
        "no vehicle that it names is available",
    );
    let far = ("/orders/1/depots", json!(["far"]));
    let narrow = [far.clone(), ("/depots/1/max_vehicle_size", json!(1)), ("/vehicles/*/size", json!(2))];
    assert_reason(&narrow, "b", "none of its depots admits");
    assert_reason(
        &[far, ("/depots/1/window", json!(["6:00", "7:00"]))],
        "b",
        "one of its depots before loading closes",
    );
}

#[test]
fn each_unit_of_load() {
    assert_reason(
        &[("/orders/1/quantity/pallets", json!(5))],
        "b",
        "its 5 pallets exceeds every vehicle that may enter it (largest: 4)",
    );
    assert_reason(&[("/orders/1/pickup", json!({"kg": 120}))], "b", "its pickup of 120 kg exceeds");
    assert_reason(&[("/shipments/0/quantity/kg", json!(101))], "s", "its 101 kg exceeds");
    let apart = [
        ("/orders/1/quantity", json!({"kg": 150, "pallets": 5})),
        ("/vehicles/0/capacity/kg", json!(200)),
        ("/vehicles/1/capacity/pallets", json!(8)),
    ];
    assert_reason(&apart, "b", "has room for 150 kg + 5 pallets at once");
}

#[test]
fn windows_and_rides() {
    let early = [
        ("/orders/1/windows", json!([["6:00", "7:00"], ["7:30", "8:10"]])),
        ("/orders/1/max_late_minutes", json!(5)),
    ];
    let words = "its last window closes at 08:10:00 and allows 5 min of lateness, and the earliest that a vehicle can be there is 08:20:00";
    assert_reason(&early, "b", words);
    let setup = [
        ("/shipments/0/delivery/window", json!(["8:00", "8:27"])),
        ("/shipments/0/delivery/setup_minutes", json!(3)),
    ];
    assert_reason(
        &setup,
        "s",
        "its delivery's window closes at 08:27:00, and the earliest that a vehicle can be there and set up is 08:28:00",
    );
    assert_reason(
        &[("/shipments/0/max_ride_minutes", json!(9))],
        "s",
        "it may ride for 9 min, and its shortest ride takes 10 min",
    );
    let apart = [
        ("/shipments/0/max_ride_minutes", json!(59)),
        ("/shipments/0/pickup/window", json!(["8:00", "9:00"])),
        ("/shipments/0/delivery/window", json!(["10:00", "11:00"])),
    ];
    assert_reason(&apart, "s", "its windows keep it aboard for longer");
}

#[test]
fn limits_and_breaks() {
    assert_reason(&[("/vehicles/*/max_km", json!(39))], "b", "beyond its max_km");
    assert_reason(&[("/vehicles/*/max_driving_hours", json!(0.6))], "b", "beyond its max_driving_hours");
    let waiting = [
        ("/vehicles/*/max_hours", json!(2)),
        ("/depots/*/window", json!(["8:00", "9:00"])),
        ("/orders/1/window", json!(["12:00", "13:00"])),
    ];
    assert_reason(&waiting, "b", "beyond its max_hours");
    let lunch = [
        ("/vehicles/*/breaks", json!([{"window": ["12:00", "12:05"], "minutes": 60}])),
        ("/orders/1/window", json!(["12:00", "12:20"])),
    ];
    assert_reason(&lunch, "b", "has the time to serve it and take its breaks");
}

#[test]
fn priorities_and_skip_costs() {
    assert_reason(&[("/orders/1/skip_cost", json!(2.5))], "b", "for less than its skip_cost of 2.50");
    // What cannot be served at any price says so.
    assert_reason(
        &[("/orders/1/skip_cost", json!(2.5)), ("/orders/1/skills", json!(["cold"]))],
        "b",
        "the skill",
    );
    let scarce = [
        ("/vehicles/0/max_trips", json!(0)),
        ("/vehicles/1/capacity/kg", json!(50)),
        ("/orders/1/priority", json!(70)),
        ("/orders/0/priority", json!(20)),
    ];
    assert_reason(&scarce, "a", "orders above its priority of 20 come first");
    assert_reason(&scarce[..2], "b", "full or busy then; add a vehicle");
}
