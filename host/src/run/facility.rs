//! Facility location on the torus.

use std::path::Path;

use cellroute_kernel::Cost;
use cellroute_kernel::facility::{self as kernel, Instance, MAX_DEMAND, MAX_PLAN_COST, Planner};

use super::engine::Engine;
use super::scale::{quantity, whole_units};
use super::storage::Heap;
use super::{published, tasks};
use crate::error::{Error, Result};
use crate::formats::facility::{read_plan, write_json};
use crate::formats::format::PlanFormat;
use crate::model::facility::{Plan, Problem};
use crate::model::snapshot::Snapshot;
use crate::solvable::verified;
use crate::verify::facility::{Audit, check, obstacle};
use crate::verify::verdict::Verdict;
use crate::{Method, Run, Settings, Solution, Solvable, report};

/// A problem in the kernel's integers.
pub(super) struct Tables {
    sizes: Vec<kernel::Size>,
    demands: Vec<u32>,
    transport: Vec<Cost>,
    /// Kernel units per unit of money.
    pub money: f64,
    /// Kernel units per unit of demand.
    load: f64,
}

impl Tables {
    /// Refuses a problem that plainly has no feasible assignment.
    pub fn new(problem: &Problem) -> Result<Self> {
        if let Some(cause) = obstacle(problem) {
            return Err(Error::new(format!("no feasible assignment exists: {cause}")));
        }
        let too_large =
            |what| Error::new(format!("the {what} are too large to add up; state them in a larger unit"));
        let demands = problem.customers.iter().map(|customer| customer.demand);
        let total: f64 = demands.clone().sum();
        // Rounding each demand up may add a unit to it.
        let load = whole_units(
            demands.clone(),
            &[1.0],
            (f64::from(MAX_DEMAND) - problem.customers.len() as f64) / total.abs(),
        )
        .ok_or_else(|| too_large("demands"))?;
        let sizes = problem
            .sites
            .iter()
            .zip(0..)
            .flat_map(|(site, index)| site.sizes.iter().map(move |size| (index, size)));
        let transport = problem.customers.iter().flat_map(|customer| customer.transport.iter().copied());
        let worst = problem
            .customers
            .iter()
            .map(|customer| customer.transport.iter().copied().fold(0.0, f64::max))
            .sum::<f64>()
            + sizes.clone().map(|(_, size)| size.build_cost).fold(0.0, f64::max) * problem.sites.len() as f64
            + sizes.clone().map(|(_, size)| size.unit_cost).fold(0.0, f64::max) * total.max(1.0);
        let amounts = sizes
            .clone()
            .flat_map(|(_, size)| [size.build_cost, size.unit_cost / load])
            .chain(transport.clone());
        let money = whole_units(amounts, &[1.0], MAX_PLAN_COST as f64 / 2.0 / worst)
            .ok_or_else(|| too_large("costs"))?;
        let cost = |amount: f64| (amount * money).round() as Cost;
        let sizes = sizes.map(|(site, size)| kernel::Size {
            site,
            capacity: quantity(size.capacity, load, f64::floor),
            build_cost: cost(size.build_cost),
            unit_cost: cost(size.unit_cost / load),
        });
        Ok(Self {
            sizes: sizes.collect(),
            demands: demands.map(|demand| quantity(demand, load, f64::ceil)).collect(),
            transport: transport.map(cost).collect(),
            money,
            load,
        })
    }

    pub fn problem(&self) -> kernel::Problem<'_> {
        kernel::Problem { sizes: &self.sizes, demands: &self.demands, transport: &self.transport }
    }
}

/// Verifies the kernel's assignment. An overloaded one is no result.
pub(super) fn conclude(problem: &Problem, genes: &[u16], run: Run) -> Result<Solution<Audit>> {
    let plan = Plan::of_genes(genes);
    let audit = problem.check(&plan);
    if !audit.is_valid() && !run.complete {
        let closest = audit.faults.first().map_or("", String::as_str);
        return Err(Error::new(format!(
            "no feasible assignment was found, though one may exist: the demands are hard to pack into the capacities. In the closest, {closest}"
        )));
    }
    verified(problem, &plan, run)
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
        let published = published::parameters(settings, Method::FACILITY, start.is_some())?;
        let (tables, heap) = (Tables::new(self)?, Heap::default());
        let instance = Instance::new(&tables.problem(), &mut &heap)?;
        if let Some(parameters) = published {
            let (sites, run) =
                published::locate(&instance, &heap, &parameters, [tables.money, tables.load], settings)?;
            return conclude(self, &sites, run);
        }
        let adopt = |planner: &mut Planner| planner.adopt(&start.map(Plan::genes).unwrap_or_default());
        let engine = Engine {
            problem: self,
            workspace: &|| Ok(Planner::new(&instance, &mut &heap)?),
            start: start.map(|_| &adopt as _),
            conclude: &|planner, run| conclude(self, planner.assignment(), run),
            task: &|take| take(tasks::facility(&tables, None)),
            money: tables.money,
        };
        engine.search(settings)
    }

    fn summary(&self, audit: &Audit) -> String {
        report::facility_text::summary(self, audit)
    }

    fn listing(&self, audit: &Audit) -> String {
        report::facility_text::listing(self, audit)
    }

    fn refusal(&self, format: PlanFormat) -> Option<&'static str> {
        (!matches!(format, PlanFormat::Json | PlanFormat::Csv))
            .then_some("a facility plan is written as .json or .csv")
    }

    fn report(&self, audit: &Audit, trace: &[Snapshot]) -> Result<String> {
        report::html::facility::report(self, audit, trace).map_err(crate::error::Error::internal)
    }

    fn render(&self, audit: &Audit, format: PlanFormat) -> Result<Vec<u8>> {
        match format {
            PlanFormat::Json => write_json(self, audit),
            PlanFormat::Csv => crate::formats::table::facility(self, audit),
            _ => Err(Error::new(self.refusal(format).unwrap_or_default())),
        }
    }
}
