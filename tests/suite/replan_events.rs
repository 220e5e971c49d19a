//! What drivers and dispatchers can say, on the day that [`Case`] describes.

use cellroute::build::{Event, Events, Failure, Order, Progress, Vehicle};
use cellroute::{PlanFormat, Solvable};
use serde_json::{Value, json};

use crate::constraints::set;
use crate::random_day::{load_day, lockstep};
use crate::replan_faults::Case;

/// The day with t1 and a t2 like it, where b and c are open all day. `new.json` is its plan.
fn day(changes: &[(&str, Value)]) -> Case {
    let case = Case::new("no-pin-no-hand-edit");
    let mut day = case.0.json("day.json");
    changes.iter().for_each(|(pointer, value)| set(&mut day, pointer, value.clone()));
    case.0.write_json("day.json", &day);
    let stops = ["a", "b", "c"].map(|order| json!({"order": order}));
    let route = json!({"vehicle": "t1", "depart": "8:00", "trips": [{"depot": "d", "stops": stops}]});
    case.0.write_json("new.json", &json!({"routes": [route]}));
    case
}

impl Case {
    #[track_caller]
    fn then(&self, now: &str, events: &[Value]) -> cellroute_tests::Ran {
        self.after("new.json", now, json!(events))
    }
}

fn done(stop: &str, time: &str) -> Value {
    json!({"type": "progress", "vehicle": "t1", "last_stop": stop, "time": time})
}

fn order(id: &str, keys: Value) -> Value {
    let mut order = json!({"id": id, "x": -10, "y": 0, "quantity": 10});
    order.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    json!({"type": "order", "order": order})
}

#[test]
fn stops_in_another_order_are_recorded_whichever_report_comes_first() {
    let reports = [done("c", "9:19"), done("b", "9:49")];
    for first in 0..2 {
        let case = day(&[]);
        case.then("9:50", &reports[first..=first]).exits(0);
        case.then("9:51", &reports[1 - first..=1 - first]).exits(0);
        assert_eq!(case.route(0), "a 08:30, c 09:09!, b 09:39!");
    }
}

#[test]
fn earlier_stops_are_taken_as_made_unless_the_truck_cannot_have_been_so_quick() {
    for (time, route) in [("9:30", "a 08:26, b 08:53, c 09:20!"), ("9:19", "a 08:30, c 09:09!, b 09:39")] {
        let case = day(&[]);
        case.then(time, &[done("c", time)]).exits(0);
        assert_eq!(case.route(0), route);
    }
    let case = day(&[]);
    case.then("9:40", &[done("c", "9:40"), json!({"type": "skipped", "order": "b"})]).exits(0);
    assert_eq!(case.route(0), "a 08:30, c 09:30!, b 10:00");
}

#[test]
fn a_known_fact_stands_and_a_tracker_only_says_that_nothing_more_is_done() {
    let case = day(&[]);
    case.then("8:45", &[done("a", "8:42")]).exits(0);
    assert!(
        case.then("8:50", &[done("a", "8:44")]).exits(0).err.contains("reported for 08:42, which stands")
    );
    case.then("9:30", &[json!({"type": "progress", "vehicle": "t1", "last_stop": "a"})]).exits(0);
    assert_eq!(case.route(0), "a 08:32!, b 09:02, c 09:50");
    for (event, words) in [
        (json!({"type": "failed", "order": "a"}), "already delivered"),
        (json!({"type": "skipped", "order": "a"}), "already delivered"),
        (
            json!({"type": "progress", "vehicle": "t2", "last_stop": "a"}),
            "another vehicle has reported that order",
        ),
    ] {
        assert!(case.then("9:31", &[event]).exits(2).err.contains(words));
    }
}

#[test]
fn check_holds_a_plan_to_its_reports_and_its_sequence() {
    let case = day(&[]);
    case.then("8:45", &[done("a", "8:42")]).exits(0);
    let sequence = json!({"type": "sequence", "vehicle": "t1", "orders": ["c", "b"]});
    for (now, events, fault) in [
        ("8:45", json!([done("a", "8:41")]), "does not have order a as it was reported"),
        (
            "8:45",
            json!([done("a", "8:42"), {"type": "failed", "order": "b", "vehicle": "t1"}]),
            "does not have order b as",
        ),
        ("8:42", json!([done("a", "8:42"), sequence]), "out of the sequence that was given"),
    ] {
        let mut forged = case.0.json("new.json");
        forged["history"][0] = json!({"now": now, "events": events});
        case.0.write_json("forged.json", &forged);
        case.0.run("check day.json forged.json").exits(1).says(fault);
    }
}

