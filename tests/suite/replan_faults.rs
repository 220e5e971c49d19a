//! The days in `samples/replan`, on which release 166c490 went wrong. Their plans are that release's own.
//!
//! Most have one truck, t1, which loads at 8:00 and serves a from 8:30, b from 9:00 and c from 9:30, for ten
//! minutes each. b closes at 9:08.

use std::path::Path;

use cellroute_tests::{Ran, Scratch, sample, scratch};
use serde_json::{Value, json};

pub struct Case(pub Scratch);

impl Case {
    pub fn new(name: &str) -> Self {
        let scratch = scratch!();
        scratch.copy(Path::new(&sample(&format!("replan/{name}"))), Path::new(""));
        Self(scratch)
    }

    /// Replans into `new.json`, which `check` must accept.
    #[track_caller]
    pub fn replan(&self, files: &str) -> Ran {
        let ran = self.0.run(&format!("replan {files} --generations 5 --threads 1 -o new.json"));
        if ran.status != 2 {
            self.0.ok(&format!("check {} new.json", files.split(' ').next().unwrap()));
        }
        ran
    }

    /// The same with these events, after `plan`.
    #[track_caller]
    pub fn after(&self, plan: &str, now: &str, events: Value) -> Ran {
        self.0.write_json("news.json", &json!({"now": now, "events": events}));
        self.replan(&format!("day.json {plan} news.json"))
    }

    pub fn at(&self, pointer: &str) -> Value {
        self.0.json("new.json").pointer(pointer).cloned().unwrap_or_default()
    }

    /// Each stop with its start, a `!` if it is reported, and a `|` between trips.
    pub fn route(&self, index: usize) -> String {
        let stop = |stop: &Value| {
            let mark = if stop["reported"] == true { "!" } else { "" };
            format!("{} {}{mark}", stop["order"].as_str().unwrap(), &stop["start"].as_str().unwrap()[..5])
        };
        let trip =
            |trip: &Value| trip["stops"].as_array().unwrap().iter().map(stop).collect::<Vec<_>>().join(", ");
        self.at(&format!("/routes/{index}/trips"))
            .as_array()
            .unwrap()
            .iter()
            .map(trip)
            .collect::<Vec<_>>()
            .join(" | ")
    }
}

const AS_PLANNED: &str = "a 08:30, b 09:00, c 09:30";

#[test]
fn a_few_seconds_of_overtime_are_named_or_worked() {
    let case = Case::new("43-seconds-overtime-drops-order");
    case.replan("day.json p0.json e1.json")
        .exits(3)
        .says("within its shift: it would be 43 s over")
        .says("--grace 1 would");
    case.replan("day.json p0.json e1.json --grace 1")
        .exits(0)
        .says("returns to depot d 43 s after its shift");
    assert_eq!(case.at("/routes/0/overtime_minutes"), 0.72);
}

#[test]
fn a_truck_two_minutes_late_delivers_with_grace() {
    let case = Case::new("late-two-minutes-drops-order");
    case.replan("day.json p0.json e1.json --grace 1.9")
        .exits(3)
        .says("still aboard t1; --grace 2 would save it");
    case.replan("day.json p0.json e1.json --grace 2").exits(0).says("is 2 min late at order b");
    assert_eq!(
        (case.route(0), case.at("/routes/0/trips/0/stops/1/late_minutes")),
        ("a 08:30, b 09:10, c 09:40".into(), json!(2))
    );
    assert!(case.at("/routes/0/trips/0/stops/1/via").is_null());
}

#[test]
fn a_delivery_that_the_plan_gave_up_is_recorded() {
    let case = Case::new("late-delivery-cannot-be-recorded");
    case.replan("day.json p1.json e2.json").exits(0).says("3 of 3 served");
    assert_eq!(case.route(0), "a 08:30, b 09:10!, c 09:40");
    assert!(case.at("/routes/0/trips/0/undelivered").is_null());
}

#[test]
fn a_report_that_agrees_with_the_timetable_changes_nothing() {
    let case = Case::new("on-time-report-drops-order");
    assert_eq!(case.replan("day.json p0.json e1.json").exits(0).cost(), 227.08);
    assert_eq!((case.route(0), case.at("/changes")), ("a 08:30!, b 09:00, c 09:30".into(), json!([])));
    // However late it comes, and with a position on the road or at the next door.
    for (now, x) in [("9:35", None), ("12:00", None), ("8:55", Some(35)), ("9:05", Some(40))] {
        let report = json!({"type": "progress", "vehicle": "t1", "last_stop": "a", "time": "8:40", "x": x, "y": x.map(|_| 0)});
        assert_eq!(case.after("p0.json", now, json!([report])).exits(0).cost(), 227.08);
        assert_eq!(case.at("/changes"), json!([]), "{now}");
    }
}

