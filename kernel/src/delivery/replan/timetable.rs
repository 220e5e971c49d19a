//! Joins a vehicle's past to its new route.

use super::detours::{Aim, Way};
use super::driver::{breaks_within, drive_home};
use super::goods::is_kept;
use super::record::{Ending, Record};
use crate::Cost;
use crate::delivery::plan::{Action, Duty, Plan, Step, emit_steps};
use crate::delivery::problem::{Instance, NodeId, Role, VehicleId};
use crate::delivery::route::Wish;
use crate::id::Maybe;
use crate::travel::NOWHERE;

/// Gives `emit` the whole day of `vehicle`. Its `duty` is its route in `plan`, if it has one.
pub(super) fn emit_day(
    record: &Record,
    plan: &mut Plan,
    vehicle: VehicleId,
    duty: Option<Duty>,
    emit: &mut dyn FnMut(Step),
) {
    let (instance, state) = (plan.instance, record.state(vehicle));
    let last = record.steps(vehicle).0.iter().rfind(|step| step.action != Action::Carry).copied();
    let stay = last.filter(|last| last.action == Action::Pass && !last.reported);
    emit_past(record, plan, vehicle, stay.is_some(), emit);
    let start = last.map_or((0, 0), |last| (last.place, last.leave));
    let mut writer = Writer { record, instance, vehicle, stay, here: start, leg: None, emit };
    let extras = instance.extras.as_ref();
    match (duty, last) {
        (None, None) => {}
        (Some(duty), _) => {
            for rest in extras.zip(last).into_iter().flat_map(|(extras, last)| {
                breaks_within(extras, state.breaks_at_home.of(extras.breaks), last)
            }) {
                writer.stay = writer.stay.map(|stay| Step { leave: rest.start, ..stay });
                writer.write(rest, rest.place, Aim::BRIDGE);
            }
            let wish = as_told(record, plan, duty);
            emit_steps(plan, duty, wish, &mut |step, nodes, at| {
                if step.action != Action::Depart || last.is_none() {
                    writer.write(step, instance.legs.place(nodes[at]), Aim::BRIDGE);
                }
                if step.action == Action::Load {
                    writer.carry_on(&nodes[..nodes.len() - 1], at);
                }
            });
        }
        (None, Some(last)) => writer.finish(last),
    }
}

/// The steps that stay, with the goods that the trip in hand is now not to deliver. An idle stay at their end
/// is held back.
fn emit_past(record: &Record, plan: &Plan, vehicle: VehicleId, holds_back: bool, emit: &mut dyn FnMut(Step)) {
    let (past, free) = record.steps(vehicle);
    let loading = past.iter().rposition(|step| step.action == Action::Load);
    let last = past.iter().rposition(|step| step.action != Action::Carry);
    let is_delivered = |step: &Step| {
        let order = plan.instance.node_at(step.place).filter(|&order| plan.is_assigned(order));
        order.is_some_and(|order| {
            let route = plan.route(plan.slot_of(order));
            plan.instance.node(order).aboard == Maybe::some(vehicle)
                && !route.trip_at(route.position(order)).is_loaded_at_depot()
        })
    };
    for (at, &step) in past.iter().enumerate() {
        let is_left_out = match step.action {
            Action::Carry => Some(at) > loading && is_delivered(&step),
            _ => holds_back && Some(at) == last,
        };
        if !is_left_out {
            emit(step);
        }
        if Some(at) == loading {
            let trip = free.iter().take_while(|step| step.action != Action::Load);
            let loaded =
                trip.filter(|step| step.is_stop() && needed_loading(record, plan.instance, step.place));
            loaded.filter(|step| !is_delivered(step)).for_each(|step| emit(carrying(vehicle, step.place)));
        }
    }
}

fn needed_loading(record: &Record, instance: &Instance, place: u16) -> bool {
    let extras = instance.extras.as_ref();
    extras.is_none_or(|extras| extras.stop(place).role == Role::LOADED)
        || is_kept(&record.ledger, place, extras)
}

fn carrying(vehicle: VehicleId, place: u16) -> Step {
    Step::instant(vehicle.0, place, Action::Carry, 0)
}

/// A vehicle that keeps its route keeps its breaks' places, and its departure unless another saves more than
/// the stability of each of its orders.
fn as_told(record: &Record, plan: &Plan, duty: Duty) -> Option<Wish> {
    let ((past, old), route) = (record.steps(duty.vehicle), plan.route(duty.slot));
    let is_work = |step: &Step| matches!(step.action, Action::Load | Action::Serve);
    let work = old.iter().filter(|step| is_work(step)).map(|step| step.place);
    let has_break = |(leg, steps): (usize, &[Step])| {
        u64::from(steps.iter().any(|step| step.action == Action::Break)) << (leg % 64)
    };
    work.eq(route.nodes().map(|node| plan.instance.legs.place(node))).then(|| Wish {
        departure: old.first().filter(|_| past.is_empty()).map(|departure| departure.leave.into()),
        worth: record.stability.saturating_mul(route.orders().count() as Cost),
        break_legs: old.split(is_work).enumerate().map(has_break).fold(0, |legs, leg| legs | leg),
    })
}

