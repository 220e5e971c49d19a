use askama::Template;

use super::gantt::Gantt;
use super::happenings::happenings;
use super::map::Map;
use super::page::{Page, ReportOptions};
use super::papers::{LoadingList, Papers, RunSheet};
use super::style::{clock, grouped};
use super::tiles::Tiles;
use crate::model::Units;
use crate::model::delivery::{Action, Info, Problem, info_in_words};
use crate::model::snapshot::Snapshot;
use crate::report::breaches::describe;
use crate::report::delivery_text::describe_change;
use crate::report::tally::{Tally, ids, label, late_by};
use crate::verify::delivery::{Audit, Cost};
use crate::verify::verdict::Verdict;

#[derive(Template)]
#[template(path = "delivery.html")]
pub(super) struct Report {
    pub page: Page,
    /// Whether the day has more to show than the eight constraints do.
    pub has_more: bool,
    /// Whether a vehicle has confirmed a stop.
    pub has_reports: bool,
    /// What tells this plan's printed pages from another's.
    pub stamp: String,
    /// Whether the dispatcher gets a printed page too.
    pub has_news: bool,
    pub happenings: Vec<(String, String)>,
    pub map: Option<Map>,
    pub gantt: Gantt,
    /// Each order with its reason.
    pub unassigned: Vec<(String, String)>,
    pub notices: Vec<String>,
    /// After a replanning: its time, and each vehicle with what changed.
    pub changes: Option<(String, Vec<(String, String)>)>,
    pub sheets: Vec<RunSheet>,
    pub lists: Vec<LoadingList>,
}

/// `day` is the problem after the plan's events.
pub(crate) fn report(
    day: &Problem,
    audit: &Audit,
    trace: &[Snapshot],
    options: &ReportOptions,
) -> askama::Result<String> {
    Report::new(day, audit, trace, options, None).render()
}

impl Report {
    /// A live day numbers its plans itself, since their history is thinned.
    pub fn new(
        day: &Problem,
        audit: &Audit,
        trace: &[Snapshot],
        options: &ReportOptions,
        number: Option<u64>,
    ) -> Self {
        let (plan, Cost { shipping, time, distance, fixed, overtime, lateness, skipped }) =
            (&audit.plan, audit.cost);
        let tally = Tally::new(day, audit);
        let mut page =
            Page::new(&day.name, "Delivery plan", audit, &day.units.money(audit.cost()), trace, options);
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
            ("orders served", format!("{} of {}", tally.served, tally.wanted)),
            ("vehicles", format!("{} of {}", plan.routes().count(), day.vehicles.len())),
            ("trips", tally.trips.to_string()),
            ("driven", grouped(&day.units.distance(audit.distances.iter().sum()))),
        ]);
        page.figures.extend(
            (day.units == Units::Clock)
                .then(|| ("worked", format!("{:.1} h", audit.duration as f64 / 3600.0))),
        );
        page.figures.extend((tally.late.0 > 0).then(|| ("late stops", tally.late.0.to_string())));
        page.faults = audit.faults.iter().map(|fault| describe(day, audit, fault)).collect();
        let changes = plan
            .changes
            .iter()
            .map(|change| (day.vehicles[change.vehicle].id.clone(), describe_change(day, change)));
        let cancelled = (!audit.cancelled.is_empty())
            .then(|| format!("cancelled: {}", ids(day, &audit.cancelled).join(", ")));
        let map = map(day, audit, options.tiles.as_ref());
        let (version, papers) = (version(day, audit, number), Papers::new(day, audit));
        page.version = Some(version.clone());
        page.origin = map.as_ref().and_then(Map::origin);
        Self {
            has_reports: number.is_some()
                || plan.steps.iter().any(|step| step.reported && step.action == Action::Serve),
            stamp: format!(
                "{} · {version} · plan {}",
                if day.name.is_empty() { "Delivery plan" } else { &day.name },
                page.digest
            ),
            has_news: plan.unassigned.len() + audit.notices.len() + audit.faults.len() + plan.history.len()
                > 0,
            happenings: happenings(day, plan),
            page,
            has_more: tally.breaks > 0 || !day.further_rules().is_empty(),
            map,
            gantt: Gantt::new(day, audit),
            unassigned: plan
                .unassigned
                .iter()
                .map(|left| {
                    (
                        day.orders[left.order].id.clone(),
                        with_info(left.reason.clone(), &day.orders[left.order].rules.info),
                    )
                })
                .collect(),
            notices: audit
                .notices
                .iter()
                .map(|notice| describe(day, audit, notice))
                .chain(cancelled)
                .collect(),
            changes: plan.history.last().map(|update| (clock(day, update.now), changes.collect())),
            sheets: papers.run_sheets(),
            lists: papers.loading_lists(),
        }
    }
}

