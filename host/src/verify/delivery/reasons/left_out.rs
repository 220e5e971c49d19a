//! Why no vehicle takes an order on.

use std::cmp::Reverse;

use super::fleet::{Fleet, Start, Way};
use super::obstacle::{Errand, Obstacle, by_direct_roads, obstacle};
use crate::model::Units;
use crate::model::delivery::Order;
use crate::model::wording::quote;
use crate::verify::delivery::access::missing_skills;
use crate::verify::delivery::windows::latest_start;

pub(super) fn reason(fleet: &Fleet, index: usize) -> String {
    let (day, order) = (fleet.day, &fleet.day.orders[index]);
    let able = match available(fleet, index) {
        Ok(able) => able,
        Err(reason) => return reason,
    };
    let nearest_by = |way| {
        let mut nearest = Obstacle::NoDepot;
        for start in &able {
            nearest = nearest.max(nearest_of(fleet, start, index, way));
            if nearest == Obstacle::None {
                break;
            }
        }
        nearest
    };
    let nearest = nearest_by(Way::Direct);
    let is_outranked = || {
        able.iter().any(|start| {
            start.priority > order.rules.priority
                && nearest_of(fleet, start, index, Way::Direct) == Obstacle::None
        })
    };
    let listed = fleet.history.and_then(|history| history.listed[index]);
    match (in_words(fleet, order, nearest), order.rules.skip_cost) {
        (Some(reason), _) if fleet.may_have_short_cuts() && nearest_by(Way::Shortest) != nearest => {
            by_direct_roads(nearest, &reason)
        }
        (Some(reason), _) => reason,
        (None, _) if listed.is_some() => format!("it does not fit its turn in the sequence of {}", able[0].vehicle.id),
        (None, Some(cost)) => {
            format!("the vehicles are full or busy, or cannot serve it for less than its skip_cost of {}", day.units.money(cost))
        }
        (None, None) if is_outranked() => format!(
            "every vehicle that could serve it is full or busy then, and orders above its priority of {} come \
             first; add a vehicle or a trip, or raise its priority",
            order.rules.priority
        ),
        (None, None) if order.rules.pin.is_some() => {
            format!("it is pinned to {}, which is full or busy then", able[0].vehicle.id)
        }
        (None, None) => {
            "every vehicle that could serve it is full or busy then; add a vehicle or a trip, or widen its window".to_owned()
        }
    }
}

/// Whether the order chooses among the vehicles by more than their size.
fn is_choosy(order: &Order) -> bool {
    order.only_vehicles().is_some() || !order.rules.skills.is_empty()
}

/// The vehicles that could serve the order now, or why there is none. What holds for the whole fleet comes first.
fn available<'f, 'a>(fleet: &'f Fleet<'a>, index: usize) -> Result<Vec<&'f Start<'a>>, String> {
    let order = &fleet.day.orders[index];
    let listed = fleet.history.and_then(|history| history.listed[index]).map(|(vehicle, _)| vehicle);
    let named = listed.as_ref().map(std::slice::from_ref).or(order.only_vehicles());
    let vehicles = named.unwrap_or(&fleet.distinct).iter().map(|&vehicle| &fleet.starts[vehicle]);
    let vehicles: Vec<&Start> =
        vehicles.filter(|start| start.vehicle.max_stops.min(start.vehicle.max_trips) > 0).collect();
    let pinned = order.rules.pin.map(|vehicle| format!("it is pinned to {}", fleet.day.vehicles[vehicle].id));
    let has_others = vehicles.iter().any(|start| !start.is_broken);
    let mut able = able(fleet, index, vehicles).map_err(|reason| {
        pinned.as_ref().map_or(reason.clone(), |pinned| format!("{pinned}, and {reason}"))
    })?;
    able.retain(|start| !start.is_broken);
    if able.is_empty() {
        return Err(match pinned {
            Some(pinned) => format!("{pinned}, which has broken down"),
            None if has_others => "every vehicle that could carry it has broken down".to_owned(),
            None => format!("no {} is available", noun(order)),
        });
    }
    able.retain(|start| start.has_trip_left() || (!order.needs_loading && start.trips > 0));
    match pinned {
        _ if !able.is_empty() => Ok(able),
        Some(pinned) => Err(format!("{pinned}, which has begun its last trip")),
        None => Err("every vehicle that could carry it has begun its last trip; add a vehicle".to_owned()),
    }
}

