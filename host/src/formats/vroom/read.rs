//! Reads a whole problem.

use std::collections::BTreeMap;

use cellroute_kernel::delivery::{MAX_ORDERS, MAX_UNITS, MAX_VEHICLES};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::failure::Failure;
use super::field::{self, Field};
use super::matrices::{Matrices, present};
use super::profiles::{self, Ask};
use super::tasks::Tasks;
use super::vehicles::{DEFAULT_PROFILE, Fleet};
use crate::error::{Error, Result};
use crate::formats::{json, text};
use crate::model::vroom::{Matrix, Problem};

#[derive(Default, Deserialize)]
#[serde(default)]
struct Document {
    #[serde(deserialize_with = "present")]
    vehicles: Option<Value>,
    #[serde(deserialize_with = "present")]
    jobs: Option<Value>,
    #[serde(deserialize_with = "present")]
    shipments: Option<Value>,
    #[serde(deserialize_with = "present")]
    matrices: Option<BTreeMap<String, Matrices>>,
}

/// The old place of the car's durations, which counts only if there are no `matrices`.
#[derive(Deserialize)]
struct OldMatrix {
    #[serde(default, deserialize_with = "present")]
    matrix: Option<Matrix>,
}

/// Reads a problem, for whose routes `geometry` may be wanted, and adds to the `warnings`.
pub(crate) fn read(
    bytes: &[u8],
    geometry: bool,
    ask: Option<Ask>,
    warnings: &mut Vec<String>,
) -> std::result::Result<Problem, Failure> {
    let (text, guess) = text::decode(bytes)?;
    warnings.extend(guess);
    if !text.trim_start().starts_with('{') {
        return Err(Error::new("expected a JSON object with vehicles, and jobs or shipments").into());
    }
    let mut document: Document = parse(&text)?;
    let matrices = match document.matrices.take() {
        Some(matrices) => matrices,
        None => {
            let old = parse::<OldMatrix>(&text)?.matrix;
            let car = |durations| Matrices { durations: Some(durations), ..Matrices::default() };
            old.map(|durations| (DEFAULT_PROFILE.to_owned(), car(durations))).into_iter().collect()
        }
    };
    let (mut problem, names) = fleet_and_tasks(&document)?;
    profiles::join(&mut problem, names, matrices, geometry, ask)?;
    if !problem.has_distances() && problem.vehicles.iter().any(|vehicle| vehicle.max_distance.is_some()) {
        warnings.push("max_distance has no effect, since the matrices have no distances".to_owned());
    }
    Ok(problem)
}

/// Keeping track of the path slows a matrix down, so that is done only to describe an error.
fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).or_else(|_| json::parse(text))
}

/// The problem without its profiles, and their names.
fn fleet_and_tasks(document: &Document) -> Result<(Problem, Vec<String>)> {
    let vehicles = document.vehicles.as_ref().ok_or_else(|| Error::new("the key vehicles is missing"))?;
    let vehicles = Field::top("vehicles", vehicles);
    let lengths =
        vehicles.list(|vehicle| Ok(vehicle.or_default("capacity", |list| list.list(field::whole))?.len()))?;
    let units = *lengths.first().ok_or_else(|| vehicles.error("there must be at least one"))?;
    at_most("vehicles", lengths.len(), MAX_VEHICLES)?;
    at_most("units of load", units, MAX_UNITS)?;

    let mut tasks = Tasks::new(units);
    if let Some(jobs) = &document.jobs {
        Field::top("jobs", jobs).list(|job| tasks.read_job(job))?;
    }
    if let Some(shipments) = &document.shipments {
        Field::top("shipments", shipments).list(|shipment| tasks.read_shipment(shipment))?;
    }
    if tasks.list.is_empty() {
        return Err(Error::new("there must be at least one job or shipment"));
    }
    at_most("tasks", tasks.list.len(), MAX_ORDERS)?;

    let mut fleet = Fleet::new(units, &tasks);
    let vehicles = vehicles.list(|vehicle| fleet.read_vehicle(vehicle))?;
    let names = fleet.profiles;
    Ok((
        Problem {
            vehicles,
            tasks: tasks.list,
            profiles: Vec::new(),
            units,
            has_indices: true,
            states_distances: false,
        },
        names,
    ))
}

fn at_most(what: &str, count: usize, most: usize) -> Result<()> {
    if count > most {
        return Err(Error::new(format!("there are {count} {what}, and at most {most} can be planned")));
    }
    Ok(())
}
