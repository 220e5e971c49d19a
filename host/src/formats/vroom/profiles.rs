//! Joins a problem's places to its matrices, and to those that a routing server has to give.

use std::collections::{BTreeMap, HashMap};

use super::failure::Failure;
use super::field::NO_INDEX;
use super::matrices::Matrices;
use crate::error::{Error, Result};
use crate::model::vroom::{Costs, Matrix, Problem, Profile};
use crate::model::wording::quote;

/// Asks a server for the durations and the distances of a profile.
pub(crate) type Ask<'a> = &'a mut dyn FnMut(&Problem, &str) -> std::result::Result<[Matrix; 2], Failure>;

/// Gives `problem` the profiles of these `names`. Mistakes in the input are reported before a server is asked.
pub(super) fn join(
    problem: &mut Problem,
    names: Vec<String>,
    mut matrices: BTreeMap<String, Matrices>,
    geometry: bool,
    mut ask: Option<Ask>,
) -> std::result::Result<(), Failure> {
    problem.has_indices =
        matrices.values().any(|of| of.durations.is_some() || of.distances.is_some() || of.costs.is_some());
    index_places(problem)?;
    let has_distances = matrices.values().any(|of| of.distances.is_some());
    let given: Vec<Matrices> = names.iter().map(|name| matrices.remove(name).unwrap_or_default()).collect();
    for (profile, (name, own)) in names.iter().zip(&given).enumerate() {
        check_matrices(problem, profile, own, has_distances).map_err(|cause| Error::at(path(name), cause))?;
    }
    let has_per_km = problem.vehicles.iter().any(|vehicle| vehicle.costs.per_km > 0);
    problem.states_distances = has_distances || has_per_km || geometry;

    let lacking = match names.iter().zip(&given).rfind(|(_, own)| own.durations.is_none()) {
        Some((name, _)) => {
            Some((format!("the profile {}", quote(name)), format!("give {}.durations", path(name))))
        }
        None if has_per_km && !has_distances => {
            Some(("per_km".into(), "give distances in the matrices".into()))
        }
        None => geometry.then(|| ("route geometry".into(), "leave out -g".into())),
    };
    if let Some((what, remedy)) = lacking {
        if let Some(owner) = problem.owner_of(|place| place.coordinates.is_none()) {
            return Err(
                Error::at(owner, format!("it has no coordinates, which {what} needs; {remedy}")).into()
            );
        }
        ask.as_ref().ok_or_else(|| Failure::needs_server(&what, &remedy))?;
    }
    let needs_distances = problem.states_distances || given.iter().all(|own| own.durations.is_none());
    for (name, mut own) in names.into_iter().zip(given) {
        let is_lacking = own.durations.is_none() || (needs_distances && own.distances.is_none());
        if let Some(ask) = ask.as_mut().filter(|_| is_lacking) {
            let [durations, distances] = ask(problem, &name)?;
            own.durations.get_or_insert(durations);
            own.distances = needs_distances.then_some(distances);
        }
        let Matrices { durations, distances, costs } = own;
        problem.profiles.extend(durations.map(|durations| Profile { name, durations, distances, costs }));
    }
    Ok(check_cost_bound(problem)?)
}

/// Without matrices, places with equal coordinates share an index.
fn index_places(problem: &mut Problem) -> Result<()> {
    if let Some(owner) = problem.owner_of(|place| (place.index == NO_INDEX) == problem.has_indices) {
        let cause = match problem.has_indices {
            true => "with matrices, every place needs an index",
            false => "it has an index, but there are no matrices",
        };
        return Err(Error::at(owner, cause));
    }
    let ends =
        problem.vehicles.iter_mut().flat_map(|vehicle| vehicle.start.iter_mut().chain(&mut vehicle.end));
    let places = ends.chain(problem.tasks.iter_mut().map(|task| &mut task.place));
    let mut indices = HashMap::new();
    for place in places.filter(|place| place.index == NO_INDEX) {
        let next = indices.len();
        place.index = *indices.entry(place.coordinates.map(|pair| pair.map(f64::to_bits))).or_insert(next);
    }
    Ok(())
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
            && let Some(owner) = problem.owner_of(|place| place.index >= size)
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
fn check_cost_bound(problem: &Problem) -> Result<()> {
    let indices = problem.indices();
    for profile in &problem.profiles {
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
            return Err(Error::at(
                path(&profile.name),
                "the entries are so large that a total could pass 4294967295",
            ));
        }
    }
    Ok(())
}
