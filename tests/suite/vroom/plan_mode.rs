//! `-c`: the times of given steps, and the rules that they break.

use serde_json::{Value, json};

use super::problems::{edited, items, respond, road, shipment, solution};
use super::rules::along;

/// The road with a second job at 2, and steps such as `job 1, break 7`.
fn problem(steps: &str, edits: Value) -> Value {
    let step = |text: &str| match text.split_once(' ') {
        Some((kind, id)) => json!({"type": kind, "id": id.parse::<u32>().unwrap()}),
        None => json!({"type": text}),
    };
    let steps: Value = steps.split(", ").map(step).collect();
    edited(
        edited(road(), json!({"jobs/1": {"id": 2, "location_index": 2}, "vehicles/0/steps": steps})),
        edits,
    )
}

fn planned(steps: &str, edits: Value) -> Value {
    solution(&problem(steps, edits), true)
}

fn causes(violations: &Value) -> String {
    let causes: Vec<&str> = items(violations).iter().map(|entry| entry["cause"].as_str().unwrap()).collect();
    causes.join(" ")
}

#[test]
fn nothing_is_inserted() {
    let output = planned("job 2", json!({}));
    assert_eq!(along(&output, "arrival"), json!([0, 1200, 2400]));
    assert_eq!(output["unassigned"][0]["reason"], "not_in_steps: no vehicle has it among its steps");
}

#[test]
fn leaving_early_once_beats_being_late_twice() {
    let output = planned(
        "job 1, job 2",
        json!({
            "vehicles/0/time_window": [1000, 9000], "jobs/0/time_windows": [[0, 900]], "jobs/1/time_windows": [[0, 1500]]
        }),
    );
    assert_eq!(along(&output, "arrival"), json!([300, 900, 1500, 2700]));
    assert_eq!(output["summary"]["violations"], json!([{"duration": 700, "cause": "lead_time"}]));
}

#[test]
fn of_the_times_that_break_nothing_the_shortest_route_wins() {
    let edits =
        json!({"jobs/0/time_windows": [[700, 800], [4000, 4100]], "jobs/1/time_windows": [[5000, 6000]]});
    let output = planned("job 1, job 2", edits);
    assert_eq!(along(&output, "arrival"), json!([3500, 4100, 4700, 6200]));
    assert_eq!(along(&output, "waiting_time"), json!([0, 0, 300, 0]));
}

#[test]
fn being_late_beats_leaving_as_much_too_early() {
    let output =
        planned("job 1", json!({"vehicles/0/time_window": [100, 9000], "jobs/0/time_windows": [[0, 650]]}));
    assert_eq!(along(&output, "arrival"), json!([100, 700, 1300]));
}

#[test]
fn a_forced_end_moves_the_route_but_adds_no_wait() {
    let output = planned(
        "job 1, end",
        json!({"vehicles/0/steps/1/service_at": 5000, "jobs/0/time_windows": [[0, 900]]}),
    );
    assert_eq!(along(&output, "arrival"), json!([300, 900, 1500]));
    assert_eq!(output["summary"]["waiting_time"], 0);
}

#[test]
fn two_breaks_share_a_leg() {
    let output = planned(
        "start, break 1, break 2, job 2, end",
        json!({
            "vehicles/0/steps/0/service_at": 0, "jobs/1/time_windows": [[0, 1250]],
            "vehicles/0/breaks": [
                {"id": 1, "service": 40, "time_windows": [[300, 400]]},
                {"id": 2, "service": 60, "time_windows": [[940, 2000]]}
            ]
        }),
    );
    assert_eq!(along(&output, "arrival"), json!([0, 300, 940, 1300, 2500]));
    assert_eq!(along(&output, "duration"), json!([0, 300, 900, 1200, 2400]));
    assert_eq!(output["routes"][0]["violations"], json!([{"duration": 50, "cause": "delay"}]));
}

#[test]
fn forced_times_outrank_windows_and_must_be_possible() {
    let output = planned(
        "job 1",
        json!({"vehicles/0/steps/0/service_after": 2000, "jobs/0/time_windows": [[0, 900]]}),
    );
    assert_eq!(along(&output, "violations"), json!([[], [{"duration": 1100, "cause": "delay"}], []]));
    let too_soon = problem("job 1", json!({"vehicles/0/steps/0/service_before": 599}));
    let refusal = respond(too_soon.to_string().as_bytes(), true);
    assert_eq!(refusal["code"], 2);
    assert!(refusal["error"].as_str().unwrap().starts_with("vehicle 1: no times keep"));
}

#[test]
fn each_broken_rule_is_shown_at_its_steps() {
    let output = planned(
        "job 1, break 1, delivery 1, pickup 1",
        json!({
            "shipments": [shipment(1, 3, 2)], "jobs/0/skills": [1], "jobs/0/delivery": [3], "jobs/0/pickup": [2],
            "vehicles/0/capacity": [2], "vehicles/0/max_tasks": 2, "vehicles/0/max_travel_time": 1799,
            "vehicles/0/max_distance": 15_000, "vehicles/0/breaks": [{"id": 1, "max_load": [1]}, {"id": 2}]
        }),
    );
    let by_step: Vec<String> = items(&along(&output, "violations")).iter().map(causes).collect();
    let expected = [
        "load",
        "skills",
        "max_load",
        "precedence",
        "max_tasks precedence max_travel_time",
        "max_travel_time max_distance",
    ];
    assert_eq!(by_step, expected);
    assert_eq!(
        causes(&output["summary"]["violations"]),
        "load max_tasks skills precedence missing_break max_travel_time max_load max_distance"
    );
}

#[test]
fn a_break_beyond_a_limit_on_driving_breaks_it_too() {
    let edits = json!({
        "vehicles/0/max_travel_time": 500, "vehicles/0/max_distance": 4000, "vehicles/0/breaks": [{"id": 7}]
    });
    let violations = along(&planned("job 1, break 7", edits), "violations");
    assert_eq!(causes(&violations[2]), "max_travel_time max_distance");
}
