//! How far a vehicle gets with one order as its only work.

use std::cmp::Reverse;

use super::fleet::{Fleet, Start, Way};
use super::trial::Trial;
use crate::model::Units;
use crate::model::delivery::{Action, End, HORIZON, Step};
use crate::verify::delivery::access::{allows, is_barred_from_depot};
use crate::verify::delivery::itinerary::{Call, closing};
use crate::verify::delivery::limits::beyond;
use crate::verify::delivery::timetable::earliest_start;
use crate::verify::delivery::windows;

/// Later variants are nearer to success, and so are smaller amounts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    NoDepot,
    DepotClosed,
    NoRoad,
    /// By the stops made before it, the index of the stop, and its earliest start.
    Late {
        stage: usize,
        order: usize,
        start: Reverse<i64>,
    },
    /// By the excess over the shift.
    Overtime(Reverse<i64>),
    /// By the shortest ride, if that is too long even without waiting.
    Ride(Option<Reverse<i64>>),
    Distance,
    Driving,
    Hours,
    Breaks,
    None,
}

/// What a vehicle is asked to do.
#[derive(Clone, Copy)]
pub(super) enum Errand {
    /// All of an order or a shipment, perhaps from a depot, and perhaps with another between its ends.
    Whole { order: usize, dock: Option<usize>, between: Option<usize> },
    /// To deliver what it has had aboard since the time given.
    Delivery { order: usize, since: i64 },
}

/// A `reason` that is sure only of the direct roads.
pub(super) fn by_direct_roads(obstacle: Obstacle, reason: &str) -> String {
    let direct = match obstacle {
        Obstacle::NoRoad => "the direct road to it, or on from it, is missing".to_owned(),
        _ => format!("by the direct roads, {reason}"),
    };
    format!("{direct}, and no route by way of other stops was found")
}

pub(super) fn obstacle(fleet: &Fleet, start: &Start, errand: Errand, way: Way) -> Obstacle {
    let (day, vehicle) = (fleet.day, start.vehicle);
    let calls = match calls(fleet, start, errand, way) {
        Ok(calls) => calls,
        Err(obstacle) => return obstacle,
    };
    let (mut now, mut stage, mut last_start) = (start.ready, 0, 0);
    for call in &calls {
        let begins = earliest_start(call, now + call.driving(), 0);
        match call.order {
            Some(order) if windows::excess(order, begins) > call.grace => {
                return Obstacle::Late {
                    stage,
                    order: call.place() - day.depots.len(),
                    start: Reverse(begins),
                };
            }
            Some(_) => (stage, last_start) = (stage + 1, begins),
            None if begins <= call.close => {}
            None if call.step.action == Action::Load => return Obstacle::DepotClosed,
            None => return Obstacle::Overtime(Reverse(begins - call.close)),
        }
        now = begins + call.stay;
    }

    let last = &calls[calls.len() - 2];
    let limit = |limit: u32| (limit < HORIZON).then_some(i64::from(limit));
    let most = last.order.and_then(|order| limit(order.rules.shipment?.max_ride));
    let (shortest, max_ride) = match errand {
        Errand::Whole { .. } => {
            let aboard = calls.iter().skip_while(|call| call.order.is_none()).skip(1);
            (
                aboard.take_while(|call| call.step.action != Action::Return).map(Call::busy).sum::<i64>()
                    - last.stay,
                most,
            )
        }
        Errand::Delivery { since, .. } => (last_start - since, None),
    };
    let trial = Trial {
        calls: &calls,
        ready: start.ready,
        departure: start.departure(),
        max_ride,
        max_duration: None,
        breaks: &[],
    };
    let with_hours = Trial { max_duration: limit(vehicle.max_duration), ..trial };
    let distance = calls.iter().filter_map(|call| call.leg).map(|leg| leg.0).sum::<i64>() + start.driven.0;
    let driving = calls.iter().map(Call::driving).sum::<i64>() + start.driven.1;
    let busy = calls.iter().map(Call::busy).sum();
    // A trial's steps are too coarse for the units of a benchmark.
    let is_timed = day.units == Units::Clock && with_hours.max_duration.is_some();
    if most.is_some_and(|most| shortest > most) {
        Obstacle::Ride(Some(Reverse(shortest)))
    } else if max_ride.is_some() && !trial.is_possible() {
        Obstacle::Ride(None)
    } else if distance as u64 > vehicle.max_distance {
        Obstacle::Distance
    } else if beyond(driving, vehicle.rules.max_driving) > 0 {
        Obstacle::Driving
    } else if beyond(busy, vehicle.max_duration) > 0 || (is_timed && !with_hours.is_possible()) {
        Obstacle::Hours
    } else if !start.breaks.is_empty() && !(Trial { breaks: &start.breaks, ..with_hours }).is_possible() {
        Obstacle::Breaks
    } else {
        Obstacle::None
    }
}

/// The calls of the errand and the return, with their legs.
fn calls<'a>(fleet: &Fleet<'a>, start: &Start, errand: Errand, way: Way) -> Result<Vec<Call<'a>>, Obstacle> {
    let (day, vehicle, mut calls) = (fleet.day, start.vehicle, Vec::with_capacity(4));
    let free = |place: usize, action| Call::free(Step::instant(start.index as u16, place as u16, action, 0));
    let serving =
        |order: usize| Call::serving(free(day.depots.len() + order, Action::Serve).step, &day.orders[order]);
    match errand {
        Errand::Whole { order: index, dock, between } => {
            let order = &day.orders[index];
            let loading = |dock: usize| {
                let is_refused = is_barred_from_depot(day, vehicle, dock, true)
                    || vehicle.size > day.depots[dock].max_vehicle_size
                    || (order.needs_loading && !allows(order.rules.depots.as_deref(), dock));
                let mut loading = Call::loading(free(dock, Action::Load).step, &day.depots[dock]);
                loading.wait_for(order);
                if is_refused { Err(Obstacle::NoDepot) } else { Ok(loading) }
            };
            calls.extend(dock.map(loading).transpose()?);
            calls.push(serving(index));
            calls.extend(between.map(loading).transpose()?);
            calls.extend(order.rules.shipment.map(|shipment| serving(shipment.partner)));
        }
        Errand::Delivery { order, .. } => {
            calls.push(Call { grace: fleet.grace, ..serving(day.end_of(order, End::Delivery)) })
        }
    }
    // A vehicle that is under way may have set up where it stands.
    let parked = start.place.filter(|_| !start.past.is_empty()).and_then(|place| day.order_at(place));
    let (mut here, mut previous) = (start.place, parked);
    for call in &mut calls {
        call.leg = Some(fleet.way(way, vehicle, here, Some(call.place())).ok_or(Obstacle::NoRoad)?);
        if let Some(order) = call.order {
            let neighbour =
                previous.filter(|other| other.position.is_some() && other.position == order.position);
            call.setup = order
                .rules
                .setup_time
                .saturating_sub(neighbour.map_or(0, |other| other.rules.setup_time))
                .into();
        }
        (here, previous) = (Some(call.place()), call.order);
    }
    // A replanning goes home by other places where it must.
    let end = day.place_of(vehicle, vehicle.rules.end);
    let by_others = || fleet.history.and_then(|_| fleet.way(Way::Shortest, vehicle, here, end));
    let leg = Some(fleet.way(way, vehicle, here, end).or_else(by_others).ok_or(Obstacle::NoRoad)?);
    calls.push(Call {
        leg,
        close: closing(vehicle.shift) + fleet.grace,
        ..free(vehicle.home, Action::Return)
    });
    Ok(calls)
}