fn noun(order: &Order) -> &'static str {
    if order.only_vehicles().is_some() { "vehicle that it names" } else { "vehicle" }
}

/// Those of the vehicles that may serve the order and have room for it, or why there is none.
fn able<'f, 'a>(
    fleet: &Fleet,
    index: usize,
    mut able: Vec<&'f Start<'a>>,
) -> Result<Vec<&'f Start<'a>>, String> {
    let (day, order) = (fleet.day, &fleet.day.orders[index]);
    let (stops, vehicle) = (if order.rules.shipment.is_some() { 2 } else { 1 }, noun(order));
    if able.is_empty() {
        return Err(format!("no {vehicle} is available"));
    }

    let nobodys = order
        .rules
        .skills
        .iter()
        .find(|skill| able.iter().all(|start| !start.vehicle.rules.skills.contains(skill)));
    able.retain(|start| missing_skills(start.vehicle, order).next().is_none());
    if able.is_empty() {
        let all: Vec<String> = order.rules.skills.iter().map(|skill| quote(skill)).collect();
        let skills = nobodys.map_or(format!("all the skills {}", all.join(", ")), |skill| {
            format!("the skill {}", quote(skill))
        });
        return Err(format!("no available {vehicle} has {skills}"));
    }

    let smallest = able.iter().map(|start| start.vehicle.size).fold(f64::INFINITY, f64::min);
    if smallest > order.max_vehicle_size {
        let which = if is_choosy(order) { " that may serve it" } else { "" };
        return Err(format!(
            "it admits vehicles up to size {}, and the smallest{which} is {smallest}",
            order.max_vehicle_size
        ));
    }
    able.retain(|start| {
        start.vehicle.size <= order.max_vehicle_size && !day.bars(start.vehicle, day.depots.len() + index)
    });
    if able.is_empty() {
        return Err("no vehicle is allowed to serve it".to_owned());
    }

    let room = |unit| order.quantity_in(unit).max(order.pickup_in(unit));
    for unit in 0..day.unit_count() {
        let largest = able.iter().map(|start| start.vehicle.capacity_in(unit)).fold(0.0, f64::max);
        if room(unit) > largest {
            let what = if order.rules.shipment.is_none() && room(unit) > order.quantity_in(unit) {
                "pickup of "
            } else {
                ""
            };
            let name = day.load_units.get(unit).map_or(String::new(), |name| format!(" {name}"));
            let verb = if is_choosy(order) { "serve" } else { "enter" };
            return Err(format!(
                "its {what}{}{name} exceeds every vehicle that may {verb} it (largest: {largest})",
                room(unit)
            ));
        }
    }
    able.retain(|start| (0..day.unit_count()).all(|unit| room(unit) <= start.vehicle.capacity_in(unit)));
    if able.is_empty() {
        return Err(format!("no vehicle that may serve it has room for {} at once", day.load_in_words(room)));
    }
    able.retain(|start| start.vehicle.max_stops >= stops || start.vehicle.max_trips >= stops);
    if able.is_empty() {
        return Err(
            "its two ends are two stops, and no vehicle that can carry it may make more than one".to_owned()
        );
    }
    Ok(able)
}

/// The least obstacle of a vehicle, from any depot or from none.
fn nearest_of(fleet: &Fleet, start: &Start, order: usize, way: Way) -> Obstacle {
    let (day, mut nearest) = (fleet.day, Obstacle::NoDepot);
    let depots = || (0..day.depots.len()).filter(|_| start.has_trip_left()).map(Some);
    let is_split = day.orders[order].rules.shipment.is_some() && start.vehicle.max_stops < 2;
    for dock in (!day.orders[order].needs_loading).then_some(None).into_iter().chain(depots()) {
        for between in (!is_split).then_some(None).into_iter().chain(depots().filter(|_| is_split)) {
            nearest = nearest.max(obstacle(fleet, start, Errand::Whole { order, dock, between }, way));
            if nearest == Obstacle::None {
                return nearest;
            }
        }
    }
    nearest
}

