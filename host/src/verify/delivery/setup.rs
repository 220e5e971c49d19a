//! The setup that a run of stops at one position shares.

use super::itinerary::Itinerary;
use crate::model::delivery::Action;

/// Gives each stop what its setup exceeds the longest of its run so far.
pub(super) fn share(route: &mut Itinerary) {
    let (mut site, mut longest) = (None, 0);
    for call in route.calls.iter_mut().filter(|call| call.step.action != Action::Carry) {
        let position = route.day.position_at(call.place());
        if call.step.action == Action::Load || position.is_none() || position != site {
            (site, longest) = (position, 0);
        }
        let setup = call.order.map_or(0, |order| i64::from(order.rules.setup_time));
        call.setup = (setup - longest).max(0);
        longest = longest.max(setup);
    }
}
