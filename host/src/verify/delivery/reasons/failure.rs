//! Orders that nobody took or handed over.

use super::fleet::Fleet;
use crate::model::delivery::{Action, End};
use crate::model::events::Event;

/// What happened, if the last word on an order or a shipment is that it failed.
pub(super) fn failure(fleet: &Fleet, order: usize) -> Option<String> {
    let (day, history) = (fleet.day, fleet.history?);
    let is_own = |stop: usize| day.end_of(stop, End::Pickup) == order;
    let (vehicle, stop) = history.events().fold(None, |failure, (_, event)| match *event {
        Event::Failed { vehicle, order, window, .. } if is_own(order) => {
            window.is_none().then_some((vehicle, order))
        }
        Event::Change { ref stops }
            if stops.iter().any(|stop| is_own(stop.order) && stop.changes_windows()) =>
        {
            None
        }
        _ => failure,
    })?;
    let start = &fleet.starts[vehicle];
    let attempt = start
        .route
        .iter()
        .rfind(|step| step.action == Action::Fail && history.stop_of(step) == day.depots.len() + stop)?;
    let is_delivery = day.orders[stop].needs_loading || stop != order;
    let what = if is_delivery { "nobody took it from" } else { "nobody handed it over to" };
    Some(format!("{what} {} at {}", start.vehicle.id, day.units.time(attempt.leave.into())))
}
