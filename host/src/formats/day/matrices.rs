//! Gives a day its saved road travel: one matrix, or one for each profile.

use std::path::PathBuf;

use super::place::{Checked, Place};
use super::records::{Day, VehicleRecord};
use crate::error::{Error, Result};
use crate::formats::osrm::Reply;
use crate::model::Travel;
use crate::model::delivery::{Problem, Profile};
use crate::model::wording::quote;

/// The profile of a vehicle that names none.
const USUAL_PROFILE: &str = "car";

/// A matrix, and where it came from.
pub(crate) struct Roads<'a> {
    pub profile: &'a str,
    pub reply: &'a Reply,
    pub file: Option<PathBuf>,
}

impl Roads<'_> {
    fn blame(&self, error: Error) -> Error {
        match (&self.file, &error.place) {
            (Some(file), _) => error.in_file(file),
            (None, None) => Error::at(format!("travel.matrices.{}", self.profile), error.cause),
            (None, Some(place)) => {
                Error::at(format!("travel.matrices.{}.{place}", self.profile), &error.cause)
            }
        }
    }
}

impl Day {
    /// Gives `problem`, which was built from these records, at least one table.
    pub(super) fn apply_matrices(&self, tables: &[Roads], problem: &mut Problem) -> Result<()> {
        let chosen = self.table_of_each_vehicle(tables)?;
        for (index, table) in tables.iter().enumerate() {
            let legs = table.reply.legs_of(problem, |vehicle| chosen[vehicle] == index);
            let legs = legs.map_err(|error| table.blame(error))?;
            problem.profiles.push(Profile { name: table.profile.to_owned(), legs });
        }
        // The day's own travel is a table in use, so that a fleet with one profile pays for none.
        let usual = chosen.iter().find(|&&table| tables[table].profile == USUAL_PROFILE);
        let own = usual.or(chosen.first()).copied().unwrap_or(0);
        problem.travel = Travel::Matrix(problem.profiles[own].legs.clone());
        tables[own].reply.lend_positions(problem);
        for (vehicle, table) in problem.vehicles.iter_mut().zip(chosen).filter(|&(_, table)| table != own) {
            vehicle.rules.profile = Some(table);
        }
        Ok(())
    }

    fn table_of_each_vehicle(&self, tables: &[Roads]) -> Checked<Vec<usize>> {
        let table = |(index, vehicle): (usize, &VehicleRecord)| {
            let table = table_named(vehicle, tables.iter().map(|table| table.profile));
            table.map_err(|cause| Place::item("vehicles", index, &vehicle.id).mistake("profile", cause))
        };
        self.vehicles.iter().enumerate().map(table).collect()
    }
}

/// The index among `profiles` of the one that a vehicle drives by.
pub(super) fn table_named<'a>(
    vehicle: &VehicleRecord,
    mut profiles: impl ExactSizeIterator<Item = &'a str>,
) -> std::result::Result<usize, String> {
    let (name, count) = (vehicle.profile.as_ref().map_or(USUAL_PROFILE, |name| &name.0), profiles.len());
    match profiles.position(|profile| profile == name) {
        Some(table) => Ok(table),
        None if vehicle.profile.is_some() => Err(format!("travel.matrices has no {}", quote(name))),
        None if count == 1 => Ok(0),
        None => Err(format!("it is missing, and travel.matrices has no {}", quote(name))),
    }
}
