//! What callers say of a day under way.

use serde::{Deserialize, Serialize};

use crate::delivery::plan::Step;
use crate::{Cost, Error};

/// Traffic makes legs take between a hundredth and a hundred times as long.
pub const TRAFFIC_RANGE: core::ops::RangeInclusive<u32> = 10..=100_000;

/// Something that happens during the day. A new order, shipment or vehicle needs no event: it is one of the
/// problem that the plan does not hold yet. Nor does a depot's new window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Change {
    /// An order is no longer wanted.
    Cancel {
        /// Its index.
        order: u16,
    },
    /// A vehicle is held up where it is, or leaves that much after its shift begins. A later report ends that.
    Delay {
        /// Its index.
        vehicle: u16,
        /// For how long.
        duration: u32,
    },
    /// A vehicle is out, until it is repaired.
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
    /// A vehicle reports what it has really done, which overrides the timetable. Reports count in the order of
    /// their own times.
    Progress {
        /// Its index.
        vehicle: u16,
        /// The place of the last delivery or loading that it finished, if any.
        last_stop: Option<u16>,
        /// When it finished there.
        time: u32,
        /// Where it is now. This may be a place after the orders. Without one, it has driven on.
        position: Option<u16>,
    },
    /// Nobody took an order or handed it over. Its goods stay aboard, and it is not planned again unless a
    /// [`Retry`](Self::Retry) follows.
    Failed {
        /// The index of the vehicle that was there.
        vehicle: u16,
        /// The order's.
        order: u16,
        /// When the vehicle gave up. By default, when the timetable has the stop end, or else now.
        time: Option<u32>,
    },
    /// An order may be tried again, or at another time. Its goods stay aboard for that, also past a depot.
    Retry {
        /// Its index.
        order: u16,
    },
    /// A vehicle has not made a stop, whatever the timetable assumes.
    Skipped {
        /// Its index.
        vehicle: u16,
        /// The order's.
        order: u16,
    },
    /// The problem has new terms for an order, such as a window, or a pin in [`barred`](crate::delivery::Problem::barred).
    /// It is refused once the order is served, or if the vehicle that has it aboard could no longer serve it.
    Amend {
        /// Its index.
        order: u16,
        /// Whether its goods have changed, which they may only until they are loaded.
        goods: bool,
        /// Whether other vehicles may serve it, which takes it off any [`Sequence`](Self::Sequence).
        vehicles: bool,
    },
    /// An order's place is now somewhere else. It goes with an [`Amend`](Self::Amend).
    Move {
        /// Its index.
        order: u16,
        /// A place after the orders, which is where it was.
        former: u16,
    },
    /// A vehicle that broke down is available again, from where it stands.
    Repair {
        /// Its index.
        vehicle: u16,
    },
    /// A dispatcher lists a vehicle's next stops, in place of any earlier list. The [`Next`](Self::Next)
    /// events that follow are those stops. The list holds until they are made, or the vehicle breaks down.
    Sequence {
        /// Its index.
        vehicle: u16,
    },
    /// One stop of such a list.
    Next {
        /// The index of the vehicle.
        vehicle: u16,
        /// The order's.
        order: u16,
    },
    /// From now on, goods aboard may be this late and shifts this much longer before an order is given up.
    Grace {
        /// For how long.
        time: u32,
    },
    /// The [`Progress`](Self::Progress) directly before it names a depot, and means the loading that is the
    /// vehicle's next work after what is known, however late that is. Without it, the nearest in time is meant.
    NextLoading,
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
    /// It is dated before an earlier event or after `now`, or a report has the vehicle undo what is known.
    #[error("it goes back in time")]
    BackInTime,
    /// It cancels or changes an order whose service has begun, or denies a reported delivery.
    #[error("that order is already delivered")]
    Delivered,
    /// It cancels an order a second time.
    #[error("that order is already cancelled")]
    Cancelled,
    /// It reports a stop whose goods are aboard another vehicle, while its own has not left.
    #[error("that stop is not on the vehicle's route")]
    NotOnRoute,
    /// It changes the goods of an order that is aboard, or gives the order to another vehicle.
    #[error("its goods are already loaded")]
    Loaded,
    /// It reports a stop that another vehicle has reported, or a shipment that another has.
    #[error("another vehicle has reported that order")]
    Taken,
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
    /// Charged for each order moved to another vehicle or out of its turn, and for a route whose times shift.
    pub stability: Cost,
}
