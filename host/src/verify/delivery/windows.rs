//! When an order's service may start, and how late that is.

use super::itinerary::closing;
use crate::model::delivery::Order;

/// The first moment from `time` on at which service may start. If none is left, `time` itself.
pub(super) fn earliest_start(order: &Order, time: i64) -> i64 {
    let usable = order.windows().find(|&window| time <= closing(window) + i64::from(order.rules.max_late));
    usable.map_or(time, |window| time.max(window.open.into()))
}

/// The last moment at which service may start.
pub(super) fn latest_start(order: &Order) -> i64 {
    closing(*order.rules.more_windows.last().unwrap_or(&order.window)) + i64::from(order.rules.max_late)
}

/// How long after the last window that had opened a service starts.
pub(crate) fn lateness(order: &Order, start: i64) -> i64 {
    let opened = order.windows().take_while(|window| i64::from(window.open) <= start).last();
    opened.map_or(0, |window| (start - closing(window)).max(0))
}

/// By how much a service starts later than the order allows.
pub(super) fn excess(order: &Order, start: i64) -> i64 {
    lateness(order, start) - i64::from(order.rules.max_late)
}
