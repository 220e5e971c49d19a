//! The day's record: what each vehicle has done, and what has become of each order.

use bytemuck::{Pod, Zeroable};

use super::driver::{Driver, breaks_within, is_between_trips};
use super::event::{Refusal, Update};
use super::log::Log;
use super::past::Past;
use super::remainder;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{
    Availability, Commitment, Extras, Kind, Problem, Role, Rules, Situation, Standing, VehicleId,
    VehicleTerms,
};
use crate::id::{Flag, Id, Ids, Maybe, Span};
use crate::list::List;
use crate::{Cost, Error, Memory};

/// In place of the way home of a vehicle whose day is over, unless it is sent out again.
const AT_HOME: u32 = u32::MAX;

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
    /// The breaks that fit into its wait at home, should it go out again.
    breaks_at_home: Span,
    /// The time from `place` to its end, or [`AT_HOME`].
    homeward: u32,
    /// Where it goes on from.
    place: u16,
    is_out: Flag,
}

pub(super) struct Record<'a> {
    pub problem: Problem<'a>,
    traffic: u32,
    old_plan: &'a [Step],
    past: &'a [Step],
    vehicles: &'a [VehicleState],
    orders: &'a [OrderState],
    stability: Cost,
}

impl<'a> Record<'a> {
    /// The problem, the plan and the log must be valid. `extras` become those of what is left of the day.
    pub fn new(
        problem: &Problem<'a>,
        (rules, mut extras): (&Rules, Option<&mut Extras>),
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
            orders[partner(problem, extras.as_deref(), order).unwrap_or(order)].cancelled = true.into();
        }

        let (vehicles, mut past) = (memory.table::<VehicleState>(problem.vehicles.len())?, List::over(past));
        for (state, vehicle) in vehicles.iter_mut().zip(0..) {
            let driver = Driver { problem, rules, extras: extras.as_deref(), vehicle };
            let terms;
            (*state, terms) = follow(driver, update.plan, log, &mut past, orders)?;
            if let Some((extras, terms)) = extras.as_deref_mut().zip(terms) {
                extras.vehicles[usize::from(vehicle)] = terms;
                remainder::note_cargo(extras, VehicleId(vehicle), state.past.of(&past));
            }
        }

