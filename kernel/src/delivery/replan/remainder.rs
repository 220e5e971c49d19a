//! What is left of a vehicle's day: where it starts, what it has aboard, and how much of each limit remains.

use super::detours::Aim;
use super::driver::drive_home;
use super::goods::{Day, is_kept, loaded_ahead};
use super::ledger::Ledger;
use crate::Cost;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{HORIZON, Kind, Role, Stage, VehicleTerms};
use crate::id::Span;
use crate::travel::Leg;

fn calls(past: &[Step]) -> impl Iterator<Item = &Step> + Clone {
    past.iter().filter(|step| step.is_call())
}

/// The trips that `past` has begun. Stops before the first loading are one.
fn trips(past: &[Step]) -> impl Iterator<Item = &[Step]> {
    let has_work =
        |trip: &&[Step]| trip.iter().any(|step| matches!(step.action, Action::Load | Action::Serve));
    past.chunk_by(|_, next| next.action != Action::Load).filter(has_work)
}

/// What the vehicle may still do, within its own shift. What it costs to use is left as it was.
pub(super) fn kind(day: &Day, is_listed: bool) -> Kind {
    let (driver, past) = (&day.driver, day.past());
    let fresh = Kind::of(&driver.problem.vehicles[usize::from(driver.vehicle)]);
    let Some(last) = day.last() else {
        let only = if is_listed || !day.steps.is_empty() { day.id() } else { fresh.only };
        return Kind {
            open: day.clock.released(day.clock.log.now.max(driver.shift().open)) as i32,
            only,
            ..fresh
        };
    };
    let legs = calls(past).zip(calls(past).skip(1)).map(|(from, to)| driver.leg(from.place, to.place, 1000));
    let driven: i64 = legs.filter(|leg| leg.is_reachable()).map(|leg| i64::from(leg.distance)).sum();
    let has_loaded = past.iter().any(|step| step.action == Action::Load);
    let worked = if fresh.limits_hours() { last.leave.saturating_sub(past[0].leave) } else { 0 };
    Kind {
        open: last.leave as i32,
        last_departure: last.leave as i32,
        only: day.id(),
        loads_first_at_home: (fresh.loads_first_at_home.is_set() && !has_loaded).into(),
        max_trips: fresh.max_trips.saturating_sub(trips(past).count().min(u16::MAX.into()) as u16),
        max_distance: fresh.max_distance - driven,
        max_duration: fresh.max_duration - worked as i32,
        ..fresh
    }
}

/// When the vehicle gets home by a `way` from its `last` step, with the breaks that fall due.
fn arrival(day: &Day, last: &Step, way: Leg) -> u32 {
    let breaks = day.driver.extras.map(|extras| (extras, day.driver.breaks_after(day.past())));
    drive_home(breaks, *last, way.duration, &mut |_| {})
}

/// What a better way home would have to be better at, if this `way` passes a limit.
pub(super) fn shortcut_needed(day: &Day, way: Leg) -> Option<Aim> {
    let (left, last) = (kind(day, false), day.last()?);
    let latest = i64::from(left.close).min(i64::from(left.open) + i64::from(left.max_duration));
    if i64::from(arrival(day, last, way)) > latest || i64::from(way.duration) > driving_left(day).into() {
        Some(Aim::QUICKEST)
    } else {
        (i64::from(way.distance) > left.max_distance).then_some(Aim::SHORTEST)
    }
}

/// A route costs what it adds to going home by `way`, or to having stopped on getting there.
pub(super) fn cost_of_going_on(day: &Day, kind: &Kind, last: &Step, way: Leg) -> Cost {
    let driver = &day.driver;
    let (working, driving, overtime, regular) =
        driver.terms().map_or((driver.problem.cost_per_time, 0, 0, 0), |terms| {
            (terms.working_rate, terms.driving_rate, terms.overtime_rate, terms.regular)
        });
    let hours_until = |time: u32| {
        let worked = Cost::from(time) - Cost::from(day.steps[0].leave);
        worked * Cost::from(working) + (worked - Cost::from(regular)).max(0) * Cost::from(overtime)
    };
    let end =
        if driver.is_home(last) { last.arrive.min(last.leave) } else { arrival(day, last, way).min(HORIZON) };
    hours_until(last.leave)
        - hours_until(end)
        - Cost::from(way.distance) * Cost::from(kind.rate)
        - Cost::from(way.duration) * Cost::from(driving)
        - driver.extras.map_or(0, |extras| extras.overtime_cost(end as i32, kind.close))
}

/// The time that the vehicle may still drive.
fn driving_left(day: &Day) -> i32 {
    let (past, traffic) = (day.past(), day.clock.traffic);
    let drive = |(from, to): (&Step, &Step)| {
        let breaks = past.iter().filter(|step| step.action == Action::Break);
        let resting = breaks.map(|rest| rest.leave.min(to.arrive).saturating_sub(rest.start.max(from.leave)));
        let on_the_road = resting.fold(to.arrive.saturating_sub(from.leave), u32::saturating_sub);
        // That takes in any standstill. The table can rule it out, if it is still the one that was driven.
        let slowest = traffic.slowest_between(from.leave, to.arrive);
        let by_table =
            (!traffic.has_new_roads_after(from.leave)).then(|| day.driver.leg(from.place, to.place, slowest));
        i64::from(by_table.map_or(on_the_road, |leg| leg.duration.min(on_the_road)))
    };
    match day.driver.terms().map_or(HORIZON as i32, |terms| terms.max_driving) {
        most if most < HORIZON as i32 => {
            (i64::from(most) - calls(past).zip(calls(past).skip(1)).map(drive).sum::<i64>()).max(-1) as i32
        }
        unlimited => unlimited,
    }
}

/// How many more stops the trip in hand may make. Coming home to a depot ends it, but for goods that are still
/// to be delivered. Those that stay aboard past a depot count as a stop only where they are.
fn stops_left(day: &Day, ledger: &Ledger, last: &Step, most: u16) -> u16 {
    let (driver, past) = (&day.driver, day.past());
    let Some(trip) = trips(past).last() else { return most };
    let goods = trip.iter().filter(|step| step.is_stop()).chain(loaded_ahead(driver, day.steps, day.cut));
    let kept = goods.clone().filter(|step| is_kept(ledger, step.place, driver.extras)).count();
    let served = |role| past.iter().filter(|step| step.is_stop() && driver.role(step.place) == role).count();
    let is_over = driver.is_home(last) && driver.is_depot(last.place) && !driver.is_laden(past);
    if is_over && served(Role::PICKUP) == served(Role::DELIVERY) && kept == 0 {
        return 0;
    }
    most.saturating_sub((goods.count() - kept).min(u16::MAX.into()) as u16)
}

/// The further terms of a vehicle that has left.
pub(super) fn terms(day: &Day, ledger: &Ledger) -> Option<VehicleTerms> {
    let (driver, past) = (&day.driver, day.past());
    let (terms, last) = (driver.terms()?, day.last()?);
    let ((parked_at, parked_for), all) = (driver.parking(past), terms.breaks.range());
    Some(VehicleTerms {
        breaks: Span::new(all.end - driver.breaks_after(past).len()..all.end),
        max_driving: driving_left(day),
        regular: (terms.regular - last.leave.saturating_sub(past[0].leave) as i32).max(0),
        parked_at,
        parked_for,
        first_stops: stops_left(day, ledger, last, terms.first_stops),
        stage: if trips(past).next().is_some() { Stage::ON_TRIP } else { Stage::LEFT },
        ..*terms
    })
}
