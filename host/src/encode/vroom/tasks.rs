//! Tasks as the kernel's orders.

use std::collections::BTreeSet;

use cellroute_kernel::delivery::{HORIZON, Order, Term, Window};

use super::clock::Clock;
use super::loads::Loads;
use crate::model::vroom::{Kind, Problem};

/// The vehicles' types for which some task has times of its own, in order. Their classes count from 1.
pub(super) fn classes(problem: &Problem) -> Vec<&str> {
    let named =
        problem.tasks.iter().flat_map(|task| task.setup.types.keys().chain(task.service.types.keys()));
    let named: BTreeSet<&str> = named.map(String::as_str).collect();
    let driven: BTreeSet<&str> = problem.vehicles.iter().map(|vehicle| vehicle.type_name.as_str()).collect();
    named.intersection(&driven).copied().collect()
}

/// The orders, whose further rules are added to `terms`.
pub(super) fn orders(
    problem: &Problem,
    clock: &Clock,
    loads: &Loads,
    classes: &[&str],
    terms: &mut Vec<Term>,
) -> Vec<Order> {
    let mut orders = Vec::new();
    for (task, order) in problem.tasks.iter().zip(0..) {
        let mut quantity = 0;
        match task.kind {
            Kind::Job => {
                terms.push(Term::NoLoading { order });
                for (unit, amount) in loads.amounts(&task.delivery) {
                    match unit {
                        0 => quantity = amount,
                        _ if amount > 0 => terms.push(Term::Quantity { order, unit, quantity: amount }),
                        _ => {}
                    }
                }
            }
            Kind::Pickup => {
                terms.push(Term::Shipment { pickup: order, delivery: order + 1, max_ride: HORIZON })
            }
            Kind::Delivery => {}
        }
        let collected = loads.amounts(&task.pickup).filter(|&(_, quantity)| quantity > 0);
        terms.extend(collected.map(|(unit, quantity)| Term::Pickup { order, unit, quantity }));
        if task.priority > 0 && task.kind != Kind::Delivery {
            terms.push(Term::Priority { order, priority: task.priority as u16 });
        }

        let plain = [task.setup.plain, task.service.plain];
        if task.setup.plain > 0 {
            terms.push(Term::Setup { order, time: clock.stay(task.setup.plain) });
        }
        for (name, class) in classes.iter().zip(1..) {
            let own = [task.setup.of(name), task.service.of(name)];
            if own != plain {
                let [setup, service] = own.map(|seconds| clock.stay(seconds));
                terms.push(Term::Stay { order, class, setup, service });
            }
        }

        // A task without a window is barred to every vehicle.
        let windows = clock.windows(&task.windows);
        terms.extend(windows.iter().skip(1).map(|&window| Term::Window { order, window }));
        let window = windows.first().copied().unwrap_or(Window::ALWAYS);
        orders.push(Order {
            quantity,
            window,
            service_time: clock.stay(task.service.plain),
            ..Order::DEFAULT
        });
    }
    orders
}
