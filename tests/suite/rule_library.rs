//! The rules of real fleets as a program builds and edits them.

use std::sync::Arc;

use cellroute::build::{
    self, Break, Day, Depot, Event, Events, Matrix, Order, Progress, Shipment, Stop, Vehicle,
};
use cellroute::model::delivery::{End, HORIZON, Problem, Terminal};
use cellroute::model::{self, Travel, events};
use cellroute::{PlanFormat, ReadOptions, Solvable, Verdict, read_problem};
use cellroute_kernel::Random;
use cellroute_tests::sample;
use serde_json::json;

use crate::random_day::lockstep;
use crate::rule_keys::{plan, read, shipment_day};

type Edit = fn(&mut Problem);

fn sample_day() -> Problem {
    match read_problem(sample("profiles.json").as_ref(), &ReadOptions::default()).unwrap().problem {
        model::Problem::Delivery(day) => day,
        _ => panic!("not a day"),
    }
}

#[test]
fn every_key_has_its_method() {
    let van = Vehicle::between("van", build::Terminal::x_y(1, 2), build::Terminal::open())
        .capacity_by_unit([("kg", 9), ("m3", 2)])
        .skills(["cold"])
        .breaks([Break::new("12:00", "13:00", 30)])
        .max_hours(9)
        .max_driving_hours(6)
        .max_km(200)
        .per_hour(20)
        .per_km(0.4)
        .regular_hours(8)
        .overtime_per_hour(7)
        .speed_factor(0.9)
        .info([("name", "Bo")]);
    let order = Order::new("a")
        .x_y(3, 4)
        .quantity_by_unit([("m3", 1)])
        .pickup_by_unit([("kg", 2)])
        .windows([("8:00", "9:00"), ("10:00", "11:00")])
        .setup_minutes(3)
        .skills(["cold"])
        .vehicles(["van"])
        .depots(["d"])
        .priority(5)
        .max_late_minutes(10)
        .late_cost_per_minute(2)
        .info([("phone", "0123")]);
    let pickup = Stop::new().x_y(5, 6).window("8:00", "9:00").service_minutes(1).setup_minutes(2);
    let shipment = Shipment::new("s", pickup, Stop::new().x_y(7, 8).windows([("9:00", "10:00")]))
        .quantity_by_unit([("kg", 3)])
        .max_ride_minutes(50)
        .skills(["cold"])
        .vehicles(["van"])
        .skip_cost(70)
        .info([("notes", "Fragile")]);
    let built = Day::new()
        .speed_kmh(30)
        .depots([Depot::new("d").x_y(0, 0).info([("name", "Yard")]), Depot::new("e").x_y(1, 1)])
        .vehicles([van, Vehicle::new("truck", "d").end(build::Terminal::depot("e"))])
        .orders([order])
        .shipments([shipment]);
    let file = json!({
        "travel": {"speed_kmh": 30},
        "depots": [{"id": "d", "x": 0, "y": 0, "info": {"name": "Yard"}}, {"id": "e", "x": 1, "y": 1}],
        "vehicles": [{
            "id": "van", "start": {"x": 1, "y": 2}, "end": null, "capacity": {"kg": 9, "m3": 2}, "skills": ["cold"],
            "breaks": [{"window": ["12:00", "13:00"], "minutes": 30}], "max_hours": 9, "max_driving_hours": 6,
            "max_km": 200, "per_hour": 20, "per_km": 0.4, "regular_hours": 8, "overtime_per_hour": 7,
            "speed_factor": 0.9, "info": {"name": "Bo"},
        }, {"id": "truck", "depot": "d", "end": "e"}],
        "orders": [{
            "id": "a", "x": 3, "y": 4, "quantity": {"m3": 1}, "pickup": {"kg": 2},
            "windows": [["8:00", "9:00"], ["10:00", "11:00"]], "setup_minutes": 3, "skills": ["cold"],
            "vehicles": ["van"], "depots": ["d"], "priority": 5, "max_late_minutes": 10,
            "late_cost_per_minute": 2, "info": {"phone": "0123"},
        }],
        "shipments": [{
            "id": "s", "quantity": {"kg": 3}, "max_ride_minutes": 50, "skills": ["cold"], "vehicles": ["van"],
            "pickup": {"x": 5, "y": 6, "window": ["8:00", "9:00"], "service_minutes": 1, "setup_minutes": 2},
            "delivery": {"x": 7, "y": 8, "windows": [["9:00", "10:00"]]}, "skip_cost": 70,
            "info": {"notes": "Fragile"},
        }],
    });
    assert_eq!(built.build().unwrap().problem, read(&file).unwrap().0);
}

