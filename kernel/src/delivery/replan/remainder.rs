//! What is left of a vehicle's day: where it starts, what it has aboard, and how much of each limit remains.

use super::driver::{Driver, drive_home, is_between_trips};
use super::log::Log;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{Availability, Extras, HORIZON, Kind, Role, Stage, VehicleId, VehicleTerms};
use crate::id::{Maybe, Span};
use crate::travel::Leg;
use crate::{Cost, MAX_COST};

/// A vehicle that has not left, and can from `free` on.
pub(super) fn at_home(driver: &Driver, had_route: bool, free: u32) -> Availability {
    let fresh = Kind::of(&driver.problem.vehicles[usize::from(driver.vehicle)]);
    let only = had_route.then_some(VehicleId(driver.vehicle)).into();
    Availability { place: driver.start(), kind: Kind { open: fresh.open.max(free as i32), only, ..fresh } }
}

fn moves(past: &[Step]) -> impl DoubleEndedIterator<Item = &Step> + Clone {
    past.iter().filter(|step| step.action != Action::Carry)
}

/// The trips that `past` has begun. Stops before the first loading are one.
fn trips(past: &[Step]) -> impl Iterator<Item = &[Step]> {
    let has_work =
        |trip: &&[Step]| trip.iter().any(|step| matches!(step.action, Action::Load | Action::Serve));
    past.chunk_by(|_, next| next.action != Action::Load).filter(has_work)
}

/// The steps of a trip that take up one of its stops.
fn stops(trip: &[Step]) -> impl Iterator<Item = &Step> + Clone {
    trip.iter().filter(|step| matches!(step.action, Action::Serve | Action::Carry))
}

/// A vehicle after its `past`, if it has one. `terms` are its [`terms_after`] that.
pub(super) fn under_way(
    driver: &Driver,
    past: &[Step],
    terms: Option<&VehicleTerms>,
    traffic: u32,
) -> Option<Availability> {
    let (fresh, last) =
        (Kind::of(&driver.problem.vehicles[usize::from(driver.vehicle)]), moves(past).next_back()?);
    let legs = moves(past).zip(moves(past).skip(1)).map(|(from, to)| driver.leg(from.place, to.place, 1000));
    let driven: i64 = legs.map(|leg| i64::from(leg.distance)).sum();
    let has_loaded = past.iter().any(|step| step.action == Action::Load);
    let has_limit_on_hours = fresh.max_duration < HORIZON as i32;
    let worked = if has_limit_on_hours { last.leave.saturating_sub(past[0].leave) } else { 0 };
    let way_home = WayHome::after(driver, past, last, traffic);
    let mut kind = Kind {
        open: last.leave as i32,
        last_departure: last.leave as i32,
        only: Maybe::some(VehicleId(driver.vehicle)),
        loads_first_at_home: (fresh.loads_first_at_home.is_set() && !has_loaded).into(),
        fixed_cost: cost_of_going_on(driver, &fresh, past, last, way_home),
        max_trips: fresh.max_trips.saturating_sub(trips(past).count().min(u16::MAX.into()) as u16),
        max_distance: fresh.max_distance - driven,
        max_duration: fresh.max_duration - worked as i32,
        ..fresh
    };
    // On roads, the way by some stops can keep a limit that the straight way breaks. Any such route is
    // then worth more than what it could cost.
    let driving_left = terms.map_or(i32::MAX, |terms| terms.max_driving);
    if !driver.is_home(last) && !way_home.is_some_and(|way| way.keeps_limits(&kind, driving_left)) {
        kind.fixed_cost -= MAX_COST / 2 / driver.problem.vehicles.len() as Cost;
    }
    Some(Availability { place: last.place, kind })
}

/// The straight way to a vehicle's end, which it takes if it gets no more work.
#[derive(Clone, Copy)]
struct WayHome {
    leg: Leg,
    /// With the breaks that fall due.
    arrival: u32,
}

impl WayHome {
    /// `None` if there is no such road.
    fn after(driver: &Driver, past: &[Step], last: &Step, traffic: u32) -> Option<Self> {
        let leg = driver.leg(last.place, driver.end(), traffic);
        let breaks = driver.extras.map(|extras| (extras, driver.breaks_after(past)));
        leg.is_reachable()
            .then(|| Self { leg, arrival: drive_home(breaks, *last, leg.duration, &mut |_| {}) })
    }

    /// `left` is what is left of the vehicle's day.
    fn keeps_limits(self, left: &Kind, driving_left: i32) -> bool {
        let latest = i64::from(left.close).min(i64::from(left.open) + i64::from(left.max_duration));
        i64::from(self.arrival) <= latest
            && i64::from(self.leg.distance) <= left.max_distance
            && i64::from(self.leg.duration) <= driving_left.into()
    }
}

