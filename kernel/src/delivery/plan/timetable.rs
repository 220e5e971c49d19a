//! From routes to steps: which vehicle drives each, and when it is where.

use bytemuck::{Pod, Zeroable};

use super::routes::{Plan, Slot};
use super::step::{Action, Step};
use crate::delivery::problem::{Instance, NodeId, VehicleId};
use crate::delivery::route::{Entry, Times, Wish};
use crate::list::List;
use crate::travel::NOWHERE;
use crate::{Error, Memory};

/// A route and the vehicle that drives it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Duty {
    pub vehicle: VehicleId,
    pub slot: Slot,
}

/// Picks a vehicle of its kind for each route.
pub struct Roster<'a> {
    duties: List<'a, Duty>,
}

impl<'a> Roster<'a> {
    pub fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        Ok(Self { duties: List::new(memory, instance.most_routes())? })
    }

    /// The duties of `plan`, by rising vehicle.
    pub fn draw_up(&mut self, plan: &Plan<'_>) -> &[Duty] {
        let instance = plan.instance;
        let kind = |duty: &Duty| plan.route(duty.slot).kind();
        let first_order =
            |duty: &Duty| plan.route(duty.slot).orders().next().map(|order| instance.legs.place(order));
        self.duties.refill(plan.used().map(|slot| Duty { slot, ..Duty::zeroed() }));
        // Vehicles go to routes by their first orders, so that equal plans get equal digests.
        self.duties.sort_unstable_by_key(|duty| (kind(duty), first_order(duty)));
        for alike in self.duties.chunk_by_mut(|a, b| kind(a) == kind(b)) {
            let vehicles = instance.fleet.vehicles_of(kind(&alike[0]));
            alike.iter_mut().zip(vehicles).for_each(|(duty, &vehicle)| duty.vehicle = vehicle);
        }
        self.duties.sort_unstable_by_key(|duty| duty.vehicle);
        &self.duties
    }
}

/// Gives `emit` the steps of one duty, each with the route's nodes and the one that it is at or bound for.
pub fn emit_steps(
    plan: &mut Plan,
    duty: Duty,
    wish: Option<Wish>,
    emit: &mut dyn FnMut(Step, &[NodeId], usize),
) {
    let (instance, mut nodes) = (plan.instance, core::mem::take(&mut plan.draft.nodes));
    let route = plan.route(duty.slot);
    // An open start or end is shown at the call beside it.
    let shown = |terminal: usize, beside: usize| {
        route.node(if instance.legs.place(route.node(terminal)) == NOWHERE { beside } else { terminal })
    };
    nodes.refill([shown(0, 1)].into_iter().chain(route.nodes()).chain([shown(route.end(), route.end() - 1)]));
    let mut emit_entry = |entry: Entry, Times { arrive, start, leave }: Times| {
        let (at, action) = match entry {
            Entry::BreakBefore(at) => (at - 1, Action::Break),
            Entry::Visit(0) => (0, Action::Depart),
            Entry::Visit(at) if at + 1 == nodes.len() => (at, Action::Return),
            Entry::Visit(at) if instance.is_depot(nodes[at]) => (at, Action::Load),
            Entry::Visit(at) => (at, Action::Serve),
        };
        let [arrive, start, leave] = [arrive, start, leave].map(|time| time.clamp(0, u32::MAX.into()) as u32);
        let (vehicle, place) = (duty.vehicle.0, instance.legs.place(nodes[at]));
        let step = Step { vehicle, place, action, arrive, start, leave, reported: false };
        emit(step, &nodes, at + usize::from(action == Action::Break));
    };
    plan.change(duty.slot, |route, scratch| route.schedule(wish, scratch, &mut emit_entry));
    plan.draft.nodes = nodes;
}
