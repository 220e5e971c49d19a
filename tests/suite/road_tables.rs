//! Saved tables that are odd, large, or of other places.

use std::path::Path;

use cellroute::model::{Problem, Travel};
use cellroute::{ReadOptions, read_problem};
use cellroute_tests::{Scratch, sample, scratch, town};
use serde_json::{Value, json};

fn case(name: &str) -> Scratch {
    let scratch = scratch!();
    scratch.copy(Path::new(&sample(&format!("roads/{name}"))), Path::new(""));
    scratch
}

const SOLVE: &str = "solve day.json --generations 5";

#[test]
fn a_huge_cell_is_no_road() {
    let scratch = case("huge-leg-refused");
    assert_eq!(scratch.ok(SOLVE).cost(), 8.29);
    for huge in ["268435457", "2147483647", "1e18", "1.7976931348623157e308"] {
        scratch.write("other.json", scratch.read("day.table.json").replace("999999999", huge));
        assert_eq!(scratch.ok(&format!("{SOLVE} --matrix other.json")).cost(), 8.29, "{huge}");
    }
    scratch.write("forbidden.sol", "Route #1: 1 2\n");
    scratch.run("check day.json forbidden.sol").exits(1).says("has no road");
}

#[test]
fn a_huge_weight_is_no_road_in_tsplib() {
    let scratch = scratch!();
    let file = |kind: &str, weights: &str, more: &str| {
        let weights = weights.replace('X', "999999999");
        let head = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX";
        scratch.write("a.txt", format!("TYPE: {kind}\n{head}\nEDGE_WEIGHT_SECTION\n{weights}\n{more}EOF\n"))
    };
    file("ATSP", "0 1 50\n50 0 X\n1 50 0", "");
    assert_eq!(scratch.ok("solve a.txt --generations 5").cost(), 150.0);
    file("ATSP", "0 1 X\n50 0 X\n1 50 0", "");
    scratch.refuses("solve a.txt --generations 5", &["no tours were found that avoid the legs with no road"]);
    file(
        "CVRP",
        "0 1 50\n50 0 X\n1 60 0",
        "CAPACITY: 9\nDEMAND_SECTION\n1 0\n2 1\n3 1\nDEPOT_SECTION\n1\n-1\n",
    );
    assert_eq!(scratch.ok("solve a.txt --generations 5").cost(), 102.0);
}

#[test]
fn a_slightly_negative_cell_is_estimated() {
    let scratch = case("osrm-negative-distance");
    let solved = scratch.ok(SOLVE);
    assert_eq!(solved.cost(), 8.03);
    assert!(
        solved.err.contains("from order \"A\" to order \"B\": it is slightly negative"),
        "{}",
        solved.err
    );

    let mut day = scratch.json("day.json");
    for (place, x) in [("/depots/0", 0.0), ("/orders/0", 3.0), ("/orders/1", 3.1)] {
        let place = day.pointer_mut(place).unwrap();
        (place["x"], place["y"]) = (json!(x), json!(0));
    }
    scratch.write_json("day.json", &day);
    assert_eq!(scratch.ok(SOLVE).cost(), 8.13);
    scratch.write("day.table.json", scratch.read("day.table.json").replace("-23.6", "-2360"));
    scratch.refuses(SOLVE, &["distances[1][2]: -2360.0 is negative"]);
}

#[test]
fn minus_one_all_along_is_not_taken_for_rounding() {
    let scratch = case("osrm-negative-distance");
    for rows in [json!([[0, 9, 9], [-1, 0, -1], [9, 9, 0]]), json!([[0, 9, -1], [9, 0, -1], [9, 9, 0]])] {
        scratch.write_json("day.table.json", &json!({"durations": rows, "distances": rows}));
        scratch.refuses(SOLVE, &["durations[1][2]: -1.0 is negative", "null means no road"]);
    }
}

