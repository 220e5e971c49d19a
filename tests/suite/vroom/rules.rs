//! Each of VROOM's rules, on a road with a place every 600 s.

use cellroute::vroom::{Options, answer};
use serde_json::{Value, json};

use super::problems::{edited, items, road, shipment, solution};

#[track_caller]
fn solved(edits: Value) -> Value {
    solution(&edited(road(), edits), false)
}

/// The values of `key` along the first route.
pub fn along(solution: &Value, key: &str) -> Value {
    items(&solution["routes"][0]["steps"]).iter().map(|step| step[key].clone()).collect()
}

#[test]
fn the_output_has_vrooms_keys_in_its_order() {
    let mut output = solved(json!({
        "vehicles/0": {"id": 9, "start_index": 0, "capacity": [5], "description": "van", "unknown": null},
        "jobs/0": {"id": 1, "location_index": 1, "location": [2, 48.5], "amount": [2], "service": 60, "priority": 3},
        "jobs/1": {"id": 2, "location_index": 2, "skills": [1], "description": "far"}
    }));
    output["summary"]["computing_times"]["loading"] = json!(0);
    output["summary"]["computing_times"]["solving"] = json!(0);
    let expected = json!({
        "code": 0,
        "summary": {
            "cost": 600, "routes": 1, "unassigned": 1, "delivery": [2], "amount": [2], "pickup": [0], "setup": 0,
            "service": 60, "duration": 600, "waiting_time": 0, "priority": 3, "distance": 5000, "violations": [],
            "computing_times": {"loading": 0, "solving": 0, "routing": 0}
        },
        "unassigned": [{
            "id": 2, "location_index": 2, "type": "job", "description": "far",
            "reason": "skills: no vehicle has all its skills"
        }],
        "routes": [{
            "vehicle": 9, "cost": 600, "description": "van", "delivery": [2], "amount": [2], "pickup": [0],
            "setup": 0, "service": 60, "duration": 600, "waiting_time": 0, "priority": 3, "distance": 5000,
            "steps": [
                {
                    "type": "start", "location_index": 0, "setup": 0, "service": 0, "waiting_time": 0,
                    "load": [2], "arrival": 0, "duration": 0, "violations": [], "distance": 0
                },
                {
                    "type": "job", "location": [2.0, 48.5], "location_index": 1, "id": 1, "setup": 0,
                    "service": 60, "waiting_time": 0, "job": 1, "load": [0], "arrival": 600, "duration": 600,
                    "violations": [], "distance": 5000
                },
                {
                    "type": "end", "location": [2.0, 48.5], "location_index": 1, "setup": 0, "service": 0,
                    "waiting_time": 0, "load": [0], "arrival": 660, "duration": 600, "violations": [],
                    "distance": 5000
                }
            ],
            "violations": []
        }]
    });
    assert_eq!(output.to_string(), expected.to_string());
}

#[test]
fn the_old_matrix_counts_only_without_matrices() {
    let alone = solved(json!({"matrices": "-", "matrix": [[0, 7], [8, 0]]}));
    assert_eq!((&alone["summary"]["cost"], alone["summary"].get("distance")), (&json!(15), None));
    assert_eq!(solved(json!({"matrix": "unread"}))["summary"]["cost"], 1200);
}

#[test]
fn priority_counts_first_then_tasks_and_a_shipment_counts_twice() {
    let left_out = |job: u32, pair: u32| {
        let output = solved(json!({
            "vehicles/0/max_tasks": 2, "jobs/0/priority": job,
            "shipments": [shipment(1, 2, 3)], "shipments/0/priority": pair
        }));
        items(&output["unassigned"]).iter().map(|task| task["type"].clone()).collect::<Value>()
    };
    assert_eq!(left_out(15, 10), json!(["job"]));
    assert_eq!(left_out(21, 10), json!(["pickup", "delivery"]));
    assert_eq!(left_out(0, 0), json!(["job"]));
}

#[test]
fn at_equal_cost_fewer_vehicles_are_better() {
    // The vehicle at 2 would drive no further to the job at 1 than the other does from its job at 0.
    let output = solved(json!({
        "vehicles": [{"id": 1, "start_index": 2}, {"id": 2, "start_index": 0, "skills": [1]}],
        "jobs/1": {"id": 2, "location_index": 0, "skills": [1]}
    }));
    assert_eq!([&output["summary"]["cost"], &output["summary"]["routes"]], [600, 1]);
}

