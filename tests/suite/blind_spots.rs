//! Plans that no small feasible move leads to: an example of each kind, and seeded days with a planted answer.

use cellroute::model::delivery::Problem;
use cellroute::verify::delivery::Audit;
use cellroute::{Solvable, Verdict};
use cellroute_kernel::Random;
use cellroute_tests::{sample, scratch};
use serde_json::{Value, json};

use crate::random_day::{clock, lockstep};
use crate::random_rules::{Sample, each_seed};

#[test]
fn each_example_gets_its_right_plan() {
    let examples = [
        ("idle-truck.json", Some("380.00"), 0),
        ("full-fleet.json", None, 0),
        ("wrong-depot.json", Some("54.14"), 0),
        ("one-way-loop.json", Some("11.00"), 0),
        ("thirds.json", Some("5.24"), 0),
        ("huge-order.json", Some("227.08"), 3),
        ("wild.atsp", Some("6"), 0),
    ];
    for ((name, cost, status), seed) in
        examples.into_iter().flat_map(|example| [1, 2, 3].map(|seed| (example, seed)))
    {
        let file = sample(&format!("blind-spots/{name}"));
        let scratch = scratch!();
        let ran = cellroute_tests::Ran::from(
            scratch
                .command(&format!("solve --threads 1 --generations 40 --seed {seed}"))
                .arg(file)
                .output()
                .unwrap(),
        )
        .exits(status);
        assert!(cost.is_none_or(|cost| ran.field("cost") == cost), "{name}: {}", ran.out);
        assert!(status == 0 || ran.field("orders") == "3", "{name}: {}", ran.out);
    }
}

fn day(depots: Vec<Value>, vehicles: Vec<Value>, orders: Vec<Value>) -> Sample {
    let named = |prefix: &str, records: Vec<Value>| -> Vec<Value> {
        let name = |(index, mut record): (usize, Value)| {
            record["id"] = json!(format!("{prefix}{index}"));
            record
        };
        records.into_iter().enumerate().map(name).collect()
    };
    let day = json!({
        "version": 1, "kind": "delivery", "travel": {"speed_kmh": 60}, "costs": {"per_km": 1},
        "depots": named("d", depots), "vehicles": named("t", vehicles), "orders": named("o", orders),
    });
    Sample { day, matrices: Vec::new() }
}

fn solve(problem: &Problem, generations: u32) -> Audit {
    problem.solve(None, &lockstep(generations)).unwrap().audit
}

#[track_caller]
fn assert_serves_all(sample: &Sample, generations: u32) -> Audit {
    let problem = sample.problem();
    let audit = solve(&problem, generations);
    assert!(audit.plan.unassigned.is_empty(), "{}{sample}", problem.summary(&audit));
    audit
}

fn origin() -> Value {
    json!({"x": 0, "y": 0})
}

fn scattered(random: &mut Random, quantity: f64) -> Value {
    json!({"x": random.below(60) as f64 - 30.0, "y": random.below(60) as f64 - 30.0, "quantity": quantity})
}

#[test]
fn an_idle_truck_replaces_as_many_vans_as_it_takes() {
    each_seed(8, |seed| {
        let random = &mut Random::new(seed, 0);
        let (vans, stops, trucks) = (3 + random.below(8), 3 + random.below(7), 1 + random.below(2));
        // The orders lie on a road out of the depot for each truck, so a truck drives 40 km.
        let order = |index: usize| {
            let km = 19.0 + (index / trucks + 1) as f64 / (vans * stops) as f64;
            json!({"x": if index.is_multiple_of(trucks) { km } else { -km }, "y": 0, "quantity": 1})
        };
        let truck_cost = 100 * vans - 20;
        let mut fleet = vec![json!({"depot": "d0", "capacity": stops, "fixed_cost": 100}); vans * trucks];
        fleet
            .extend(vec![json!({"depot": "d0", "capacity": vans * stops, "fixed_cost": truck_cost}); trucks]);
        let sample = day(vec![origin()], fleet, (0..vans * stops * trucks).map(order).collect());
        let cost = assert_serves_all(&sample, 30).cost();
        assert!(cost < (trucks * (truck_cost + 40)) as f64 + 0.1, "{cost}\n{sample}");
    });
}