#[test]
fn a_delivery_before_a_breakdown_takes_the_order_back_from_the_other_truck() {
    let case = day(&[]);
    case.then("9:28", &[json!({"type": "breakdown", "vehicle": "t1"})]).exits(0).says("t2: gains c");
    case.then("9:33", &[done("c", "9:27")]).exits(0).says("t2: loses c");
    assert!(
        case.route(0).ends_with("c 09:17!") && case.at("/routes/1/trips/0/undelivered") == json!(["c"]),
        "{}",
        case.route(0)
    );
}

#[test]
fn a_sequence_holds_until_its_stops_are_made() {
    let case = day(&[]);
    case.then("8:15", &[json!({"type": "sequence", "vehicle": "t1", "orders": ["c", "b"]})]).exits(0);
    for now in ["8:16", "8:35", "8:50"] {
        case.0.write_json("news.json", &json!({"now": now}));
        case.replan("day.json new.json news.json --stability 0").exits(0);
        assert_eq!(case.route(0), "a 08:30, c 09:08, b 09:38");
    }
    let stolen = case.then("8:51", &[json!({"type": "sequence", "vehicle": "t2", "orders": ["b"]})]).exits(2);
    assert!(
        stolen.err.contains("cannot give \"b\" to \"t2\": its goods are already loaded"),
        "{}",
        stolen.err
    );
}

#[test]
fn goods_stay_aboard_past_a_depot_for_a_sequence_or_a_second_try() {
    let case = day(&[]);
    case.then(
        "8:35",
        &[order("n", json!({})), json!({"type": "sequence", "vehicle": "t1", "orders": ["n", "b"]})],
    )
    .exits(0);
    assert_eq!(case.route(0), "a 08:30 | n 09:20, b 10:10, c 10:40");

    let case = day(&[("/depots/0/cost_per_unit", json!(1)), ("/vehicles/1/window", json!(["0:00", "1:00"]))]);
    let failed = json!({"type": "failed", "order": "b", "window": ["14:00", "16:00"]});
    case.then("9:05", &[failed, order("n", json!({"window": ["10:00", "11:30"], "quantity": 90}))])
        .exits(0)
        .says("shipping 120.00");
    assert_eq!(case.route(0), "a 08:30, c 09:25 | n 10:39, b 14:00");
    // They take up room there.
    let case = day(&[("/vehicles/1/window", json!(["0:00", "1:00"]))]);
    let failed = json!({"type": "failed", "order": "b", "window": ["14:00", "16:00"]});
    case.then("9:05", &[failed, order("n", json!({"window": ["10:00", "11:30"], "quantity": 91}))])
        .exits(3)
        .says("unassigned  n");
}

#[test]
fn an_order_takes_any_key_and_its_quantity_only_until_it_is_loaded() {
    let change = |keys: Value| {
        let mut event = json!({"type": "change", "order": "c"});
        event.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        [event]
    };
    day(&[]).then("7:00", &change(json!({"quantity": 95}))).exits(0).says("2 trips");
    let case = day(&[]);
    assert!(
        case.then("8:05", &change(json!({"quantity": 95})))
            .exits(2)
            .err
            .contains("its goods are already loaded")
    );
    assert!(
        case.then("8:05", &change(json!({"qty": 5}))).exits(2).err.contains("events[0].qty: unknown key")
    );
    // The truck is on its way to the old address, and goes on from there.
    case.then("9:20", &change(json!({"y": 50, "window": null, "info": {"phone": "7"}}))).exits(0);
    assert_eq!(
        (case.route(0), case.at("/routes/0/trips/0/stops/2/info/phone")),
        ("a 08:30, b 09:00, c 10:00".into(), json!("7"))
    );
    assert_eq!(
        case.at("/history/0/events/0"),
        change(json!({"y": 50, "window": null, "info": {"phone": "7"}}))[0]
    );
}

#[test]
fn a_new_shipment_joins_a_trip_and_can_fail_at_either_end() {
    let ends = json!({"id": "s", "quantity": 5, "pickup": {"x": 40, "y": 5}, "delivery": {"x": 20, "y": 10}});
    for (now, reason, aboard) in [
        ("9:15", "nobody handed it over to t1", Value::Null),
        ("10:03", "nobody took it from t1", json!("t1")),
    ] {
        let case = day(&[]);
        case.then("8:35", &[json!({"type": "shipment", "shipment": ends})]).exits(0).says("1 trip");
        assert!(
            case.then(now, &[json!({"type": "failed", "order": "s"})])
                .exits(3)
                .says(reason)
                .err
                .contains("taken to mean")
        );
        assert_eq!(case.at("/unassigned/0/aboard"), aboard);
    }
}

