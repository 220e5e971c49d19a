//! Skills and lists of vehicles, as the kernel's rows of barred places.

use std::collections::HashMap;

use crate::model::delivery::{Problem, Vehicle};

pub(super) struct Barred {
    /// The rows, one after another.
    pub table: Vec<bool>,
    /// Each vehicle's row.
    pub rows: Vec<Option<u16>>,
}

impl Barred {
    /// Whether its size and its row allow a vehicle to serve an order, both by their indices.
    pub fn allows(&self, problem: &Problem, vehicle: usize, order: usize) -> bool {
        let is_barred = |row| self.table[usize::from(row) * problem.places() + problem.depots.len() + order];
        problem.vehicles[vehicle].size <= problem.orders[order].max_vehicle_size
            && !self.rows[vehicle].is_some_and(is_barred)
    }
}

pub(super) fn barred(problem: &Problem) -> Barred {
    if problem.orders.iter().all(|order| order.rules.skills.is_empty() && order.only_vehicles().is_none()) {
        let rows = problem.vehicles.iter().map(|vehicle| vehicle.barred.map(|row| row as u16));
        return Barred { table: problem.barred.concat(), rows: rows.collect() };
    }
    let mut named_by = vec![Vec::new(); problem.vehicles.len()];
    for (index, order) in problem.orders.iter().enumerate() {
        order.only_vehicles().into_iter().flatten().for_each(|&vehicle| named_by[vehicle].push(index));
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
    Barred { table, rows }
}

/// `named_by` are the rising indices of the orders that list the vehicle.
fn row(problem: &Problem, vehicle: &Vehicle, named_by: &[usize]) -> Vec<bool> {
    let mut row =
        vehicle.barred.map_or_else(|| vec![false; problem.places()], |row| problem.barred[row].clone());
    for (index, order) in problem.orders.iter().enumerate() {
        let is_listed = order.only_vehicles().is_none() || named_by.binary_search(&index).is_ok();
        let is_skilled = order.rules.skills.iter().all(|skill| vehicle.rules.skills.contains(skill));
        row[problem.depots.len() + index] |= !(is_listed && is_skilled);
    }
    row
}
