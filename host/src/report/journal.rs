//! What each replanning of a live day was told, and what that did.

use serde::{Deserialize, Serialize};

use super::delivery_text::describe_change;
use super::html::happenings::in_words;
use super::html::style::clock;
use crate::formats::clock::Clock;
use crate::model::delivery::{Change, Problem};
use crate::model::events::last_replanned;
use crate::model::wording::and_more;
use crate::verify::delivery::Audit;
use crate::verify::verdict::Verdict;

/// A route that only shifts by fewer seconds is not worth a word.
const SLIGHT: i64 = 300;
/// An entry spells out so many events, and so many effects.
const MOST_LINES: usize = 12;

/// The store keeps these as JSON.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Entry {
    pub time: String,
    pub told: String,
    pub effects: Vec<String>,
    /// Orders that are no longer served, and warnings.
    pub alerts: Vec<String>,
    /// The number of a file that could not be planned.
    pub set_aside: Option<u64>,
}

fn shortened(mut lines: Vec<String>) -> Vec<String> {
    let more = and_more(lines.len().saturating_sub(MOST_LINES));
    lines.truncate(MOST_LINES);
    lines.extend(more.strip_prefix(' ').map(str::to_owned));
    lines
}

impl Entry {
    /// None for reports of progress that have changed nothing much. `day` is the problem after the new plan's events.
    pub fn of_replanning(day: &Problem, old: &Audit, new: &Audit, warnings: Vec<String>) -> Option<Self> {
        let events = new.plan.history.last().map_or(&[][..], |update| &update.events);
        let told = shortened(events.iter().filter_map(|event| in_words(day, event)).collect()).join("; ");
        let mut entry = Self::new(day, old, new, told);
        entry.alerts.extend(shortened(warnings));
        if entry.told.is_empty() {
            entry.told = if events.is_empty() { "time passed" } else { "vehicles reported" }.to_owned();
            return (entry.effects.len() > 1 || !entry.alerts.is_empty()).then_some(entry);
        }
        Some(entry)
    }

    pub fn of_improvement(day: &Problem, old: &Audit, new: &Audit) -> Self {
        Self::new(day, old, new, "a better plan was found".to_owned())
    }

    pub fn set_aside(now: u32, file: u64, cause: &str) -> Self {
        let told = format!("file {file} could not be planned, and its events are left out: {cause}");
        Self { time: Clock(now).to_string(), told, set_aside: Some(file), ..Self::default() }
    }

    /// The last of its effects is on the cost.
    fn new(day: &Problem, old: &Audit, new: &Audit, told: String) -> Self {
        let matters = |change: &&Change| {
            change.added.len() + change.removed.len() > 0
                || change.reordered
                || change.retimed.abs() >= SLIGHT
        };
        let describe =
            |change: &Change| format!("{} {}", day.vehicles[change.vehicle].id, describe_change(day, change));
        let mut effects = shortened(new.plan.changes.iter().filter(matters).map(describe).collect());
        effects.push(match new.cost() - old.cost() {
            more if more >= 0.005 => format!("the day costs {more:.2} more"),
            more if more <= -0.005 => format!("the day costs {:.2} less", -more),
            _ => "the day costs the same".to_owned(),
        });
        let lost = new
            .plan
            .unassigned
            .iter()
            .filter(|left| old.plan.unassigned.iter().all(|was| was.order != left.order));
        let alerts = lost.map(|left| format!("{} is unassigned: {}", day.orders[left.order].id, left.reason));
        let time = clock(day, last_replanned(&new.plan.history));
        Self { time, told, effects, alerts: shortened(alerts.collect()), set_aside: None }
    }
}
