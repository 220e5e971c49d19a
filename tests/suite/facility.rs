//! Facility location: brute force, the three formats, and problems with no answer.

use cellroute::model::Problem;
use cellroute::model::facility::Plan;
use cellroute::{Solvable, Verdict};
use cellroute_kernel::Random;
use cellroute_tests::scratch;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::constraints::set;
use crate::random_day::{cases, load, lockstep};

fn problem(sizes: &[Vec<Value>], demands: &[f64], transport: Value) -> Value {
    let sites: Vec<_> = sizes
        .iter()
        .enumerate()
        .map(|(site, sizes)| json!({"id": format!("s{site}"), "sizes": sizes}))
        .collect();
    let customers: Vec<_> = demands
        .iter()
        .enumerate()
        .map(|(customer, demand)| json!({"id": format!("c{customer}"), "demand": demand}))
        .collect();
    json!({"version": 1, "kind": "facility", "sites": sites, "customers": customers, "transport": transport})
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn tiny_problems_reach_the_optimum_or_have_none(seed: u64, sites in 1..5_usize, customers in 0..7_usize) {
        let random = &mut Random::new(seed, 0);
        let mut amount = |most: usize| random.below(2 * most) as f64 / 2.0;
        let mut size = || json!({"capacity": amount(25), "build_cost": amount(60), "unit_cost": amount(3)});
        let sizes: Vec<Vec<Value>> = (0..sites).map(|site| (0..=site % 3).map(|_| size()).collect()).collect();
        let demands: Vec<f64> = (0..customers).map(|_| amount(12)).collect();
        let transport: Vec<Vec<f64>> = (0..sites).map(|_| (0..customers).map(|_| amount(9)).collect()).collect();
        let Problem::Facility(problem) = load(&problem(&sizes, &demands, json!(transport)).to_string()) else { panic!("not facility location") };

        let price = |number: usize| {
            let mut plan = Plan::default();
            plan.assignment = (0..customers).map(|customer| Some(number / sites.pow(customer as u32) % sites)).collect();
            Some(problem.check(&plan)).filter(Verdict::is_valid).map(|audit| audit.cost())
        };
        let optimum = (0..sites.pow(customers as u32)).filter_map(price).reduce(f64::min);
        match problem.solve(None, &lockstep(10)) {
            Ok(solution) => prop_assert_eq!([Some(solution.audit.cost()), Some(solution.run.kernel_cost)], [optimum; 2]),
            Err(error) => prop_assert!(optimum.is_none() && error.cause.starts_with("no feasible assignment"), "{error}"),
        }
    }
}

fn two_sites(demands: &[f64]) -> Value {
    let sizes = vec![
        json!({"capacity": 5, "build_cost": 10, "unit_cost": 3}),
        json!({"capacity": 10, "build_cost": 15, "unit_cost": 1}),
    ];
    problem(&[sizes.clone(), sizes], demands, json!([vec![1; demands.len()], vec![2; demands.len()]]))
}

#[test]
fn a_site_takes_the_cheapest_size_that_fits_and_not_the_smallest() {
    let scratch = scratch!();
    scratch.write_json("sites.json", &two_sites(&[4.0]));
    scratch
        .ok("solve sites.json -o plan.json -o plan.csv")
        .says("23.00 = transport 4.00 + building 15.00 + operation 4.00");
    let plan = scratch.json("plan.json");
    assert_eq!(
        [&plan["assignment"], &plan["built"]],
        [&json!({"c0": "s0"}), &json!([{"site": "s0", "size": 2, "capacity": 10, "load": 4}])]
    );
    assert_eq!(scratch.ok("check sites.json plan.json").field("digest"), plan["digest"]);
    scratch.refuses("solve sites.json --time 100000 -o plan.sol", &["plan.sol", ".json or .csv"]);
}

#[test]
fn an_overloaded_plan_is_never_a_result() {
    let scratch = scratch!();
    for (demands, words) in [
        (&[11.0][..], "no feasible assignment exists: customer c0 demands 11, more than any one site"),
        (
            &[7.0, 7.0, 7.0],
            "no feasible assignment exists: the total demand of 21 exceeds the total capacity of 20",
        ),
        (&[6.0, 6.0, 6.0], "no feasible assignment was found"),
    ] {
        scratch.write_json("sites.json", &two_sites(demands));
        scratch.refuses("solve sites.json -o plan.json", &[words]);
        assert!(!scratch.path("plan.json").exists());
    }
    scratch.write_json("plan.json", &json!({"assignment": {"c0": "s0", "c1": "s0"}}));
    scratch
        .run("check sites.json plan.json")
        .exits(1)
        .says("site s0 is overloaded by 2")
        .says("customer c2 has no site");
}

#[test]
fn the_two_layouts_of_bare_numbers_are_never_guessed() {
    let scratch = scratch!();
    scratch.write("holmberg.txt", "2 3\n10 100\n10 50\n4. 5. 6.\n1 2 30\n40 50 3\n\0\0");
    scratch.write("orlib.txt", " 2 3\n 10 100.\n 10 50.\n 4\n 1 40\n 5\n 2 50\n 6\n 30 3\n");
    for format in ["holmberg", "orlib"] {
        assert_eq!(scratch.ok(&format!("solve {format}.txt --format {format} -o plan.json")).cost(), 156.0);
        assert_eq!(scratch.json("plan.json")["assignment"], json!({"1": "1", "2": "1", "3": "2"}));
        scratch.refuses(&format!("solve {format}.txt"), &["--format holmberg or --format orlib"]);
    }
    scratch.write("short.txt", "2000 30000\n10 100\n");
    scratch.refuses("solve short.txt --format orlib", &["but there are 4"]);
}

#[test]
fn mistakes_are_placed_and_explained() {
    for (pointer, value, words) in [
        ("/sites/1/id", json!("s0"), "sites[1].id: duplicate id"),
        ("/sites/0/sizes", json!([]), "sites[0].sizes: a site needs"),
        ("/sites/0/sizes/1/build_cost", json!(-1), "sites[0].sizes[1].build_cost: -1 is negative"),
        ("/customers/0/demnad", json!(1), "unknown key `demnad`"),
        ("/transport", json!([[1]]), "transport: expected 2 rows"),
    ] {
        let (mut problem, scratch) = (two_sites(&[4.0]), scratch!());
        set(&mut problem, pointer, value);
        scratch.write_json("sites.json", &problem);
        scratch.refuses("solve sites.json", &[words]);
    }
}