/// A leg that leads by other places.
struct Detour<'w> {
    way: Way<'w>,
    /// The next of them, and the driving left to it.
    next: Option<(u16, u32)>,
}

/// Writes what follows a vehicle's past.
struct Writer<'w, 'e> {
    record: &'w Record<'w>,
    instance: &'w Instance<'w>,
    vehicle: VehicleId,
    /// An idle stay that is not written yet, since it may be the wait before work there, or the return.
    stay: Option<Step>,
    /// The last place written, and when the vehicle could last drive on.
    here: (u16, u32),
    leg: Option<Detour<'w>>,
    emit: &'e mut dyn FnMut(Step),
}

impl Writer<'_, '_> {
    /// Writes a step at `goal`, or a break on the way to it.
    fn write(&mut self, mut step: Step, goal: u16, aim: Aim) {
        match self.stay.take() {
            Some(stay) if stay.place == step.place && step.is_work() => step.arrive = stay.arrive,
            Some(stay) => (self.emit)(stay),
            None => {}
        }
        if self.leg.is_none() && step.action != Action::Depart {
            let profile = self.instance.extras.as_ref().map(|extras| extras.vehicle(self.vehicle).profile);
            let way = self.record.way(profile.unwrap_or(Maybe::none()), aim, self.here.0, goal);
            self.leg = way.map(|mut way| Detour { next: way.advance().map(|next| self.paced(next)), way });
        }
        if step.action == Action::Break {
            self.drive_until(step.start);
            step.place = self.here.0;
        } else {
            self.drive_until(u32::MAX);
            self.leg = None;
        }
        if step.action == Action::Return && self.record.state(self.vehicle).ending == Ending::STRANDED {
            step.action = Action::Halt;
        }
        self.here = (step.place, step.leave);
        (self.emit)(step);
    }

    fn paced(&self, (place, time): (u16, u32)) -> (u16, u32) {
        let terms = self.instance.extras.as_ref().map(|extras| extras.vehicle(self.vehicle));
        (place, terms.map_or(time, |terms| terms.pace.apply(time as i32) as u32))
    }

    /// Writes the places of a detour that the vehicle passes by `time`.
    fn drive_until(&mut self, time: u32) {
        while let Some(mut leg) = self.leg.take() {
            let since = self.here.1;
            match leg.next {
                Some((place, left)) if since.saturating_add(left) <= time => {
                    self.here = (place, since.saturating_add(left));
                    (self.emit)(Step::instant(self.vehicle.0, place, Action::Pass, self.here.1));
                    self.leg = Some(Detour { next: leg.way.advance().map(|next| self.paced(next)), ..leg });
                }
                next => {
                    leg.next = next.map(|(place, left)| (place, left - time.saturating_sub(since)));
                    self.leg = Some(leg);
                    return;
                }
            }
        }
    }

    /// Lists the goods that stay aboard past the loading at `at`, and that its trip does not deliver either.
    fn carry_on(&mut self, nodes: &[NodeId], at: usize) {
        let (instance, ledger) = (self.instance, &self.record.ledger);
        let trip_end = at + 1 + nodes[at + 1..].iter().take_while(|&&node| !instance.is_depot(node)).count();
        for (place, account) in ledger.iter().take_while(|_| instance.extras.is_some()) {
            if account.commitment.aboard == Maybe::some(self.vehicle)
                && is_kept(ledger, place, instance.extras.as_ref())
                && nodes[1..trip_end].iter().all(|&node| instance.legs.place(node) != place)
            {
                (self.emit)(carrying(self.vehicle, place));
            }
        }
    }

    /// Ends a day that has no more work after `last`.
    fn finish(&mut self, last: Step) {
        let (state, extras) = (self.record.state(self.vehicle), self.instance.extras.as_ref());
        let place =
            if state.end == NOWHERE || state.ending == Ending::STRANDED { last.place } else { state.end };
        let end = |time| Step::instant(last.vehicle, place, Action::Return, time);
        if last.action == Action::Halt {
            return;
        } else if self.stay.is_some() && state.ending != Ending::HOMEWARD && state.ending != Ending::STRANDED
        {
            // An open end has no leg, so one that was driven in vain must be shown.
            let past = self.record.steps(self.vehicle).0;
            let before = past.iter().filter(|step| step.action != Action::Carry).nth_back(1);
            let is_shown = state.end == NOWHERE && before.is_some_and(|before| before.place != last.place);
            self.stay = is_shown.then_some(Step { leave: last.arrive, ..last });
            return self.write(end(last.arrive), place, state.aim);
        }
        let breaks = extras.map(|extras| (extras, extras.breaks(extras.vehicle(self.vehicle))));
        let arrival =
            drive_home(breaks, last, state.homeward, &mut |rest| self.write(rest, place, state.aim));
        self.write(end(arrival), place, state.aim);
    }
}