#[test]
fn a_full_fleet_is_packed_by_trips_by_any_unit_and_beside_a_hopeless_order() {
    each_seed(8, |seed| {
        let random = &mut Random::new(seed, 0);
        let mut orders = Vec::new();
        for _ in 0..6 {
            let mut cuts = [0, 500, 1 + random.below(499), 1 + random.below(499), 1 + random.below(499)];
            cuts.sort_unstable();
            orders.extend(cuts.windows(2).map(|cut| scattered(random, (cut[1] - cut[0]) as f64)));
        }
        let mut fleet = vec![json!({"depot": "d0", "capacity": 500}); 6];
        match seed % 4 {
            0 => fleet = vec![json!({"depot": "d0", "capacity": 500, "max_trips": 6})],
            1 => {
                fleet.iter_mut().for_each(|vehicle| vehicle["capacity"] = json!({"crates": 99, "kg": 500}));
                orders
                    .iter_mut()
                    .for_each(|order| order["quantity"] = json!({"crates": 1, "kg": order["quantity"]}));
            }
            2 => orders
                .iter_mut()
                .for_each(|order| order["pickup"] = std::mem::replace(&mut order["quantity"], json!(0))),
            _ => orders.push(json!({"x": 50, "y": 0, "quantity": 400, "window": ["0:00", "0:01"]})),
        }
        let sample = day(vec![origin()], fleet, orders);
        assert_eq!(
            solve(&sample.problem(), 400).plan.unassigned.len(),
            usize::from(seed % 4 == 3),
            "{sample}"
        );
    });
}

#[test]
fn an_exactly_full_fleet_serves_every_order() {
    each_seed(8, |seed| {
        let random = &mut Random::new(seed, 0);
        let (size, is_mixed) = ([100, 250, 1000][random.below(3)], random.chance(30));
        let (mut fleet, mut orders) = (Vec::new(), Vec::new());
        for _ in 0..2 + random.below(if size < 1000 { 10 } else { 4 }) {
            let capacity = size + if is_mixed { random.below(3) * size / 2 } else { 0 };
            let mut cuts: Vec<usize> = (0..2 + random.below(4)).map(|_| random.below(capacity)).collect();
            cuts.extend([0, capacity]);
            cuts.sort_unstable();
            orders.extend(cuts.windows(2).map(|cut| scattered(random, (cut[1] - cut[0]) as f64)));
            fleet.push(json!({"depot": "d0", "capacity": capacity}));
        }
        random.shuffle(&mut orders);
        assert_serves_all(&day(vec![origin()], fleet, orders), 200);
    });
}

#[test]
fn a_dearer_depot_is_taken_if_only_that_leaves_time_for_all() {
    each_seed(10, |seed| {
        let random = &mut Random::new(seed, 0);
        let (count, service, away) = (2 + random.below(4), 20 + random.below(30), 5 + random.below(10));
        // Loading at home leaves time for one order, and loading at the other depot for all.
        let (end, opens) = (22 * 60, 22 * 60 - 25 - service);
        let depots =
            vec![json!({"x": 0, "y": 0, "window": [clock(opens), clock(end)]}), json!({"x": away, "y": 0})];
        let mut fleet = vec![
            json!({"depot": "d0", "size": 1, "window": [clock(end - 40 - count * (service + 20)), clock(end)]}),
        ];
        let order = |index: usize| {
            let (y, x) = (index as f64 * std::f64::consts::TAU / count as f64).sin_cos();
            json!({"x": 10.0 * x, "y": 10.0 * y, "service_minutes": service, "max_vehicle_size": 1})
        };
        let mut orders: Vec<Value> = (0..count).map(order).collect();
        // Other orders, which only other vehicles are in time for.
        for _ in 0..random.below(3) {
            fleet.push(json!({"depot": "d1", "size": 2}));
            orders.extend((0..10).map(|_| {
                let mut order = scattered(random, 1.0);
                order["window"] = json!(["0:00", "12:00"]);
                order
            }));
        }
        assert_serves_all(&day(depots, fleet, orders), 40);
    });
}