#[test]
fn a_route_ends_early_leaves_late_and_waits_for_free() {
    let output = solved(json!({
        "jobs/0/time_windows": [[700, 1000]],
        "jobs/1": {"id": 2, "location_index": 2, "time_windows": [[9000, 9500], [5000, 6000]]}
    }));
    assert_eq!(along(&output, "arrival"), json!([400, 1000, 1600, 6200]));
    assert_eq!(along(&output, "waiting_time"), json!([0, 0, 3400, 0]));
    assert_eq!(output["summary"]["cost"], 2400);
}

#[test]
fn a_window_bounds_the_setup_which_only_the_first_at_a_place_has() {
    let output = solved(json!({"jobs": [
        {"id": 1, "location_index": 0, "setup": 70, "time_windows": [[0, 0]]},
        {"id": 2, "location_index": 1, "setup": 50, "time_windows": [[600, 600]]},
        {"id": 3, "location_index": 1, "setup": 90, "time_windows": [[650, 650]]}
    ], "vehicles/0/time_window": [0, 1250]}));
    assert_eq!(along(&output, "setup"), json!([0, 0, 50, 0, 0]));
    assert_eq!(solved(json!({"vehicles/0/start_index": "-", "jobs/0/setup": 50}))["summary"]["setup"], 50);
}

#[test]
fn the_diagonal_lies_between_calls_at_one_index() {
    let edits = json!({
        "vehicles/0": {"id": 1, "start_index": 1, "max_travel_time": 14},
        "jobs/1": {"id": 2, "location_index": 1}, "jobs/2": {"id": 3, "location_index": 1},
        "matrices/car/durations/1/1": 7
    });
    assert_eq!(along(&solved(edits), "arrival"), json!([0, 7, 14, 14]));
}

#[test]
fn every_break_is_taken_and_may_cut_a_leg() {
    let output = solved(json!({
        "vehicles/0/breaks": [
            {"id": 8, "service": 50, "time_windows": [[9000, 9100]], "max_load": [0]},
            {"id": 7, "service": 100, "time_windows": [[150, 150]]}
        ],
        "vehicles/0/capacity": [1], "vehicles/0/costs": {"per_task_hour": 7200},
        "jobs/0/delivery": [1], "jobs/0/time_windows": [[0, 700]]
    }));
    assert_eq!(along(&output, "id"), json!([null, 7, 1, 8, null]));
    assert_eq!(along(&output, "arrival"), json!([0, 150, 700, 1300, 9050]));
    assert_eq!(along(&output, "distance"), json!([0, 1250, 5000, 10_000, 10_000]));
    assert_eq!([&output["summary"]["service"], &output["summary"]["cost"]], [150, 1200 + 300]);
}

#[test]
fn speed_is_exact_in_hundredths_and_costs_round_in_two_ways() {
    let slow = |more| {
        solution(
            &edited(
                edited(road(), json!({"vehicles/0/speed_factor": 0.7, "vehicles/0/end_index": "-"})),
                more,
            ),
            false,
        )
    };
    assert_eq!(slow(json!({}))["summary"]["cost"], 857);
    assert_eq!(slow(json!({"jobs/0/time_windows": [[0, 858]]}))["summary"]["cost"], 858);
    // 601 s take 859.43 s.
    let by =
        |close: u32| slow(json!({"matrices/car/durations/0/1": 601, "jobs/0/time_windows": [[0, close]]}));
    assert_eq!([&by(859)["summary"]["unassigned"], &by(860)["summary"]["unassigned"]], [1, 0]);
}

#[test]
fn the_cheapest_vehicle_goes_by_all_its_costs() {
    // The first costs 1200, and the second 100 + 600 + 10 km x 20 + 100 s x the rate for tasks.
    let chosen = |per_task_hour: u32| {
        let costs = json!({"fixed": 100, "per_hour": 1800, "per_km": 20, "per_task_hour": per_task_hour});
        let output = solved(json!({
            "vehicles/1": {"id": 2, "start_index": 0, "end_index": 0, "type": "van", "costs": costs},
            "jobs/0/service": 9000, "jobs/0/service_per_type": {"van": 100}
        }));
        json!([output["routes"][0]["vehicle"], output["summary"]["cost"]])
    };
    assert_eq!([chosen(7200), chosen(14_400)], [json!([2, 1100]), json!([1, 1200])]);
}

#[test]
fn a_costs_matrix_replaces_time_and_distance() {
    for max_distance in [json!("-"), json!(20_000)] {
        let output = solved(json!({
            "matrices/bike": road()["matrices"]["car"], "matrices/bike/costs": [[0, 9, 1], [2, 0, 9], [9, 4, 0]],
            "vehicles/1": {"id": 2, "start_index": 0, "end_index": 0, "profile": "bike"},
            "vehicles/1/costs": {"fixed": 10, "per_km": 1000}, "vehicles/1/max_distance": max_distance,
            "jobs/1": {"id": 2, "location_index": 2}
        }));
        assert_eq!(along(&output, "id"), json!([null, 2, 1, null]));
        assert_eq!(output["summary"]["cost"], 10 + 1 + 4 + 2);
    }
}

