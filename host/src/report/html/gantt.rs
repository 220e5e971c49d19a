//! Each vehicle's day as bars on one axis of time.

use super::style::{clock, hue};
use crate::model::Units;
use crate::model::delivery::{Action, Plan, Problem, Step};

const MOST_TICKS: u32 = 14;

/// Positions are percentages of the axis.
pub(super) struct Gantt {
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
}

impl Gantt {
    pub fn new(day: &Problem, plan: &Plan) -> Self {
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
        let bars = |previous: &Step, step: &Step| {
            let (id, work) = (
                day.id_at(step.place.into()),
                match step.action {
                    Action::Load => "loading",
                    Action::Serve => "service",
                    _ => "waiting",
                },
            );
            let driving = if step.action == Action::Halt { "breakdown" } else { "driving" };
            let spans = [
                (driving, previous.leave, step.arrive),
                ("waiting", step.arrive, step.start),
                (work, step.start, step.leave),
            ];
            let bar = move |(kind, begins, ends): (_, u32, u32)| Bar {
                kind,
                left: percent(begins.saturating_sub(from)),
                width: percent(ends - begins),
                note: format!("{kind} {id}, {} to {}", clock(day, begins), clock(day, ends)),
            };
            // Work that takes no time still gets a mark.
            spans
                .into_iter()
                .filter(|&(kind, begins, ends)| {
                    ends > begins || (ends == begins && !matches!(kind, "driving" | "waiting"))
                })
                .map(bar)
                .collect::<Vec<_>>()
        };
        let row = |(index, route): (usize, &[Step])| {
            let moves: Vec<&Step> = route.iter().filter(|step| step.action != Action::Carry).collect();
            Row {
                name: day.vehicles[route[0].vehicle as usize].id.clone(),
                hue: hue(index),
                bars: moves.windows(2).flat_map(|pair| bars(pair[0], pair[1])).collect(),
            }
        };
        Self {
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
