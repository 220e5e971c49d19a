//! Files that are accepted and not yet planned. They are planned as one, at the time of the last.

use std::collections::HashMap;

use crate::formats::clock::Clock;
use crate::formats::events::{EventRecord, UpdateRecord};
use crate::model::events::{Event, Update};

/// Files go together only if their times are no more seconds apart than this.
const SIMULTANEOUS: u32 = 30;

#[derive(Clone)]
pub(super) struct File {
    /// Among the day's, from 1.
    pub number: u64,
    /// With its time, and without the events that are passed over.
    pub record: UpdateRecord,
    /// The ids that it is the first to bring.
    pub ids: Vec<String>,
}

impl File {
    pub fn events(&self) -> &[EventRecord] {
        self.record.events.as_deref().unwrap_or_default()
    }

    /// A matrix is of the places as its own file leaves them.
    fn has_matrix(&self) -> bool {
        self.events().iter().any(|event| matches!(event, EventRecord::Traffic(traffic) if traffic.has_legs()))
    }

    /// Whether it means the same in one update with a backlog that begins with `first`.
    pub fn joins(&self, first: &Self) -> bool {
        self.record.now.0 <= first.record.now.0 + SIMULTANEOUS
            && self.record.grace_minutes == first.record.grace_minutes
            && !(self.has_matrix() || first.has_matrix())
    }
}

/// The files as one, no earlier than `now`.
pub(super) fn merged<'f>(files: impl IntoIterator<Item = &'f File>, now: u32) -> UpdateRecord {
    let mut merged = UpdateRecord { now: Clock(now), ..UpdateRecord::default() };
    for file in files {
        (merged.now, merged.grace_minutes) = (merged.now.max(file.record.now), file.record.grace_minutes);
        merged.events.get_or_insert_default().extend_from_slice(file.events());
    }
    merged
}

/// What an event says of its vehicle.
#[derive(Clone, Copy, PartialEq)]
enum Word {
    Progress,
    /// With the time of its file.
    Delay(Clock),
    Mishap,
}

/// Whether `files` mean something else together, as `news`, than one after another. In one file a report may
/// explain a failure or a breakdown, and ends no delay.
pub(super) fn depends_on_order<'f>(files: impl Iterator<Item = &'f File>, news: &Update) -> bool {
    let (mut events, mut said) = (news.events.iter(), HashMap::<usize, Vec<(u64, Word)>>::new());
    for file in files {
        for event in events.by_ref().take(file.events().len()) {
            let (vehicle, word) = match *event {
                Event::Progress { vehicle, .. } => (vehicle, Word::Progress),
                Event::Delay { vehicle, .. } => (vehicle, Word::Delay(file.record.now)),
                Event::Failed { vehicle, .. } | Event::Skipped { vehicle, .. } => (vehicle, Word::Mishap),
                Event::Breakdown(vehicle) | Event::Repaired(vehicle) => (vehicle, Word::Mishap),
                _ => continue,
            };
            let clashes = |&(number, earlier): &(u64, Word)| match (earlier, word) {
                _ if number == file.number => false,
                (Word::Delay(time), Word::Progress) => time < file.record.now,
                _ => earlier == Word::Mishap || word == Word::Mishap,
            };
            let own = said.entry(vehicle).or_default();
            if own.iter().any(clashes) {
                return true;
            } else if own.iter().all(|&(_, earlier)| earlier != word) {
                own.push((file.number, word));
            }
        }
    }
    false
}

/// The index and the rest of a place or a warning that begins like `events[3]`.
pub(super) fn event_in(text: &str) -> Option<(usize, &str)> {
    let (index, rest) = text.strip_prefix("events[")?.split_once(']')?;
    Some((index.parse().ok()?, rest))
}