fn version(day: &Problem, audit: &Audit, number: Option<u64>) -> String {
    let history = &audit.plan.history;
    let number = number.unwrap_or(history.len() as u64 + 1);
    match (history.last(), audit.plan.routes().map(|route| route[0].leave).min()) {
        (Some(update), _) => {
            format!("version {number}, replanned at {}", clock(day, update.now))
        }
        (None, Some(start)) => format!("version {number}, from {}", clock(day, start)),
        (None, None) => format!("version {number}"),
    }
}

fn with_info(note: String, info: &Info) -> String {
    if info.is_empty() { note } else { format!("{note} ({})", info_in_words(info)) }
}

fn map(day: &Problem, audit: &Audit, tiles: Option<&Tiles>) -> Option<Map> {
    let courses: Vec<_> =
        audit.plan.routes().map(|route| day.course(route).into_iter().flatten().collect()).collect();
    let mut map = Map::new(
        // Of the reported positions, the courses have those that count.
        (0..day.matrix_rows()).map(|place| day.position_at(place)),
        &courses,
        tiles,
        day.units == Units::Clock,
    )?;
    let order_mark = |map: &Map, place: usize, note| {
        map.mark(place, &label(day, place), with_info(note, &day.orders[place - day.depots.len()].rules.info))
    };
    // What happens at each position where vehicles start or end.
    let mut bases = vec![Vec::new(); day.bases];
    for (route, course) in audit.plan.routes().zip(courses) {
        let (vehicle, mut stops) = (&day.vehicles[route[0].vehicle as usize].id, Vec::new());
        for step in route {
            let (place, time) = (step.place as usize, clock(day, step.start));
            match (step.action, place.checked_sub(day.places()).and_then(|base| bases.get_mut(base))) {
                (Action::Serve, _) => {
                    let note = match late_by(day, step) {
                        0 => format!("{vehicle} at {time}"),
                        late => format!("{vehicle} at {time}, {} late", day.units.span(late)),
                    };
                    stops.push(order_mark(&map, place, note));
                }
                (Action::Depart, Some(notes)) => notes.push(format!("{vehicle} starts at {time}")),
                (Action::Return, Some(notes)) => notes.push(format!("{vehicle} ends at {time}")),
                _ => {}
            }
        }
        map.add_route(vehicle, course, stops);
    }
    for (notes, place) in bases.iter().zip(day.places()..).filter(|(notes, _)| !notes.is_empty()) {
        map.bases.push(map.mark(place, "", notes.join(", ")));
    }
    for (place, depot) in day.depots.iter().enumerate() {
        map.depots.push(map.mark(place, &depot.id, with_info("depot".to_owned(), &depot.info)));
    }
    for left in &audit.plan.unassigned {
        let partner = day.orders[left.order].rules.shipment.map(|shipment| shipment.partner);
        for order in [left.order].into_iter().chain(partner) {
            map.unassigned.push(order_mark(&map, day.depots.len() + order, left.reason.clone()));
        }
    }
    Some(map)
}
