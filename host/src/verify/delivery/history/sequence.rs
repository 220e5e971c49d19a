//! The stops that a dispatcher has listed for a vehicle are its next, in their turn.

use super::History;
use crate::model::delivery::{Action, Step};
use crate::verify::delivery::audit::{Audit, Rule};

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
