use serde::{Deserialize, Serialize};

use super::super::{HORIZON, Problem};
use crate::Error;

/// Traffic makes legs take between a hundredth and a hundred times as long.
pub const TRAFFIC_RANGE: core::ops::RangeInclusive<u32> = 10..=100_000;

/// Something that happens during the day. A new order needs no event: it is an order of the problem
/// that the plan does not hold yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Change {
    /// An order is no longer wanted.
    Cancel {
        /// Its index.
        order: u16,
    },
    /// A vehicle is held up where it is, or leaves that much after its shift begins.
    Delay {
        /// Its index.
        vehicle: u16,
        /// For how long.
        duration: u32,
    },
    /// A vehicle is out for the rest of the day.
    Breakdown {
        /// Its index.
        vehicle: u16,
    },
    /// Driving takes so many thousandths of the problem's times from now on.
    Traffic {
        /// Within [`TRAFFIC_RANGE`].
        permille: u32,
    },
    /// The problem's travel is new. Earlier traffic ends, and legs being driven keep their times.
    Roads,
    /// A vehicle reports where it really is, which overrides the timetable.
    Progress {
        /// Its index.
        vehicle: u16,
        /// The place of the last delivery or loading that it finished, if any.
        last_stop: Option<u16>,
        /// When it finished there.
        time: u32,
        /// Where it is now, if not still there. This may be a place after the orders.
        position: Option<u16>,
    },
}

/// A [`Change`] and when it became known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Event {
    /// The `now` of the replanning that brought it.
    pub at: u32,
    /// What happened.
    pub change: Change,
}

/// Why an event cannot have happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Refusal {
    /// It names an order, vehicle or place that does not exist, or a number is out of range.
    #[error("it has a value out of range")]
    OutOfRange,
    /// It is dated before an earlier event or report, or after `now`.
    #[error("it goes back in time")]
    BackInTime,
    /// It cancels an order whose service has begun.
    #[error("that order is already delivered")]
    Delivered,
    /// It cancels an order a second time.
    #[error("that order is already cancelled")]
    Cancelled,
    /// It reports a stop that the vehicle's route does not have.
    #[error("that stop is not on the vehicle's route")]
    NotOnRoute,
}

impl Refusal {
    pub(super) fn of(self, event: usize) -> Error {
        Error::Event { index: event, refusal: self }
    }
}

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
