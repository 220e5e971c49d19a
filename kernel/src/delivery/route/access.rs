//! Who may go where: size limits, barred places, goods aboard, and a first loading at home.

use super::view::{Route, Trip};
use crate::delivery::problem::{Instance, Kind, Node, NodeId, Role, VehicleId};
use crate::id::Maybe;

/// Whether vehicles of `kind` may go to this depot or order.
#[inline]
pub(super) fn admits(instance: &Instance, kind: &Kind, node: NodeId) -> bool {
    !instance.restricted
        || (kind.size <= instance.node(node).max_size
            && kind.barred.get().is_none_or(|row| !instance.is_barred(row, node)))
}

/// Whether vehicles of `kind` may go everywhere that `route` goes.
#[inline]
pub(super) fn admits_all(route: Route, kind: &Kind) -> bool {
    route.nodes().all(|node| admits(route.instance, kind, node))
}

/// The one vehicle that can serve an order, if no other can.
#[inline]
pub fn sole_vehicle(order: &Node) -> Option<VehicleId> {
    order.aboard.get()
}

/// Whether `kind` is the vehicle that has the goods of `order` aboard.
#[inline]
fn carries(kind: &Kind, order: &Node) -> bool {
    order.aboard.is_some() && order.aboard == kind.only
}

/// Whether vehicles of `kind` may serve an order.
#[inline(always)]
pub(super) fn may_serve(instance: &Instance, kind: &Kind, (order, terms): (NodeId, &Node)) -> bool {
    if terms.aboard.is_some() { carries(kind, terms) } else { admits(instance, kind, order) }
}

/// Goods aboard go back to the next depot, unless they are a shipment.
#[inline]
pub(super) fn may_join_loaded_trip(instance: &Instance, order: NodeId) -> bool {
    !instance.node(order).aboard.is_some() || instance.role(order) != Role::LOADED
}

/// Where the first trip of `kind` must load, if it has no choice.
#[inline]
pub(super) fn first_depot(kind: &Kind) -> Option<NodeId> {
    kind.loads_first_at_home.is_set().then_some(kind.home)
}

/// Whether a new trip that follows `previous` may load at `depot`.
#[inline(always)]
pub(super) fn may_load(route: Route, kind: &Kind, previous: Trip, depot: NodeId) -> bool {
    match first_depot(kind).filter(|_| !previous.is_loaded_at_depot()) {
        // The loading that was first is then no longer excused.
        Some(home) => depot == home && (route.loadings() == 0 || admits(route.instance, kind, home)),
        None => admits(route.instance, kind, depot),
    }
}

/// Whether the vehicle may go to all these places, and carries just the goods that it should.
pub(super) fn evaluate(route: Route) -> bool {
    let (instance, kind) = (route.instance, route.terms());
    let aboard = Trip::headed_by(route.visits, 0);
    let mut later = route.segment(aboard.end..route.end());
    let may_serve = |node| may_serve(instance, kind, (node, instance.node(node)));
    let needs_no_depot =
        |order| instance.node(order).aboard.is_some() || instance.role(order) != Role::LOADED;
    route.segment(aboard.orders()).all(|order| needs_no_depot(order) && may_serve(order))
        && first_depot(kind).is_none_or(|home| later.next().is_none_or(|depot| depot == home))
        && later.all(|node| may_serve(node) && may_join_loaded_trip(instance, node))
}

impl Route<'_> {
    /// Whether its vehicle may go to `order`.
    #[inline]
    pub fn admits(self, order: NodeId) -> bool {
        admits(self.instance, self.terms(), order)
    }

    /// Whether it is the route of this very vehicle, rather than of one of a kind.
    pub fn belongs_to(self, vehicle: VehicleId) -> bool {
        self.terms().only == Maybe::some(vehicle)
    }
}
