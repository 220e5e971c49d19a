//! From a day's records to its problem, with the options, the matrix and the warnings.

use super::mistake::Mistake;
use super::oddities;
use super::records::{Costs, Day, TravelRecord};
use crate::error::{Error, Result};
use crate::formats::files::Files;
use crate::formats::json;
use crate::formats::options::ReadOptions;
use crate::formats::osrm::Reply;
use crate::model::delivery::Problem;

pub(crate) fn read(
    text: &str,
    files: Files,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Problem> {
    json::parse_kind::<Day>(text, "delivery")?.problem(files, options, warnings, Error::from)
}

impl Day {
    /// Builds the problem, with what `options` override. `place` says where a mistake is.
    pub(super) fn problem(
        mut self,
        files: Files,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
        place: impl Fn(Mistake) -> Error,
    ) -> Result<Problem> {
        self.refuse_two_travels(self.travel.matrix.is_some())?;
        let TravelRecord { speed_kmh, detour, matrix } = self.travel;
        let matrix = options
            .matrix
            .clone()
            .or(matrix.filter(|_| options.speed.is_none()).map(|name| files.locate(&name)));
        self.travel = TravelRecord {
            speed_kmh: options.speed.or(speed_kmh),
            detour: options.detour.or(detour),
            matrix: None,
        };
        self.costs = Costs {
            per_hour: options.per_hour.or(self.costs.per_hour),
            per_km: options.per_km.or(self.costs.per_km),
        };
        let mut problem = self.build(matrix.is_some()).map_err(place)?;
        if let Some(path) = matrix {
            Reply::read(&path, files)?.apply(&mut problem).map_err(|error| error.in_file(&path))?;
        }
        oddities::warn(&problem, warnings);
        Ok(problem)
    }

    /// Builds the problem of records that name no file, on the roads of `matrix` if there is one.
    pub fn problem_on(&self, matrix: Option<&Reply>, warnings: &mut Vec<String>) -> Result<Problem> {
        self.refuse_two_travels(matrix.is_some())?;
        let mut problem = self.build(matrix.is_some())?;
        if let Some(reply) = matrix {
            reply.apply(&mut problem)?;
        }
        oddities::warn(&problem, warnings);
        Ok(problem)
    }

    fn refuse_two_travels(&self, has_matrix: bool) -> Result<()> {
        if has_matrix && self.travel.speed_kmh.or(self.travel.detour).is_some() {
            return Err(Error::at("travel", "give either a matrix, or a speed and detour"));
        }
        Ok(())
    }
}
