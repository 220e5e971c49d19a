//! Min-max tours on the torus.

use std::path::Path;

use cellroute_kernel::tours::{Instance, Planner};

use super::engine::Engine;
use super::storage::Heap;
use super::travel::KernelTravel;
use super::{published, tasks};
use crate::error::Result;
use crate::formats::format::PlanFormat;
use crate::formats::tours::{read_plan, write_json, write_sol};
use crate::model::snapshot::Snapshot;
use crate::model::tours::{Plan, Problem};
use crate::solvable::verified;
use crate::verify::tours::{Audit, check};
use crate::{Method, Settings, Solution, Solvable, report};

pub(super) fn travel(problem: &Problem) -> KernelTravel {
    KernelTravel::new(
        &problem.travel,
        problem.cities.len(),
        |city| problem.cities[city].position,
        |city| city,
    )
}

impl Solvable for Problem {
    type Plan = Plan;
    type Audit = Audit;

    fn read_plan(&self, path: &Path) -> Result<Plan> {
        read_plan(path, self)
    }

    fn check(&self, plan: &Plan) -> Audit {
        check(self, plan)
    }

    fn solve(&self, start: Option<&Plan>, settings: &Settings) -> Result<Solution<Audit>> {
        let published = published::parameters(settings, Method::TOURS, start.is_some())?;
        let (travel, heap) = (travel(self), Heap::default());
        let instance = Instance::new(&travel, self.salesmen, &mut &heap)?;
        let conclude = |planner: &mut Planner, run| {
            verified(self, &Plan::of_path(&planner.path().collect::<Vec<_>>()), run)
        };
        if let Some(parameters) = published {
            let (mut planner, run) =
                published::tour(&instance, &heap, &parameters, self.units.scale(), settings)?;
            return conclude(&mut planner, run);
        }
        let adopt = |planner: &mut Planner| planner.adopt(&start.map(Plan::path).unwrap_or_default());
        let engine = Engine {
            problem: self,
            workspace: &|| Ok(Planner::new(&instance, &mut &heap)?),
            start: start.map(|_| &adopt as _),
            conclude: &conclude,
            task: &|take| tasks::tours(&travel, self.salesmen, None, take),
            money: self.units.scale(),
        };
        engine.search(settings)
    }

    fn summary(&self, audit: &Audit) -> String {
        report::tours_text::summary(self, audit)
    }

    fn listing(&self, audit: &Audit) -> String {
        report::tours_text::listing(self, audit)
    }

    fn refusal(&self, format: PlanFormat) -> Option<&'static str> {
        crate::formats::geojson::refusal(format, self.cities.iter().map(|city| city.position))
    }

    fn report(&self, audit: &Audit, trace: &[Snapshot]) -> Result<String> {
        report::html::tours::report(self, audit, trace).map_err(crate::error::Error::internal)
    }

    fn render(&self, audit: &Audit, format: PlanFormat) -> Result<Vec<u8>> {
        match format {
            PlanFormat::Json => write_json(self, audit),
            PlanFormat::Sol => Ok(write_sol(self, audit)),
            PlanFormat::GeoJson => crate::formats::geojson::tours(self, audit),
            PlanFormat::Csv => crate::formats::table::tours(self, audit),
        }
    }
}
