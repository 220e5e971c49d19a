//! Joins a vehicle's past to its new route.

use super::past::{is_between_trips, is_home, leg};
use super::record::Record;
use crate::delivery::plan::{Action, Duty, Plan, Step, emit_steps};
use crate::delivery::problem::VehicleId;
use crate::id::Id;

/// Gives `emit` the whole day of `vehicle`. Its `duty` is its route in `plan`, if it has one.
pub(super) fn emit_day(
    record: &Record,
    plan: &mut Plan,
    vehicle: VehicleId,
    duty: Option<Duty>,
    emit: &mut dyn FnMut(Step),
) {
    let (problem, past) = (&record.problem, record.fixed_steps(vehicle));
    let Some(at) = past.iter().rposition(|step| step.action != Action::Carry) else {
        if let Some(duty) = duty {
            emit_steps(plan, duty, emit);
        }
        return;
    };
    // A stay at a depot is held back, since it may be the wait before a loading or the return. A
    // breakdown is too, since it ends the day.
    let last = past[at];
    let mut stay = is_between_trips(problem, &last).then_some(last);
    let is_held_back = stay.is_some() || last.action == Action::Halt;
    for (index, &step) in past.iter().enumerate() {
        let is_left_out =
            if index == at { is_held_back } else { is_delivered_after_all(record, plan, &step) };
        if !is_left_out {
            emit(step);
        }
    }

    let home = problem.vehicles[vehicle.index()].home;
    match duty {
        Some(duty) => emit_steps(plan, duty, &mut |step| {
            if step.action != Action::Depart {
                go_on(stay.take(), step, emit);
            }
        }),
        None if last.action == Action::Halt => emit(last),
        None if is_home(problem, &last) => emit(Step::instant(vehicle.0, home, Action::Return, last.arrive)),
        None => {
            let arrive = last.leave + leg(problem, last.place, home, record.traffic).duration;
            go_on(stay, Step::instant(vehicle.0, home, Action::Return, arrive), emit);
        }
    }
}

/// Whether `step` lists goods as undelivered that the new plan delivers.
fn is_delivered_after_all(record: &Record, plan: &Plan, step: &Step) -> bool {
    step.action == Action::Carry
        && record.carrier(step.place) == Some(VehicleId(step.vehicle))
        && plan.instance.node_at(step.place).is_some_and(|order| plan.is_assigned(order))
}

/// Emits a step after a stay at a depot. A loading there takes the stay in as its wait.
fn go_on(stay: Option<Step>, step: Step, emit: &mut dyn FnMut(Step)) {
    match stay {
        Some(stay) if stay.place == step.place && step.action == Action::Load => {
            emit(Step { arrive: stay.arrive, ..step })
        }
        Some(stay) => [stay, step].into_iter().for_each(emit),
        None => emit(step),
    }
}
