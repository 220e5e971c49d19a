//! The state of the day from which an instance plans.

use bytemuck::{Pod, Zeroable};

use super::extras::Extras;
use super::fleet::Kind;
use super::ids::VehicleId;
use super::input::Problem;
use crate::Cost;
use crate::id::{Id, Maybe};
use crate::travel::Leg;

/// How much an order is owed. Any number of orders give way to one that is owed more, at the same priority.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct Standing(pub(super) u16);

impl Standing {
    pub const NEW: Self = Self(0);
    /// The plan that is being replaced serves it.
    pub const PROMISED: Self = Self(1);
    pub const ABOARD: Self = Self(2);
    /// A dispatcher has listed it among a vehicle's next stops.
    pub const LISTED: Self = Self(3);
}

/// How an order is bound to vehicles.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Commitment {
    pub aboard: Maybe<VehicleId>,
    pub promised: Maybe<VehicleId>,
    pub standing: Standing,
}

impl Commitment {
    pub fn none() -> Self {
        Self { aboard: Maybe::none(), promised: Maybe::none(), standing: Standing::NEW }
    }
}

/// Where a vehicle starts, and what it may still do.
#[derive(Clone, Copy)]
pub struct Availability {
    pub place: u16,
    /// Its `start` and `end` are filled in once places have nodes.
    pub kind: Kind,
}

/// The defaults describe the start of the day.
pub trait Situation {
    /// `None` for a vehicle that is out of service.
    fn availability(
        &self,
        problem: &Problem,
        extras: Option<&Extras>,
        vehicle: VehicleId,
    ) -> Option<Availability> {
        let terms = &problem.vehicles[vehicle.index()];
        let place = extras.map_or(terms.home, |extras| extras.vehicle(vehicle).start);
        Some(Availability { place, kind: Kind::of(terms) })
    }

    /// `None` for an order that needs no planning.
    fn commitment(&self, _order: usize) -> Option<Commitment> {
        Some(Commitment::none())
    }

    /// Travel times, in thousandths of the problem's.
    fn traffic(&self) -> u32 {
        1000
    }

    /// The charge for moving an order off the vehicle promised.
    fn stability(&self) -> Cost {
        0
    }

    /// Gives `each` the places where the plan being replaced has `vehicle` load and serve from now on.
    fn for_each_planned(&self, _vehicle: VehicleId, _each: &mut dyn FnMut(u16)) {}

    /// The way by other places that stands in for a missing leg of the problem's travel, or of a profile.
    fn detour(&self, _profile: Maybe<u16>, _from: u16, _to: u16) -> Option<Leg> {
        None
    }

    /// Whether the situation brings times that the problem may lack.
    fn is_timed(&self) -> bool {
        false
    }
}

pub struct StartOfDay;

impl Situation for StartOfDay {}
