//! From routes to steps: which vehicle drives each, and when it is where.

use bytemuck::{Pod, Zeroable};

use super::routes::{Plan, Slot};
use super::step::{Action, Step};
use crate::delivery::problem::{Instance, VehicleId};
use crate::delivery::route::Times;
use crate::list::List;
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
    pub fn draw_up(&mut self, plan: &Plan) -> &[Duty] {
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

/// Gives `emit` the steps of one duty.
pub fn emit_steps(plan: &Plan, duty: Duty, emit: &mut dyn FnMut(Step)) {
    let (instance, route) = (plan.instance, plan.route(duty.slot));
    for (at, Times { arrive, start, leave }) in route.schedule().enumerate() {
        let node = route.node(at);
        let action = match at {
            0 => Action::Depart,
            _ if at == route.end() => Action::Return,
            _ if instance.is_depot(node) => Action::Load,
            _ => Action::Serve,
        };
        let [arrive, start, leave] = [arrive, start, leave].map(|time| time.clamp(0, u32::MAX.into()) as u32);
        emit(Step {
            vehicle: duty.vehicle.0,
            place: instance.legs.place(node),
            action,
            arrive,
            start,
            leave,
            reported: false,
        });
    }
}
