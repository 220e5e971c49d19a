//! The delivery plan as JSON.

use std::path::Path;

use serde_json::Value;

use super::clock::Clock;
use super::day::record;
use super::json::{self, Id, Index};
use super::{sol, text};
use crate::model::Units;
use crate::model::delivery::{Action, HORIZON, Plan, Problem, Step, Unassigned};
use crate::verify::delivery::Audit;
use crate::{Error, Result, Verdict};

record!(PlanRecord {
    ;
    version: u32, kind: String, cost: f64, digest: String, routes: Vec<RouteRecord>,
    unassigned: Vec<UnassignedRecord>,
});
record!(RouteRecord { vehicle: Id; depart: Value, r#return: Value, trips: Vec<TripRecord> });
record!(TripRecord { depot: Id; load_start: Value, stops: Vec<StopRecord> });
record!(StopRecord { order: Id; start: Value });
record!(UnassignedRecord { order: Id; reason: String });

/// Reads a JSON plan or a VRPLIB solution, whichever the file holds.
pub(crate) fn read_delivery_plan(path: &Path, problem: &Problem) -> Result<Plan> {
    let text = text::read(path)?;
    let plan = if text.trim_start().starts_with(['{', '[']) {
        read(&text, problem)
    } else {
        sol::read_delivery_sol(&text, problem)
    };
    plan.map_err(|error| error.in_file(path))
}

fn read(text: &str, problem: &Problem) -> Result<Plan> {
    let record: PlanRecord = json::parse_kind(text, "delivery")?;
    let depots = Index::new("depot", problem.depots.iter().map(|depot| &depot.id));
    let vehicles = Index::new("vehicle", problem.vehicles.iter().map(|vehicle| &vehicle.id));
    let orders = Index::new("order", problem.orders.iter().map(|order| &order.id));
    let mut plan = Plan { stated_cost: record.cost, ..Plan::default() };
    for (index, route) in record.routes.ok_or_else(|| Error::new("missing key `routes`"))?.iter().enumerate()
    {
        let at = |key: &str, cause: String| Error::at(format!("routes[{index}].{key}"), cause);
        let vehicle = vehicles.find(&route.vehicle).map_err(|cause| at("vehicle", cause))?;
        let home = problem.vehicles[vehicle].home;
        let Some(trips) = route.trips.as_ref().filter(|trips| !trips.is_empty()) else { continue };
        let mut push = |place: usize, action, time: &Option<Value>, key: &str| {
            let time = time
                .as_ref()
                .map_or(Ok(0), |time| read_time(time, problem.units))
                .map_err(|cause| at(key, cause))?;
            plan.steps.push(Step::instant(vehicle as u16, place as u16, action, time));
            Ok::<_, Error>(())
        };
        if route.depart.is_some() {
            push(home, Action::Depart, &route.depart, "depart")?;
        }
        for (index, trip) in trips.iter().enumerate() {
            let key = format!("trips[{index}]");
            push(
                depots.find(&trip.depot).map_err(|cause| at(&key, cause))?,
                Action::Load,
                &trip.load_start,
                &key,
            )?;
            for (index, stop) in trip.stops.iter().flatten().enumerate() {
                let key = format!("{key}.stops[{index}]");
                push(
                    problem.depots.len() + orders.find(&stop.order).map_err(|cause| at(&key, cause))?,
                    Action::Serve,
                    &stop.start,
                    &key,
                )?;
            }
        }
        push(home, Action::Return, &route.r#return, "return")?;
    }
    for (index, left) in record.unassigned.into_iter().flatten().enumerate() {
        let order =
            orders.find(&left.order).map_err(|cause| Error::at(format!("unassigned[{index}]"), cause))?;
        plan.unassigned.push(Unassigned { order, reason: left.reason.unwrap_or_default() });
    }
    Ok(plan)
}

fn read_time(time: &Value, units: Units) -> std::result::Result<u32, String> {
    match units {
        Units::Clock => Clock::parse(time.as_str().unwrap_or(&time.to_string())).map(|clock| clock.0),
        Units::Benchmark(rounding) => {
            let time =
                time.as_f64().map(|time| (time * rounding.scale()).round()).filter(|time| *time >= 0.0);
            time.map(|time| time.min(HORIZON.into()) as u32)
                .ok_or_else(|| "expected a time as a number, 0 or more".to_owned())
        }
    }
}

pub(crate) fn write_delivery_plan(problem: &Problem, audit: &Audit) -> Result<Vec<u8>> {
    let time = |time: u32| match problem.units {
        Units::Clock => Some(Value::from(Units::Clock.time(time.into()))),
        Units::Benchmark(rounding) => Some(Value::from(f64::from(time) / rounding.scale())),
    };
    let route = |steps: &[Step]| {
        let mut route = RouteRecord {
            vehicle: problem.vehicles[steps[0].vehicle as usize].id.as_str().into(),
            ..RouteRecord::default()
        };
        let mut trips: Vec<TripRecord> = Vec::new();
        for step in steps {
            let id = problem.id_at(step.place.into()).into();
            match step.action {
                Action::Depart => route.depart = time(step.leave),
                Action::Load => trips.push(TripRecord {
                    depot: id,
                    load_start: time(step.start),
                    stops: Some(Vec::new()),
                }),
                Action::Serve => {
                    trips.last_mut().into_iter().flat_map(|trip| &mut trip.stops).for_each(|stops| {
                        stops.push(StopRecord { order: id.clone(), start: time(step.start) })
                    })
                }
                _ => route.r#return = time(step.arrive),
            }
        }
        RouteRecord { trips: Some(trips), ..route }
    };
    let unassigned = |left: &Unassigned| UnassignedRecord {
        order: problem.orders[left.order].id.as_str().into(),
        reason: Some(left.reason.clone()),
    };
    json::write(&PlanRecord {
        version: Some(json::VERSION),
        kind: Some("delivery".to_owned()),
        cost: Some(problem.units.stated(audit.cost.total())),
        digest: Some(audit.digest().to_string()),
        routes: Some(audit.plan.routes().map(route).collect()),
        unassigned: Some(audit.plan.unassigned.iter().map(unassigned).collect()),
    })
}
