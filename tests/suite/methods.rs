//! The published methods, through the command.

use cellroute::{Method, Solvable, Verdict};
use cellroute_tests::{Scratch, scratch};
use proptest::prelude::*;

use crate::random_day::{cases, day, load_day, lockstep};

fn problems() -> Scratch {
    let scratch = scratch!().with("day.json");
    scratch.ok("generate tours --cities 20 -o cities.tsp");
    scratch.ok("generate facility --sites 5 --customers 20 -o sites.json");
    scratch
}

#[test]
fn every_method_improves_on_its_start_and_is_repeatable_on_any_threads() {
    let scratch = problems();
    for (problem, methods) in [
        ("day.json", &["cga", "sga", "mgga"][..]),
        ("cities.tsp --salesmen 3", &["savings-ga", "multi-parent-ga"]),
        ("sites.json", &["ga", "sa"]),
    ] {
        for method in methods {
            let solve =
                |flags: &str| scratch.ok(&format!("solve {problem} --method {method} {flags} -o plan.json"));
            let (short, long) = (solve("--generations 1"), solve("--generations 100 --threads 1"));
            assert!(long.cost() < short.cost(), "{method}");
            assert_eq!(
                solve("--generations 100 --threads 3").field("digest"),
                long.field("digest"),
                "{method}"
            );
            scratch.ok(&format!("check {problem} plan.json"));
        }
    }
}

#[test]
fn the_delivery_methods_share_their_first_plan() {
    let scratch = problems();
    let first =
        |flags: &str| scratch.ok(&format!("solve day.json --seed 3 {flags}")).field("digest").to_owned();
    assert_eq!(first("--method cga --generations 0"), first("--method sga --generations 1"));
}

#[test]
fn a_method_ends_as_its_paper_says_and_takes_parameters() {
    let scratch = problems();
    scratch.ok("solve sites.json --method sa").says(" 100 generations");
    scratch.ok("solve sites.json --method sa --set temperature=7").says(" 7 generations");
    scratch
        .ok("solve cities.tsp --method savings-ga --set population=4 --set parents=2")
        .says(" 3000 generations");
    assert!(
        !scratch.ok("solve sites.json --method ga --set mutation=0").out.contains(" 1000 generations"),
        "the best takes over"
    );
}

#[test]
fn what_does_not_fit_is_refused_with_what_does() {
    let scratch = problems();
    scratch.refuses("solve day.json --method sa", &["sa does not fit", "torus, cga, sga, mgga"]);
    scratch.refuses("solve cities.tsp --method cga", &["torus, savings-ga, multi-parent-ga"]);
    scratch.refuses("solve sites.json --method savings-ga", &["torus, ga, sa"]);
    scratch.refuses("solve day.json --method sga --set size=3", &["no parameter size", "population, swaps"]);
    scratch.refuses("solve sites.json --method ga --set biased=2", &["from 0 to 1"]);
    scratch.refuses("solve sites.json --method ga --grid 2x2", &["no --grid"]);
}

#[test]
fn reproduce_prints_our_figures_beside_the_published() {
    scratch!()
        .ok("reproduce facility-sa")
        .says("5 sites, 20 customers: gap")
        .says("0.600%")
        .says("At equal time, torus is");
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn the_delivery_methods_keep_every_rule(seed: u64, vehicles in 0..8_usize, orders in 0..25_usize) {
        let problem = load_day(&day(seed, 2, vehicles, orders).to_string());
        for method in [Method::Cga, Method::Sga] {
            let mut settings = lockstep(60);
            settings.method = method;
            prop_assert!(problem.solve(None, &settings).unwrap().audit.is_valid());
        }
    }
}
