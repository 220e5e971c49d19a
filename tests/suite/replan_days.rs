//! Twenty generated days of 100 orders, at 10:00.

use std::collections::BTreeSet;

use cellroute::model::delivery::{Action, Plan, Problem, Step};
use cellroute::verify::delivery::Audit;
use cellroute::{Solvable, Verdict, generate};
use serde_json::{Value, json};

use crate::random_day::lockstep;

const NOW: u32 = 10 * 3600;

fn days(generations: u32) -> impl Iterator<Item = (Problem, Audit)> {
    (1..=20).map(move |seed| {
        let mut day = generate::Day::of(100);
        day.seed = seed;
        let problem = day.problem().unwrap();
        let audit = problem.solve(None, &lockstep(generations)).unwrap().audit;
        (problem, audit)
    })
}

fn replan(day: &Problem, plan: &Plan, grace: u32, events: Value) -> Audit {
    // Making room for goods aboard can take moving a whole later trip, and so some search.
    let settings = lockstep(if events[0]["type"] == "traffic" { 30 } else { 3 });
    let file = json!({"now": "10:00", "grace_minutes": grace, "events": events});
    day.replan(plan, &day.parse_events(&file.to_string(), plan).unwrap(), None, &settings).unwrap().audit
}

/// The indices of the orders whose loading has begun.
fn loaded(day: &Problem, plan: &Plan) -> BTreeSet<usize> {
    let trips = plan.routes().flat_map(|route| route.chunk_by(|_, next| next.action != Action::Load));
    let begun = trips.filter(|trip| trip[0].action == Action::Load && trip[0].start <= NOW).flatten();
    begun
        .filter(|step| step.action == Action::Serve)
        .map(|step| usize::from(step.place) - day.depots.len())
        .collect()
}

#[test]
fn on_time_reports_give_the_same_plan_as_no_events() {
    let unmarked = |audit: &Audit| {
        audit.plan.steps.iter().map(|&step| Step { reported: false, ..step }).collect::<Vec<_>>()
    };
    for (day, Audit { plan, .. }) in days(10) {
        let is_done = |step: &&Step| matches!(step.action, Action::Load | Action::Serve) && step.leave <= NOW;
        let report = |step: &Step| {
            let time = format!("{}:{:02}:{:02}", step.leave / 3600, step.leave / 60 % 60, step.leave % 60);
            json!({"type": "progress", "vehicle": day.vehicles[usize::from(step.vehicle)].id, "last_stop": day.id_at(step.place.into()), "time": time})
        };
        let last: Vec<Value> =
            plan.routes().filter_map(|route| route.iter().rfind(is_done)).map(report).collect();
        let all: Vec<Value> = plan.steps.iter().rev().filter(is_done).map(report).collect();
        assert!(last.len() > 3);
        let quiet = replan(&day, &plan, 0, json!([]));
        for reports in [last, all] {
            assert_eq!(unmarked(&replan(&day, &plan, 0, json!(reports))), unmarked(&quiet));
        }
    }
}

#[test]
fn with_an_hour_of_grace_heavy_traffic_gives_up_no_loaded_order_and_without_it_the_reason_says_how_much() {
    let (traffic, mut hints) = (json!([{"type": "traffic", "factor": 1.3}]), 0);
    for (day, Audit { plan, .. }) in days(10) {
        let loaded = loaded(&day, &plan);
        let lost = |grace| {
            let mut left = replan(&day, &plan, grace, traffic.clone()).plan.unassigned;
            left.retain(|left| loaded.contains(&left.order));
            left
        };
        assert_eq!(lost(60), []);
        let strict = lost(0);
        for left in &strict {
            let minutes =
                left.reason.split("--grace ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok());
            let carrier = |others: &[cellroute::model::delivery::Unassigned]| {
                others.iter().filter(|other| other.aboard == left.aboard).count()
            };
            assert!(carrier(&lost(minutes.expect(&left.reason))) < carrier(&strict), "{}", left.reason);
            hints += 1;
        }
    }
    assert!(hints > 5, "only {hints} orders were given up without grace");
}

#[test]
fn without_news_a_driver_is_upset_only_for_a_real_gain() {
    let mut changed = 0;
    for (day, before) in days(2) {
        let after = replan(&day, &before.plan, 0, json!([]));
        let moved: usize = after.plan.changes.iter().map(|change| change.added.len()).sum();
        let charges = moved.max(after.plan.changes.len().div_ceil(2));
        assert!(
            before.cost() - after.cost() >= charges as f64 * before.cost() / 1000.0 - 0.01,
            "{:?}",
            after.plan.changes
        );
        changed += after.plan.changes.len();
    }
    assert!(changed > 0, "such rough plans leave something to gain");
}

#[test]
fn without_news_no_break_moves_for_nothing() {
    for seed in 1..=5 {
        let mut day = generate::Day::of(60);
        (day.seed, day.rules) = (seed, true);
        let day = day.problem().unwrap();
        let before = day.solve(None, &lockstep(100)).unwrap().audit;
        let after = replan(&day, &before.plan, 0, json!([]));
        assert!(after.plan.changes.is_empty() || after.cost() < before.cost(), "{:?}", after.plan.changes);
    }
}