#[test]
fn reports_count_in_the_order_of_their_own_times() {
    let case = Case::new("reports-out-of-order-undeliver");
    case.replan("day.json p0.json e1.json").exits(0);
    assert_eq!(case.route(0), "a 08:30!, b 09:00!, c 09:30");
}

#[test]
fn a_report_ends_a_delay_and_leaves_the_past_alone() {
    let case = Case::new("delay-cannot-end-and-rewrites-past");
    case.replan("day.json p1.json e2.json").exits(0);
    assert_eq!(
        (case.route(0), case.at("/routes/0/depart")),
        ("a 08:30, b 09:10!, c 09:40".into(), json!("08:00:00"))
    );
    // The plan that was written then is wrong, and its day can still go on.
    case.0.run("check day.json p2.json").exits(1).says("has times at order a that are impossible");
    case.after("p2.json", "9:26", json!([])).exits(0);
    assert_eq!(case.route(0), "a 08:30, b 09:10!, c 09:46");
}

#[test]
fn a_report_after_a_breakdown_corrects_the_record() {
    let case = Case::new("report-after-breakdown-ignored");
    case.replan("day.json p1.json e2.json").exits(0).says("t2: gains b");
    assert_eq!((case.route(0), case.at("/routes/0/broke_down")), ("a 08:30!".into(), json!("09:15:00")));

    let case = Case::new("70-report-after-breakdown-at-home");
    case.replan("day.json p1.json e2.json").exits(0);
    assert_eq!(
        (case.route(0), case.at("/routes/0/broke_down")),
        ("a 08:30, b 09:00, c 11:10!".into(), json!("11:20:00"))
    );
}

#[test]
fn the_tracker_of_a_broken_spare_changes_nothing() {
    let case = Case::new("broken-vehicle-report");
    let ran = case.replan("day.json plan1.json e2.json").exits(0);
    assert!(ran.cost() == 20.0 && ran.err.contains("it has no effect"), "{ran:?}");
}

#[test]
fn a_truck_goes_home_by_other_places_or_is_stranded() {
    let case = Case::new("replan-no-road-home");
    assert_eq!(case.replan("day.json plan.json e.json").exits(0).cost(), 13.0);
    assert_eq!(case.at("/routes/0/via/0/near"), "B");

    let case = Case::new("70-new-matrix-closes-road-home");
    case.replan("day.json p0.json e1.json").exits(0).says("t1 is stranded at order c");
    assert_eq!((case.route(0), case.at("/routes/0/stranded")), (AS_PLANNED.into(), json!("09:40:00")));
    case.after("new.json", "11:00", json!([{"type": "traffic", "matrix": "m.json"}])).exits(0);
    assert_eq!(
        (case.at("/routes/0/stranded"), case.at("/routes/0/return")),
        (Value::Null, json!("11:44:43"))
    );
}

#[test]
fn a_position_on_a_matrix_has_a_stand_in_with_roads_that_stays() {
    let case = Case::new("70-report-near-unreachable-order");
    case.replan("day.json p0.json e1.json").exits(3).says("3 of 4 served");
    // Well behind its timetable, a stands in.
    let report =
        json!({"type": "progress", "vehicle": "t1", "last_stop": "a", "time": "8:40", "x": 29, "y": 0});
    case.after("p0.json", "9:30", json!([report])).exits(3).says("3 of 4 served");
    assert_eq!(case.route(0), "a 08:30!, b 09:50, c 10:20");

    let case = Case::new("70-new-order-near-reported-position");
    case.replan("day.json p1.json e2.json").exits(0).says("4 of 4 served");
    assert!(case.route(0).starts_with("a 08:30!, b 08:51, c 09:21 | n"), "{}", case.route(0));
    case.replan("day.json p0.json e1.json").exits(0);
    case.replan("day.json new.json e2.json").exits(0).says("4 of 4 served");
    assert!(case.route(0).starts_with("a 08:30!, b 09:00, c 09:30 | n"), "{}", case.route(0));
}

#[test]
fn a_new_matrix_keeps_the_traffic_factor() {
    let case = Case::new("new-order-matrix-resets-traffic");
    case.replan("day.json p1.json e2.json").exits(0);
    assert!(case.route(0).contains("c 09:50"), "{}", case.route(0));
}

