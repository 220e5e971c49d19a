//! How much grace would let a vehicle deliver goods that it has aboard, beside those that it does deliver.

use super::fleet::{Fleet, Start, Way};
use crate::model::delivery::{Action, Step};
use crate::verify::delivery::itinerary::{Call, closing};
use crate::verify::delivery::limits::beyond;
use crate::verify::delivery::timetable::earliest_start;
use crate::verify::delivery::windows;

/// The most by which a route passes a window or its shift.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Overrun {
    pub time: i64,
    /// The order whose window it is.
    pub order: Option<usize>,
}

/// The least of any gap among the stops that come first. `None` if no grace would do.
pub(super) fn least_overrun(fleet: &Fleet, start: &Start, order: usize) -> Option<Overrun> {
    let (history, depots) = (fleet.history?, fleet.day.depots.len());
    let turn =
        |order: usize| history.listed[order].filter(|listed| listed.0 == start.index).map(|listed| listed.1);
    let trip = start.route[start.past.len()..].iter().take_while(|step| step.action != Action::Load);
    let stops = trip.filter(|step| step.action == Action::Serve).map(|step| usize::from(step.place) - depots);
    // Any other stop would give way to goods aboard.
    let stops: Vec<usize> =
        stops.filter(|&stop| turn(stop).is_some() || history.is_aboard(start.route, depots + stop)).collect();
    let routes = (0..=stops.len()).map(|gap| [&stops[..gap], &[order], &stops[gap..]].concat());
    let in_turn = routes.filter(|route| route.is_sorted_by_key(|&stop| turn(stop).unwrap_or(usize::MAX)));
    in_turn.filter_map(|route| overrun(fleet, start, &route)).min()
}

/// Each break is taken as soon as it must be.
fn overrun(fleet: &Fleet, start: &Start, stops: &[usize]) -> Option<Overrun> {
    let (day, vehicle) = (fleet.day, start.vehicle);
    let (mut here, mut now, mut driven, mut breaks) =
        (start.place, start.ready, start.driven, &start.breaks[..]);
    let mut worst = Overrun { time: 0, order: None };
    for order in stops.iter().copied().map(Some).chain([None]) {
        let place = order.map(|order| day.depots.len() + order).or(day.place_of(vehicle, vehicle.rules.end));
        let by_others = || fleet.way(Way::Shortest, vehicle, here, place).filter(|_| order.is_none());
        let (distance, mut driving) = fleet.leg(vehicle, here, place).or_else(by_others)?;
        let step = Step::instant(0, 0, Action::Serve, 0);
        let call = order.map_or(Call::free(step), |order| Call {
            setup: day.orders[order].rules.setup_time.into(),
            ..Call::serving(step, &day.orders[order])
        });
        driven = (driven.0 + distance, driven.1 + driving);
        while let [pause, later @ ..] = breaks
            && i64::from(pause.window.close) < earliest_start(&call, now + driving, 0) + call.stay
        {
            let begins = now.max(pause.window.open.into());
            (now, driving, breaks) =
                (begins + i64::from(pause.duration), (driving - (begins - now)).max(0), later);
        }
        let begins = earliest_start(&call, now + driving, 0);
        let time = call.order.map_or(begins - closing(vehicle.shift), |order| windows::excess(order, begins));
        let pickup = call.order.and_then(|order| order.rules.shipment).and_then(|shipment| {
            let is_pickup = |step: &&Step| {
                step.action == Action::Serve && usize::from(step.place) == day.depots.len() + shipment.partner
            };
            Some((start.past.iter().find(is_pickup)?.leave, shipment.max_ride))
        });
        if pickup.is_some_and(|(left, most)| beyond(begins - i64::from(left), most) > 0) {
            return None;
        }
        (here, now, worst) = (place, begins + call.stay, worst.max(Overrun { time, order }));
    }
    let keeps_limits = driven.0 as u64 <= vehicle.max_distance
        && beyond(driven.1, vehicle.rules.max_driving) == 0
        && beyond(now - start.departure().unwrap_or(now), vehicle.max_duration) == 0;
    keeps_limits.then_some(worst)
}

/// The end of a reason that so much grace would lift.
pub(super) fn hint(time: i64) -> String {
    format!("--grace {} would save it", (time + 59) / 60)
}