/// `closes at 12:00:00`, with any lateness allowed.
pub(super) fn deadline(units: Units, order: &Order) -> String {
    let close = units.time(latest_start(order) - i64::from(order.rules.max_late));
    match order.rules.max_late {
        0 => format!("closes at {close}"),
        late => format!("closes at {close} and allows {} of lateness", units.span(late.into())),
    }
}

fn in_words(fleet: &Fleet, order: &Order, obstacle: Obstacle) -> Option<String> {
    let (day, units) = (fleet.day, fleet.day.units);
    let depots = if order.rules.depots.is_some() { "its depots" } else { "the depots" };
    let allowed = if is_choosy(order) { " that may serve it" } else { "" };
    let alone = |limit: &str| format!("even alone, it takes any vehicle that can carry it {limit}");
    Some(match obstacle {
        Obstacle::NoDepot if !order.needs_loading => {
            "its ends need a trip each, and no depot admits a vehicle that can carry it".to_owned()
        }
        Obstacle::NoDepot if order.rules.depots.is_some() => {
            "none of its depots admits a vehicle that can carry it".to_owned()
        }
        Obstacle::NoDepot => "no depot admits a vehicle that can carry it".to_owned(),
        Obstacle::DepotClosed if order.release > 0 => format!(
            "it is released at {}, and no vehicle that can carry it can load after that before {depots} close",
            units.time(order.release.into())
        ),
        Obstacle::DepotClosed if order.rules.depots.is_some() => {
            "no vehicle that can carry it reaches one of its depots before loading closes".to_owned()
        }
        Obstacle::DepotClosed => {
            "no vehicle that can carry it reaches a depot before loading closes".to_owned()
        }
        Obstacle::NoRoad if day.bases > 0 => {
            "there is no road to it, or none on from it, between any vehicle's start and end".to_owned()
        }
        Obstacle::NoRoad if order.needs_loading => {
            "there is no road to it from a depot, or none back".to_owned()
        }
        Obstacle::NoRoad => "there is no road to it, or none on from it".to_owned(),
        Obstacle::Late { order, start: Reverse(start), .. } => {
            let stop = &day.orders[order];
            let end = stop.rules.shipment.map_or(String::new(), |shipment| format!("{}'s ", shipment.end));
            let last = if stop.rules.more_windows.is_empty() { "" } else { "last " };
            let there = if stop.rules.setup_time > 0 { "there and set up" } else { "there" };
            let (window, time) =
                (format!("its {end}{last}window {}", deadline(units, stop)), units.time(start));
            if !stop.needs_loading && start == i64::from(stop.release) {
                format!("{window}, and it is not released until {time}")
            } else {
                format!("{window}, and the earliest that a vehicle{allowed} can be {there} is {time}")
            }
        }
        Obstacle::Overtime(Reverse(excess)) => {
            let excess = excess + fleet.grace;
            let advice = fleet
                .history
                .map_or(String::new(), |_| format!("; it needs --grace {} or more", (excess + 59) / 60));
            format!(
                "any vehicle that served it would be home at least {} after its shift ends{advice}",
                units.span(excess)
            )
        }
        Obstacle::Ride(shortest) => {
            let most = units.span(order.rules.shipment.map_or(0, |shipment| shipment.max_ride.into()));
            match shortest {
                Some(Reverse(ride)) => {
                    format!("it may ride for {most}, and its shortest ride takes {}", units.span(ride))
                }
                None => format!("it may ride for {most}, and its windows keep it aboard for longer"),
            }
        }
        Obstacle::Distance | Obstacle::Hours if units != Units::Clock => {
            "even alone, it makes a route longer than vehicles are allowed".to_owned()
        }
        Obstacle::Distance => alone("beyond its max_km"),
        Obstacle::Driving => alone("beyond its max_driving_hours"),
        Obstacle::Hours => alone("beyond its max_hours"),
        Obstacle::Breaks => {
            "even alone, no vehicle that can carry it has the time to serve it and take its breaks".to_owned()
        }
        Obstacle::None => return None,
    })
}
