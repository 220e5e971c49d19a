//! Vehicles that report all the time.

use super::*;

fn report(vehicle: &str, last_stop: &str, lon: f64) -> Value {
    json!({"type": "progress", "vehicle": vehicle, "last_stop": last_stop, "lon": lon, "lat": 48.03})
}

#[test]
fn spent_reports_leave_the_plan_and_change_nothing_in_it() {
    let scratch = small_day();
    let server = Served::new(&scratch, QUICK);
    scratch.write("plan.json", server.get("/plan").body);
    let routes = [0, 1].map(|index| route(&scratch.json("plan.json"), index));
    for round in 0..12 {
        let reports = (0..200).map(|n| {
            let (vehicle, orders) = &routes[n % 2];
            let mut event =
                report(vehicle, &orders[round / 8], 2.03 + 0.008 * (round % 2) as f64 + n as f64 * 1e-6);
            event["id"] = json!(format!("{round} {n}"));
            event
        });
        // These bring positions too, which follow those that go.
        let more = match round {
            1 => json!([{"type": "delay", "vehicle": routes[0].0, "minutes": 60}]),
            2 => {
                json!([{"type": "vehicle", "vehicle": {"id": "spare", "depot": "d", "start": {"lon": 2.0, "lat": 48.0}, "window": ["8:00", "18:00"]}}])
            }
            3 => json!([{"type": "change", "order": routes[1].1[3], "lon": 2.07, "lat": 48.07}]),
            4 => json!([new_order("new"), {"type": "pin", "order": "new", "vehicle": "spare"}]),
            _ => json!([]),
        };
        let (now, events) = (
            at(9 * 3600 + 300 * round as u32),
            Value::from_iter(reports.chain(items(&more).iter().cloned())),
        );
        scratch.write_json("events.json", &json!({"now": now, "events": events}));
        scratch.ok("replan day.json plan.json events.json --generations 2 --grace 30 -o plan.json");
        // The delayed vehicle has moved on, so none of its reports is passed over.
        let plan = server.plan_after(server.tell(&now, events));
        assert_eq!(plan["cost"], scratch.json("plan.json")["cost"], "round {round}");
        assert!(history(&plan).len() < 1030);
        check(&scratch, &plan);
    }
    assert!(history(&scratch.json("plan.json")).len() > 2400);
    let plan = server.plan_after(12);
    drop(server);
    let server = Served::new(&scratch, QUICK);
    assert_eq!(server.plan_after(12), plan);
    let mut forgotten = report(&routes[0].0, "d", 2.0);
    forgotten["id"] = json!("0 50");
    assert!(history(&plan).iter().all(|event| event["id"] != "0 50"));
    server.post("/events", json!({"events": [forgotten]})).is(202).says("came before");
}

#[test]
fn a_tracker_ends_a_delay_only_when_its_vehicle_moves() {
    let scratch = small_day();
    let server = Served::new(&scratch, QUICK);
    let (vehicle, orders) = route(&server.plan_after(0), 0);
    let next_arrival = |now, event| {
        seconds(&stops(&server.plan_after(server.tell(now, json!([event])))["routes"][0])[1]["arrive"])
    };
    let on_time = next_arrival("9:00", report(&vehicle, &orders[0], 2.03));
    next_arrival("9:00", json!({"type": "progress", "vehicle": vehicle, "last_stop": orders[0]}));
    let delayed = next_arrival("9:00:30", json!({"type": "delay", "vehicle": vehicle, "minutes": 40}));
    assert!(delayed > on_time + 2000);
    // It had driven on for half a minute.
    assert_eq!(next_arrival("9:01", report(&vehicle, &orders[0], 2.036)), delayed);
    assert!(next_arrival("9:02", report(&vehicle, &orders[0], 2.045)) < on_time + 1200);
}
