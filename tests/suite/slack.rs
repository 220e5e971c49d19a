//! Plans that have time in hand.

use std::time::Duration;

use cellroute::model::delivery::{Action, Problem};
use cellroute::verify::delivery::Audit;
use cellroute::{Solvable, Verdict, generate};
use cellroute_tests::scratch;
use serde_json::{Value, json};

use crate::random_day::{load_day, lockstep};
use crate::random_rules::{Draw, Grain, each_seed};

fn solve(day: &Problem, minutes: u64) -> Audit {
    let mut settings = lockstep(10);
    settings.slack = Duration::from_secs(60 * minutes);
    day.solve(None, &settings).unwrap().audit
}

/// In minutes, before each window and shift.
fn slacks(day: &Problem, audit: &Audit) -> Vec<u32> {
    let slack = |step: &cellroute::model::delivery::Step| match step.action {
        Action::Load => Some(day.depots[usize::from(step.place)].window.close - step.start),
        Action::Serve => Some(day.order_at(step.place.into())?.window.close - step.start),
        Action::Return => Some(day.vehicles[usize::from(step.vehicle)].shift.close - step.start),
        _ => None,
    };
    audit.plan.steps.iter().filter_map(slack).map(|seconds| seconds / 60).collect()
}

/// One truck from 6:00, and orders half an hour apart along a line.
fn line(per_hour: u32, windows: [[&str; 2]; 2], vehicle: Value) -> Problem {
    let orders = [0, 1].map(|at| json!({"id": at, "x": 30 * (at + 1), "y": 0, "window": windows[at]}));
    let mut truck = json!({"id": "t", "depot": "d", "window": ["6:00", "20:00"]});
    truck.as_object_mut().unwrap().extend(vehicle.as_object().unwrap().clone());
    let costs = json!({"per_km": 1, "per_hour": per_hour});
    let depots = json!([{"id": "d", "x": 0, "y": 0}]);
    load_day(&json!({"travel": {"speed_kmh": 60}, "costs": costs, "depots": depots, "vehicles": [truck], "orders": orders}).to_string())
}

#[test]
fn of_equally_cheap_timetables_the_one_with_the_most_slack_is_chosen() {
    let lunch = json!({"breaks": [{"window": ["12:00", "13:00"], "minutes": 30}]});
    for vehicle in [json!({}), json!({"speed_factor": 1.001}), lunch] {
        let departure = |per_hour, first| {
            let day = line(per_hour, [first, ["14:00", "15:00"]], vehicle.clone());
            (solve(&day, 0).plan.steps[0].leave + 30) / 60
        };
        // Where waiting is free, the first stop is served as it opens, and a tight one has its way in hand.
        assert_eq!(
            [departure(0, ["9:00", "10:00"]), departure(0, ["9:00", "9:00"])],
            [510, 480],
            "{vehicle}"
        );
        assert_eq!(departure(30, ["9:00", "10:00"]), 570, "{vehicle}");
    }
}

#[test]
fn slack_is_kept_everywhere_if_that_serves_every_order() {
    let day = generate::Day::of(60).problem().unwrap();
    let [tight, roomy] = [0, 20].map(|minutes| solve(&day, minutes));
    assert!(roomy.is_complete() && slacks(&day, &tight).iter().any(|&slack| slack < 20));
    assert!(slacks(&day, &roomy).iter().all(|&slack| slack >= 20));
}

#[test]
fn slack_never_costs_an_order_and_is_kept_where_it_can_be() {
    let day = line(30, [["6:00", "6:40"], ["9:00", "10:00"]], json!({}));
    assert_eq!(slacks(&day, &solve(&day, 20))[1..3], [10, 60]);
    each_seed(10, |seed| {
        let day = Draw::new(seed, Grain::Fine, 2).day(5).problem();
        let left_out = |audit: Audit| audit.plan.unassigned.len() - audit.skipped.len();
        assert_eq!(left_out(solve(&day, 45)), left_out(solve(&day, 0)));
    });
}

#[test]
fn only_a_day_with_clock_times_takes_slack() {
    let scratch = scratch!().with("day.json").with("windows.txt");
    scratch.ok("solve day.json --generations 5 --slack 10");
    scratch.refuses("solve windows.txt --generations 1 --slack 10", &["--slack", "benchmark"]);
    scratch.refuses("solve day.json --generations 1 --slack 10 --method cga", &["--slack"]);
    scratch.refuses("solve day.json --slack=-1", &["minutes from 0"]);
}

#[test]
fn a_loading_waits_for_its_goods_with_slack_too() {
    let order = json!({"id": "o", "x": 10, "y": 0, "release": "9:00", "window": ["6:00", "9:30"]});
    let depot = json!({"id": "d", "x": 0, "y": 0, "window": ["6:00", "12:00"]});
    let truck = json!({"id": "t", "depot": "d", "window": ["6:00", "20:00"], "max_hours": 1});
    let day = json!({"travel": {"speed_kmh": 60}, "depots": [depot], "vehicles": [truck], "orders": [order]});
    let day = load_day(&day.to_string());
    assert_eq!(slacks(&day, &solve(&day, 45))[..2], [180, 20]);
}
