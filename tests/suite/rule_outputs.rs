//! Every output shows the further rules, and carries `info` safely.

use cellroute::model::delivery::{End, Problem};
use cellroute::verify::delivery::Audit;
use cellroute::{PlanFormat, Solvable, Verdict};
use serde_json::{Value, json};

use crate::random_day::load_day;

const MARKUP: &str = "=1+<b>\"x\"</b>";

/// A minute from one place to the next.
fn checked() -> (Problem, Audit) {
    let day = json!({
        "version": 1, "kind": "delivery", "travel": {"speed_kmh": 66.717},
        "depots": [{"id": "d", "lat": 0.02, "lon": 0, "info": {"gate": "North"}}],
        "vehicles": [{
            "id": "t", "start": {"lat": 0, "lon": 0}, "end": null, "capacity": {"kg": 90, "pallets": 4}, "max_trips": 2,
            "breaks": [{"window": ["8:00", "8:10"], "minutes": 15}], "info": {"driver": "Aiko"},
        }],
        "orders": [
            {"id": "a", "lat": 0.03, "lon": 0, "quantity": {"kg": 40, "pallets": 1}, "pickup": {"kg": 5}, "setup_minutes": 2,
             "window": ["7:00", "8:00"], "max_late_minutes": 30, "late_cost_per_minute": 1, "info": {"name": MARKUP}},
            {"id": "b", "lat": 0.05, "lon": 0, "quantity": {"kg": 1}, "skip_cost": 3, "info": {"phone": "555"}},
        ],
        "shipments": [{"id": "s", "quantity": {"pallets": 2}, "pickup": {"lat": 0.01, "lon": 0}, "delivery": {"lat": 0.04, "lon": 0}, "info": {"name": "Piano"}}],
    });
    let plan = json!({
        "routes": [{"vehicle": "t", "depart": "8:00", "breaks": [{"start": "8:02:30", "end": "8:17:30"}], "trips": [
            {"stops": [{"shipment": "s", "end": "pickup"}]},
            {"depot": "d", "stops": [{"order": "a"}, {"shipment": "s", "end": "delivery"}]},
        ]}],
        "unassigned": [{"order": "b", "reason": "too dear"}],
    });
    let problem = load_day(&day.to_string());
    let audit = problem.check(&problem.parse_plan(plan.to_string()).unwrap());
    assert!(audit.is_valid(), "{}", problem.summary(&audit));
    (problem, audit)
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "expected {part:?} in:\n{text}"));
}

#[test]
fn the_summary_and_the_listing() {
    let (problem, audit) = checked();
    let lines = [
        "+ lateness 20.00 + skipped 3.00\n",
        "orders      2 of 3 served, 1 skipped\n",
        "late        1 stop, by 20 min in all\n",
        "vehicles    1 of 1 used, 2 trips, 1 break\n",
    ];
    assert_has(&problem.summary(&audit), &lines);
    assert_has(&problem.listing(&audit), &["08:00:00 to 08:21:00  s:pickup [d] (break) a s:delivery\n"]);
}

#[test]
fn the_schedule() {
    let (problem, audit) = checked();
    let schedule = problem.schedule(&audit).unwrap();
    let (route, left) = (&schedule.routes[0], &schedule.unassigned[0]);
    let trips: Vec<_> =
        route.trips.iter().map(|trip| (trip.has_depot, &*trip.depot, trip.info.len())).collect();
    assert_eq!(trips, [(false, "", 0), (true, "d", 1)]);
    let stops: Vec<_> =
        route.stops().map(|stop| (&*stop.order, stop.end, stop.late_minutes, &*stop.info[0].1)).collect();
    assert_eq!(
        stops,
        [
            ("s", Some(End::Pickup), 0.0, "Piano"),
            ("a", None, 20.0, MARKUP),
            ("s", Some(End::Delivery), 0.0, "Piano")
        ]
    );
    assert_eq!(
        [route.breaks[0].start, route.breaks[0].end].map(|time| time.to_string()),
        ["08:02:30", "08:17:30"]
    );
    assert_eq!((&*route.info[0].1, left.skip_cost, &*left.info[0].1), ("Aiko", Some(3.0), "555"));
}

