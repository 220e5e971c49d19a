use askama::Template;

use super::gantt::Gantt;
use super::map::Map;
use super::page::Page;
use super::papers::{LoadingList, RunSheet, loading_lists, run_sheets};
use super::style::{clock, grouped};
use crate::model::Units;
use crate::model::delivery::{Action, Problem};
use crate::model::snapshot::Snapshot;
use crate::report::breaches::describe;
use crate::report::delivery_text::describe_change;
use crate::verify::delivery::{Audit, Cost};
use crate::verify::verdict::Verdict;

#[derive(Template)]
#[template(path = "delivery.html")]
struct Report {
    page: Page,
    map: Option<Map>,
    gantt: Gantt,
    /// Each order with its reason.
    unassigned: Vec<(String, String)>,
    notices: Vec<String>,
    /// After a replanning: its time, and each vehicle with what changed.
    changes: Option<(String, Vec<(String, String)>)>,
    sheets: Vec<RunSheet>,
    lists: Vec<LoadingList>,
}

/// `day` is the problem after the plan's events.
pub(crate) fn report(day: &Problem, audit: &Audit, trace: &[Snapshot]) -> askama::Result<String> {
    let (plan, Cost { shipping, time, distance, fixed, overtime, lateness, skipped }) =
        (&audit.plan, audit.cost);
    let count = |action| plan.steps.iter().filter(|step| step.action == action).count();
    let mut page = Page::new(&day.name, "Delivery plan", audit, &day.units.money(audit.cost()), trace);
    page.split_cost([
        ("shipping", shipping),
        ("hours", time),
        (if day.units == Units::Clock { "kilometres" } else { "distance" }, distance),
        ("fixed", fixed),
        ("overtime", overtime),
        ("lateness", lateness),
        ("skipped", skipped),
    ]);
    page.figures.extend([
        (
            "orders served",
            format!("{} of {}", count(Action::Serve), day.orders.len() - audit.cancelled.len()),
        ),
        ("vehicles", format!("{} of {}", plan.routes().count(), day.vehicles.len())),
        ("trips", count(Action::Load).to_string()),
        ("driven", grouped(&day.units.distance(audit.distances.iter().sum()))),
    ]);
    page.figures.extend(
        (day.units == Units::Clock).then(|| ("worked", format!("{:.1} h", audit.duration as f64 / 3600.0))),
    );
    page.faults = audit.faults.iter().map(|fault| describe(day, audit, fault)).collect();
    let changes = plan
        .changes
        .iter()
        .map(|change| (day.vehicles[change.vehicle].id.clone(), describe_change(day, change)));
    let cancelled = (!audit.cancelled.is_empty()).then(|| {
        format!(
            "cancelled: {}",
            audit.cancelled.iter().map(|&order| &*day.orders[order].id).collect::<Vec<_>>().join(", ")
        )
    });
    let report = Report {
        page,
        map: map(day, audit),
        gantt: Gantt::new(day, plan),
        unassigned: plan
            .unassigned
            .iter()
            .map(|left| (day.orders[left.order].id.clone(), left.reason.clone()))
            .collect(),
        notices: audit.notices.iter().map(|notice| describe(day, audit, notice)).chain(cancelled).collect(),
        changes: plan.history.last().map(|update| (clock(day, update.now), changes.collect())),
        sheets: run_sheets(day, audit),
        lists: loading_lists(day, audit),
    };
    report.render()
}

fn map(day: &Problem, audit: &Audit) -> Option<Map> {
    let mut map = Map::new((0..day.places() + day.waypoints.len()).map(|place| day.position_at(place)))?;
    for route in audit.plan.routes() {
        let vehicle = &day.vehicles[route[0].vehicle as usize].id;
        let stops = route.iter().filter(|step| step.action == Action::Serve);
        let stops = stops
            .map(|step| {
                map.mark(
                    step.place.into(),
                    day.id_at(step.place.into()),
                    format!("{vehicle} at {}", clock(day, step.start)),
                )
            })
            .collect();
        map.add_route(
            vehicle,
            route.iter().filter(|step| step.action != Action::Carry).map(|step| step.place.into()),
            stops,
        );
    }
    map.depots = day
        .depots
        .iter()
        .enumerate()
        .map(|(place, depot)| map.mark(place, &depot.id, "depot".to_owned()))
        .collect();
    map.unassigned = audit
        .plan
        .unassigned
        .iter()
        .map(|left| map.mark(day.depots.len() + left.order, &day.orders[left.order].id, left.reason.clone()))
        .collect();
    Some(map)
}
