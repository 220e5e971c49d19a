//! Valhalla's services `sources_to_targets` and `route`.

use cellroute_kernel::travel::Leg;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::http::Response;
use super::server::{Answer, Refusal, Server};
use super::shapes::decode_line;
use super::tile::{Snap, Tile};
use crate::model::PackedLegs;
use crate::model::network::Spot;
use crate::model::wording::sentence;

fn refusal(response: &Response) -> Option<Refusal> {
    #[derive(Deserialize)]
    struct Failure {
        error_code: u32,
        error: String,
    }
    let Failure { error_code, error } = serde_json::from_slice(&response.body).ok()?;
    let cause = format!("it refuses: {}", sentence(&error));
    Some(match error_code {
        150 => Refusal::TooBig(cause),
        // Too far apart for its limits, in unconnected regions, far from any road, and without a path.
        154 | 170 | 171 | 441 | 442 => Refusal::NoWay(cause),
        125 => Refusal::Failed(format!(
            "{cause}; a profile must be a costing, such as truck, or car, bike or foot"
        )),
        _ => Refusal::Failed(cause),
    })
}

fn ask<T: DeserializeOwned>(server: &Server, service: &str, mut request: Value) -> Answer<T> {
    request["costing"] = json!(match &*server.profile {
        "car" => "auto",
        "bike" => "bicycle",
        "foot" => "pedestrian",
        costing => costing,
    });
    server.ask(&server.address.url(service, "", &[]), Some(&request.to_string()), refusal)
}

fn locations(spots: &[Spot]) -> Value {
    spots.iter().map(|spot| spot.lon_lat()).map(|[lon, lat]| json!({"lat": lat, "lon": lon})).collect()
}

#[derive(Deserialize)]
struct Matrix {
    sources_to_targets: Vec<Vec<Pair>>,
    units: Option<String>,
    /// Older releases nest these, and repeat the request in them.
    #[serde(default)]
    sources: Value,
    #[serde(default)]
    targets: Value,
}

#[derive(Deserialize)]
struct Pair {
    from_index: Option<usize>,
    to_index: Option<usize>,
    #[serde(deserialize_with = "Option::deserialize")]
    time: Option<f64>,
    #[serde(deserialize_with = "Option::deserialize")]
    distance: Option<f64>,
}

pub(super) fn tile(server: &Server, rows: &[Spot], columns: &[Spot]) -> Answer<Tile> {
    // Only the verbose reply says where places were snapped to.
    let request = json!({"sources": locations(rows), "targets": locations(columns), "units": "kilometers", "verbose": true});
    let matrix: Matrix = ask(server, "sources_to_targets", request)?;
    let pairs = &matrix.sources_to_targets;
    if pairs.len() != rows.len() || pairs.iter().any(|row| row.len() != columns.len()) {
        return Err(Refusal::nonsense(format!("the table is not {} by {}", rows.len(), columns.len())));
    }
    if matrix.units.is_some_and(|units| !matches!(&*units, "kilometers" | "km")) {
        return Err(Refusal::nonsense("it is not in kilometres"));
    }
    let mut legs = PackedLegs::unknown(rows.len(), columns.len());
    for (at, pair) in pairs.iter().flatten().enumerate() {
        let (row, column) = (at / columns.len(), at % columns.len());
        let leg = match pair.distance.zip(pair.time) {
            _ if (pair.from_index.unwrap_or(row), pair.to_index.unwrap_or(column)) != (row, column) => {
                return Err(Refusal::nonsense("its pairs are out of order"));
            }
            Some((km, seconds)) if km.min(seconds) < 0.0 => {
                return Err(Refusal::nonsense("a leg is negative"));
            }
            Some((km, seconds)) => {
                Leg { distance: (1000.0 * km).round() as u32, duration: seconds.round() as u32 }
            }
            None => Leg::UNREACHABLE,
        };
        legs.set(row, column, leg);
    }
    let (rows, columns) = (snaps(rows, &matrix.sources), snaps(columns, &matrix.targets));
    Ok(Tile { rows, columns, legs, estimated: Vec::new() })
}

fn snaps(spots: &[Spot], found: &Value) -> Vec<(Spot, Snap)> {
    let road = |at: usize| Spot::at([found[at]["lon"].as_f64()?, found[at]["lat"].as_f64()?]);
    spots.iter().enumerate().map(|(at, &spot)| (spot, Snap::At(road(at).unwrap_or(spot)))).collect()
}

#[derive(Deserialize)]
struct Route {
    trip: Trip,
}

#[derive(Deserialize)]
struct Trip {
    legs: Vec<TripLeg>,
}

#[derive(Deserialize)]
struct TripLeg {
    shape: String,
}

pub(super) fn shapes(server: &Server, spots: &[Spot]) -> Answer<Vec<Vec<Spot>>> {
    let route: Route =
        ask(server, "route", json!({"locations": locations(spots), "directions_type": "none"}))?;
    let shape =
        |leg: &TripLeg| decode_line(&leg.shape).ok_or_else(|| Refusal::nonsense("a shape is no polyline"));
    route.trip.legs.iter().map(shape).collect()
}