#[test]
fn pickups_stay_aboard_and_loads_may_fill_32_bits() {
    for full in [10, u32::MAX - 3] {
        let output = solved(json!({
            "vehicles/0/capacity": [1, full], "vehicles/0/end_index": 3, "jobs/0/pickup": [0, full],
            "jobs/1": {"id": 2, "location_index": 2, "delivery": [1, full]}
        }));
        assert_eq!(along(&output, "load"), json!([[1, full], [0, 0], [0, full], [0, full]]));
    }
}

#[test]
fn unix_times_years_apart_are_kept_to_the_second() {
    let (first, second) = (1_700_000_000_u32, 4_000_000_000_u32);
    let output = solved(json!({"vehicles/0/speed_factor": 0.7, "jobs": [
        {"id": 1, "location_index": 1, "time_windows": [[first, first]]},
        {"id": 2, "location_index": 2, "time_windows": [[first + 858, first + 858]]},
        {"id": 3, "location_index": 3, "time_windows": [[first + 1715, first + 1715], [second, second]]}
    ]}));
    assert_eq!(
        along(&output, "arrival"),
        json!([first - 858, first, first + 858, first + 1716, second + 2574])
    );
}

#[test]
fn a_route_of_many_years_is_still_planned() {
    let output = solved(json!({"vehicles/0/speed_factor": 0.8, "jobs/0/service": 1_000_000_000}));
    assert_eq!(along(&output, "arrival"), json!([0, 750, 1_000_001_500]));
}

#[test]
fn steps_are_a_start_and_lock_nothing() {
    let output = solved(json!({
        "vehicles/0/end_index": "-", "jobs/1": {"id": 2, "location_index": 2}, "jobs/2": {"id": 3, "location_index": 3},
        "vehicles/0/steps": [{"type": "job", "id": 3, "service_at": 1}, {"type": "job", "id": 1}]
    }));
    assert_eq!(along(&output, "id"), json!([null, 1, 2, 3, null]));
}

#[test]
fn a_place_with_no_real_road_costs_the_others_no_appointment() {
    let opens = 1_700_000_000;
    for (no_road, speed) in [(999_999, 1.0), (999_999, 0.9), (9_999_999, 0.9), (30_000_000, 0.9)] {
        // A hundred jobs with an appointment each, a minute apart, and one that is cut off.
        let leg = |a: u32, b: u32| {
            if a == b {
                0
            } else if a.max(b) == 101 {
                no_road
            } else {
                50
            }
        };
        let durations = Value::from_iter((0..102).map(|a| Value::from_iter((0..102).map(|b| leg(a, b)))));
        let job = |id| json!({"id": id, "location_index": id, "time_windows": [vec![opens + 61 * id; 2]]});
        let output = solved(json!({
            "vehicles/0/speed_factor": speed, "jobs": Value::from_iter((1..102).map(job)),
            "matrices/car": {"durations": durations}
        }));
        assert_eq!(output["summary"]["unassigned"], 1, "{no_road} at {speed}");
    }
}

#[test]
fn costs_of_32_bits_are_told_apart_with_a_warning() {
    for (near, [dear, cheap]) in
        [(1, [1_000_000_000, 300_000_000]), (900_000_000, [1_300_000_000, 1_200_000_000])]
    {
        let problem = edited(
            road(),
            json!({
                "vehicles": [{"id": 1, "start_index": 0}, {"id": 2, "start_index": 2}],
                "matrices/car": {
                    "durations": vec![[1; 3]; 3], "costs": [[0, dear, near], [near, 0, near], [near, cheap, 0]]
                }
            }),
        );
        assert_eq!(solution(&problem, false)["summary"]["cost"], cheap);
        let warnings = answer(problem.to_string().as_bytes(), &Options::default()).warnings;
        assert!(warnings.concat().contains("must round costs"), "{warnings:?}");
    }
}

#[test]
fn steps_that_only_rounding_rules_out_are_kept() {
    let output = solved(json!({
        "vehicles/0/capacity": [u32::MAX], "jobs/0/delivery": [u32::MAX - 1],
        "jobs/1": {"id": 2, "location_index": 2, "delivery": [1]},
        "vehicles/0/steps": [{"type": "job", "id": 1}, {"type": "job", "id": 2}]
    }));
    assert_eq!(along(&output, "id"), json!([null, 1, 2, null]));
}
