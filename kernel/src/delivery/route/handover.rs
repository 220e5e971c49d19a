//! Whether another kind of vehicle might drive a route, and at what cost.

use super::view::Route;
use super::{access, cost, distance, load, time};
use crate::Cost;
use crate::delivery::problem::{Instance, Kind, KindId, NodeId};

impl Route<'_> {
    /// Whether orders are tied to its very vehicle, which it therefore keeps.
    #[inline]
    pub fn is_tied(self) -> bool {
        self.terms().only.is_some()
    }

    /// What it would cost more with a vehicle of `kind` that keeps its times.
    #[inline]
    pub fn handover_cost(self, kind: KindId) -> Cost {
        cost::of_vehicle(self, self.instance.kind(kind)) - cost::of_vehicle(self, self.terms())
    }

    /// Whether a vehicle of `kind` could drive it as it is, at the same times.
    #[inline]
    pub fn suits(self, kind: KindId) -> bool {
        let kind = self.instance.kind(kind);
        load::fits(self, kind)
            && distance::allows(self, kind, 0)
            && time::allows(kind, self.totals.duration)
            && time::keeps_times(self.terms(), kind)
            && access::admits_all(self, kind)
    }

    /// The kinds that are no smaller and keep its times, so that quotes hold for them.
    #[inline]
    pub fn larger_kinds(self) -> impl Iterator<Item = KindId> {
        self.instance.fleet.kinds_after(self.kind()).take_while(move |&kind| {
            let kind = self.instance.kind(kind);
            !self.is_tied() && !kind.only.is_some() && time::keeps_times(self.terms(), kind)
        })
    }

    /// Whether one of the [`larger_kinds`](Self::larger_kinds) might drive it, with more room.
    #[inline]
    pub fn gains_room_with(self, kind: KindId) -> bool {
        let kind = self.instance.kind(kind);
        load::is_roomier(self, kind) && access::admits_all(self, kind)
    }
}

/// Hands a route over to another kind of vehicle node by node, leaving out what that cannot take.
pub struct Transfer<'r> {
    instance: &'r Instance<'r>,
    kind: &'r Kind,
    trip: load::Loading,
}

impl<'r> Transfer<'r> {
    pub fn to(instance: &'r Instance<'r>, kind: KindId) -> Self {
        Self { instance, kind: instance.kind(kind), trip: load::Loading::default() }
    }

    /// Whether the next node of the route stays on it.
    pub fn keeps(&mut self, node: NodeId) -> bool {
        if self.instance.is_depot(node) {
            self.trip = load::Loading::default();
            return true;
        }
        access::admits(self.instance, self.kind, node) && self.trip.take(self.kind, self.instance.node(node))
    }
}
