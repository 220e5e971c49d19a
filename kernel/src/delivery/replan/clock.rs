//! How time passes for one vehicle: when it stands still, and how traffic stretches its driving.

use core::ops::Range;

use super::event::Change;
use super::log::{Entry, Log};
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::HORIZON;

/// The traffic of a day.
#[derive(Clone, Copy)]
pub(super) struct Traffic<'l>(Log<'l>);

impl<'l> Traffic<'l> {
    pub fn of(log: Log<'l>) -> Self {
        Self(log.about_roads())
    }

    /// In thousandths, after the events up to `time`.
    pub fn at(self, time: u32) -> u32 {
        let last = self.0.entries().rfind(|entry| entry.at <= time);
        if let Some(Change::Traffic { permille }) = last.map(|entry| entry.change) { permille } else { 1000 }
    }

    pub fn now(self) -> u32 {
        self.at(self.0.now)
    }

    /// Whether the table of legs has been replaced since `time`.
    pub fn has_new_roads_after(self, time: u32) -> bool {
        self.0.entries().any(|entry| entry.at > time && entry.change == Change::Roads)
    }

    /// The heaviest from one time to another.
    pub fn slowest_between(self, from: u32, until: u32) -> u32 {
        let changes = self.0.entries().filter(|entry| from < entry.at && entry.at < until);
        changes.map(|entry| self.at(entry.at)).fold(self.at(from), u32::max)
    }

    /// What the events that `count` make of a drive that has so much `left`. New roads alone leave it as it is.
    fn stretch(self, mut left: u32, counts: impl Fn(&Entry) -> bool) -> u32 {
        let (mut current, mut new_roads) = (1000, None);
        for entry in self.0.entries() {
            current = if new_roads.is_some_and(|at| at < entry.at) { 1000 } else { current };
            new_roads = Some(entry.at);
            if let Change::Traffic { permille } = entry.change {
                if counts(&entry) {
                    left =
                        (u64::from(left) * u64::from(permille)).div_ceil(current).min(HORIZON.into()) as u32;
                }
                (current, new_roads) = (permille.into(), None);
            }
        }
        left
    }
}

/// Which standstills count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    /// Work in hand goes on through a breakdown.
    Delays,
    All,
    /// Those that the old plan allowed for.
    Known,
}

#[derive(Clone, Copy)]
pub(super) struct Clock<'l> {
    /// About the vehicle.
    pub log: Log<'l>,
    pub traffic: Traffic<'l>,
    shift_opens: u32,
}

impl<'l> Clock<'l> {
    pub fn new(log: Log<'l>, vehicle: u16, shift_opens: u32) -> Self {
        Self { log: log.about(vehicle), traffic: Traffic::of(log), shift_opens }
    }

    /// A vehicle that is out before its shift is delayed where it is, and not from the start of that.
    pub fn after(self, past: &[Step]) -> Self {
        Self {
            shift_opens: past
                .first()
                .map_or(self.shift_opens, |departure| departure.leave.min(self.shift_opens)),
            ..self
        }
    }

    /// When it broke down, unless it has been repaired since.
    pub fn breakdown(&self) -> Option<u32> {
        self.log.entries().fold(None, |since, entry| match entry.change {
            Change::Breakdown { .. } => since.or(Some(entry.at)),
            Change::Repair { .. } => None,
            _ => since,
        })
    }

    /// Whether it has been broken down at any moment from `time` on.
    pub fn was_broken_since(&self, time: u32) -> bool {
        let breaks_down = |entry: Entry| entry.at >= time && matches!(entry.change, Change::Breakdown { .. });
        self.breakdown().is_some() || self.log.entries().any(breaks_down)
    }

    /// Delays add up. A later report ends them, and so does a breakdown, which holds until the repair.
    fn holds(&self, which: Holds) -> impl Iterator<Item = Range<u32>> {
        let entries = self.log.entries().filter(move |entry| which != Holds::Known || !entry.is_new);
        let (mut free, mut broken) = (self.shift_opens, None);
        entries.clone().filter_map(move |entry| {
            let hold = match entry.change {
                Change::Delay { duration, .. } if broken.is_none() => {
                    let ends = entries.clone().filter_map(|other| match other.change {
                        Change::Breakdown { .. } if other.index > entry.index => Some(other.at),
                        _ => other.as_of().filter(|&time| time > entry.at),
                    });
                    let from = free.max(entry.at);
                    from..ends.fold((from + duration).min(HORIZON), u32::min)
                }
                Change::Breakdown { .. } => *broken.get_or_insert(entry.at)..0,
                Change::Repair { .. } => broken.take().filter(|_| which != Holds::Delays)?..entry.at,
                _ => return None,
            };
            free = if hold.is_empty() { free } else { free.max(hold.end) };
            Some(hold).filter(|hold| !hold.is_empty())
        })
    }

    /// The first moment from `time` on at which it does not stand still.
    pub fn released(&self, time: u32) -> u32 {
        self.holds(Holds::All).fold(time, |time, hold| if hold.contains(&time) { hold.end } else { time })
    }

    /// When work that begins at `start` is done.
    pub fn work(&self, start: u32, duration: u32) -> u32 {
        let (mut time, mut left) = (start, duration);
        while left > 0 && time < HORIZON {
            let moving = self.next_moving(time, Holds::Delays, &[]);
            let done = left.min(moving.end - moving.start);
            (time, left) = (moving.start + done, left - done);
        }
        time
    }

    /// The arrival of a drive that has so much `left` at `since`, in the traffic then, with the breaks
    /// among `rests`. It is never before the end of those.
    pub fn drive(&self, since: u32, mut left: u32, rests: &[Step]) -> u32 {
        let mut time = since;
        while left > 0 && time < HORIZON {
            let moving = self.next_moving(time, Holds::All, rests);
            let change = self.traffic.0.entries().map(|entry| entry.at).find(|&at| at > time);
            let until = moving.end.min(change.unwrap_or(HORIZON));
            let done = left.min(until.saturating_sub(moving.start));
            (time, left) = ((moving.start + done).min(until), left - done);
            if change == Some(time) {
                left = self.traffic.stretch(left, |entry| entry.at == time);
            }
        }
        breaks(rests).map(|rest| rest.end).fold(time, u32::max)
    }

    /// What is left now, in today's traffic, of a drive that the old plan ends at `arrival`.
    pub fn left_to_drive(&self, arrival: u32, rests: &[Step]) -> u32 {
        let (mut time, mut left) = (self.log.now, 0);
        while time < arrival {
            let moving = self.next_moving(time, Holds::Known, rests);
            (time, left) = (moving.end, left + moving.end.min(arrival).saturating_sub(moving.start));
        }
        self.traffic.stretch(left, |entry| entry.is_new)
    }

    /// The next span from `time` on without a hold or a break. At the horizon, it is empty.
    fn next_moving(&self, mut time: u32, which: Holds, rests: &[Step]) -> Range<u32> {
        loop {
            let pauses =
                self.holds(which).chain(breaks(rests)).filter(|pause| pause.end > time && !pause.is_empty());
            match pauses.min_by_key(|pause| pause.start) {
                Some(pause) if pause.start <= time => time = pause.end,
                next => return time.min(HORIZON)..next.map_or(HORIZON, |pause| pause.start.min(HORIZON)),
            }
        }
    }
}

fn breaks(steps: &[Step]) -> impl Iterator<Item = Range<u32>> {
    steps.iter().filter(|step| step.action == Action::Break).map(|rest| rest.start..rest.leave)
}
