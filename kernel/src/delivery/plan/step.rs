//! Plans as callers see them: each vehicle's steps, with their times.

use serde::{Deserialize, Serialize};

use crate::Digest;

/// What a vehicle does at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Action {
    /// Leaves home.
    Depart,
    /// Loads a trip at a depot.
    Load,
    /// Delivers an order.
    Serve,
    /// Is home again.
    Return,
    /// Is at a place without working: the end of a leg whose purpose fell away, a reported position, or a place
    /// on a detour.
    Pass,
    /// Has this order aboard on the current trip, and does not deliver it. This step has no time.
    Carry,
    /// Breaks down, somewhere after this place, or is stranded there with no way home.
    Halt,
    /// Takes a break, at this place or on the leg after it. The next step's arrival allows for that.
    Break,
    /// Is at an order, and nobody takes it or hands it over.
    Fail,
}

/// One line of a timetable. A plan lists the steps of one vehicle after another, in rising order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Step {
    /// The index of the vehicle.
    pub vehicle: u16,
    /// Where: depots count from 0, and orders follow them.
    pub place: u16,
    /// What it does there.
    pub action: Action,
    /// When it gets there.
    pub arrive: u32,
    /// When it starts, after any waiting.
    pub start: u32,
    /// When it drives on.
    pub leave: u32,
    /// Whether the vehicle has confirmed it, so that the time at which it ended is known and not assumed.
    pub reported: bool,
}

impl Step {
    /// A step that takes no time.
    pub const fn instant(vehicle: u16, place: u16, action: Action, time: u32) -> Self {
        Self { vehicle, place, action, arrive: time, start: time, leave: time, reported: false }
    }
}

/// The digest of a plan: who does what, where and in which order.
pub fn digest(plan: &[Step]) -> Digest {
    Digest::of(
        plan.iter()
            .filter(|step| step.action != Action::Carry)
            .flat_map(|step| [step.vehicle, step.place, step.action as u16]),
    )
}