#[test]
fn an_event_with_an_id_counts_once_even_if_its_whole_file_comes_again() {
    let (case, delay) = (day(&[]), json!({"type": "delay", "id": 7, "vehicle": "t1", "minutes": 10}));
    assert!(
        case.then("8:35", &[delay.clone(), delay.clone()])
            .exits(0)
            .err
            .contains("events[1]: it is passed over")
    );
    case.then("8:40", &[]).exits(0);
    case.then("8:35", std::slice::from_ref(&delay)).exits(0);
    assert_eq!(case.route(0), "a 08:30, b 09:10, c 09:40");
    let refused = case.then("8:41", &[delay, json!({"type": "cancel", "order": "a"})]).exits(2);
    assert!(refused.err.contains("events[1]: cannot cancel"), "{}", refused.err);
}

#[test]
fn an_event_without_effect_gets_a_warning_and_no_other_does() {
    let case = day(&[]);
    let news = [
        json!({"type": "breakdown", "vehicle": "t2"}),
        json!({"type": "cancel", "order": "c"}),
        json!({"type": "traffic", "factor": 1.1}),
        json!({"type": "depot", "depot": "d", "window": ["7:00", "12:00"]}),
        json!({"type": "pin", "order": "b", "vehicle": "t1"}),
        json!({"type": "change", "order": "b", "priority": 3}),
        done("d", "8:10"),
    ];
    assert_eq!(case.then("8:15", &news).exits(0).err, "");
    let more = [
        json!({"type": "delay", "vehicle": "t2", "minutes": 5}),
        json!({"type": "repaired", "vehicle": "t1"}),
        json!({"type": "skipped", "order": "c", "vehicle": "t2"}),
    ];
    let warnings = case.then("8:16", &[&news[..], &more].concat()).exits(0).err;
    assert_eq!(warnings.matches("it has no effect").count(), news.len() + more.len(), "{warnings}");
}

#[test]
fn a_promised_order_gives_way_only_to_a_higher_priority() {
    let only_t1 = [
        ("/vehicles/0/max_trips", json!(1)),
        ("/vehicles/1/window", json!(["0:00", "1:00"])),
        ("/orders/2/quantity", json!(80)),
    ];
    for (own, new, is_kept) in [(0, 0, true), (5, 5, true), (5, 3, true), (0, 1, false), (5, 6, false)] {
        let priorities =
            ["/orders/0/priority", "/orders/1/priority", "/orders/2/priority"].map(|key| (key, json!(own)));
        let case = day(&[&only_t1[..], &priorities].concat());
        let orders = ["m", "n", "o", "p"].map(|id| order(id, json!({"priority": new, "quantity": 20})));
        case.then("7:00", &orders).exits(3);
        assert_eq!(case.route(0).contains('c'), is_kept, "{own} against {new}");
    }
}

#[test]
fn grace_is_a_last_resort_and_as_little_of_it_as_will_do() {
    // Serving c first would be shorter, and later.
    let case = day(&[
        ("/orders/1/window", json!(["8:00", "9:08"])),
        ("/orders/2/x", json!(25)),
        ("/orders/2/y", json!(5)),
    ]);
    case.0.write_json(
        "news.json",
        &json!({"now": "8:35", "events": [{"type": "delay", "vehicle": "t1", "minutes": 20}]}),
    );
    case.replan("day.json new.json news.json --grace 60 --stability 0")
        .exits(0)
        .says("late        1 stop, by 12 min");
    // Goods that are not aboard get none.
    let case = day(&[("/vehicles/1/window", json!(["0:00", "1:00"]))]);
    case.0.write_json(
        "news.json",
        &json!({"now": "7:00", "events": [{"type": "delay", "vehicle": "t1", "minutes": 25}]}),
    );
    case.replan("day.json new.json news.json --grace 60").exits(3).says("unassigned  a");
}

#[test]
fn stability_holds_back_a_small_gain_from_reordering_or_leaving_later() {
    for (flags, route) in [("", "a 08:30, c 09:08, b 09:38"), ("--stability 0", "a 08:30, b 09:00, c 09:30")]
    {
        let case = day(&[]);
        case.replan(&format!("day.json swapped-no-times.json {} {flags}", {
            case.0.write_json("news.json", &json!({"now": "8:16"}));
            "news.json"
        }))
        .exits(0);
        assert_eq!(case.route(0), route);
    }
    for (opens, flags, departure) in
        [("8:35", "", "08:00:00"), ("8:35", "--stability 0", "08:05:00"), ("11:00", "", "10:30:00")]
    {
        let case = day(&[
            ("/orders/0/window", json!([opens, "12:00"])),
            ("/orders/1/window", json!([opens, "17:00"])),
        ]);
        case.0.write_json("news.json", &json!({"now": "7:00"}));
        case.replan(&format!("day.json new.json news.json {flags}")).exits(0);
        assert_eq!(case.at("/routes/0/depart"), departure);
    }
}

