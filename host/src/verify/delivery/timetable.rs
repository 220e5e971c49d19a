//! The times of a route: as stated, or worked out from its departure.

use super::itinerary::{Call, Itinerary, Rest, Ride};
use super::windows;
use crate::model::delivery::Action;

/// How many calls are driven, at most, in search of the waits that rides need.
const RIDE_EFFORT: usize = 200_000;

#[derive(Clone, Copy)]
pub(super) struct Times {
    pub arrive: i64,
    pub start: i64,
    pub leave: i64,
}

pub(super) struct Timetable {
    pub departure: i64,
    /// One for each call.
    pub times: Vec<Times>,
}

impl Timetable {
    pub fn stated(route: &Itinerary) -> Self {
        let times = route.calls.iter().map(|call| {
            let [arrive, start, leave] = [call.step.arrive, call.step.start, call.step.leave].map(i64::from);
            Times { arrive, start, leave }
        });
        Self { departure: route.start.leave.into(), times: times.collect() }
    }

    /// Makes each call as early as possible, but not before the time that `not_before` has for it.
    pub fn driven(route: &Itinerary, departure: i64, not_before: &[i64]) -> Self {
        let (mut now, mut rests) = (departure, &route.rests[..]);
        let mut times = Vec::with_capacity(route.calls.len());
        for (at, call) in route.calls.iter().enumerate() {
            let mut driving = call.driving();
            let start = loop {
                let start = earliest_start(call, now + driving, not_before.get(at).copied().unwrap_or(0));
                let is_in_the_way = |rest: &Rest| {
                    rest.start < start + call.stay
                        || rest.end <= start - call.setup
                        || call.step.action == Action::Return
                };
                let Some((rest, later)) = rests.split_first().filter(|(rest, _)| is_in_the_way(rest)) else {
                    break start;
                };
                driving -= (rest.start - now).clamp(0, driving);
                (now, rests) = (now.max(rest.end), later);
            };
            times.push(Times { arrive: now + driving, start, leave: start + call.stay });
            now = start + call.stay;
        }
        Self { departure, times }
    }

    /// Makes each call as early as possible, but waits before a pickup for as long as its ride needs.
    pub fn with_short_rides(route: &Itinerary, departure: i64) -> Self {
        let can_be_kept = |ride: &&Ride| {
            let between = &route.calls[ride.pickup + 1..=ride.delivery];
            let busy: i64 = between.iter().map(Call::busy).sum();
            busy - route.calls[ride.delivery].stay <= ride.most
        };
        let rides: Vec<&Ride> = route.rides.iter().filter(can_be_kept).collect();
        let mut not_before = vec![0; route.calls.len()];
        let mut table = Self::driven(route, departure, &not_before);
        for _ in 0..(RIDE_EFFORT / route.calls.len()).max(100) {
            let mut settled = true;
            for ride in rides.iter().filter(|ride| table.ride_excess(ride) > 0) {
                not_before[ride.pickup] = table.times[ride.pickup].start + table.ride_excess(ride);
                settled = false;
            }
            if settled {
                break;
            }
            table = Self::driven(route, departure, &not_before);
        }
        table
    }

    pub fn ride_excess(&self, ride: &Ride) -> i64 {
        self.times[ride.delivery].start - self.times[ride.pickup].leave - ride.most
    }

    /// When the vehicle's day ends.
    pub fn end(&self) -> i64 {
        self.times.last().map_or(self.departure, |times| times.leave)
    }

    pub fn duration(&self) -> i64 {
        self.end() - self.departure
    }
}

/// The first moment at which a call may start, whether or not that is too late.
pub(super) fn earliest_start(call: &Call, arrival: i64, not_before: i64) -> i64 {
    let ready = (arrival + call.setup).max(call.open).max(not_before);
    call.order.map_or(ready, |order| windows::earliest_start(order, ready))
}
