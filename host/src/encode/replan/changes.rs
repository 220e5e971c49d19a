//! How a replanning changed each vehicle's day.

use crate::model::delivery::{Action, Change, End, Problem, Step};

/// Both plans list their vehicles in rising order.
pub(super) fn changes(day: &Problem, old: &[Step], new: &[Step]) -> Vec<Change> {
    let mut changes = Vec::new();
    for vehicle in 0..day.vehicles.len() {
        let (old, new) = (route(old, vehicle), route(new, vehicle));
        let change = Change {
            vehicle,
            added: orders_only_in(day, new, old),
            removed: orders_only_in(day, old, new),
            reordered: kept_sequence(old, new) != kept_sequence(new, old),
            retimed: largest_shift(old, new),
        };
        if change != (Change { vehicle, ..Change::default() }) {
            changes.push(change);
        }
    }
    changes
}

fn route(steps: &[Step], vehicle: usize) -> &[Step] {
    let first_of = |vehicle| steps.partition_point(|step| (step.vehicle as usize) < vehicle);
    &steps[first_of(vehicle)..first_of(vehicle + 1)]
}

/// When `route` serves `place`, if it does.
fn service_start(route: &[Step], place: u16) -> Option<i64> {
    let stop = route.iter().find(|step| step.action == Action::Serve && step.place == place)?;
    Some(stop.start.into())
}

fn return_time(route: &[Step]) -> Option<i64> {
    route.last().filter(|step| step.action == Action::Return).map(|step| step.arrive.into())
}

/// A shipment is listed once, by its pickup.
fn orders_only_in(day: &Problem, route: &[Step], other: &[Step]) -> Vec<usize> {
    let is_own = |step: &&Step| step.action == Action::Serve && service_start(other, step.place).is_none();
    let mut orders = Vec::new();
    for step in route.iter().filter(is_own) {
        let order = day.end_of(step.place as usize - day.depots.len(), End::Pickup);
        if !orders.contains(&order) {
            orders.push(order);
        }
    }
    orders
}

/// The stops that `other` has too, and before them each loading that some of them ride on.
fn kept_sequence(route: &[Step], other: &[Step]) -> Vec<u16> {
    let (mut places, mut loading) = (Vec::new(), None);
    for step in route {
        if step.action == Action::Load {
            loading = Some(step.place);
        } else if step.action == Action::Serve && service_start(other, step.place).is_some() {
            places.extend(loading.take());
            places.push(step.place);
        }
    }
    places
}

/// Of the stops kept, and the return.
fn largest_shift(old: &[Step], new: &[Step]) -> i64 {
    let stops = old.iter().map(|step| (service_start(old, step.place), service_start(new, step.place)));
    let mut largest = 0_i64;
    for times in stops.chain([(return_time(old), return_time(new))]) {
        if let (Some(before), Some(after)) = times
            && (after - before).abs() >= largest.abs()
        {
            largest = after - before;
        }
    }
    largest
}
