//! Gives the same problems to `cellroute vroom` and to pyvroom's command, which CELLROUTE_VROOM names.
//!
//! Every problem has a place without coordinates, so VROOM has nothing that it could ask a server.

#[path = "suite/vroom/problems.rs"]
mod problems;

use std::collections::BTreeSet;
use std::process::Command;

use cellroute_tests::{Ran, scratch};
use problems::{edited, items, mistakes, random_problem, road, with_routes};
use serde_json::{Value, json};

const SEEDS: u64 = 16;

/// Our output and VROOM's, which have the same code and exit status.
#[track_caller]
fn both(problem: &str, flags: &str) -> [Value; 2] {
    let scratch = scratch!();
    let input = scratch.write("problem.json", problem);
    let mut theirs =
        Command::new(std::env::var_os("CELLROUTE_VROOM").expect("CELLROUTE_VROOM names pyvroom's command"));
    theirs.args(["-a", "car:127.0.0.1", "-t", "1"]).args(flags.split_whitespace());
    let commands = [scratch.command(&format!("vroom --generations 30 -t 1 {flags}")), theirs];
    let [ours, theirs] = commands.map(|mut command| {
        let ran = Ran::from(command.arg("-i").arg(&input).output().unwrap());
        let output: Value = serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{ran:?}"));
        assert_eq!(output["code"], ran.status);
        output
    });
    assert_eq!(ours["code"], theirs["code"], "{problem}\n{ours}\n{theirs}");
    [ours, theirs]
}

/// Without what differs by design: the clock, our reasons, and the order of what VROOM keeps in sets.
fn comparable(mut value: Value) -> Value {
    if let Value::Object(entries) = &mut value {
        entries.shift_remove("reason");
        for (key, entry) in entries {
            *entry = comparable(entry.take());
            match (key.as_str(), entry) {
                ("loading" | "solving" | "routing", entry) => *entry = json!(0),
                ("violations" | "unassigned", Value::Array(set)) => set.sort_by_key(Value::to_string),
                _ => {}
            }
        }
    }
    if let Value::Array(list) = value { list.into_iter().map(comparable).collect() } else { value }
}

/// Adds the path of every key, where a step goes by its type.
fn collect_keys(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
    for item in items(value) {
        let kind = item["type"].as_str().filter(|_| path.ends_with("steps"));
        collect_keys(item, &format!("{path}[{}]", kind.unwrap_or_default()), keys);
    }
    for (key, entry) in value.as_object().into_iter().flatten() {
        keys.insert(format!("{path}.{key}"));
        collect_keys(entry, &format!("{path}.{key}"), keys);
    }
}

fn problem(seed: u64) -> Value {
    random_problem(seed, if seed.is_multiple_of(3) { 1_800_000_000 } else { 0 })
}

#[test]
fn solutions_have_the_same_keys_and_equal_routes_the_same_numbers() {
    let (mut keys, mut equal_routes) = ([BTreeSet::new(), BTreeSet::new()], 0);
    let order = |route: &Value| {
        let steps = items(&route["steps"]).iter().map(|step| json!([step["type"], step["id"]]));
        json!([route["vehicle"], Value::from_iter(steps)])
    };
    for seed in 0..SEEDS {
        let outputs = both(&problem(seed).to_string(), "").map(comparable);
        outputs.iter().zip(&mut keys).for_each(|(output, keys)| collect_keys(output, "", keys));
        let [ours, theirs] = outputs.each_ref().map(|output| items(&output["routes"]));
        for route in ours {
            if let Some(same) = theirs.iter().find(|other| order(other) == order(route)) {
                assert_eq!(route.to_string(), same.to_string(), "seed {seed}");
                equal_routes += 1;
            }
        }
        let [ours, theirs] = outputs.map(|output| {
            let [priority, left] =
                ["priority", "unassigned"].map(|key| output["summary"][key].as_i64().unwrap());
            (priority, -left)
        });
        assert!(ours >= theirs, "seed {seed}: we serve {ours:?}, and VROOM {theirs:?}");
    }
    assert_eq!(Vec::from_iter(keys[0].symmetric_difference(&keys[1])), [""; 0]);
    assert!(equal_routes >= SEEDS / 2, "only {equal_routes} routes could be compared");
}

#[test]
fn plan_mode_agrees_on_feasible_routes() {
    for seed in 0..SEEDS {
        let problem = problem(seed);
        let given = with_routes(&problem, &problems::solution(&problem, false));
        let [ours, theirs] = both(&given.to_string(), "-c").map(comparable);
        assert!(
            theirs["summary"]["routes"] != 0 && theirs["summary"]["violations"] == json!([]),
            "seed {seed}"
        );
        assert_eq!(ours.to_string(), theirs.to_string(), "seed {seed}");
    }
}

#[test]
fn plan_mode_agrees_on_a_route_that_breaks_every_rule() {
    let steps = [("job", 1), ("break", 1), ("delivery", 1), ("pickup", 1)];
    let problem = edited(
        road(),
        json!({
            "shipments": [problems::shipment(1, 3, 2)], "shipments/0/delivery/time_windows": [[9000, 9100]],
            "jobs/0": {"id": 1, "location_index": 1, "skills": [1], "delivery": [3], "pickup": [2], "time_windows": [[0, 100]]},
            "vehicles/0/capacity": [2], "vehicles/0/max_tasks": 2, "vehicles/0/max_travel_time": 1799,
            "vehicles/0/max_distance": 15_000, "vehicles/0/breaks": [{"id": 1, "max_load": [1]}, {"id": 2}],
            "vehicles/0/time_window": [0, 8000],
            "vehicles/0/steps": steps.map(|(kind, id)| json!({"type": kind, "id": id}))
        }),
    );
    let [ours, theirs] = both(&problem.to_string(), "-c").map(comparable);
    assert_eq!(items(&theirs["summary"]["violations"]).len(), 10);
    assert_eq!(ours.to_string(), theirs.to_string());
}

#[test]
fn bad_input_gets_the_same_code() {
    let spoiled = mistakes().into_iter().map(|(edits, _)| (edited(road(), edits).to_string(), ""));
    let misused = ["--fast", "-l soon", "-r here", "-g"].map(|flags| (road().to_string(), flags));
    for (problem, flags) in spoiled.chain(misused).chain([(format!("{} 1", road()), "")]) {
        for output in both(&problem, flags) {
            assert!(output["code"] == 2 && output["error"].is_string(), "{problem} {flags}: {output}");
            assert_eq!(output.as_object().unwrap().len(), 2);
        }
    }
}
