//! Joins a vehicle's past to its new route.

use super::driver::{breaks_within, drive_home, is_between_trips};
use super::record::Record;
use crate::delivery::plan::{Action, Duty, Plan, Step, emit_steps};
use crate::delivery::problem::{Instance, VehicleId};
use crate::travel::NOWHERE;

/// Gives `emit` the whole day of `vehicle`. Its `duty` is its route in `plan`, if it has one.
pub(super) fn emit_day(
    record: &Record,
    plan: &mut Plan,
    vehicle: VehicleId,
    duty: Option<Duty>,
    emit: &mut dyn FnMut(Step),
) {
    let past = record.fixed_steps(vehicle);
    let Some(at) = past.iter().rposition(|step| step.action != Action::Carry) else {
        if let Some(duty) = duty {
            emit_steps(plan, duty, None, &mut |step, _| emit(step));
        }
        return;
    };
    // An idle stay is held back, since it may be the wait before a loading or the return. A breakdown
    // is too, since it ends the day.
    let (last, homeward) = (past[at], record.homeward(vehicle));
    let mut stay = (is_between_trips(&record.problem, &last) || homeward.is_none()).then_some(last);
    for (index, &step) in past.iter().enumerate() {
        let is_held_back = stay.is_some() || last.action == Action::Halt;
        let is_left_out =
            if index == at { is_held_back } else { is_delivered_after_all(record, plan, &step) };
        if !is_left_out {
            emit(step);
        }
    }

    let extras = plan.instance.extras.as_ref();
    let end = extras.map_or(record.home(vehicle), |extras| extras.vehicle(vehicle).end);
    let end =
        Step::instant(vehicle.0, if end == NOWHERE { last.place } else { end }, Action::Return, last.arrive);
    match (duty, homeward) {
        (Some(duty), _) => {
            if let Some(extras) = extras {
                let breaks = record.breaks_at_home(vehicle).of(extras.breaks);
                for rest in breaks_within(extras, breaks, last) {
                    go_on(stay.take().map(|stay| Step { leave: rest.start, ..stay }), rest, emit);
                }
            }
            emit_steps(plan, duty, None, &mut |step, _| {
                if step.action != Action::Depart {
                    go_on(stay.take(), step, emit);
                }
            })
        }
        (None, _) if last.action == Action::Halt => emit(last),
        (None, None) => {
            // An open end has no leg, so one that was driven in vain must be shown.
            let before = past[..at].iter().rfind(|step| step.action != Action::Carry);
            if is_open_ended(plan.instance, vehicle)
                && before.is_some_and(|before| before.place != last.place)
            {
                emit(Step { leave: last.arrive, ..last });
            }
            emit(end);
        }
        (None, Some(drive)) => {
            let breaks = extras.map(|extras| (extras, extras.breaks(extras.vehicle(vehicle))));
            let arrive = drive_home(breaks, last, drive, &mut |step| go_on(stay.take(), step, emit));
            go_on(stay, Step::instant(end.vehicle, end.place, Action::Return, arrive), emit);
        }
    }
}

fn is_open_ended(instance: &Instance, vehicle: VehicleId) -> bool {
    instance.extras.as_ref().is_some_and(|extras| extras.vehicle(vehicle).end == NOWHERE)
}

/// Whether `step` lists goods as undelivered that the new plan delivers.
fn is_delivered_after_all(record: &Record, plan: &Plan, step: &Step) -> bool {
    step.action == Action::Carry
        && record.carrier(step.place) == Some(VehicleId(step.vehicle))
        && plan.instance.node_at(step.place).is_some_and(|order| plan.is_assigned(order))
}

/// Emits a step after an idle stay. A loading there takes the stay in as its wait.
fn go_on(stay: Option<Step>, step: Step, emit: &mut dyn FnMut(Step)) {
    match stay {
        Some(stay) if stay.place == step.place && step.action == Action::Load => {
            emit(Step { arrive: stay.arrive, ..step })
        }
        Some(stay) => [stay, step].into_iter().for_each(emit),
        None => emit(step),
    }
}
