//! Plans as GeoJSON (RFC 7946): a line for each route and a point for each place.

use serde_json::{Value, json};

use super::delivery_plan::late_minutes;
use super::format::PlanFormat;
use super::json;
use crate::error::{Error, Result};
use crate::model::delivery::{Action, Info, Order, Step};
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
    let geometry = match &cut_at_antimeridian(&points)[..] {
        [line] => json!({"type": "LineString", "coordinates": line}),
        lines => json!({"type": "MultiLineString", "coordinates": lines}),
    };
    Ok(json!({"type": "Feature", "geometry": geometry, "properties": properties}))
}

/// Otherwise a short leg across it would be drawn the long way round the world.
fn cut_at_antimeridian(points: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
    let (mut lines, mut line) = (Vec::new(), Vec::<[f64; 2]>::new());
    for &[lon, lat] in points {
        if let Some(&[from_lon, from_lat]) = line.last().filter(|from| (lon - from[0]).abs() > 180.0) {
            let edge = 180.0_f64.copysign(from_lon);
            let (before, after) = ((edge - from_lon).abs(), (edge + lon).abs());
            let crossing = from_lat + (lat - from_lat) * before / (before + after).max(f64::MIN_POSITIVE);
            line.push([edge, crossing]);
            lines.push(std::mem::replace(&mut line, vec![[-edge, crossing]]));
        }
        line.push([lon, lat]);
    }
    lines.push(line);
    lines
}

fn collection(features: Vec<Result<Value>>) -> Result<Vec<u8>> {
    json::write(
        &json!({"type": "FeatureCollection", "features": features.into_iter().collect::<Result<Vec<_>>>()?}),
    )
}

/// Adds `info` to `properties`, unless it is empty.
fn with_info(mut properties: Value, info: &Info) -> Value {
    if !info.is_empty() {
        properties["info"] = info.iter().cloned().collect();
    }
    properties
}

fn order_point(order: &Order, mut properties: Value) -> Result<Value> {
    if let Some(shipment) = order.rules.shipment {
        properties["end"] = json!(shipment.end.to_string());
    }
    point(order.position, with_info(properties, &order.rules.info))
}

pub(crate) fn delivery(day: &delivery::Problem, audit: &verify::delivery::Audit) -> Result<Vec<u8>> {
    let mut features = Vec::new();
    for depot in &day.depots {
        features
            .push(point(depot.position, with_info(json!({"kind": "depot", "id": depot.id}), &depot.info)));
    }
    audit.plan.routes().for_each(|route| add_route(day, route, &mut features));
    for left in &audit.plan.unassigned {
        let order = &day.orders[left.order];
        for stop in
            [order].into_iter().chain(order.rules.shipment.map(|shipment| &day.orders[shipment.partner]))
        {
            features.push(order_point(
                stop,
                json!({"kind": "unassigned", "id": order.id, "reason": left.reason}),
            ));
        }
    }
    collection(features)
}

fn add_route(day: &delivery::Problem, route: &[Step], features: &mut Vec<Result<Value>>) {
    let time = |time: u32| day.units.time(time.into());
    let steps = |action| route.iter().filter(move |step| step.action == action);
    let (vehicle, first, last) = (&day.vehicles[route[0].vehicle as usize], route[0], route[route.len() - 1]);
    let mut properties =
        json!({"kind": "route", "vehicle": vehicle.id, "depart": time(first.leave), "end": time(last.leave)});
    if steps(Action::Break).next().is_some() {
        properties["breaks"] = steps(Action::Break)
            .map(|step| json!({"start": time(step.start), "end": time(step.leave)}))
            .collect();
    }
    features.push(line(day.course(route).into_iter(), with_info(properties, &vehicle.rules.info)));
    for (step, stop) in steps(Action::Serve).zip(1_usize..) {
        let order = &day.orders[step.place as usize - day.depots.len()];
        let mut properties = json!({"kind": "stop", "id": order.id, "vehicle": vehicle.id, "stop": stop, "start": time(step.start)});
        if let Some(minutes) = late_minutes(order, step) {
            properties["late_minutes"] = json!(minutes);
        }
        features.push(order_point(order, properties));
    }
    for (kind, step) in [("start", first), ("end", last)] {
        if step.action != Action::Halt
            && (day.places()..day.places() + day.bases).contains(&step.place.into())
        {
            let properties = json!({"kind": kind, "vehicle": vehicle.id, "time": time(step.leave)});
            features.push(point(day.position_at(step.place.into()), properties));
        }
    }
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
