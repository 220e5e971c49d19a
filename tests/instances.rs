//! The public instances, from the folder in `CELLROUTE_INSTANCES`.

use std::path::PathBuf;

use cellroute_tests::{Ran, scratch};

fn folder(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("CELLROUTE_INSTANCES").expect("CELLROUTE_INSTANCES names the instances"))
        .join(name)
}

fn rows(table: PathBuf) -> Vec<Vec<String>> {
    let rows: Vec<Vec<String>> = std::fs::read_to_string(table)
        .unwrap()
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(str::to_owned).collect())
        .collect();
    assert!(!rows.is_empty());
    rows
}

fn check(problem: PathBuf, round: &str) -> f64 {
    let output = scratch!()
        .command(&format!("check --round {round}"))
        .args([&problem, &problem.with_extension("sol")])
        .output();
    Ran::from(output.unwrap()).exits(0).cost()
}

#[test]
fn every_published_solution_has_its_published_cost() {
    let plain = ["cvrp", "large", "vrptw", "multi-depot", "site-dependent", "mixed-fleet", "multi-trip"];
    for suite in plain.into_iter().chain(["backhauls", "prizes"]) {
        for row in rows(folder(suite).join("suite.csv")) {
            let scale = match &*row[2] {
                "dimacs" => 10.0,
                "exact" => 1000.0,
                _ => 1.0,
            };
            assert_eq!(
                (check(folder(suite).join(&row[1]), &row[2]) * scale).round().to_string(),
                row[3],
                "{}",
                row[1]
            );
        }
    }
    for row in rows(folder("formats/expected.csv")).iter().filter(|row| !row[0].ends_with(".tsp")) {
        assert_eq!(
            format!("{:.2}", check(folder("formats").join(&row[0]), &row[1])),
            format!("{:.2}", row[2].parse::<f64>().unwrap()),
            "{}",
            row[0]
        );
    }
}

#[test]
fn every_dialect_is_solved_to_its_known_value() {
    for row in rows(folder("formats/expected.csv")) {
        let output = scratch!()
            .command(&format!("solve --generations 300 --round {}", row[1]))
            .arg(folder("formats").join(&row[0]))
            .output();
        let (cost, best) = (Ran::from(output.unwrap()).exits(0).cost(), row[2].parse::<f64>().unwrap());
        let allowed = if row[0].starts_with("ORTEC") { best / 100.0 } else { 0.005 };
        assert!((cost - best).abs() <= allowed, "{}: {cost} against {best}", row[0]);
    }
}