/// A town, and a one-way loop that leaves it at one place and comes back at another. Without the loop's own
/// roads there are none, or only `slow` ones.
fn town_with_loop(random: &mut Random, town: usize, stops: usize, slow: Option<usize>) -> Sample {
    let mut places: Vec<usize> = (1..=town + stops).collect();
    random.shuffle(&mut places);
    let (ring, rest) = places.split_at(stops);
    let mut gate = || random.pick(rest).filter(|_| random.chance(50)).unwrap_or(0);
    let (way_in, way_out) = (gate(), gate());
    let path = [&[way_in], ring, &[if way_out == way_in { 0 } else { way_out }]].concat();
    let spots: Vec<usize> = (0..=town + stops).map(|_| random.below(600)).collect();
    let seconds = |from: usize, to: usize| match (ring.contains(&from), ring.contains(&to)) {
        _ if from == to => Some(0),
        _ if path.windows(2).any(|leg| leg == [from, to]) => Some(300),
        (false, false) => Some(60 + spots[from].abs_diff(spots[to])),
        _ => slow,
    };
    let table = |scale: usize| -> Vec<Vec<_>> {
        let row = |from| (0..spots.len()).map(|to| Some(scale * seconds(from, to)?)).collect();
        (0..spots.len()).map(row).collect()
    };
    let fleet = vec![json!({"depot": "d0", "window": ["8:00", "16:00"]}); 2 + random.below(2)];
    let mut sample = day(vec![json!({})], fleet, vec![json!({}); town + stops]);
    sample.day["travel"] = json!({"matrix": "roads.json"});
    sample.matrices.push(("roads.json", json!({"durations": table(1), "distances": table(10)})));
    sample
}

#[test]
fn orders_that_are_feasible_only_together_are_served() {
    each_seed(16, |seed| {
        let random = &mut Random::new(seed, 0);
        let (town, stops) = ([0, 5, 30][random.below(3)], 2 + random.below(12));
        let mut sample = town_with_loop(random, town, stops, (seed % 2 == 0).then_some(9 * 3600));
        if random.chance(30) {
            sample.day["vehicles"][0]["max_driving_hours"] = json!(7);
        }
        assert_serves_all(&sample, 60);
    });
}

#[test]
fn many_one_way_loops_are_all_served() {
    for (loops, stops) in [(10, 2), (4, 3), (3, 5), (8, 6)] {
        let places = 1 + loops * stops;
        let is_road = |from: usize, to: usize| match (from % stops, to % stops) {
            (_, 1) => from == 0,
            (0, _) if to == 0 => true,
            _ => to == from + 1,
        };
        let seconds = |from, to| if from == to { Some(0) } else { is_road(from, to).then_some(300) };
        let table: Vec<Vec<_>> =
            (0..places).map(|from| (0..places).map(|to| seconds(from, to)).collect()).collect();
        let mut sample =
            day(vec![json!({})], vec![json!({"depot": "d0"}); loops], vec![json!({}); places - 1]);
        sample.day["travel"] = json!({"matrix": "roads.json"});
        sample.matrices.push(("roads.json", json!({"durations": table, "distances": table})));
        assert_serves_all(&sample, 60);
    }
}

#[test]
fn no_reason_calls_impossible_what_other_stops_make_possible() {
    for slow in [None, Some(9 * 3600)] {
        let mut sample = town_with_loop(&mut Random::new(1, 0), 0, 3, slow);
        // The loop is too long for any vehicle, but a reason cannot know that.
        sample.day["vehicles"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|vehicle| vehicle["max_stops"] = json!(2));
        let unassigned = solve(&sample.problem(), 5).plan.unassigned;
        assert_eq!(unassigned.len(), 3);
        for left in unassigned {
            assert!(left.reason.ends_with("no route by way of other stops was found"), "{}", left.reason);
        }
    }
}

#[test]
fn a_huge_day_has_a_first_plan_on_one_vehicle_and_at_one_address() {
    let random = &mut Random::new(1, 0);
    let orders: Vec<Value> = (0..7000).map(|_| scattered(random, 1.0)).collect();
    for vehicle in [json!({"depot": "d0"}), json!({"depot": "d0", "capacity": 40, "max_trips": 175})] {
        assert_serves_all(&day(vec![origin()], vec![vehicle], orders.clone()), 0);
    }
    let fleet = vec![json!({"depot": "d0", "capacity": 50}); 140];
    let audit =
        assert_serves_all(&day(vec![origin()], fleet, vec![json!({"x": 5, "y": 0, "quantity": 1}); 7000]), 0);
    assert_eq!(audit.cost(), 1400.0);
}

fn courier_day(vehicles: Vec<Value>, shipments: impl Iterator<Item = [Value; 2]>) -> Sample {
    let shipment = |(index, [pickup, delivery]): (usize, [Value; 2])| json!({"id": format!("s{index}"), "quantity": 1, "pickup": pickup, "delivery": delivery});
    let mut sample = day(vec![origin()], vehicles, vec![]);
    sample.day["shipments"] = shipments.enumerate().map(shipment).collect();
    sample
}

