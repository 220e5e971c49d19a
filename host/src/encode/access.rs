//! Skills and lists of vehicles, as the kernel's rows of barred places.

use std::collections::HashMap;

use crate::model::delivery::{Order, Problem, Vehicle};

/// The rows, one after another, and each vehicle's row.
pub(super) fn barred(problem: &Problem) -> (Vec<bool>, Vec<Option<u16>>) {
    if problem.orders.iter().all(|order| order.rules.skills.is_empty() && order.rules.vehicles.is_none()) {
        let rows = problem.vehicles.iter().map(|vehicle| vehicle.barred.map(|row| row as u16));
        return (problem.barred.concat(), rows.collect());
    }
    let mut named_by = vec![Vec::new(); problem.vehicles.len()];
    for (index, order) in problem.orders.iter().enumerate() {
        order.rules.vehicles.iter().flatten().for_each(|&vehicle| named_by[vehicle].push(index));
    }
    // Most of a fleet is alike, so a row is worked out once for all vehicles that must have the same.
    let (mut table, mut numbers, mut known) = (Vec::new(), HashMap::new(), HashMap::new());
    let mut number_of = |row: Vec<bool>| {
        let next = numbers.len() as u16;
        *numbers.entry(row).or_insert_with_key(|row| {
            table.extend_from_slice(row);
            next
        })
    };
    let mut rows = Vec::new();
    for (vehicle, named_by) in problem.vehicles.iter().zip(&named_by) {
        rows.push(*known.entry((vehicle.barred, &vehicle.rules.skills, named_by)).or_insert_with(|| {
            Some(row(problem, vehicle, named_by)).filter(|row| row.contains(&true)).map(&mut number_of)
        }));
    }
    (table, rows)
}

/// `named_by` are the rising indices of the orders that list the vehicle.
fn row(problem: &Problem, vehicle: &Vehicle, named_by: &[usize]) -> Vec<bool> {
    let mut row =
        vehicle.barred.map_or_else(|| vec![false; problem.places()], |row| problem.barred[row].clone());
    for (index, order) in problem.orders.iter().enumerate() {
        let is_listed = order.rules.vehicles.is_none() || named_by.binary_search(&index).is_ok();
        row[problem.depots.len() + index] |= !(is_listed && is_skilled(vehicle, order));
    }
    row
}

fn is_skilled(vehicle: &Vehicle, order: &Order) -> bool {
    order.rules.skills.iter().all(|skill| vehicle.rules.skills.contains(skill))
}

/// Whether its size, its skills and the order's list allow vehicle number `index` to serve `order`.
pub(super) fn may_serve(order: &Order, index: usize, vehicle: &Vehicle) -> bool {
    vehicle.size <= order.max_vehicle_size
        && order.rules.vehicles.as_ref().is_none_or(|listed| listed.contains(&index))
        && is_skilled(vehicle, order)
}
