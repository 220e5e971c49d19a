//! What callers say of a day under way.

use serde::{Deserialize, Serialize};

use crate::delivery::plan::Step;
use crate::{Cost, Error};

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

/// The state of a day, beside its [`Problem`](crate::delivery::Problem), which must hold the orders and roads as they are now.
#[derive(Clone, Copy, Debug)]
pub struct Update<'a> {
    /// The current plan, with its times.
    pub plan: &'a [Step],
    /// Every event of the day, in order. The new ones are dated `now`.
    pub events: &'a [Event],
    /// How many of the events the plan takes into account already.
    pub known: usize,
    /// The time.
    pub now: u32,
    /// Charged for each order moved to another vehicle.
    pub stability: Cost,
}