#[test]
fn the_csv() {
    let (problem, audit) = checked();
    let table = String::from_utf8(problem.render(&audit, PlanFormat::Csv).unwrap()).unwrap();
    let rows = [
        "\u{feff}vehicle,trip,depot,load_start,stop,order,quantity,arrive,start,leave,unassigned_reason,kind,pickup,\
         quantity.kg,pickup.kg,quantity.pallets,pickup.pallets,late_minutes,info.name,info.phone,depot_info.gate,vehicle_info.driver",
        "t,1,,,1,s,0,08:01:00,08:01:00,08:01:00,,pickup,2 pallets,0,0,0,2,,Piano,,,Aiko",
        "t,,,,,,,08:02:30,08:02:30,08:17:30,,break,,,,,,,,,,Aiko",
        "t,2,d,08:02:00,1,a,40 kg + 1 pallets,08:18:00,08:20:00,08:20:00,,order,5 kg,40,5,1,0,20,\"'=1+<b>\"\"x\"\"</b>\",,North,Aiko",
        "t,2,d,08:02:00,2,s,2 pallets,08:21:00,08:21:00,08:21:00,,delivery,0,0,0,2,0,,Piano,,North,Aiko",
        ",,,,,b,1 kg,,,,too dear,order,0,1,0,0,0,,,555,,",
    ];
    assert_eq!(table.lines().collect::<Vec<_>>(), rows);
}

#[test]
fn very_many_names_of_info_share_a_column() {
    let (mut problem, audit) = checked();
    problem.orders[1].rules.info = (0..51).map(|number| (format!("={number}"), "x".to_owned())).collect();
    let table = String::from_utf8(problem.render(&audit, PlanFormat::Csv).unwrap()).unwrap();
    assert_has(&table, &["info.=48,info,depot_info.gate", ",x,'=49: x;' =50: x,,\r\n"]);
}

#[test]
fn the_geojson() {
    let (problem, audit) = checked();
    let map: Value = serde_json::from_slice(&problem.render(&audit, PlanFormat::GeoJson).unwrap()).unwrap();
    let properties: Value =
        map["features"].as_array().unwrap().iter().map(|feature| feature["properties"].clone()).collect();
    let expected = json!([
        {"kind": "depot", "id": "d", "info": {"gate": "North"}},
        {"kind": "route", "vehicle": "t", "depart": "08:00:00", "end": "08:21:00", "breaks": [{"start": "08:02:30", "end": "08:17:30"}], "info": {"driver": "Aiko"}},
        {"kind": "stop", "id": "s", "vehicle": "t", "stop": 1, "start": "08:01:00", "end": "pickup", "info": {"name": "Piano"}},
        {"kind": "stop", "id": "a", "vehicle": "t", "stop": 2, "start": "08:20:00", "late_minutes": 20, "info": {"name": MARKUP}},
        {"kind": "stop", "id": "s", "vehicle": "t", "stop": 3, "start": "08:21:00", "end": "delivery", "info": {"name": "Piano"}},
        {"kind": "start", "vehicle": "t", "time": "08:00:00"},
        {"kind": "unassigned", "id": "b", "reason": "too dear", "info": {"phone": "555"}},
    ]);
    assert_eq!(properties, expected);
}

#[test]
fn the_report() {
    let (problem, audit) = checked();
    let page = problem.report(&audit, &[]).unwrap();
    let parts = [
        "title=\"break, 08:02 to 08:17\"",
        "title=\"setup a, 08:18 to 08:20\"",
        "title=\"late service a, 08:20 to 08:20\"",
        "<title>t starts at 08:00</title>",
        "collect shipment <b>s</b></td><td class=\"quantity\">2 pallets</td>",
        "deliver and collect <b>a</b></td><td class=\"quantity\">40 kg + 1 pallets, collect 5 kg</td>",
        "20 min late; 2 min of setup first</strong><span class=\"detail\"><small>name:</small> =1+",
        "<td>a (40 kg + 1 pallets)</td>",
        "driver:</small> Aiko",
        "gate:</small> North",
        "too dear (phone: 555)",
    ];
    assert_has(&page, &parts);
    assert!(!page.contains(MARKUP));
}