        let is_delivered = |order: usize| {
            let is_pickup = extras
                .as_deref()
                .is_some_and(|extras| extras.stops[problem.depots.len() + order].role == Role::PICKUP);
            let order = partner(problem, extras.as_deref(), order).filter(|_| is_pickup).unwrap_or(order);
            past.iter().any(|step| {
                step.action == Action::Serve && step.place as usize == problem.depots.len() + order
            })
        };
        if let Some((event, _)) =
            log.cancellations().find(|&(event, order)| event >= log.known && is_delivered(order))
        {
            return Err(Refusal::Delivered.of(event));
        }
        if let Some(extras) = extras {
            note_goods_aboard(problem, extras, &past, orders);
            // A vehicle that has ended its day owes the breaks since then only if it goes out again.
            for (index, state) in
                vehicles.iter_mut().enumerate().filter(|(_, state)| state.homeward == AT_HOME)
            {
                let stay = state.past.of(&past).iter().rfind(|step| step.action != Action::Carry);
                let owed = extras.vehicles[index].breaks;
                let rested =
                    stay.map_or(0, |&stay| breaks_within(extras, owed.of(extras.breaks), stay).count());
                let (owed, first_left) = (owed.range(), owed.range().start + rested);
                state.breaks_at_home = Span::new(owed.start..first_left);
                extras.vehicles[index].breaks = Span::new(first_left..owed.end);
                extras.keep_breaks_open(VehicleId::new(index), state.kind.open);
            }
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

    pub fn home(&self, vehicle: VehicleId) -> u16 {
        self.problem.vehicles[vehicle.index()].home
    }

    /// The time from the end of its past to the end of its day, unless it is there.
    pub fn homeward(&self, vehicle: VehicleId) -> Option<u32> {
        Some(self.vehicles[vehicle.index()].homeward).filter(|&time| time != AT_HOME)
    }

    pub fn breaks_at_home(&self, vehicle: VehicleId) -> Span {
        self.vehicles[vehicle.index()].breaks_at_home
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

/// The other end of a shipment, by its index among the orders.
fn partner(problem: &Problem, extras: Option<&Extras>, order: usize) -> Option<usize> {
    Some(usize::from(extras?.stops[problem.depots.len() + order].partner.get()?) - problem.depots.len())
}

/// Follows one vehicle up to now: adds its fixed steps to `past`, and notes what became of its orders.
fn follow(
    driver: Driver,
    plan: &[Step],
    log: Log,
    past: &mut List<Step>,
    orders: &mut [OrderState],
) -> Result<(VehicleState, Option<VehicleTerms>), Error> {
    let (Driver { problem, vehicle, .. }, (traffic, _)) = (driver, log.traffic(0));
    let [from, to] =
        [vehicle, vehicle + 1].map(|vehicle| plan.partition_point(|step| step.vehicle < vehicle));
    let (route, first) = (&plan[from..to], past.len());
    let news = &log.news(vehicle, problem.vehicles[vehicle as usize].shift.open);
    let cancelled = &|place: u16| orders[place as usize - problem.depots.len()].cancelled.is_set();
    let used = Past { driver, log, news, route, cancelled, steps: past, first }.write()?.min(route.len());
    let fixed = &past[first..];
    note_orders(problem, fixed, &route[used..], news.broken, orders);

    let terms = remainder::terms_after(&driver, fixed, &log);
    let Availability { place, kind } = match remainder::under_way(&driver, fixed, terms.as_ref(), traffic) {
        Some(availability) => availability,
        None => remainder::at_home(&driver, !route.is_empty(), log.now.max(news.held)),
    };
    let is_home =
        fixed.iter().rfind(|step| step.action != Action::Carry).is_some_and(|last| driver.is_home(last));
    let state = VehicleState {
        kind,
        past: Span::new(first..past.len()),
        free: Span::new(from + used..to),
        breaks_at_home: Span::new(0..0),
        homeward: if is_home { AT_HOME } else { driver.leg(place, driver.end(), traffic).duration },
        place,
        is_out: (news.broken || fixed.last().is_some_and(|last| last.action == Action::Halt)).into(),
    };
    Ok((state, terms))
}

/// Goods aboard are counted in their vehicle's load, and need no more room. A shipment that has been
/// collected is an order that only its vehicle can serve, by the end of its ride.
fn note_goods_aboard(problem: &Problem, extras: &mut Extras, past: &[Step], orders: &mut [OrderState]) {
    let depots = problem.depots.len();
    for pickup in past.iter().filter(|step| step.action == Action::Serve) {
        let stop = *extras.stop(pickup.place);
        if let (Role::PICKUP, Some(delivery)) = (stop.role, stop.partner.get().map(usize::from)) {
            orders[delivery - depots].commitment.aboard = Maybe::some(VehicleId(pickup.vehicle));
            let delivery = &mut extras.stops[delivery];
            (delivery.role, delivery.deadline) =
                (Role::FREE, delivery.deadline.min(pickup.leave as i32 + stop.max_ride));
        }
    }
    for (_, place) in
        orders.iter().zip(depots as u16..).filter(|(order, _)| order.commitment.aboard.is_some())
    {
        extras.goods_mut(place).iter_mut().for_each(|goods| goods.loaded = 0);
    }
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
        (!state.is_out.is_set()).then_some(Availability { place: state.place, kind: state.kind })
    }

    fn commitment(&self, order: usize) -> Option<Commitment> {
        let OrderState { commitment, cancelled, closed } = self.orders[order];
        let standing = match (commitment.aboard.is_some(), commitment.promised.is_some()) {
            (true, _) => Standing::ABOARD,
            (_, true) => Standing::PROMISED,
            _ => Standing::NEW,
        };
        (!cancelled.is_set() && !closed.is_set()).then_some(Commitment { standing, ..commitment })
    }

    fn for_each_planned(&self, vehicle: VehicleId, each: &mut dyn FnMut(u16)) {
        let work = self
            .free_steps(vehicle)
            .iter()
            .filter(|step| matches!(step.action, Action::Load | Action::Serve));
        work.for_each(|step| each(step.place));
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
