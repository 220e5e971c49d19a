//! Reads a whole problem, and joins its places to its matrices.

use std::collections::BTreeMap;

use cellroute_kernel::delivery::{MAX_ORDERS, MAX_UNITS, MAX_VEHICLES};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::failure::Failure;
use super::field::{self, Field, NO_INDEX};
use super::matrices::{Matrices, present};
use super::tasks::Tasks;
use super::vehicles::{DEFAULT_PROFILE, Fleet};
use crate::error::{Error, Result};
use crate::formats::{json, text};
use crate::model::vroom::{Costs, Matrix, Place, Problem, Profile, Task, Vehicle};
use crate::model::wording::quote;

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
    problem.profiles = profiles(&problem, &names, matrices, geometry)?;
    check_cost_bound(&problem, &names)?;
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
    Ok((Problem { vehicles, tasks: tasks.list, profiles: Vec::new(), units }, names))
}

fn at_most(what: &str, count: usize, most: usize) -> Result<()> {
    if count > most {
        return Err(Error::new(format!("there are {count} {what}, and at most {most} can be planned")));
    }
    Ok(())
}

/// The first task or vehicle with a place that `is` so, as a message names it.
fn owner_of(problem: &Problem, is: impl Fn(Place) -> bool) -> Option<String> {
    let task = |task: &Task| is(task.place).then(|| format!("{} {}", task.kind.name(), task.id));
    let vehicle = |vehicle: &Vehicle| vehicle.ends().any(&is).then(|| format!("vehicle {}", vehicle.id));
    problem.tasks.iter().find_map(task).or_else(|| problem.vehicles.iter().find_map(vehicle))
}

/// The profiles in use. Mistakes in the input are reported before the want of a server.
fn profiles(
    problem: &Problem,
    names: &[String],
    mut matrices: BTreeMap<String, Matrices>,
    geometry: bool,
) -> std::result::Result<Vec<Profile>, Failure> {
    let is_custom =
        matrices.values().any(|of| of.durations.is_some() || of.distances.is_some() || of.costs.is_some());
    if let Some(owner) = owner_of(problem, |place| (place.index == NO_INDEX) == is_custom) {
        let cause = match is_custom {
            true => "with matrices, every place needs an index",
            false => "it has an index, but there are no matrices",
        };
        return Err(Error::at(owner, cause).into());
    }
    let has_distances = matrices.values().any(|of| of.distances.is_some());
    let (mut profiles, mut lacking) = (Vec::new(), None);
    for (profile, name) in names.iter().enumerate() {
        let own = matrices.remove(name).unwrap_or_default();
        check_matrices(problem, profile, &own, has_distances)
            .map_err(|cause| Error::at(path(name), cause))?;
        match own.durations {
            Some(durations) => {
                profiles.push(Profile { durations, distances: own.distances, costs: own.costs })
            }
            None => {
                lacking =
                    Some((format!("the profile {}", quote(name)), format!("give {}.durations", path(name))))
            }
        }
    }
    if !has_distances && problem.vehicles.iter().any(|vehicle| vehicle.costs.per_km > 0) {
        lacking.get_or_insert(("per_km".to_owned(), "give distances in the matrices".to_owned()));
    }
    if geometry {
        lacking.get_or_insert(("route geometry".to_owned(), "leave out -g".to_owned()));
    }
    let Some((what, remedy)) = lacking else { return Ok(profiles) };
    Err(match owner_of(problem, |place| place.coordinates.is_none()) {
        Some(owner) => {
            Error::at(owner, format!("it has no coordinates, which {what} needs; {remedy}")).into()
        }
        None => Failure::needs_server(&what, &remedy),
    })
}

fn path(profile: &str) -> String {
    format!("matrices.{profile}")
}

fn check_matrices(
    problem: &Problem,
    profile: usize,
    own: &Matrices,
    has_distances: bool,
) -> std::result::Result<(), String> {
    match (&own.durations, &own.distances) {
        (None, Some(_)) => return Err("it has distances but no durations".to_owned()),
        (Some(_), None) if has_distances => {
            return Err("it needs distances, as another profile has them".to_owned());
        }
        _ => {}
    }
    for (key, matrix) in [("durations", &own.durations), ("distances", &own.distances), ("costs", &own.costs)]
    {
        if let Some(Matrix { size, .. }) = *matrix
            && let Some(owner) = owner_of(problem, |place| place.index >= size)
        {
            return Err(format!("its {key} are {size} by {size}, and {owner} has an index beyond that"));
        }
    }
    let mut fleet = problem.vehicles.iter().filter(|vehicle| vehicle.profile == profile);
    match fleet.find(|vehicle| own.costs.is_some() && vehicle.costs.per_hour != Costs::DEFAULT.per_hour) {
        Some(vehicle) => {
            Err(format!("it has costs, so vehicle {} cannot have a per_hour of its own", vehicle.id))
        }
        None => Ok(()),
    }
}

/// VROOM's clients count on totals of 32 bits. It refuses a problem whose dearest legs, one for each
/// task and each end of a route, add up to more.
fn check_cost_bound(problem: &Problem, names: &[String]) -> Result<()> {
    let indices = problem.indices();
    for (profile, name) in problem.profiles.iter().zip(names) {
        let matrix = profile.costs.as_ref().unwrap_or(&profile.durations);
        let (mut out_of, mut into) = (vec![0; matrix.size], vec![0; matrix.size]);
        for &from in &indices {
            for &to in &indices {
                let entry = u64::from(matrix.at(from, to));
                out_of[from] = entry.max(out_of[from]);
                into[to] = entry.max(into[to]);
            }
        }
        let over_tasks =
            |dearest: &[u64]| problem.tasks.iter().map(|task| dearest[task.place.index]).sum::<u64>();
        let mut bound = over_tasks(&out_of).max(over_tasks(&into));
        for vehicle in &problem.vehicles {
            bound += vehicle.start.map_or(0, |start| out_of[start.index])
                + vehicle.end.map_or(0, |end| into[end.index]);
        }
        if bound > u32::MAX.into() {
            return Err(Error::at(path(name), "the entries are so large that a total could pass 4294967295"));
        }
    }
    Ok(())
}
