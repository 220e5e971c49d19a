//! Takes up a plan that a caller gives as steps.

use super::routes::{Plan, Slot};
use super::step::{Action, Step};
use crate::delivery::problem::{KindId, NodeId, Role, VehicleId};
use crate::id::Id;
use crate::list::List;

/// Marks an order that has been listed, so that it is not listed twice.
const LISTED: Slot = Slot(u16::MAX);

impl Plan<'_> {
    /// Gives `vehicle` as many of the unassigned orders in `steps` as are feasible. Times are ignored.
    pub fn adopt(&mut self, vehicle: VehicleId, steps: &[Step]) {
        let Some(kind) = self.instance.fleet.kind_of(vehicle) else { return };
        let mut nodes = core::mem::take(&mut self.draft.nodes);
        self.list_nodes(steps, &mut nodes);
        // Stops that a dispatcher has listed come first, so the others must make way for them.
        let mut stops = self
            .instance
            .extras
            .iter()
            .filter(|extras| extras.has_sequences)
            .flat_map(|extras| &*extras.stops);
        if !self.try_route(kind, &nodes) && stops.all(|stop| stop.listed_for.get() != Some(vehicle)) {
            self.drop_misfits(kind, &mut nodes);
            self.try_route(kind, &nodes);
        }
        self.draft.nodes = nodes;
    }

    fn list_nodes(&mut self, steps: &[Step], nodes: &mut List<NodeId>) {
        let instance = self.instance;
        let work = steps.iter().filter(|step| matches!(step.action, Action::Load | Action::Serve));
        nodes.clear();
        for node in work.filter_map(|step| instance.node_at(step.place)) {
            if instance.is_depot(node) {
                // It takes the place of a loading that has no orders.
                if nodes.last().is_some_and(|&last| instance.is_depot(last)) {
                    nodes.pop();
                }
                nodes.push(node);
            } else if !self.is_assigned(node) {
                self.slots[node.index()] = LISTED;
                nodes.push(node);
            }
        }
        nodes.iter().for_each(|node| self.slots[node.index()] = Slot::UNASSIGNED);
    }

    /// Keeps each order that the ones before it leave room for. Shipments are planned afresh, since no
    /// route ends between their ends.
    fn drop_misfits(&mut self, kind: KindId, nodes: &mut List<NodeId>) {
        nodes.retain(|node| !matches!(self.instance.role(node), Role::PICKUP | Role::DELIVERY));
        let mut at = 0;
        while at < nodes.len() {
            let fits = self.create(kind, &nodes[..=at]).is_some();
            self.settle(false);
            if fits { at += 1 } else { nodes.remove(at) }
        }
    }

    fn try_route(&mut self, kind: KindId, nodes: &[NodeId]) -> bool {
        let fits = self.create(kind, nodes).is_some();
        self.settle(fits)
    }
}
