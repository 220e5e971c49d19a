//! Files that are accepted and not yet planned. They are planned as one, at the time of the last.

use std::time::Instant;

use crate::formats::clock::Clock;
use crate::formats::events::{EventRecord, UpdateRecord};

/// Files whose times are no further apart than this, beyond the time between their arrivals, go together.
const SIMULTANEOUS: u64 = 30;

#[derive(Clone)]
pub(super) struct File {
    /// Among the day's, from 1.
    pub number: u64,
    /// With its time, and without the events that are passed over.
    pub record: UpdateRecord,
    /// The ids that it is the first to bring.
    pub ids: Vec<String>,
    pub received: Instant,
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
        let later = u64::from(self.record.now.0.saturating_sub(first.record.now.0));
        later <= SIMULTANEOUS + self.received.saturating_duration_since(first.received).as_secs()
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

/// The index and the rest of a place or a warning that begins like `events[3]`.
pub(super) fn event_in(text: &str) -> Option<(usize, &str)> {
    let (index, rest) = text.strip_prefix("events[")?.split_once(']')?;
    Some((index.parse().ok()?, rest))
}
