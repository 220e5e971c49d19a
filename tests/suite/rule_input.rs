//! What the reader says of the rules of real fleets: refusals, warnings, and the forms that it accepts.

use cellroute::model::delivery::{Terminal, Window};
use cellroute::{Solvable, Verdict, generate};
use cellroute_tests::scratch;
use serde_json::{Value, json};

use crate::random_day::lockstep;
use crate::rule_keys::{line, line_day, read, shipment_day, with};

#[track_caller]
fn assert_refused(day: &Value, place: &str, cause: &str) {
    let error = read(day).expect_err(cause).to_string();
    assert!(error.contains(place) && error.contains(cause), "expected {place} and {cause} in: {error}");
}

#[test]
fn a_bad_value_is_refused_with_its_place() {
    let lunch = |open, close, minutes| json!({"window": [open, close], "minutes": minutes});
    let cases = [
        ("/orders/0/quantity", json!({"kg": 1}), "orders[0].quantity", "other loads are bare numbers"),
        ("/vehicles/0/capacity", json!({"kg": 1}), "vehicles[1].capacity", r#"name units, such as "kg""#),
        ("/vehicles/0/capacity", json!({"kg": -1}), "vehicles[0].capacity.kg", "negative"),
        ("/vehicles/0/capacity", json!({"kg": "1"}), "vehicles[0].capacity.kg", "expected a number"),
        ("/vehicles/0/capacity", json!({" ": 1}), "vehicles[0].capacity", "needs a name"),
        ("/orders/0/pickup", json!([1, 2]), "orders[0].pickup", "a number for each unit"),
        ("/orders/0/windows", json!([]), "orders[0].windows", "empty"),
        ("/orders/0/windows", json!([["9:00", "11:00"], ["8:00", "10:00"]]), "windows[0]", "overlaps"),
        (
            "/orders/0/windows",
            json!([["8:00", "9:00"], ["11:00", "10:00"]]),
            "windows[1]",
            "before it starts",
        ),
        ("/orders/0/setup_minutes", json!(-1), "orders[0].setup_minutes", "negative"),
        ("/orders/0/skills", json!([""]), "orders[0].skills[0]", "expected an id"),
        ("/orders/0/vehicles", json!(["bus"]), "orders[0].vehicles", r#"no vehicle "bus""#),
        ("/orders/0/depots", json!(["van"]), "orders[0].depots", r#"no depot "van""#),
        ("/orders/0/priority", json!(101), "orders[0].priority", "the limit is 100"),
        ("/orders/0/priority", json!(1.5), "orders[0].priority", "not a whole number"),
        ("/orders/0/skip_cost", json!(-1), "orders[0].skip_cost", "negative"),
        ("/orders/0/late_cost_per_minute", json!(1), "orders[0].late_cost_per_minute", "max_late_minutes"),
        ("/depots/0/info", json!({"phone": 123}), "depots[0].info.phone", "expected a string"),
        ("/vehicles/0/depot", Value::Null, "vehicles[0]", "both start and end"),
        ("/vehicles/0/start", json!("home"), "vehicles[0].start", r#"no depot "home""#),
        ("/vehicles/0/start", json!([1, 2]), "vehicles[0].start", "a depot's id, an object"),
        ("/vehicles/0/end", json!({"x": 1}), "vehicles[0].end", "needs a position"),
        ("/vehicles/0/end", json!({"x": 1, "y": 1, "z": 1}), "vehicles[0].end", "unknown key `z`"),
        ("/vehicles/0/end", json!({"lat": 1, "lon": 1}), "vehicles[0].end", "one kind throughout"),
        ("/vehicles/0/breaks", json!([{"minutes": 5}]), "vehicles[0].breaks[0]", "missing key `window`"),
        ("/vehicles/0/breaks", json!([lunch("12:00", "13:00", 0)]), "breaks[0].minutes", "take some time"),
        ("/vehicles/0/breaks", json!([lunch("13:00", "12:00", 5)]), "breaks[0].window", "before it starts"),
        (
            "/vehicles/0/breaks",
            json!([lunch("12:00", "12:30", 5), lunch("12:00", "12:10", 31)]),
            "vehicles[0].breaks[0]",
            "start by 12:30, but the breaks that close before it last until 12:31",
        ),
        ("/vehicles/0/breaks", json!(vec![lunch("9:00", "17:00", 1); 65]), "breaks", "the limit is 64"),
        ("/vehicles/0/max_hours", json!(-1), "vehicles[0].max_hours", "negative"),
        ("/vehicles/0/max_driving_hours", json!(1e9), "vehicles[0].max_driving_hours", "too large"),
        ("/vehicles/0/max_km", json!(-1), "vehicles[0].max_km", "negative"),
        ("/vehicles/0/per_hour", json!(-1), "vehicles[0].per_hour", "negative"),
        ("/vehicles/0/per_km", json!(1e11), "vehicles[0].per_km", "too large"),
        ("/vehicles/0/overtime_per_hour", json!(5), "vehicles[0].overtime_per_hour", "regular_hours"),
        ("/vehicles/0/speed_factor", json!(0), "vehicles[0].speed_factor", "between 0.01 and 65"),
        ("/orders", Value::Null, "missing key `orders`", "shipments"),
    ];
    for (pointer, value, place, cause) in cases {
        assert_refused(&line(json!({pointer: value})), place, cause);
    }
    let both = json!({"/orders/0/window": ["8:00", "9:00"], "/orders/0/windows": [["8:00", "9:00"]]});
    assert_refused(&line(both), "orders[0].windows", "either window or windows");
    let units: serde_json::Map<_, _> = (0..257).map(|unit| (unit.to_string(), json!(1))).collect();
    assert_refused(&line(json!({"/vehicles/0/capacity": units})), "capacity", "at most 256 units");

    let scratch = scratch!();
    scratch.write("day.json", line_day().to_string().replace(":10,", r#":{"kg":1,"kg":2},"#));
    scratch.refuses("solve day.json", &["day.json", "vehicles[0].capacity", r#"duplicate key "kg""#]);
}

#[test]
fn a_bad_shipment_is_refused_with_its_place() {
    let shipment = &shipment_day()["shipments"][0];
    let cases = [
        ("/shipments/0/pickup", json!({}), r#"shipments[0].pickup (id "s")"#, "needs a position"),
        ("/shipments/0/delivery", Value::Null, "shipments[0].delivery", "expected an object"),
        ("/shipments/0/delivery/windows", json!([]), "shipments[0].delivery.windows", "empty"),
        ("/shipments/0/pickup/quantity", json!(1), "shipments[0].pickup", "unknown key `quantity`"),
        ("/shipments/0/depots", json!(["near"]), "shipments[0]", "unknown key `depots`"),
        ("/shipments/0/max_ride_minutes", json!(-1), "shipments[0].max_ride_minutes", "negative"),
        ("/shipments/0/vehicles", json!(["bus"]), "shipments[0].vehicles", "no vehicle"),
        ("/shipments", json!([shipment, shipment]), "shipments[1].id", "duplicate id"),
        ("/orders", json!([{"id": "s", "x": 1, "y": 1}]), "shipments[0].id", "an order has it too"),
    ];
    for (pointer, value, place, cause) in cases {
        assert_refused(&with(shipment_day(), json!({pointer: value})), place, cause);
    }
}

#[test]
fn matrices_must_fit_the_fleet() {
    let day = line(json!({"/travel": {"matrices": {"car": "direct", "bike": "times"}}}));
    let cases = [
        (json!({"/travel/matrix": "direct"}), "travel", "either matrix or matrices"),
        (json!({"/travel/speed_kmh": 30}), "travel", "either matrices, or a speed"),
        (json!({"/travel/matrices": {}}), "travel.matrices", "at least one profile"),
        (json!({"/travel/matrices/bus": "lost"}), "lost", "Input::attach"),
        (json!({"/vehicles/1/profile": "bus"}), "vehicles[1].profile", r#"matrices has no "bus""#),
        (json!({"/travel/matrices": {"a": "direct", "b": "direct"}}), "vehicles[0].profile", "it is missing"),
        (json!({"/vehicles/1/profile": "bike"}), "times", "no distances"),
        (
            json!({"/vehicles/1/profile": "bike", "/vehicles/1/per_km": 0, "/vehicles/1/max_km": 9}),
            "times",
            r#"no distances for the max_km of "truck""#,
        ),
        (
            json!({"/vehicles/0/end": {"x": 1, "y": 1}, "/shipments": shipment_day()["shipments"]}),
            "direct: durations: expected 7 rows",
            "2 depots, then 2 orders, then 2 shipment ends, then 1 start or end position, but found 4",
        ),
    ];
    for (keys, place, cause) in cases {
        assert_refused(&with(day.clone(), keys), place, cause);
    }
    let (_, warnings) =
        read(&with(day, json!({"/vehicles/1/profile": "bike", "/vehicles/1/per_km": 0}))).unwrap();
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn a_key_without_its_effect_gets_one_warning() {
    let named = |capacity: Value, quantity: Value| {
        let keys = json!({"/vehicles/0/capacity": capacity, "/orders/0/quantity": quantity});
        with(line(json!({"/vehicles/1/capacity": null, "/orders/1/quantity": {}})), keys)
    };
    let two_units = named(json!({"m3": 5, "kg": 9}), json!({"kg": 1}));
    let cases = [
        (named(json!({"kg": 9}), json!({"KG": 1})), r#"order "a": no vehicle names the unit "KG""#),
        (
            with(two_units, json!({"/depots/1/cost_per_unit": 1})),
            r#""far": cost_per_unit is charged on "m3""#,
        ),
        (
            line(json!({"/vehicles/0/profile": "x", "/vehicles/1/profile": "x"})),
            r#""van" and 1 more: profile"#,
        ),
        (line(json!({"/vehicles/0/speed_factor": 0.6667})), "speed_factor is rounded"),
        (line(json!({"/vehicles/0/regular_hours": 8})), "regular_hours has no effect"),
        (line(json!({"/vehicles/0/breaks": [{"window": ["1:00", "2:00"], "minutes": 5}]})), "never due"),
        (line(json!({"/vehicles/0/end": {"x": 900, "y": 0}})), r#"the end of vehicle "van" is 880 km"#),
        (line(json!({"/orders/0/priority": 1, "/orders/0/skip_cost": 1})), "skip_cost decides"),
        (line(json!({"/orders/0/max_late_minutes": 5})), "without a window"),
        (line(json!({"/orders/0/depots": []})), "none may load it"),
        (
            line(json!({"/orders/0/quantity": 0, "/orders/0/pickup": 1, "/orders/0/depots": ["far"]})),
            "no loading",
        ),
        (
            with(shipment_day(), json!({"/shipments/0/vehicles": []})),
            r#"shipment "s": vehicles is an empty list"#,
        ),
    ];
    for (day, words) in cases {
        let (_, warnings) = read(&day).unwrap();
        assert!(matches!(&warnings[..], [only] if only.contains(words)), "expected {words} in {warnings:?}");
    }
}

#[test]
fn lists_are_put_in_order_and_places_are_shared() {
    let (house, yard) = (json!({"x": 0.0, "y": 3}), json!({"x": 4, "y": 4}));
    let (day, _) = read(&line(json!({
        "/orders/0/windows": [["14:00", "15:00"], ["9:00", "10:00"], ["8:00", "9:00"]],
        "/vehicles": [
            {"id": 1, "start": house, "end": yard},
            {"id": 2, "start": {"x": -0.0, "y": 3}, "end": "far"},
            {"id": 3, "depot": "near", "start": "near", "breaks": [
                {"window": ["9:00", "15:00"], "minutes": 1}, {"window": ["12:00", "13:00"], "minutes": 2},
            ]},
        ],
    })))
    .unwrap();
    let hours = |open: u32, close: u32| Window { open: 3600 * open, close: 3600 * close };
    assert_eq!(day.orders[0].windows().collect::<Vec<_>>(), [hours(8, 10), hours(14, 15)]);
    let terminals: Vec<_> =
        day.vehicles.iter().map(|vehicle| (vehicle.home, vehicle.rules.start, vehicle.rules.end)).collect();
    let (first, second, home) = (Terminal::Base(0), Terminal::Base(1), Terminal::Home);
    assert_eq!(terminals, [(0, first, second), (1, first, home), (0, home, home)]);
    assert_eq!(
        day.vehicles[2].rules.breaks.iter().map(|pause| pause.duration).collect::<Vec<_>>(),
        [120, 60]
    );
}

#[test]
fn published_methods_name_the_keys_that_they_lack() {
    let scratch = scratch!();
    scratch.write_json("day.json", &line(json!({"/orders/0/priority": 5, "/vehicles/0/end": null})));
    scratch.refuses("solve day.json --method cga --generations 1", &["cga", "priority, end", "torus"]);
    scratch.write_json("day.json", &line(json!({"/orders/0/info": {"name": "Ann"}})));
    assert_eq!(scratch.ok("solve day.json --method cga --generations 2").cost(), 40.0);
}

#[test]
fn a_generated_day_has_every_key_and_no_warning() {
    let text = scratch!().ok("generate delivery --orders 12 --rules").out;
    let keys = "pickup windows setup_minutes skills vehicles depots priority skip_cost max_late_minutes \
        late_cost_per_minute info shipments max_ride_minutes pallets start end breaks max_hours \
        max_driving_hours max_km regular_hours overtime_per_hour speed_factor";
    for key in keys.split(' ') {
        assert!(text.contains(&format!("\"{key}\":")), "{key}");
    }
    let (day, warnings) = read(&serde_json::from_str(&text).unwrap()).unwrap();
    let mut same = generate::Day::of(12);
    same.rules = true;
    assert_eq!((&day, warnings), (&same.problem().unwrap(), vec![]));
    assert!(day.solve(None, &lockstep(3)).unwrap().audit.is_complete());
}
