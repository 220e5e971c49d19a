//! Reads the day's events.

use super::event::{Change, Event, Refusal, TRAFFIC_RANGE};
use crate::Error;
use crate::delivery::problem::{HORIZON, Problem};

/// The events of the day, of which the plan takes the first `known` into account.
#[derive(Clone, Copy)]
pub(super) struct Log<'a> {
    pub events: &'a [Event],
    pub known: usize,
    pub now: u32,
}

/// What the log says of one vehicle.
#[derive(Default)]
pub(super) struct News {
    /// Until when it is held, by the known events and by all.
    pub was_held: u32,
    pub held: u32,
    /// The sum of its new delays.
    pub delay: u32,
    pub broken: bool,
    /// The index of its last new report.
    pub report: Option<usize>,
}

impl Log<'_> {
    pub fn validate(&self, problem: &Problem) -> Result<(), Error> {
        let exists = |vehicle: u16| (vehicle as usize) < problem.vehicles.len();
        let mut latest = 0;
        for (index, &Event { at, change }) in self.events.iter().enumerate() {
            let in_range = match change {
                Change::Cancel { order } => (order as usize) < problem.orders.len(),
                Change::Delay { vehicle, duration } => exists(vehicle) && duration <= HORIZON,
                Change::Breakdown { vehicle } => exists(vehicle),
                Change::Traffic { permille } => TRAFFIC_RANGE.contains(&permille),
                Change::Roads => true,
                Change::Progress { vehicle, time, position, .. } => {
                    exists(vehicle)
                        && time <= at
                        && position.is_none_or(|place| (place as usize) < problem.travel.places())
                }
            };
            if !in_range {
                return Err(Refusal::OutOfRange.of(index));
            }
            if at < latest || at > self.now || (index >= self.known && at < self.now) {
                return Err(Refusal::BackInTime.of(index));
            }
            latest = at;
        }
        Ok(())
    }

    /// The index of each cancellation, and of its order.
    pub fn cancellations(&self) -> impl Iterator<Item = (usize, usize)> {
        self.events.iter().enumerate().filter_map(|(index, event)| match event.change {
            Change::Cancel { order } => Some((index, order.into())),
            _ => None,
        })
    }

    pub fn news(&self, subject: u16, shift_opens: u32) -> News {
        let mut news = News::default();
        for (index, event) in self.events.iter().enumerate() {
            match event.change {
                Change::Delay { vehicle, duration } if vehicle == subject => {
                    news.held = (news.held.max(event.at).max(shift_opens) + duration).min(HORIZON);
                    if index < self.known {
                        news.was_held = news.held;
                    } else {
                        news.delay = (news.delay + duration).min(HORIZON);
                    }
                }
                Change::Breakdown { vehicle } if vehicle == subject => news.broken = true,
                Change::Progress { vehicle, .. } if vehicle == subject && index >= self.known => {
                    news.report = Some(index)
                }
                _ => {}
            }
        }
        news
    }

    /// Whether the table of legs has been replaced since `time`.
    pub fn has_new_roads_after(&self, time: u32) -> bool {
        self.events.iter().any(|event| event.at > time && matches!(event.change, Change::Roads))
    }

    /// The heaviest traffic from one time to another.
    pub fn slowest_between(&self, from: u32, until: u32) -> u32 {
        let (mut current, mut slowest) = (1000, 0);
        for event in self.events.iter().take_while(|event| event.at <= from || event.at < until) {
            let next = match event.change {
                Change::Traffic { permille } => permille,
                Change::Roads => 1000,
                _ => continue,
            };
            slowest = if event.at > from { slowest.max(current) } else { 0 };
            current = next;
        }
        slowest.max(current)
    }

    /// The traffic now, and what is left of a drive that had `remaining` to go before the new events.
    pub fn traffic(&self, mut remaining: u32) -> (u32, u32) {
        let mut current = 1000;
        for (index, event) in self.events.iter().enumerate() {
            match event.change {
                Change::Traffic { permille } => {
                    if index >= self.known {
                        remaining = (u64::from(remaining) * u64::from(permille))
                            .div_ceil(current.into())
                            .min(HORIZON.into()) as u32;
                    }
                    current = permille;
                }
                Change::Roads => current = 1000,
                _ => {}
            }
        }
        (current, remaining)
    }
}
