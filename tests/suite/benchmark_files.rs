//! VRPLIB, Solomon and `.sol` files.

use cellroute_tests::{sample, scratch};

#[test]
fn solomon_is_cut_to_one_decimal_unless_told_otherwise() {
    let scratch = scratch!().with("windows.txt");
    for (flag, cost) in [("", 22.8), ("--round exact", 22.828), ("--round nearest", 22.0)] {
        assert_eq!(scratch.ok(&format!("solve windows.txt --generations 5 -o plan.sol {flag}")).cost(), cost);
        assert_eq!(scratch.read("plan.sol"), format!("Route #1: 2 1\nRoute #2: 3\nCost {cost}\n"));
    }
}

#[test]
fn a_mixed_fleet_keeps_empty_lines_and_reloads_in_its_sol() {
    let scratch = scratch!().with("reloads.vrp");
    let solved = scratch.ok("solve reloads.vrp --generations 30 -o plan.sol -o plan.json");
    let sol = scratch.read("plan.sol");
    assert!(sol.contains("Route #2:\n") && sol.contains(" 0 ") && sol.contains(" 1 "), "{sol}");
    for plan in ["plan.sol", "plan.json"] {
        let checked = scratch.ok(&format!("check reloads.vrp {plan}"));
        assert_eq!((checked.cost(), checked.field("digest")), (solved.cost(), solved.field("digest")));
    }
}

const ONE_WAY: &str = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 9 2\n2 0 9\n9 2 0\nCAPACITY: 5\n";

#[test]
fn asymmetric_travel_sets_the_direction() {
    let scratch = scratch!();
    scratch.write("ring.vrp", ONE_WAY);
    scratch.ok("solve ring.vrp --generations 5 -o plan.sol");
    assert_eq!(scratch.read("plan.sol"), "Route #1: 2 1\nCost 6\n");
}

#[test]
fn distance_limits_a_route_with_its_service_times() {
    let scratch = scratch!();
    let line =
        "DIMENSION: 3\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 10 0\n3 -10 0\n";
    for (keys, routes) in
        [("DISTANCE: 40", "1"), ("DISTANCE: 39", "2"), ("DISTANCE: 41\nSERVICE_TIME: 1", "2")]
    {
        scratch.write("line.vrp", format!("{line}{keys}\nVEHICLES_FIXED_COST: 1\n"));
        assert_eq!(scratch.ok("solve line.vrp --generations 5").field("vehicles"), routes);
    }
}

#[test]
fn what_is_not_understood_is_refused_by_name() {
    let (scratch, text) = (scratch!(), std::fs::read_to_string(sample("reloads.vrp")).unwrap());
    for (from, to, words) in [
        ("EOF", "PICKUP_SECTION\n1 0", &["PICKUP_SECTION", "not supported"][..]),
        ("SERVICE_TIME", "SERVICE_TIMES", &["line 7", "SERVICE_TIMES"]),
        ("EUC_2D", "XRAY1", &["XRAY1", "not supported"]),
        ("DIMENSION: 10", "DIMENSION: 11", &["NODE_COORD_SECTION", "expected 11 rows, found 10"]),
        ("DIMENSION: 10", "DIMENSION: 4000000000", &["line 4", "limit"]),
        ("4 40 200", "4 200 40", &["line 35", "before it starts"]),
        ("7 8\n", "7 -8\n", &["line 27", "negative"]),
        ("7 8\n", "6 8\n", &["line 27", "duplicate row"]),
        ("8 84 21", "8 8e12 21", &["span", "limit"]),
        ("1\n2\n-1", "2\n-1", &["depots must be the first nodes"]),
    ] {
        scratch.write("bad.vrp", text.replace(from, to));
        scratch.refuses("solve bad.vrp", &[&["bad.vrp"], words].concat());
    }
}

#[test]
fn a_sol_that_breaks_a_benchmarks_own_rules_is_at_fault() {
    let scratch = scratch!().with("reloads.vrp");
    scratch.write("plan.sol", "Route #2: 2 1 4 0 3 0 5 0 6 0 7 0 8 9\n");
    scratch
        .run("check reloads.vrp plan.sol")
        .exits(1)
        .says("vehicle 2 is not allowed at depot 1")
        .says("too long");
    scratch.write("plan.sol", "Route #4: 2\n");
    scratch.refuses("check reloads.vrp plan.sol", &["plan.sol: line 1", "only 3 vehicles"]);
}
