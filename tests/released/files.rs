//! Released problems, plans and events open whole. Nothing here depends on what a search finds.

use std::path::Path;

use cellroute::model::Problem;
use cellroute::{ReadOptions, Solvable, read_problem};
use cellroute_tests::releases;
use serde_json::Value;

use crate::program_166c490;
use crate::record::{columns, for_each_line};

/// All that is `recorded` must be `found`. An object may have gained keys.
#[track_caller]
fn assert_holds(found: &Value, recorded: &Value, place: &str) {
    match (found, recorded) {
        (Value::Object(_), Value::Object(keys)) => {
            for (key, value) in keys.iter().filter(|(key, _)| *key != "version") {
                assert_holds(&found[key], value, &format!("{place}.{key}"));
            }
        }
        (Value::Array(found), Value::Array(recorded)) if found.len() == recorded.len() => {
            for (index, (found, recorded)) in found.iter().zip(recorded).enumerate() {
                assert_holds(found, recorded, &format!("{place}[{index}]"));
            }
        }
        (Value::Number(found), Value::Number(recorded)) => {
            assert_eq!(found.as_f64(), recorded.as_f64(), "{place}")
        }
        _ => assert_eq!(found, recorded, "{place}"),
    }
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// The vehicle, order and start of each delivery that has begun by `now`.
fn begun<'p>(plan: &'p Value, now: &str) -> Vec<[&'p Value; 3]> {
    let mut stops = Vec::new();
    for route in items(&plan["routes"]) {
        for stop in items(&route["trips"]).flat_map(|trip| items(&trip["stops"])) {
            if stop["start"].as_str().unwrap() < now {
                stops.push([&route["vehicle"], &stop["order"], &stop["start"]]);
            }
        }
    }
    stops
}

#[test]
fn problems_hold_what_they_held() {
    let release = Path::new(env!("CARGO_MANIFEST_DIR")).join("released/166c490");
    for recorded in releases::entries(&release.join("contents")) {
        let problem = release.join("files").join(recorded.file_stem().unwrap());
        let (found, recorded) =
            (program_166c490::contents::of(&problem), std::fs::read_to_string(recorded).unwrap());
        assert!(found == recorded, "{} now holds:\n{found}", problem.display());
    }
}

#[test]
fn plans_keep_their_cost_and_digest_and_lose_nothing_when_saved_again() {
    for_each_line("plans.txt", |scratch, line| {
        let [digest, cost, plan, problem] = columns(line);
        let checked = scratch.ok(&format!("check {problem} {plan}"));
        assert_eq!((checked.field("digest"), checked.cost()), (digest, cost.parse().unwrap()));
        scratch.ok(&format!("report {problem} {plan} -o again.json"));
        let recorded = if plan.ends_with(".json") { plan.to_owned() } else { format!("{plan}.json") };
        assert_holds(&scratch.json("again.json"), &scratch.json(&recorded), plan);
    });
}

#[test]
fn a_search_starts_from_a_plan_and_makes_it_no_worse() {
    for_each_line("plans.txt", |scratch, line| {
        let [_, cost, plan, problem] = columns(line);
        scratch.ok(&format!("report {problem} {plan} -o start.json"));
        let start = scratch.json("start.json");
        let command = format!("solve {problem} --start {plan} --generations 0 -o next.json");
        if start["history"].is_array() {
            return scratch.refuses(&command, &["replan"]);
        }
        let (solved, left) = (scratch.run(&command), |plan: &Value| items(&plan["unassigned"]).count());
        assert!(matches!(solved.status, 0 | 3), "{solved:?}");
        assert!((left(&scratch.json("next.json")), solved.cost()) <= (left(&start), cost.parse().unwrap()));
    });
}

#[test]
fn a_day_goes_on_from_each_of_its_plans_with_its_past_and_its_history() {
    for_each_line("replans.txt", |scratch, line| {
        let [problem, plan, events, recorded] = columns(line);
        let replanned =
            scratch.run(&format!("replan {problem} {plan} {events} --generations 1 -o next.json"));
        assert!(matches!(replanned.status, 0 | 3), "{replanned:?}");
        scratch.ok(&format!("check {problem} next.json"));

        let [found, mut recorded] = ["next.json", recorded].map(|name| scratch.json(name));
        let now = items(&recorded["history"]).last().unwrap()["now"].as_str().unwrap();
        assert!(!begun(&found, now).is_empty());
        assert_eq!(begun(&found, now), begun(&recorded, now));
        assert_eq!(found["cancelled"], recorded["cancelled"]);
        // Which legs of a replaced matrix are still needed depends on the new plan.
        for update in recorded["history"].as_array_mut().unwrap() {
            for event in update["events"].as_array_mut().unwrap() {
                event.as_object_mut().unwrap().remove("driven");
            }
        }
        assert_holds(&found["history"], &recorded["history"], "history");
    });
}

#[test]
fn events_read_from_their_file_equal_those_that_the_plan_recorded() {
    for_each_line("replans.txt", |scratch, line| {
        let [problem, plan, events, recorded] = columns(line).map(|name| scratch.path(name));
        let Problem::Delivery(day) = read_problem(&problem, &ReadOptions::default()).unwrap().problem else {
            panic!("not a delivery problem")
        };
        let update = day.read_events(&events, &day.read_plan(&plan).unwrap()).unwrap();
        assert_eq!(Some(update), day.read_plan(&recorded).unwrap().history.pop());
    });
}