#[test]
fn a_depot_closes_by_an_event_or_in_the_problem() {
    let case = Case::new("depot-cannot-close");
    let warning = case.replan("closed.json p1.json e2.json").exits(0).err;
    assert!(warning.contains("planned afresh") && case.at("/routes/0/trips/1/depot") == "d", "{warning}");
    case.after("p1.json", "8:30", json!([{"type": "depot", "depot": "e", "window": ["0:00", "8:30"]}]))
        .exits(0);
    assert_eq!(case.at("/routes/0/trips/1/depot"), "d");
    // What was loaded before it closed stays loaded.
    case.after("p1.json", "10:00", json!([{"type": "depot", "depot": "e", "window": ["0:00", "8:30"]}]))
        .exits(0)
        .says("no excess");
    assert_eq!(case.at("/routes/0/trips/1/depot"), "e");
}

#[test]
fn a_dispatchers_pin_and_edit_stand() {
    let case = Case::new("no-pin-no-hand-edit");
    assert_eq!(
        case.after("hand.json", "7:00", json!([{"type": "pin", "order": "c", "vehicle": "t2"}]))
            .exits(0)
            .field("orders"),
        "3"
    );
    case.after("new.json", "7:10", json!([])).exits(0);
    let last = case.at("/routes").as_array().unwrap().len() - 1;
    assert!(case.at(&format!("/routes/{last}/vehicle")) == "t2" && case.route(last).contains('c'));
    assert_eq!(
        case.after("new.json", "7:20", json!([{"type": "pin", "order": "c", "vehicle": null}]))
            .exits(0)
            .cost(),
        227.08
    );

    case.0.ok("report day.json swapped-no-times.json -o new.json");
    assert_eq!(
        (case.route(0), case.at("/routes/0/return")),
        ("a 08:30, c 09:08, b 09:38".into(), json!("10:28:17"))
    );
    case.0.run("check day.json swapped.json").exits(1);
    case.after("swapped.json", "8:16", json!([])).exits(0);
}

#[test]
fn a_spare_joins_and_a_repaired_truck_delivers_what_it_has() {
    let case = Case::new("no-spare-no-repair");
    assert_eq!(case.replan("day.json p1.json e2.json").exits(0).says("spare: gains b, c").cost(), 262.08);
    case.after("p1.json", "12:00", json!([{"type": "repaired", "vehicle": "t1"}])).exits(0);
    assert_eq!(
        (case.route(0), case.at("/routes/0/broke_down")),
        ("a 08:30, b 12:20, c 12:50".into(), Value::Null)
    );
}

#[test]
fn a_failed_delivery_stays_aboard_and_may_be_tried_again() {
    let case = Case::new("not-at-home");
    assert!(case.replan("day.json p0.json e1.json").exits(2).err.contains("`failed`"));
    case.after("p0.json", "9:05", json!([{"type": "failed", "order": "b"}]))
        .exits(3)
        .says("nobody took it from t1 at 09:05:00");
    assert_eq!((case.route(0), case.at("/unassigned/0/aboard")), ("a 08:30, c 09:25".into(), json!("t1")));
    case.after("p0.json", "9:05", json!([{"type": "failed", "order": "b", "window": ["14:00", "16:00"]}]))
        .exits(0);
    assert_eq!(case.route(0), "a 08:30, c 09:25, b 14:00");
}

#[test]
fn an_order_changes_by_an_event_or_in_the_problem() {
    let case = Case::new("order-cannot-be-changed");
    case.after("p0.json", "8:35", json!([{"type": "change", "order": "c", "window": ["9:45", "10:15"]}]))
        .exits(0);
    assert_eq!(case.route(0), "a 08:30, b 09:00, c 09:45");
    assert_eq!(case.replan("edited.json p0.json e3.json").exits(0).cost(), 272.08);
}

#[test]
fn reasons_name_the_true_obstacle() {
    let case = Case::new("replan-wrong-reason");
    case.replan("day.json plan.json events.json").exits(3).says("C: its 5000 exceeds every vehicle");
    // And a promised order does not give way to two new ones.
    let case = Case::new("replan-false-reason");
    case.replan("day.json plan.json e.json")
        .exits(3)
        .says("n1: every vehicle that could serve it is full or busy");
    assert!(case.route(0).starts_with("old"));
}

#[test]
fn a_day_that_had_a_report_passed_over_continues_with_that_report() {
    let case = Case::new("report-passed-over");
    case.0.run("check day.json plan.json").exits(1).says("does not have order b as it was reported");
    case.after("plan.json", "10:21", json!([])).exits(0);
    assert_eq!(case.route(0), "a 08:27!, b 08:55!, c 10:05!");
}
