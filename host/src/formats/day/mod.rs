//! The delivery problem as users write it. JSON maps onto these records key for key.

mod build;
mod oddities;
pub(super) mod sheets;

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::ReadOptions;
pub(crate) use super::clock::Clock;
use super::json::{self, Id};
use super::osrm::Reply;
use crate::error::{Error, Result};
use crate::model::Travel;
use crate::model::delivery::Problem;
use crate::model::wording::quote;
pub(crate) use build::{coordinates, position_in};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(crate) struct Day {
    pub version: Option<u32>,
    pub kind: Option<String>,
    pub name: Option<String>,
    pub travel: TravelRecord,
    #[serde(default)]
    pub costs: Costs,
    pub depots: Vec<DepotRecord>,
    pub vehicles: Vec<VehicleRecord>,
    pub orders: Vec<OrderRecord>,
}

/// Declares a record whose keys after the `;` may be absent, and are not written if they are.
macro_rules! record {
    ($name:ident { $($required:ident: $required_type:ty),*; $($key:ident: $type:ty),* $(,)? }) => {
        #[derive(Clone, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields, expecting = "an object")]
        pub(crate) struct $name {
            $(pub $required: $required_type,)*
            $(#[serde(skip_serializing_if = "Option::is_none")] pub $key: Option<$type>,)*
        }
    };
}
pub(crate) use record;

record!(TravelRecord { ; speed_kmh: f64, detour: f64, matrix: String });
record!(Costs { ; per_hour: f64, per_km: f64 });
record!(DepotRecord {
    id: Id;
    lat: f64, lon: f64, x: f64, y: f64, window: [Clock; 2], max_vehicle_size: f64, load_minutes: f64,
    cost_per_trip: f64, cost_per_unit: f64,
});
record!(VehicleRecord {
    id: Id, depot: Id;
    size: f64, capacity: f64, window: [Clock; 2], max_trips: f64, max_stops: f64, fixed_cost: f64,
});
record!(OrderRecord {
    id: Id;
    lat: f64, lon: f64, x: f64, y: f64, quantity: f64, window: [Clock; 2], service_minutes: f64,
    max_vehicle_size: f64, release: Clock, depot_costs: BTreeMap<String, f64>,
});

/// A bad value, placed in terms that each format turns into its own.
#[derive(Debug)]
pub(crate) struct Mistake {
    pub table: &'static str,
    /// The record's index and id, if the table is a list.
    pub record: Option<(usize, String)>,
    pub key: &'static str,
    pub cause: String,
}

impl From<Mistake> for Error {
    fn from(Mistake { table, record, key, cause }: Mistake) -> Self {
        let key = if key.is_empty() { String::new() } else { format!(".{key}") };
        match record {
            Some((index, id)) => Self::at(format!("{table}[{index}]{key} (id {})", quote(&id)), cause),
            None => Self::at(format!("{table}{key}"), cause),
        }
    }
}

/// A matrix is looked for from `folder`.
pub(super) fn read(
    text: &str,
    folder: &Path,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Problem> {
    json::parse_kind::<Day>(text, "delivery")?.problem(folder, options, warnings, Error::from)
}

impl Day {
    /// Builds the problem, with what `options` override. `place` says where a mistake is.
    fn problem(
        mut self,
        folder: &Path,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
        place: impl Fn(Mistake) -> Error,
    ) -> Result<Problem> {
        let TravelRecord { speed_kmh, detour, matrix } = self.travel;
        if matrix.is_some() && speed_kmh.or(detour).is_some() {
            return Err(Error::at("travel", "give either a matrix, or a speed and detour"));
        }
        let matrix = options
            .matrix
            .clone()
            .or(matrix.filter(|_| options.speed.is_none()).map(|name| folder.join(name)));
        self.travel = TravelRecord {
            speed_kmh: options.speed.or(speed_kmh),
            detour: options.detour.or(detour),
            matrix: None,
        };
        self.costs = Costs {
            per_hour: options.per_hour.or(self.costs.per_hour),
            per_km: options.per_km.or(self.costs.per_km),
        };
        let mut problem =
            self.build(matrix.as_ref().map(|_| Travel::Matrix(Default::default()))).map_err(place)?;
        if let Some(path) = matrix {
            let reply = Reply::read(&path)?;
            problem.travel = Travel::Matrix(reply.legs(&problem).map_err(|error| error.in_file(&path))?);
            reply.lend_positions(&mut problem);
        }
        oddities::warn(&problem, warnings);
        Ok(problem)
    }
}
