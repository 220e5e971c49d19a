//! The parts of orders and vehicles that have a shape of their own.

use std::fmt;

use cellroute_kernel::delivery::Window;

use crate::model::travel::Travel;

/// Texts by name, such as an address or a note, in the order given.
pub type Info = Vec<(String, String)>;

/// Where a vehicle's day begins or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Terminal {
    /// At its own depot.
    Home,
    /// At the depot with this index.
    Depot(usize),
    /// At the [waypoint](super::Problem::waypoints) with this index.
    Base(usize),
    /// At its first loading or stop, or at its last stop.
    Open,
}

/// A driver's break. It is taken if the vehicle is out when its window closes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Break {
    /// When it may start.
    pub window: Window,
    /// How long it takes.
    pub duration: u32,
}

impl Break {
    /// Whether a vehicle that keeps to `shift` can be out when the window closes.
    pub(crate) fn can_fall_due(&self, shift: Window) -> bool {
        shift.open < self.window.close && self.window.close < shift.close
    }
}

/// Which end of a shipment a stop is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Where it is collected.
    Pickup,
    /// Where it is brought.
    Delivery,
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Pickup { "pickup" } else { "delivery" })
    }
}

/// What makes an order one end of a shipment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShipmentEnd {
    /// Which.
    pub end: End,
    /// The index of the other end among the orders.
    pub partner: usize,
    /// The longest time from leaving the pickup to the start of service at the delivery.
    pub max_ride: u32,
}

/// The profile of a vehicle that names none.
pub(crate) const USUAL_PROFILE: &str = "car";

/// The legs of some kind of vehicle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// Such as `bike`.
    pub name: String,
    /// Of the same kind as the day's own.
    pub travel: Travel,
}