#[test]
fn the_builders_give_the_events_that_a_file_does() {
    let case = day(&[]);
    let problem = load_day(&case.0.read("day.json"));
    let plan = problem.parse_plan(case.0.read("new.json")).unwrap();
    let built = [
        Event::vehicle(Vehicle::new("t3", "d").capacity(50)).id("x"),
        Event::change(Order::new("c").window("10:00", "11:00")),
        Event::failed(Failure::new("b").window("12:00", "13:00").time("9:04")),
        Event::progress(Progress::new("t1", Some("d")).time("8:10")),
        Event::skipped("a", None),
        Event::breakdown("t2"),
        Event::repaired("t2"),
        Event::depot("d", "7:00", "12:00"),
        Event::pin("c", Some("t1")),
        Event::sequence("t1", ["c", "b"]),
    ];
    let update = Events::new("9:05", built).grace_minutes(45).build(&problem, &plan).unwrap();
    let audit = problem.replan(&plan, &update, None, &lockstep(2)).unwrap().audit;
    let saved = problem.render(&audit, PlanFormat::Json).unwrap();
    let mut file = serde_json::from_slice::<Value>(&saved).unwrap()["history"][0].take();
    assert_eq!((file["events"][0]["id"].take(), &file["grace_minutes"]), (json!("x"), &json!(45)));
    assert_eq!(problem.parse_events(&file.to_string(), &plan).unwrap(), update);
}

#[test]
fn a_tracker_that_repeats_a_failed_stop_does_not_deliver_it() {
    let case = day(&[]);
    case.then("8:45", &[json!({"type": "failed", "order": "a", "window": ["11:00", "12:00"]})]).exits(0);
    let ping = |x: u32| json!({"type": "progress", "vehicle": "t1", "last_stop": "a", "x": x, "y": 0});
    assert!(case.then("8:55", &[ping(35)]).exits(0).err.contains("taken to mean the failed attempt"));
    case.then("8:57", &[ping(37)]).exits(0);
    assert!(case.route(0).ends_with("a 11:00"), "{}", case.route(0));
    case.then("11:20", &[done("a", "11:12")]).exits(0);
    assert!(case.route(0).ends_with("a 11:02!"), "{}", case.route(0));
}

#[test]
fn a_report_far_too_early_for_the_stops_before_it_leaves_them_for_later() {
    let case = day(&[]);
    case.then("8:52", &[done("c", "8:50")]).exits(3);
    assert!(case.route(0).starts_with("c 08:40!"), "{}", case.route(0));
    let case = day(&[]);
    assert!(case.then("9:00", &[done("a", "0:40")]).exits(0).err.contains("00:40 is before the shift of"));
}

#[test]
fn skipping_a_stop_that_is_still_ahead_only_gets_a_warning() {
    let case = day(&[]);
    let ran = case.then("8:50", &[json!({"type": "skipped", "order": "b"})]).exits(0);
    assert!(ran.err.contains("it has no effect"));
    assert_eq!(case.route(0), "a 08:30, b 09:00, c 09:30");
}

#[test]
fn a_pin_to_its_own_vehicle_leaves_a_sequence_alone_and_a_failed_order_needs_a_window() {
    let (case, pin) = (day(&[]), |order: &str| json!({"type": "pin", "order": order, "vehicle": "t1"}));
    case.then("8:15", &[json!({"type": "sequence", "vehicle": "t1", "orders": ["c", "b"]})]).exits(0);
    case.0.write_json("news.json", &json!({"now": "8:16", "events": [pin("c")]}));
    case.replan("day.json new.json news.json --stability 0").exits(0);
    assert_eq!(case.route(0), "a 08:30, c 09:08, b 09:38");
    let ran = case.then("8:41", &[json!({"type": "failed", "order": "a"}), pin("a")]).exits(3);
    assert!(ran.err.contains("is tried again only if it gets a window"));
}

#[test]
fn no_grace_is_promised_for_goods_on_their_way_back() {
    let case = day(&[("/orders/2/window", json!(["8:00", "9:35"]))]);
    let delay = json!({"type": "delay", "vehicle": "t1", "minutes": 20});
    case.then("9:05", &[delay]).exits(3).says("--grace 15 would save it");
    case.then("9:40", &[]).exits(3).says("is on its way back to a depot; its goods are still aboard t1\n");
}