#[test]
fn positions_that_were_rounded_since_neither_hide_a_swap_nor_feign_one() {
    let (scratch, exact) = (scratch!(), town::day(60));
    let places = [&exact["depots"][0]].into_iter().chain(exact["orders"].as_array().unwrap());
    // A fifth of the town's size, which puts neighbours about 100 m apart.
    let points: Vec<_> = places
        .map(town::point)
        .map(|[lon, lat]| [2.0 + (lon - 2.0) / 5.0, 48.0 + (lat - 48.0) / 5.0])
        .collect();
    let mut day = exact.clone();
    for (at, point) in points.iter().enumerate() {
        let place = if at == 0 { &mut day["depots"][0] } else { &mut day["orders"][at - 1] };
        [place["lon"], place["lat"]] = point.map(|degrees| json!((degrees * 1e3).round() / 1e3));
    }
    scratch.write_json("day.json", &day);
    let solve = |points: &[town::Point], has_distances: bool| {
        let sources = points.iter().map(|at| json!({"location": at, "distance": has_distances.then_some(0)}));
        let grid = vec![vec![2000; points.len()]; points.len()];
        scratch.write_json(
            "table.json",
            &json!({"durations": grid, "distances": grid, "sources": Value::from_iter(sources)}),
        );
        scratch.run(&format!("{SOLVE} --matrix table.json"))
    };
    for has_distances in [true, false] {
        solve(&points, has_distances).exits(0);
        // Rounding can hide a swap of next-door neighbours.
        for other in (2..20).filter(|&other| (points[other][1] - points[1][1]).abs() > 0.003) {
            let mut swapped = points.clone();
            swapped.swap(1, other);
            solve(&swapped, has_distances).exits(2).warns("sources[1]");
        }
    }
}

#[test]
fn a_reply_for_other_places_is_refused() {
    let scratch = case("reply-does-not-match");
    assert_eq!(scratch.ok("solve dayw.json --generations 5 --matrix ok.json").err, "");
    for (table, words) in [
        ("depotlast", "sources[0]: it is 4.3 km from depot \"d\", and belongs to order \"o1\""),
        ("swapped", "sources[0]: it is 992.1 km from depot \"d\""),
        ("dest", "destinations[0]: it is 11.2 km from the source for depot \"d\""),
    ] {
        scratch.refuses(&format!("{SOLVE} --matrix {table}.json"), &[words]);
        scratch.ok(&format!("{SOLVE} --matrix ok.json -o plan.json"));
        let traffic = json!({"type": "traffic", "matrix": format!("{table}.json")});
        scratch.write_json("news.json", &json!({"now": "0:01", "events": [traffic]}));
        scratch.refuses("replan day.json plan.json news.json --matrix ok.json", &[words]);
    }
    let estimated = scratch.ok(&format!("{SOLVE} --matrix fallback.json")).err;
    assert!(estimated.contains("\"o1\" to order \"o2\" and 1 more: OSRM found no road"), "{estimated}");
}

#[test]
fn snapping_and_corrections_are_told_from_a_wrong_order() {
    let scratch = case("reply-does-not-match");
    let with = |edit: &dyn Fn(&mut Value, &mut Value)| {
        let (mut day, mut table) = (scratch.json("day.json"), scratch.json("ok.json"));
        edit(&mut day, &mut table);
        scratch.write_json("edited.json", &day);
        scratch.write_json("table.json", &table);
        scratch.run("solve edited.json --generations 5 --matrix table.json")
    };
    let snapped = |lat: f64, metres: f64| {
        with(&|day, table| {
            day["orders"][0]["lat"] = json!(lat);
            table["sources"][1]["distance"] = json!(metres);
        })
    };
    assert_eq!(snapped(48.871, 111.2).exits(0).err, "");
    assert!(snapped(48.89, 2224.0).exits(0).err.contains("order \"o1\" at 2.2 km from its position"));
    assert!(snapped(48.872, 3.0).exits(0).err.contains("it may have moved since"));
    assert!(snapped(48.89, 3.0).exits(2).err.contains("2.2 km from order \"o1\""));
    assert!(snapped(49.87, 111_200.0).exits(2).err.contains("does not cover"));

    // Next-door neighbours that have changed places.
    let neighbours = with(&|day, table| {
        day["orders"][0] = json!({"id": "o1", "lat": 48.8505, "lon": 2.39});
        table["sources"][1]["location"] = json!([2.39, 48.85]);
        table["sources"][2]["location"] = json!([2.39, 48.8505]);
    });
    assert!(neighbours.exits(2).err.contains("the table is in the wrong order"));

    let bare = with(&|day, table| {
        (table["sources"], table["destinations"]) = (Value::Null, Value::Null);
        day["orders"].as_array_mut().unwrap().reverse();
    });
    assert!(bare.exits(0).err.contains("may be in the wrong order"));
}

/// Places on a line, 100 m apart, as the first `count` rows of a table that is `slower` by so many seconds.
fn line(rows: std::ops::Range<usize>, columns: std::ops::Range<usize>, slower: usize) -> Value {
    let grid = |leg: &dyn Fn(usize) -> usize| -> Vec<Vec<usize>> {
        rows.clone().map(|from| columns.clone().map(|to| leg(from.abs_diff(to))).collect()).collect()
    };
    json!({"durations": grid(&|gap| 10 * gap + slower * (gap % 3)), "distances": grid(&|gap| 100 * gap)})
}

