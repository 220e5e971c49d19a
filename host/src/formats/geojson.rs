//! Plans as GeoJSON (RFC 7946): a line for each route and a point for each place.

use serde_json::{Value, json};

use super::format::PlanFormat;
use super::json;
use crate::error::{Error, Result};
use crate::model::delivery::Action;
use crate::model::{Position, delivery, tours};
use crate::verify;

const NEEDS_DEGREES: &str = "GeoJSON needs lat and lon for every place";

/// Why places cannot go into a file of `format`, if they cannot.
pub(crate) fn refusal(
    format: PlanFormat,
    mut positions: impl Iterator<Item = Option<Position>>,
) -> Option<&'static str> {
    (format == PlanFormat::GeoJson
        && !positions.all(|position| matches!(position, Some(Position::Earth { .. }))))
    .then_some(NEEDS_DEGREES)
}

fn coordinates(position: Option<Position>) -> Result<[f64; 2]> {
    position
        .filter(|position| matches!(position, Position::Earth { .. }))
        .map(Position::east_north)
        .ok_or_else(|| Error::new(NEEDS_DEGREES))
}

fn point(position: Option<Position>, properties: Value) -> Result<Value> {
    Ok(
        json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": coordinates(position)?}, "properties": properties}),
    )
}

fn line(positions: impl Iterator<Item = Option<Position>>, properties: Value) -> Result<Value> {
    let mut points: Vec<_> = positions.map(coordinates).collect::<Result<_>>()?;
    points.dedup();
    // A line needs two points, even if they are the same.
    points.extend(points.first().copied().filter(|_| points.len() == 1));
    Ok(
        json!({"type": "Feature", "geometry": {"type": "LineString", "coordinates": points}, "properties": properties}),
    )
}

fn collection(features: Vec<Result<Value>>) -> Result<Vec<u8>> {
    json::write(
        &json!({"type": "FeatureCollection", "features": features.into_iter().collect::<Result<Vec<_>>>()?}),
    )
}

pub(crate) fn delivery(day: &delivery::Problem, audit: &verify::delivery::Audit) -> Result<Vec<u8>> {
    let time = |time: u32| day.units.time(time.into());
    let mut features: Vec<_> = day
        .depots
        .iter()
        .map(|depot| point(depot.position, json!({"kind": "depot", "id": depot.id})))
        .collect();
    for route in audit.plan.routes() {
        let (vehicle, moves) = (
            &day.vehicles[route[0].vehicle as usize].id,
            route.iter().filter(|step| step.action != Action::Carry),
        );
        let properties = json!({"kind": "route", "vehicle": vehicle, "depart": time(route[0].leave), "end": time(route[route.len() - 1].leave)});
        features.push(line(moves.map(|step| day.position_at(step.place.into())), properties));
        for (step, stop) in route.iter().filter(|step| step.action == Action::Serve).zip(1_usize..) {
            let properties = json!({"kind": "stop", "id": day.id_at(step.place.into()), "vehicle": vehicle, "stop": stop, "start": time(step.start)});
            features.push(point(day.position_at(step.place.into()), properties));
        }
    }
    let left = audit.plan.unassigned.iter().map(|left| (&day.orders[left.order], &left.reason));
    features.extend(left.map(|(order, reason)| {
        point(order.position, json!({"kind": "unassigned", "id": order.id, "reason": reason}))
    }));
    collection(features)
}

pub(crate) fn tours(problem: &tours::Problem, audit: &verify::tours::Audit) -> Result<Vec<u8>> {
    let mut features =
        vec![point(problem.cities[0].position, json!({"kind": "base", "id": problem.cities[0].id}))];
    for ((tour, length), number) in audit.plan.tours.iter().zip(&audit.lengths).zip(1_usize..) {
        let ring = [&0].into_iter().chain(tour).chain([&0]).map(|&city| problem.cities[city].position);
        features.push(line(ring, json!({"kind": "route", "tour": number, "length": length})));
        let visits = tour.iter().map(|&city| &problem.cities[city]).zip(1_usize..);
        features.extend(visits.map(|(city, stop)| {
            point(city.position, json!({"kind": "stop", "id": city.id, "tour": number, "stop": stop}))
        }));
    }
    collection(features)
}