/// A route costs what it adds to going straight home, or to having stopped on getting there.
fn cost_of_going_on(
    driver: &Driver,
    kind: &Kind,
    past: &[Step],
    last: &Step,
    way_home: Option<WayHome>,
) -> Cost {
    let (working, driving, overtime, regular) =
        driver.terms().map_or((driver.problem.cost_per_time, 0, 0, 0), |terms| {
            (terms.working_rate, terms.driving_rate, terms.overtime_rate, terms.regular)
        });
    let hours_until = |time: u32| {
        let worked = Cost::from(time) - Cost::from(past[0].leave);
        worked * Cost::from(working) + (worked - Cost::from(regular)).max(0) * Cost::from(overtime)
    };
    if driver.is_home(last) {
        hours_until(last.leave) - hours_until(last.arrive.min(last.leave))
    } else if let Some(WayHome { leg, arrival }) = way_home {
        hours_until(last.leave)
            - hours_until(arrival)
            - Cost::from(leg.distance) * Cost::from(kind.rate)
            - Cost::from(leg.duration) * Cost::from(driving)
    } else {
        0
    }
}

/// The time that `past` has spent driving.
fn driving_time(driver: &Driver, past: &[Step], log: &Log) -> i64 {
    let drive = |(from, to): (&Step, &Step)| {
        let breaks = past.iter().filter(|step| step.action == Action::Break);
        let resting = breaks.map(|rest| rest.leave.min(to.arrive).saturating_sub(rest.start.max(from.leave)));
        let on_the_road = resting.fold(to.arrive.saturating_sub(from.leave), u32::saturating_sub);
        // That takes in any standstill. The table can rule it out, if it is still the one that was driven.
        let slowest = log.slowest_between(from.leave, to.arrive);
        let by_table =
            (!log.has_new_roads_after(from.leave)).then(|| driver.leg(from.place, to.place, slowest));
        i64::from(by_table.map_or(on_the_road, |leg| leg.duration.min(on_the_road)))
    };
    let calls = || moves(past).filter(|step| step.action != Action::Break);
    calls().zip(calls().skip(1)).map(drive).sum()
}

/// How many more stops the trip in hand may make. Coming home to a depot ends it, unless it has a
/// shipment to deliver.
fn stops_left(driver: &Driver, past: &[Step], last: &Step, most: u16) -> u16 {
    let Some(trip) = trips(past).last() else { return most };
    let served = |role| stops(past).filter(|step| driver.role(step.place) == role).count();
    let is_over = driver.is_home(last) && is_between_trips(driver.problem, last);
    if is_over && served(Role::PICKUP) == served(Role::DELIVERY) {
        return 0;
    }
    most.saturating_sub(stops(trip).count().min(u16::MAX.into()) as u16)
}

/// The further terms of a vehicle after its `past`, if it has both.
pub(super) fn terms_after(driver: &Driver, past: &[Step], log: &Log) -> Option<VehicleTerms> {
    let (terms, last) = (driver.terms()?, moves(past).next_back()?);
    let ((parked_at, parked_for), all) = (driver.parking(past), terms.breaks.range());
    Some(VehicleTerms {
        breaks: Span::new(all.end - driver.breaks_after(past).len()..all.end),
        max_driving: match terms.max_driving {
            most if most < HORIZON as i32 => {
                (i64::from(most) - driving_time(driver, past, log)).max(-1) as i32
            }
            unlimited => unlimited,
        },
        regular: (terms.regular - last.leave.saturating_sub(past[0].leave) as i32).max(0),
        parked_at,
        parked_for,
        first_stops: stops_left(driver, past, last, terms.first_stops),
        stage: if trips(past).next().is_some() { Stage::ON_TRIP } else { Stage::LEFT },
        ..*terms
    })
}

/// Notes what a vehicle has aboard after its `past`.
pub(super) fn note_cargo(extras: &mut Extras, vehicle: VehicleId, past: &[Step]) {
    for unit in 0..extras.units {
        let (mut aboard, mut lasting) = (0, 0);
        for trip in trips(past) {
            aboard = lasting;
            for step in stops(trip) {
                let (goods, is_served) =
                    (extras.goods_in(step.place, unit), i64::from(step.action == Action::Serve));
                aboard += i64::from(goods.loaded) + i64::from(goods.change) * is_served;
                lasting += i64::from(goods.lasting) * is_served;
            }
        }
        let hold = &mut extras.holds_mut(vehicle)[unit];
        [hold.aboard, hold.lasting] = [aboard, lasting].map(|load| load.clamp(0, i32::MAX.into()) as i32);
    }
}
