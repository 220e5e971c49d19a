//! A saved reply of OSRM's `table` service. Its rows are the depots, the orders, the ends of shipments,
//! and the positions where vehicles start or end.

use std::path::Path;
use std::sync::Arc;

use cellroute_kernel::travel::Leg;
use serde::{Deserialize, Serialize};

use super::files::Files;
use super::json;
use crate::error::{Error, Result};
use crate::model::delivery::Problem;
use crate::model::wording::{counted, quote};
use crate::model::{Position, Travel};

pub(crate) type Table = Vec<Vec<Option<f64>>>;

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(expecting = "an OSRM table reply")]
pub(crate) struct Reply {
    #[serde(skip_serializing)]
    code: Option<String>,
    #[serde(skip_serializing)]
    message: Option<String>,
    #[serde(skip_serializing)]
    sources: Option<Vec<Waypoint>>,
    pub durations: Option<Table>,
    pub distances: Option<Table>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
struct Waypoint {
    location: Option<[f64; 2]>,
}

fn rows_in_words(problem: &Problem) -> String {
    let (depots, stops) = (problem.depots.len(), problem.orders.len());
    let ends = problem.orders.iter().filter(|order| order.rules.shipment.is_some()).count();
    if ends + problem.bases == 0 {
        return format!("{depots} depots and then {stops} orders");
    }
    let kinds = [
        (depots, "depot"),
        (stops.saturating_sub(ends + problem.new_orders), "order"),
        (ends, "shipment end"),
        (problem.bases, "start or end position"),
        (problem.new_orders, "new order"),
    ];
    let present = kinds.into_iter().filter(|&(count, _)| count > 0);
    present.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", then ")
}

impl Reply {
    pub fn read(path: &Path, files: Files) -> Result<Self> {
        json::parse(&files.text(path)?.0).map_err(|error| error.in_file(path))
    }

    /// The reply that gives `legs`.
    pub fn of(legs: &[Leg]) -> Self {
        let table = |part: fn(&Leg) -> u32| {
            let row =
                |row: &[Leg]| row.iter().map(|leg| leg.is_reachable().then(|| part(leg).into())).collect();
            Some(legs.chunks(legs.len().isqrt().max(1)).map(row).collect())
        };
        Self { durations: table(|leg| leg.duration), distances: table(|leg| leg.distance), ..Self::default() }
    }

    /// The legs between the places of `problem`, to the second and the metre.
    pub fn legs(&self, problem: &Problem) -> Result<Arc<Vec<Leg>>> {
        self.legs_of(problem, |_| true)
    }

    /// As [`legs`](Self::legs), for only the vehicles whose index passes `drives`.
    pub fn legs_of(&self, problem: &Problem, drives: impl Fn(usize) -> bool) -> Result<Arc<Vec<Leg>>> {
        if let Some(code) = self.code.as_ref().filter(|code| *code != "Ok") {
            let message = self.message.as_deref().map(quote).unwrap_or_default();
            return Err(Error::at("code", format!("OSRM reported {} {message}", quote(code))));
        }
        let missing = |key: &str| {
            Error::new(format!("the matrix has no {key}; ask OSRM for annotations=duration,distance"))
        };
        let durations = self.durations.as_ref().ok_or_else(|| missing("durations"))?;
        for (index, vehicle) in problem.vehicles.iter().enumerate() {
            if self.distances.is_none() && drives(index) {
                if vehicle.cost_per_distance > 0.0 {
                    return Err(missing("distances"));
                }
                if vehicle.max_distance < u64::MAX {
                    return Err(missing(&format!("distances for the max_km of {}", quote(&vehicle.id))));
                }
            }
        }
        let places = problem.matrix_rows();
        for (key, table) in [("durations", Some(durations)), ("distances", self.distances.as_ref())] {
            if let Some(found) = table
                .iter()
                .flat_map(|table| [table.len()].into_iter().chain(table.iter().map(Vec::len)))
                .find(|&len| len != places)
            {
                let rows = rows_in_words(problem);
                return Err(Error::at(
                    key,
                    format!("expected {places} rows and columns, for {rows}, but found {found}"),
                ));
            }
        }
        let leg = |at: usize| {
            let (row, column) = (at / places, at % places);
            let whole = |key, value: Option<f64>| match value {
                // OSRM gives slightly negative numbers for places that snap to the same point.
                Some(value) if !(-1.0..=Leg::MAX.into()).contains(&value) => Err(Error::at(
                    format!("{key}[{row}][{column}]"),
                    format!("{value:?} is negative or too large"),
                )),
                value => Ok(value.map(|value| value.round() as u32)),
            };
            let distance =
                whole("distances", self.distances.as_ref().map_or(Some(0.0), |table| table[row][column]))?;
            Ok(distance
                .zip(whole("durations", durations[row][column])?)
                .map_or(Leg::UNREACHABLE, |(distance, duration)| Leg { distance, duration }))
        };
        (0..places * places).map(leg).collect::<Result<_>>().map(Arc::new)
    }

    /// Makes this the travel of `problem`.
    pub fn apply(&self, problem: &mut Problem) -> Result<()> {
        problem.travel = Travel::Matrix(self.legs(problem)?);
        self.lend_positions(problem);
        Ok(())
    }

    /// Gives a problem without positions those of the reply, for maps.
    pub fn lend_positions(&self, problem: &mut Problem) {
        let on_earth = problem.waypoints.iter().all(|base| matches!(base, Position::Earth { .. }));
        if on_earth && (0..problem.places()).all(|place| problem.position_at(place).is_none()) {
            let positions = problem
                .depots
                .iter_mut()
                .map(|depot| &mut depot.position)
                .chain(problem.orders.iter_mut().map(|order| &mut order.position));
            for (position, source) in positions.zip(self.sources.iter().flatten()) {
                *position = source
                    .location
                    .filter(|[lon, lat]| lon.abs() <= 180.0 && lat.abs() <= 90.0)
                    .map(|[lon, lat]| Position::Earth { lat, lon });
            }
        }
    }
}
