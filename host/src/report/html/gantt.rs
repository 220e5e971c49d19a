//! Each vehicle's day as bars on one axis of time.

use std::collections::HashSet;
use std::ops::Range;

use super::style::{clock, hue};
use crate::model::Units;
use crate::model::delivery::{Action, Problem, Step};
use crate::report::tally::{label, late_by};
use crate::verify::delivery::Audit;

const MOST_TICKS: u32 = 14;
const LATE: &str = "service late";

/// Positions are percentages of the axis.
pub(super) struct Gantt {
    /// The times at the ends of the axis.
    pub span: Range<u32>,
    pub ticks: Vec<(String, String)>,
    pub now: Option<String>,
    pub rows: Vec<Row>,
}

pub(super) struct Row {
    pub name: String,
    pub hue: usize,
    pub bars: Vec<Bar>,
}

pub(super) struct Bar {
    pub kind: &'static str,
    pub left: String,
    pub width: String,
    pub note: String,
    /// The id of the order that it serves.
    pub order: Option<String>,
    pub is_confirmed: bool,
}

impl Gantt {
    pub fn new(day: &Problem, audit: &Audit) -> Self {
        let plan = &audit.plan;
        let times = plan.steps.iter().filter(|step| step.action != Action::Carry).map(|step| step.leave);
        let (first, last) = (times.clone().min().unwrap_or(0), times.max().unwrap_or(0));
        let units: &[u32] =
            if day.units == Units::Clock { &[300, 900, 1800, 3600, 7200, 21_600] } else { &[] };
        let mut steps = units
            .iter()
            .copied()
            .chain((0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u32.pow(power))));
        let step = steps.find(|step| (last - first) / step < MOST_TICKS).unwrap_or(u32::MAX / 2);
        let (from, until) = (first / step * step, (last / step + 1).saturating_mul(step));
        let percent =
            |span: u32| format!("{:.2}", 100.0 * f64::from(span) / f64::from(until - from).max(1.0));
        let served = plan.steps.iter().filter(|step| step.action == Action::Serve && step.reported);
        let confirmed: HashSet<usize> = served.map(|step| step.place.into()).collect();
        let bar = |Span { kind, place, begins, ends }| {
            let served = place.filter(|_| kind.starts_with("service"));
            let what = match place {
                Some(place) if kind == LATE => format!("late service {}", label(day, place)),
                Some(place) => format!("{kind} {}", label(day, place)),
                None => kind.to_owned(),
            };
            Bar {
                kind,
                order: served.map(|place| day.id_at(place).to_owned()),
                is_confirmed: served.is_some_and(|place| confirmed.contains(&place)),
                left: percent(begins.saturating_sub(from)),
                width: percent(ends - begins),
                note: format!("{what}, {} to {}", clock(day, begins), clock(day, ends)),
            }
        };
        let mut stays = audit.drives.iter().copied().zip(audit.setups.iter().copied());
        let row = |(index, route): (usize, &[Step])| Row {
            name: day.vehicles[route[0].vehicle as usize].id.clone(),
            hue: hue(index),
            bars: spans(day, route, &mut stays).into_iter().map(bar).collect(),
        };
        Self {
            span: from..until,
            ticks: (from..until)
                .step_by(step as usize)
                .map(|time| (percent(time - from), clock(day, time)))
                .collect(),
            now: plan
                .history
                .last()
                .filter(|update| (from..until).contains(&update.now))
                .map(|update| percent(update.now - from)),
            rows: plan.routes().enumerate().map(row).collect(),
        }
    }
}

/// A stretch of a vehicle's day, with the place that it is at or bound for.
struct Span {
    kind: &'static str,
    place: Option<usize>,
    begins: u32,
    ends: u32,
}

/// `lengths` has the driving time and the setup of each step.
fn spans(day: &Problem, route: &[Step], lengths: &mut impl Iterator<Item = (i64, i64)>) -> Vec<Span> {
    let (mut spans, mut breaks, mut now) = (Vec::new(), Vec::new(), route[0].leave);
    let mut add = |kind, place, begins, ends| {
        // Work that takes no time still gets a mark.
        if ends > begins || (ends == begins && !matches!(kind, "driving" | "waiting" | "setup")) {
            spans.push(Span { kind, place, begins, ends });
        }
    };
    for (step, (driving, setup)) in route.iter().zip(lengths) {
        let work = match step.action {
            Action::Depart | Action::Carry => continue,
            Action::Break => {
                breaks.push(step);
                continue;
            }
            Action::Load => "loading",
            Action::Serve if late_by(day, step) > 0 => LATE,
            Action::Serve => "service",
            _ => "waiting",
        };
        let (place, mut driving) = (Some(step.place.into()), u32::try_from(driving).unwrap_or(u32::MAX));
        for pause in breaks.drain(..) {
            let driven = pause.start.saturating_sub(now).min(driving);
            add("driving", place, now, now + driven);
            add("waiting", place, now + driven, pause.start);
            add("break", None, pause.start, pause.leave);
            (now, driving) = (pause.leave, driving - driven);
        }
        let ready = step.start.saturating_sub(setup as u32).max(step.arrive);
        add(if step.action == Action::Halt { "breakdown" } else { "driving" }, place, now, step.arrive);
        add("waiting", place, step.arrive, ready);
        add("setup", place, ready, step.start);
        add(work, place, step.start, step.leave);
        now = step.leave;
    }
    spans
}
