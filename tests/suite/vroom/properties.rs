//! What holds for every problem, good or bad.

use cellroute_kernel::Random;
use serde_json::{Value, json};

use super::problems::{edited, items, mistakes, random_problem, respond, road, solution, with_routes};

const CASES: u64 = if cfg!(feature = "long") { 150 } else { 16 };

#[test]
fn each_mistake_has_code_2_with_its_place_and_cause() {
    for (edits, words) in mistakes() {
        let output = respond(edited(road(), edits).to_string().as_bytes(), false);
        assert!(
            output["code"] == 2 && output["error"].as_str().unwrap().contains(words),
            "{words}: {output}"
        );
    }
}

#[test]
fn solved_routes_break_nothing_in_plan_mode_and_can_be_started_from() {
    for seed in 0..CASES {
        let problem = random_problem(seed, 0);
        let solved = solution(&problem, false);
        assert!(!solved["unassigned"].to_string().contains("rounding"), "seed {seed}: {solved}");
        let given = with_routes(&problem, &solved);
        let planned = solution(&given, true);
        for key in ["violations", "unassigned", "priority", "distance", "setup", "service", "delivery"] {
            assert_eq!(planned["summary"][key], solved["summary"][key], "seed {seed}: {key}");
        }
        let served = |output: &Value| {
            let [priority, left] =
                ["priority", "unassigned"].map(|key| output["summary"][key].as_i64().unwrap());
            (priority, -left)
        };
        assert!(served(&solution(&given, false)) >= served(&solved), "seed {seed}");
    }
}

#[test]
fn unix_times_only_move_the_arrivals() {
    const EPOCH: usize = 1_800_000_000;
    for seed in (0..CASES).filter(|seed| seed % 4 == 1) {
        let mut routes = solution(&random_problem(seed, 0), false)["routes"].take();
        for route in routes.as_array_mut().unwrap() {
            for step in route["steps"].as_array_mut().unwrap() {
                step["arrival"] = json!(step["arrival"].as_u64().unwrap() + EPOCH as u64);
            }
        }
        assert_eq!(solution(&random_problem(seed, EPOCH), false)["routes"], routes, "seed {seed}");
    }
}

/// Replaces a value somewhere in `value`, most often a number.
fn mutate(value: &mut Value, random: &mut Random) {
    let numbers = [0, 1, 65_536, 1 << 28, 1 << 30, u32::MAX - 1, u32::MAX].map(Value::from);
    let others = [json!(null), json!(-1), json!(0.002), json!(1e300), json!(""), json!([]), json!({})];
    let mut children: Vec<&mut Value> = match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(entries) => entries.values_mut().collect(),
        _ => Vec::new(),
    };
    if children.is_empty() || random.chance(2) {
        let choices = if random.chance(85) { &numbers } else { &others };
        *value = choices[random.below(choices.len())].clone();
    } else {
        mutate(children.swap_remove(random.below(children.len())), random);
    }
}

#[test]
fn mutated_problems_are_solved_or_refused() {
    let mut solved = 0;
    for seed in 0..CASES {
        let (problem, random) = (random_problem(seed, 0), &mut Random::new(seed, 1));
        let given = with_routes(&problem, &solution(&problem, false));
        for (original, choose_eta) in [(&problem, false), (&given, false), (&given, true)].repeat(4) {
            let mut mutant = original.clone();
            (0..=random.below(2)).for_each(|_| mutate(&mut mutant, random));
            let mut bytes = mutant.to_string().into_bytes();
            let at = random.below(bytes.len());
            match random.below(12) {
                0 => bytes.truncate(at),
                1 => bytes[at] = random.bits() as u8,
                _ => {}
            }
            let output = respond(&bytes, choose_eta);
            assert!(output["code"] == 0 || output["code"] == 2, "{output}\n{mutant}");
            solved += u64::from(!items(&output["routes"]).is_empty());
        }
    }
    assert!(solved > CASES, "only {solved} mutants reached the search or plan mode");
}
