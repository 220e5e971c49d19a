//! Goods stay on the vehicle that has loaded them.

use std::collections::BTreeMap;

use super::History;
use crate::model::delivery::{Action, Step};
use crate::verify::delivery::audit::{Audit, Rule};

/// One trip's having an order aboard.
#[derive(Clone, Copy)]
struct Loading {
    vehicle: usize,
    start: i64,
}

impl History<'_> {
    /// Whether the vehicle of `route` had taken on the goods for a stop by the last replanning.
    pub fn is_aboard(&self, route: &[Step], place: usize) -> bool {
        let (mut has_loaded, Some(order)) = (false, self.day.order_at(place)) else { return false };
        let pickup = order.rules.shipment.map(|shipment| self.day.depots.len() + shipment.partner);
        let past = self.past(route).len();
        route.iter().enumerate().any(|(at, step)| {
            has_loaded =
                if step.action == Action::Load { i64::from(step.start) <= self.now } else { has_loaded };
            match step.action {
                Action::Serve | Action::Carry if usize::from(step.place) == place => {
                    order.needs_loading && has_loaded
                }
                Action::Serve => at < past && Some(step.place.into()) == pickup,
                _ => false,
            }
        })
    }

    /// Another vehicle loads them only after a breakdown, or once they are to be tried again. Nor can a
    /// driver be held to where the plan thought that they were.
    pub fn check_reloading(&self, audit: &mut Audit) {
        let (mut loadings, mut start, mut visited) = (BTreeMap::<usize, Vec<Loading>>::new(), 0, Vec::new());
        for step in &audit.plan.steps {
            let needs_loading = self.day.order_at(step.place.into()).is_some_and(|order| order.needs_loading);
            match step.action {
                Action::Load => start = step.start.into(),
                Action::Serve | Action::Carry if needs_loading => loadings
                    .entry(step.place.into())
                    .or_default()
                    .push(Loading { vehicle: step.vehicle.into(), start }),
                _ => {}
            }
            if step.reported && matches!(step.action, Action::Serve | Action::Fail) {
                visited.push(self.stop_of(step));
            }
        }
        visited.iter().for_each(|place| _ = loadings.remove(place));
        let frees = |first: &Loading, again: &Loading| {
            let has_reports = self.has_reported(first.vehicle) || self.has_reported(again.vehicle);
            let breaks_down = |outage: &(i64, _)| has_reports || outage.0 <= again.start;
            self.vehicles[first.vehicle].outages.iter().any(breaks_down)
        };
        for (&place, all) in loadings.iter().filter(|&(&place, _)| !self.is_reopened(place)) {
            for (a, b) in all.iter().enumerate().flat_map(|(at, a)| all[at + 1..].iter().map(move |b| (a, b)))
            {
                let stays_aboard = a.vehicle == b.vehicle && self.may_stay_aboard(a.vehicle, place);
                let second = if a.start > b.start { a } else { b };
                audit.breach(
                    Rule::Reloaded,
                    Some(second.vehicle),
                    Some(place),
                    (!(stays_aboard || frees(a, b) || frees(b, a))).into(),
                );
            }
        }
    }
}
