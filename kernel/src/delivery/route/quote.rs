//! How a route is asked where one more order fits.

use super::view::{Route, Trip};
use crate::Cost;
use crate::delivery::problem::{KindId, NodeId};
use crate::id::Ids;

/// A way to add an order to a route. Each position is the one that the new visit follows, in the route
/// as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quote {
    /// What it adds to the route. Unless the instance's quotes are exact, it may add more, or not fit.
    pub cost: Cost,
    pub at: u16,
    /// For the delivery, if the order is a shipment's pickup.
    pub partner_at: u16,
    /// Where a new loading is, unless the order joins a trip as it is.
    pub depot: Option<NodeId>,
    pub depot_at: u16,
    /// The route's kind afterwards.
    pub kind: KindId,
}

impl Quote {
    #[inline]
    pub(super) fn joining(kind: KindId, cost: Cost, at: usize) -> Self {
        Self { cost, at: at as u16, partner_at: at as u16, depot: None, depot_at: at as u16, kind }
    }
}

/// Whoever asks for quotes.
pub trait Chooser {
    /// Only quotes below this are wanted.
    fn budget(&self) -> Cost;

    /// Whether to pass over a gap that looks good.
    fn blinks(&mut self) -> bool;

    fn take(&mut self, quote: Quote);
}

/// An order, and a route that may serve it.
pub trait Quoting {
    fn route(&self) -> Route<'_>;

    fn depots(&self) -> Ids<NodeId>;

    /// The vehicle's own depot.
    fn home(&self) -> NodeId;

    /// Quotes for the trips that the route has.
    fn join_trips(&self, chooser: &mut impl Chooser);

    /// Whether the order could have a loading of its own somewhere in the route.
    fn may_add_trip(&self) -> bool;

    /// Whether there might be time for such a trip after `previous`.
    fn trip_may_follow(&self, previous: Trip) -> bool;

    /// Whether such a trip might cost less than `budget`, so long as no detour is a short cut.
    fn trip_may_pay(&self, previous: Trip, budget: Cost) -> bool;

    /// Quotes for such a trip from `depot`.
    fn add_trip(&self, after: Trip, depot: NodeId, chooser: &mut impl Chooser);
}
