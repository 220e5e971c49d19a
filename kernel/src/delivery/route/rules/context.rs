use crate::delivery::problem::{Extras, Instance, Kind, NodeId, StopTerms, VehicleTerms};

/// What the rules need to know of a kind of vehicle.
#[derive(Clone, Copy)]
pub struct Context<'r> {
    pub instance: &'r Instance<'r>,
    pub extras: &'r Extras<'r>,
    pub kind: &'r Kind,
    pub terms: &'r VehicleTerms,
}

impl<'r> Context<'r> {
    /// `None` on a day without these rules.
    #[inline]
    pub fn of(instance: &'r Instance<'r>, kind: &'r Kind) -> Option<Self> {
        let extras = instance.extras.as_ref()?;
        Some(Self { instance, extras, kind, terms: extras.vehicle(kind.model) })
    }

    #[inline]
    pub fn place(&self, node: NodeId) -> u16 {
        self.instance.legs.place(node)
    }

    /// The distance and the time of one leg.
    #[inline(never)]
    pub fn leg(&self, from: NodeId, to: NodeId) -> (i32, i32) {
        self.instance.roads(self.terms).leg(from, to)
    }

    /// Of a depot or an order.
    #[inline]
    pub fn stop(&self, node: NodeId) -> &'r StopTerms {
        self.extras.stop(self.place(node))
    }
}