const PLACES: usize = 300;

fn large_day() -> Scratch {
    let scratch = scratch!();
    let orders: Vec<_> =
        (1..PLACES).map(|order| json!({"id": order, "x": order as f64 / 10.0, "y": 0})).collect();
    scratch.write_json("day.json", &json!({
        "travel": {"matrix": "table.json"}, "costs": {"per_km": 1, "per_hour": 36}, "depots": [{"id": "d", "x": 0, "y": 0}],
        "vehicles": [{"id": "t", "depot": "d", "max_trips": 2}], "orders": orders
    }));
    scratch.write_json("table.json", &line(0..PLACES, 0..PLACES, 0));
    scratch.ok("solve day.json --generations 3 -o plan.json");
    scratch
}

const REPLAN: &str = "replan day.json plan.json news.json --generations 3";

#[test]
fn a_plan_keeps_a_large_table_in_little_room_and_needs_no_file_for_it() {
    let scratch = large_day();
    for (now, slower) in [("0:10", 0), ("0:20", 2)] {
        scratch.write_json("new.json", &line(0..PLACES, 0..PLACES, slower));
        let traffic = json!({"type": "traffic", "matrix": "new.json"});
        scratch.write_json("news.json", &json!({"now": now, "events": [traffic]}));
        let cost = scratch.ok(&format!("{REPLAN} -o plan.json")).cost();
        assert!(scratch.read("plan.json").len() < scratch.read("new.json").len() / 10);
        std::fs::remove_file(scratch.path("new.json")).unwrap();
        assert_eq!(scratch.ok("check day.json plan.json").cost(), cost);
    }
    scratch.write_json("table.json", &line(0..PLACES, 0..PLACES, 1));
    scratch.refuses("check day.json plan.json", &["history[1].events[0].difference", "has changed"]);
}

#[test]
fn a_new_order_may_bring_only_its_row_and_column() {
    let (scratch, size) = (large_day(), PLACES + 1);
    let replan = |traffic: Value| {
        let order = json!({"type": "order", "order": {"id": "new", "x": 30, "y": 0}});
        scratch.write_json("news.json", &json!({"now": "0:10", "events": [traffic, order]}));
        scratch.run(&format!("{REPLAN} -o new.json"))
    };
    replan(json!({"type": "traffic", "table": line(0..size, 0..size, 0)})).exits(0);
    let whole = scratch.read("new.json");
    scratch.write_json("row.json", &line(PLACES..size, 0..size, 0));
    let column = line(0..size, PLACES..size, 0);
    replan(json!({"type": "traffic", "rows": "row.json", "columns": column})).exits(0);
    assert_eq!(scratch.read("new.json"), whole);

    let crossed = replan(json!({"type": "traffic", "rows": column, "columns": "row.json"})).exits(2);
    assert!(crossed.err.contains("rows.durations: expected 1 row of 301 cells"), "{}", crossed.err);
    let events = [
        json!({"type": "traffic", "rows": "row.json", "columns": column}),
        json!({"type": "order", "order": {"id": "new", "x": 30, "y": 0}}),
        json!({"type": "change", "order": 150, "x": 1, "y": 1}),
    ];
    scratch.write_json("news.json", &json!({"now": "0:10", "events": events}));
    scratch.refuses(REPLAN, &["an order that moves needs a traffic event with a new matrix of all places"]);
    assert!(replan(json!({"type": "traffic", "rows": "row.json"})).exits(2).err.contains("`columns`"));
}

#[test]
fn a_limit_that_is_spent_on_reading_gets_a_warning() {
    let scratch = large_day();
    assert!(scratch.ok("solve day.json --time 0.000001").err.contains("hardly any time was left to search"));
}

#[test]
fn a_program_gets_a_packed_table_only_if_it_asks() {
    let (scratch, mut options) = (case("huge-leg-refused"), ReadOptions::default());
    let travel =
        |options: &ReadOptions| match read_problem(&scratch.path("day.json"), options).unwrap().problem {
            Problem::Delivery(day) => day.travel,
            _ => unreachable!(),
        };
    let Travel::Matrix(plain) = travel(&options) else { panic!("it is not a plain matrix") };
    options.packed = true;
    let Travel::Packed(packed) = travel(&options) else { panic!("it is not packed") };
    assert!((0..9).all(|at| packed.leg(at / 3, at % 3) == plain[at]));
}