#[test]
fn matrices_in_memory_go_by_profile() {
    let seconds = |time: f64| Matrix::durations([[0.0, time], [time, 0.0]]);
    let day = Day::new()
        .per_hour(3600)
        .matrices([("car", seconds(100.0)), ("bike", seconds(70.0))])
        .depots([Depot::new("d")])
        .vehicles([Vehicle::new("van", "d"), Vehicle::new("cargo", "d").profile("bike")])
        .orders([Order::new("a").pickup(1)]);
    let problem = day.clone().build().unwrap().problem;
    assert_eq!(problem.solve(None, &lockstep(1)).unwrap().audit.cost(), 140.0);
    let error = day.matrices([("bike", Matrix::durations([[0.0]]))]).build().unwrap_err().to_string();
    assert!(error.starts_with("travel.matrices.bike.durations: expected 2 rows"), "{error}");
}

#[test]
fn builders_name_the_part_at_fault() {
    let day = || Day::new().speed_kmh(30).depots([Depot::new("d").x_y(0, 0)]);
    let lunches = [Break::new("9:00", "10:00", 5), Break::new("noon", "13:00", 5)];
    let cases = [
        (day().vehicles([Vehicle::new("t", "d").breaks(lunches)]), "vehicles[0].breaks[1].window"),
        (day().orders([Order::new("a").quantity(1).quantity_by_unit([("kg", 1)])]), "orders[0].quantity"),
        (
            day().shipments([Shipment::new("s", Stop::new(), Stop::new().windows([("8", "9")]))]),
            "shipments[0].delivery.windows",
        ),
    ];
    for (day, place) in cases {
        let error = day.build().unwrap_err().to_string();
        assert!(error.starts_with(place), "{error}");
    }
}

#[test]
fn built_events_name_a_shipment_and_carry_warnings() {
    let (day, _) = read(&shipment_day()).unwrap();
    let morning = day.parse_plan(plan(&shipment_day()).to_string()).unwrap();
    let report = Event::progress(Progress::new("van", Some("s")).end(End::Delivery));
    let order = Event::order(Order::new("c").x_y(1, 0).priority(1).skip_cost(1));
    let mut update = Events::new("9:00", [report, order]).build(&day, &morning).unwrap();
    assert!(matches!(update.events[0], events::Event::Progress { last_stop: Some(3), .. }));
    assert!(matches!(&update.warnings[..], [only] if only.contains("skip_cost decides")));

    update.events[0] = events::Event::Cancel(1);
    let error = day.replan(&morning, &update, None, &lockstep(0)).unwrap_err().to_string();
    assert_eq!(error, "events[0]: a shipment is cancelled by its pickup");
}

