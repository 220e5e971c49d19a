//! A tracker beside a driver. It sends positions with the last stop that it knows, and no times.

use cellroute_tests::scratch;
use serde_json::{Value, json};

use crate::replan_faults::Case;

/// A kilometre takes two minutes. The truck has loaded at 8:15 and at 9:39.
const AS_PLANNED: &str = "b 08:35, a 08:53 | e 10:09, c 10:27";

struct Day(Case);

impl Day {
    fn new() -> Self {
        let order = |id: &str, x: i32, y: i32, window: [&str; 2]| json!({"id": id, "x": x, "y": y, "quantity": 5, "service_minutes": 10, "window": window});
        let (early, late) = (["8:00", "14:00"], ["10:00", "18:00"]);
        let (scratch, stops) = (scratch!(), |ids: [&str; 2]| ids.map(|id| json!({"order": id})));
        let day = json!({
            "travel": {"speed_kmh": 30}, "costs": {"per_hour": 30, "per_km": 1},
            "depots": [{"id": "d", "x": 0, "y": 0, "load_minutes": 15}],
            "vehicles": [{"id": "t", "depot": "d", "capacity": 10, "window": ["8:00", "20:00"], "max_trips": 4}],
            "orders": [order("b", 10, 0, early), order("a", 10, 4, early), order("e", -15, 0, late), order("c", -15, 4, late)]
        });
        let trips = [["b", "a"], ["e", "c"]].map(|ids| json!({"depot": "d", "stops": stops(ids)}));
        scratch.write_json("day.json", &day);
        scratch
            .write_json("new.json", &json!({"routes": [{"vehicle": "t", "depart": "8:00", "trips": trips}]}));
        Self(Case(scratch))
    }

    #[track_caller]
    fn tell(&self, now: &str, mut event: Value) -> &Self {
        event["vehicle"] = json!("t");
        let ran = self.0.after("new.json", now, json!([event]));
        assert_ne!(ran.status, 2, "{}", ran.err);
        self
    }

    #[track_caller]
    fn done(&self, now: &str, stop: &str) -> &Self {
        self.tell(now, json!({"type": "progress", "last_stop": stop, "next_loading": stop == "d"}))
    }

    #[track_caller]
    fn seen(&self, now: &str, stop: impl Into<Value>, [x, y]: [i32; 2]) -> &Self {
        self.tell(now, json!({"type": "progress", "last_stop": stop.into(), "x": x, "y": y}))
    }

    /// Whether each loading is reported.
    fn loadings(&self) -> Vec<bool> {
        let trips = self.0.at("/routes/0/trips");
        trips.as_array().unwrap().iter().map(|trip| trip["reported"] == true).collect()
    }
}

#[test]
fn a_depot_is_not_the_next_loading_while_the_truck_cannot_have_been_back() {
    let behind_its_driver = Day::new();
    behind_its_driver.done("8:15", "d").done("8:45", "b").seen("8:45:10", "d", [10, 0]);
    assert_eq!(behind_its_driver.0.route(0), AS_PLANNED.replace(", a", "!, a"));
    let (at_a_door, in_a_jam, without_its_driver) = (Day::new(), Day::new(), Day::new());
    at_a_door.done("8:15", "d").seen("10:30", "d", [10, 0]);
    in_a_jam.seen("8:15", "d", [0, 0]);
    for now in ["8:45", "9:15", "9:45", "10:15", "10:45", "11:15"] {
        in_a_jam.seen(now, "d", [8, 1]);
    }
    assert!(in_a_jam.0.route(0).starts_with("b 11:19"), "{}", in_a_jam.0.route(0));
    without_its_driver.seen("9:00", "d", [10, 4]);
    for day in [behind_its_driver, at_a_door, in_a_jam, without_its_driver] {
        assert_eq!(day.loadings(), [true, false], "{}", day.0.route(0));
    }
}

#[test]
fn a_tracker_that_knows_only_the_depot_does_not_bring_the_truck_home() {
    let day = Day::new();
    day.done("9:03", "a").done("9:39", "d").seen("9:45", "d", [-3, 0]).done("10:19", "e");
    day.seen("10:50", "d", [-15, 4]).seen("11:10", "d", [-15, 4]);
    assert!(day.0.at("/routes/0/return").as_str() > Some("11:40"), "{}", day.0.at("/routes/0"));
}

#[test]
fn a_depot_is_the_next_loading_after_another_stop_or_when_that_is_due() {
    let (often, seldom) = (Day::new(), Day::new());
    often.seen("8:15", "d", [0, 0]).seen("9:03", "a", [10, 4]).seen("9:39:20", "a", [0, 0]);
    often.seen("9:39:30", "d", [0, 0]);
    seldom.seen("8:15", "d", [0, 0]).seen("9:45", "d", [-3, 0]);
    for day in [often, seldom] {
        assert_eq!(day.loadings(), [true, true], "{}", day.0.route(0));
    }
}

#[test]
fn a_loading_that_is_told_after_a_later_position_has_its_goods() {
    for next_loading in [false, true] {
        let loaded =
            |time| json!({"type": "progress", "last_stop": "d", "time": time, "next_loading": next_loading});
        let day = Day::new();
        day.seen("8:27", Value::Null, [6, 0]).tell("8:40", loaded("8:15")).done("8:45", "b");
        assert_eq!(day.0.route(0), AS_PLANNED.replace(", a", "!, a"));
        day.seen("9:03", "a", [10, 4]).seen("9:51", "a", [-6, 0]).tell("9:55", loaded("9:39"));
        assert_eq!((day.loadings(), day.0.route(0).ends_with("e 10:09, c 10:27")), (vec![true; 2], true));
    }
}

#[test]
fn a_failure_stands_whenever_the_tracker_names_that_stop() {
    let (failed, door) = (json!({"type": "failed", "order": "a"}), [10, 4]);
    let failed_at = |time| json!({"type": "failed", "order": "a", "time": time});
    let days = [(); 6].map(|()| Day::new());
    days.iter().for_each(|day| _ = day.seen("8:45", "b", [10, 0]));
    days[0].seen("9:03", "a", door).tell("9:04", failed.clone());
    days[1].seen("9:03", "a", door).tell("9:04", failed_at("9:03:30"));
    days[2].seen("9:03", "a", door).tell("9:10", failed_at("9:02"));
    days[3].tell("9:03", failed.clone()).seen("9:03:10", "b", door).seen("9:03:20", "a", door);
    days[4].seen("9:03", "a", door).seen("9:40", "d", [0, 0]).tell("9:41", failed.clone());
    days[5].tell("9:03", failed).seen("9:30", "a", [0, 0]).done("9:39", "d").seen("9:39:10", "a", [0, 0]);
    for (case, day) in days.iter().enumerate() {
        assert_eq!(day.0.at("/unassigned/0/order"), "a", "case {case}: {}", day.0.route(0));
    }
    days[0].seen("9:40", "d", [0, 0]).seen("10:20", "a", door);
    assert!(days[0].0.route(0).contains("a 10:10!"), "{}", days[0].0.route(0));
    // Its driver's word counts.
    days[3].done("9:05", "a").seen("9:06", "a", door);
    assert!(days[3].0.route(0).contains("a 09:03!"), "{}", days[3].0.route(0));
}
