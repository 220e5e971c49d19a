//! The stops that a dispatcher has listed for a vehicle are its next, in their turn.

use super::History;
use crate::model::delivery::{Action, End, Problem, Step};
use crate::model::events::{Event, Update, dated};
use crate::verify::delivery::audit::{Audit, Rule};

/// By order, the vehicle in whose sequence it still is, and its turn.
pub(super) fn listed(day: &Problem, updates: &[Update]) -> Vec<Option<(usize, usize)>> {
    let mut listed = vec![None; day.orders.len()];
    for (_, event) in dated(updates) {
        let (vehicle, struck) = match *event {
            Event::Sequence { vehicle, .. } | Event::Breakdown(vehicle) => (Some(vehicle), None),
            Event::Pin { order, .. } | Event::Failed { order, .. } => (None, Some(order)),
            Event::Change { ref stops } => {
                (None, stops.iter().find(|stop| stop.changes_vehicles()).map(|stop| stop.order))
            }
            _ => continue,
        };
        for entry in listed.iter_mut().take_while(|_| vehicle.is_some()) {
            *entry = entry.filter(|&(own, _): &(usize, usize)| Some(own) != vehicle);
        }
        for order in struck
            .into_iter()
            .flat_map(|order| [End::Pickup, End::Delivery].map(|end| day.end_of(order, end)))
        {
            listed[order] = None;
        }
        if let Event::Sequence { vehicle, ref orders } = *event {
            orders.iter().enumerate().for_each(|(turn, &order)| listed[order] = Some((vehicle, turn)));
        }
    }
    listed
}

impl History<'_> {
    /// The stop that the vehicle is bound for stays, and so do goods that turn out to be aboard another.
    pub fn check_sequence(&self, route: &[Step], audit: &mut Audit) {
        let (vehicle, mut latest) = (usize::from(route[0].vehicle), 0);
        for step in route[self.past(route).len()..].iter().filter(|step| step.action == Action::Serve) {
            let listed = self.listed[usize::from(step.place) - self.day.depots.len()];
            let turn = listed.filter(|&(own, _)| own == vehicle).map_or(usize::MAX, |(_, turn)| turn);
            let is_anothers =
                listed.is_some_and(|(own, _)| own != vehicle) && !self.is_aboard(route, step.place.into());
            audit.breach(
                Rule::Sequence,
                Some(vehicle),
                Some(step.place.into()),
                (is_anothers || turn < latest).into(),
            );
            latest = latest.max(turn);
        }
    }
}