#[test]
fn a_rule_edited_into_nonsense_is_refused_by_field() {
    let day = sample_day();
    let plan = day.solve(None, &lockstep(0)).unwrap().audit.plan;
    let edits: &[(Edit, &str)] = &[
        (|day| day.load_units.clear(), "vehicles[0].more_capacities"),
        (|day| day.load_units.resize(257, String::new()), "load_units"),
        (|day| day.bases = 2, "bases"),
        (|day| day.new_orders = 99, "new_orders"),
        (|day| day.profiles[1].travel = Travel::Matrix(Arc::default()), "profiles[1].travel"),
        (|day| day.travel = Travel::Road { speed: 30.0, detour: 1.0 }, "profiles"),
        (|day| day.orders.truncate(15), "the matrix has 400 legs, but 18 places"),
        (|day| day.orders.truncate(16), "orders[15].shipment.partner"),
        (|day| day.vehicles[0].rules.more_capacities[0] = f64::NAN, "vehicles[0].more_capacities"),
        (|day| day.vehicles[0].rules.start = Terminal::Depot(2), "vehicles[0].start"),
        (|day| day.vehicles[0].rules.end = Terminal::Base(1), "vehicles[0].end"),
        (|day| day.vehicles[1].rules.breaks.reverse(), "vehicles[1].breaks"),
        (|day| day.vehicles[1].rules.breaks[0].duration = u32::MAX, "vehicles[1].breaks.duration"),
        (|day| day.vehicles[0].rules.cost_per_time = Some(-1.0), "vehicles[0].cost_per_time"),
        (|day| day.vehicles[0].rules.overtime_cost = f64::NAN, "vehicles[0].overtime_cost"),
        (|day| day.vehicles[0].rules.speed_permille = 0, "vehicles[0].speed_permille"),
        (|day| day.vehicles[0].rules.profile = Some(2), "vehicles[0].profile"),
        (|day| day.orders[0].rules.more_quantities.push(1.0), "orders[0].more_quantities"),
        (|day| day.orders[0].rules.pickup[0] = -1.0, "orders[0].pickup"),
        (|day| day.orders[0].needs_loading = false, "orders[0].needs_loading"),
        (|day| day.orders[2].rules.more_windows[0].open = 0, "orders[2].more_windows"),
        (|day| day.orders[0].rules.vehicles = Some(vec![4]), "orders[0].vehicles"),
        (|day| day.orders[0].rules.depots = Some(vec![2]), "orders[0].depots"),
        (|day| day.orders[0].rules.priority = 101, "orders[0].priority"),
        (|day| day.orders[0].rules.skip_cost = Some(f64::INFINITY), "orders[0].skip_cost"),
        (|day| day.orders[0].rules.late_cost = -1.0, "orders[0].late_cost"),
        (|day| day.orders[12].rules.shipment = None, "orders[11].shipment.partner"),
        (|day| day.orders[12].rules.priority = 0, "orders[11].priority"),
        (|day| day.orders[12].rules.pickup = vec![1.0], "orders[12].pickup"),
    ];
    for (edit, words) in edits {
        let mut day = day.clone();
        edit(&mut day);
        let error = day.solve(None, &lockstep(0)).expect_err(words).to_string();
        assert!(error.contains(words), "expected {words} in: {error}");
        assert!(!day.check(&plan).is_valid());
    }
}

/// Gives one field of the rules an extreme value.
fn edit(day: &mut Problem, random: &mut Random) {
    let (vehicle, order) = (&mut day.vehicles[random.below(4)], &mut day.orders[random.below(17)]);
    let (vehicle, order) = (&mut *vehicle.rules, &mut *order.rules);
    let mut times =
        vec![&mut vehicle.max_driving, &mut vehicle.regular_time, &mut order.setup_time, &mut order.max_late];
    times.extend(order.shipment.as_mut().map(|shipment| &mut shipment.max_ride));
    times.extend(order.more_windows.iter_mut().map(|window| &mut window.close));
    for pause in &mut vehicle.breaks {
        times.extend([&mut pause.window.open, &mut pause.window.close, &mut pause.duration]);
    }
    let mut numbers = vec![&mut vehicle.overtime_cost, &mut order.late_cost];
    numbers.extend(vehicle.more_capacities.iter_mut().chain(&mut vehicle.cost_per_time));
    numbers.extend(order.more_quantities.iter_mut().chain(&mut order.pickup).chain(&mut order.skip_cost));
    match random.below(9) {
        0..4 => {
            *times.swap_remove(random.below(times.len())) = [0, 1, 40_000, HORIZON, u32::MAX][random.below(5)]
        }
        4..8 => {
            *numbers.swap_remove(random.below(numbers.len())) = [0.0, 1e-300, 0.3, 1e9, 1e20][random.below(5)]
        }
        _ => vehicle.speed_permille = [1, 7, u16::MAX][random.below(3)],
    }
}

#[test]
fn extreme_rules_never_panic_and_never_pass_for_a_defect() {
    let original = sample_day();
    let morning = original.solve(None, &lockstep(1)).unwrap().audit.plan;
    let (mut solved, cases) = (0, if cfg!(feature = "long") { 2000 } else { 150 });
    for seed in 0..cases {
        let mut day = original.clone();
        edit(&mut day, &mut Random::new(seed, 0));
        let _ = day.render(&day.check(&morning), PlanFormat::Json);
        match day.solve(Some(&morning), &lockstep(0)) {
            Ok(_) => solved += 1,
            Err(error) => assert!(!error.internal, "seed {seed}: {error}"),
        }
    }
    assert!(solved > cases / 2, "{solved} solved");
}
