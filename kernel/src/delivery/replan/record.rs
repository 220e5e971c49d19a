//! The day's record: what each vehicle has done, and what has become of each order.

use bytemuck::{Pod, Zeroable};

use super::event::{Refusal, Update};
use super::log::Log;
use super::past::{Past, is_between_trips};
use super::remainder;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{Availability, Commitment, Extras, Kind, Problem, Situation, VehicleId};
use crate::id::{Flag, Id, Ids, Maybe, Span};
use crate::list::List;
use crate::{Cost, Error, Memory};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct OrderState {
    commitment: Commitment,
    cancelled: Flag,
    /// Delivered, or taken back to a depot.
    closed: Flag,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct VehicleState {
    /// What it may still do.
    kind: Kind,
    /// Its fixed steps.
    past: Span,
    /// Its free steps, in the old plan.
    free: Span,
    /// Where it goes on from, unless it is out of service.
    place: Maybe<u16>,
    padding: [u16; 3],
}

pub(super) struct Record<'a> {
    pub problem: Problem<'a>,
    pub traffic: u32,
    old_plan: &'a [Step],
    past: &'a [Step],
    vehicles: &'a [VehicleState],
    orders: &'a [OrderState],
    stability: Cost,
}

impl<'a> Record<'a> {
    /// The problem, the plan and the log must be valid.
    pub fn new(
        problem: &Problem<'a>,
        update: &Update<'a>,
        log: Log,
        past: &'a mut [Step],
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let open = OrderState { commitment: Commitment::none(), ..OrderState::zeroed() };
        let orders = memory.table_of(problem.orders.len(), |_| open)?;
        for (event, order) in log.cancellations() {
            if orders[order].cancelled.is_set() {
                return Err(Refusal::Cancelled.of(event));
            }
            orders[order].cancelled = true.into();
        }

        let (vehicles, mut past) = (memory.table(problem.vehicles.len())?, List::over(past));
        for (state, vehicle) in vehicles.iter_mut().zip(0..) {
            *state = follow(problem, update.plan, log, vehicle, &mut past, orders)?;
        }

        let is_delivered = |order: usize| {
            past.iter().any(|step| {
                step.action == Action::Serve && step.place as usize == problem.depots.len() + order
            })
        };
        if let Some((event, _)) =
            log.cancellations().find(|&(event, order)| event >= log.known && is_delivered(order))
        {
            return Err(Refusal::Delivered.of(event));
        }
        Ok(Self {
            problem: *problem,
            traffic: log.traffic(0).0,
            old_plan: update.plan,
            past: past.into_slice(),
            vehicles,
            orders,
            stability: update.stability,
        })
    }

    pub fn vehicles(&self) -> Ids<VehicleId> {
        Ids::new(0..self.vehicles.len())
    }

    pub fn fixed_steps(&self, vehicle: VehicleId) -> &'a [Step] {
        self.vehicles[vehicle.index()].past.of(self.past)
    }

    pub fn free_steps(&self, vehicle: VehicleId) -> &'a [Step] {
        self.vehicles[vehicle.index()].free.of(self.old_plan)
    }

    /// The vehicle that has the goods aboard, for the order at `place`.
    pub fn carrier(&self, place: u16) -> Option<VehicleId> {
        self.orders[place as usize - self.problem.depots.len()].commitment.aboard.get()
    }
}

/// Follows one vehicle up to now: adds its fixed steps to `past`, and notes what became of its orders.
fn follow(
    problem: &Problem,
    plan: &[Step],
    log: Log,
    vehicle: u16,
    past: &mut List<Step>,
    orders: &mut [OrderState],
) -> Result<VehicleState, Error> {
    let [from, to] =
        [vehicle, vehicle + 1].map(|vehicle| plan.partition_point(|step| step.vehicle < vehicle));
    let (route, first) = (&plan[from..to], past.len());
    let news = &log.news(vehicle, problem.vehicles[vehicle as usize].shift.open);
    let cancelled = &|place: u16| orders[place as usize - problem.depots.len()].cancelled.is_set();
    let used = Past { problem, log, vehicle, news, route, cancelled, steps: past }.write()?.min(route.len());
    let fixed = &past[first..];
    note_orders(problem, fixed, &route[used..], news.broken, orders);

    let Availability { place, kind } = match remainder::under_way(problem, vehicle, fixed, log.traffic(0).0) {
        Some(availability) => availability,
        None => remainder::at_home(problem, vehicle, !route.is_empty(), log.now.max(news.held)),
    };
    let is_out = news.broken || fixed.last().is_some_and(|last| last.action == Action::Halt);
    Ok(VehicleState {
        kind,
        past: Span::new(first..past.len()),
        free: Span::new(from + used..to),
        place: (!is_out).then_some(place).into(),
        padding: [0; 3],
    })
}

/// Notes what one vehicle's fixed and free steps say of their orders.
fn note_orders(problem: &Problem, fixed: &[Step], free: &[Step], broken: bool, orders: &mut [OrderState]) {
    let at_depot = |step: &Step| step.action == Action::Load || is_between_trips(problem, step);
    let current_trip = fixed.iter().rposition(at_depot).unwrap_or(0);
    let still_out = fixed.get(current_trip).is_some_and(|step| step.action == Action::Load);
    for (at, step) in fixed.iter().chain(free).enumerate() {
        let order = (step.place as usize).checked_sub(problem.depots.len());
        let Some(order) = order.and_then(|order| orders.get_mut(order)) else { continue };
        let (is_fixed, vehicle) = (at < fixed.len(), Maybe::some(VehicleId(step.vehicle)));
        match step.action {
            Action::Serve if is_fixed => order.closed = true.into(),
            // Others load a broken vehicle's orders afresh, and owe it nothing for them.
            _ if broken => {}
            Action::Serve => order.commitment.promised = vehicle,
            Action::Carry if is_fixed && at > current_trip && still_out => order.commitment.aboard = vehicle,
            Action::Carry if is_fixed => order.closed = true.into(),
            _ => {}
        }
    }
}

impl Situation for Record<'_> {
    fn availability(&self, _: &Problem, _: Option<&Extras>, vehicle: VehicleId) -> Option<Availability> {
        let state = &self.vehicles[vehicle.index()];
        Some(Availability { place: state.place.get()?, kind: state.kind })
    }

    fn commitment(&self, order: usize) -> Option<Commitment> {
        let OrderState { commitment, cancelled, closed } = self.orders[order];
        (!cancelled.is_set() && !closed.is_set()).then_some(commitment)
    }

    fn traffic(&self) -> u32 {
        self.traffic
    }

    fn stability(&self) -> Cost {
        self.stability
    }

    fn is_timed(&self) -> bool {
        true
    }
}
