//! The counts and names that all reports of a delivery plan share.

use crate::model::delivery::{Action, End, Problem, Step};
use crate::verify::delivery::{Audit, Rule, lateness};

/// A shipment counts as one order, which is served once it is delivered.
pub(super) struct Tally {
    pub served: usize,
    /// The orders that are not cancelled.
    pub wanted: usize,
    pub trips: usize,
    pub breaks: usize,
    /// The stops that are late, and the sum of that.
    pub late: (usize, i64),
}

impl Tally {
    pub fn new(day: &Problem, audit: &Audit) -> Self {
        let is_last_stop = |order: usize| day.end_of(order, End::Delivery) == order;
        let steps = |action| audit.plan.steps.iter().filter(move |step| step.action == action);
        let late = steps(Action::Serve).map(|step| late_by(day, step)).filter(|&late| late > 0);
        Self {
            served: steps(Action::Serve)
                .filter(|step| is_last_stop(step.place as usize - day.depots.len()))
                .count(),
            wanted: (0..day.orders.len())
                .filter(|&order| is_last_stop(order))
                .count()
                .saturating_sub(audit.cancelled.len()),
            trips: audit.plan.routes().map(trip_count).sum(),
            breaks: steps(Action::Break).count(),
            late: (late.clone().count(), late.sum()),
        }
    }
}

/// The first trip may have no loading.
pub(super) fn trip_count(route: &[Step]) -> usize {
    let mut works = route.iter().filter(|step| matches!(step.action, Action::Load | Action::Serve));
    works.next().map_or(0, |_| 1 + works.filter(|step| step.action == Action::Load).count())
}

/// How late a step is, if it serves an order.
pub(super) fn late_by(day: &Problem, step: &Step) -> i64 {
    let order = day.order_at(step.place.into()).filter(|_| step.action == Action::Serve);
    order.map_or(0, |order| lateness(order, step.start.into()))
}

/// Whether a vehicle's day ends where no road leads home from.
pub(super) fn is_stranded(audit: &Audit, vehicle: u16) -> bool {
    audit.notices.iter().any(|notice| (notice.rule, notice.vehicle) == (Rule::Stranded, Some(vehicle.into())))
}

/// A place's id, with which end of a shipment it is.
pub(super) fn label(day: &Problem, place: usize) -> String {
    match day.order_at(place).and_then(|order| order.rules.shipment) {
        Some(shipment) => format!("{}:{}", day.id_at(place), shipment.end),
        None => day.id_at(place).to_owned(),
    }
}

/// The ids of `orders`, with a shipment's only once.
pub(super) fn ids(day: &Problem, orders: &[usize]) -> Vec<String> {
    let is_repeat = |order: usize| {
        let pickup = day.end_of(order, End::Pickup);
        pickup != order && orders.contains(&pickup)
    };
    orders.iter().filter(|&&order| !is_repeat(order)).map(|&order| day.orders[order].id.clone()).collect()
}