#[test]
fn a_huge_day_of_shipments_from_one_address_has_a_first_plan_of_nearly_full_loads() {
    let ends = [json!({"x": 0, "y": 0}), json!({"x": 5, "y": 0})];
    let sample = courier_day(vec![json!({"depot": "d0", "capacity": 50})], std::iter::repeat_n(ends, 3500));
    let cost = assert_serves_all(&sample, 0).cost();
    assert!((700.0..=750.0).contains(&cost), "{cost}");
}

#[test]
fn shipments_fill_a_long_route_to_the_last_second_of_its_shift() {
    // At 60 km/h the round trip takes ten minutes, and each shipment two more.
    let ends = [json!({"x": 2, "y": 0, "service_minutes": 1}), json!({"x": 5, "y": 0, "service_minutes": 1})];
    for (end, left_out) in [("10:10", 0), ("10:09:59", 1)] {
        let van = json!({"depot": "d0", "capacity": 60, "window": ["8:00", end]});
        let sample = courier_day(vec![van], std::iter::repeat_n(ends.clone(), 60));
        assert_eq!(solve(&sample.problem(), 0).plan.unassigned.len(), left_out, "{end}");
    }
}

#[test]
fn a_shipment_rides_past_a_thousand_stops_if_its_windows_say_so() {
    let ends = [["6:10", "6:40"], ["20:00", "21:00"]].map(|window| json!({"x": 1, "y": 0, "window": window}));
    let mut sample = courier_day(vec![json!({"depot": "d0"})], [ends].into_iter());
    let order = |index| json!({"id": format!("o{index}"), "x": 5, "y": 0, "window": ["7:00", "19:00"]});
    sample.day["orders"] = (0..1050).map(order).collect();
    assert_serves_all(&sample, 0);
}

#[test]
fn fractions_fill_a_vehicle_and_an_oversized_order_changes_nothing() {
    each_seed(12, |seed| {
        let random = &mut Random::new(seed, 0);
        let (parts, digits) = ([3, 6, 7, 9, 12, 13][random.below(6)], [10, 15, 17][random.below(3)]);
        let capacity = [0.5, 1.0, 20.0, 1000.0][random.below(4)];
        let scale = 10_f64.powi(digits - 3);
        let share = if digits < 17 {
            (capacity / parts as f64 * scale * 1e3).floor() / scale / 1e3
        } else {
            capacity / parts as f64
        };
        let mut orders: Vec<Value> = (0..parts).map(|_| scattered(random, share)).collect();
        let typos = random.below(2);
        orders.extend((0..typos).map(|_| scattered(random, 1e9)));
        let sample = day(vec![origin()], vec![json!({"depot": "d0", "capacity": capacity})], orders);
        let left: Vec<usize> =
            solve(&sample.problem(), 2).plan.unassigned.iter().map(|left| left.order).collect();
        assert_eq!(left, (parts..parts + typos).collect::<Vec<_>>(), "{sample}");
    });
}

#[test]
fn decimals_fill_a_vehicle_beside_an_unround_quantity() {
    each_seed(30, |seed| {
        let random = &mut Random::new(seed, 0);
        let first = (11_000_000 + random.below(2_000_000)) as f64;
        let pounds = (500 + random.below(5000)) as f64;
        let quantities = [first / 1000.0, (24_000_000.0 - first) / 1000.0, pounds * 0.453_592_37 / 1.000_3];
        let fleet = [24_000, 5000].map(|capacity| json!({"depot": "d0", "capacity": capacity}));
        assert_serves_all(
            &day(vec![origin()], fleet.into(), quantities.map(|load| scattered(random, load)).into()),
            2,
        );
    });
}

#[test]
fn an_order_is_oversized_if_the_vehicles_that_would_hold_it_may_not_go_there() {
    for (key, value) in
        [("max_vehicle_size", json!(1)), ("vehicles", json!(["t0"])), ("skills", json!(["key"]))]
    {
        let fleet = vec![
            json!({"depot": "d0", "capacity": 0.9, "size": 1, "skills": ["key"]}),
            json!({"depot": "d0", "size": 2}),
        ];
        let orders =
            [0.3, 0.3, 0.3, 1e9].map(|quantity| json!({"x": 1, "y": 0, "quantity": quantity, key: value}));
        let left = solve(&day(vec![origin()], fleet, orders.into()).problem(), 2).plan.unassigned;
        assert_eq!(left.iter().map(|left| left.order).collect::<Vec<_>>(), [3], "{key}");
    }
}
