//! Each problem as a job for a board.

use cellroute_kernel::Error as KernelError;
use cellroute_kernel::delivery::Step;
use cellroute_kernel::travel::Travel;
use cellroute_kernel::wire::{Day, LegTable, News, Roads, Task};

use super::{Answer, Board};
use crate::model::events::Update;
use crate::model::{delivery, facility, tours};
use crate::run::delivery::{Tables, conclude, refuse_day_under_way};
use crate::run::replan::Situation;
use crate::run::travel::KernelTravel;
use crate::solvable::verified;
use crate::verify::delivery::Audit;
use crate::{Error, Result, Settings, Solution, Solvable, run};

/// No board has the memory for a matrix of more places.
const MOST_TABLED: usize = 1000;

/// A problem that a board can solve.
pub(crate) trait Portable: Solvable {
    fn solve_on(
        &self,
        board: &mut Board,
        start: Option<&Self::Plan>,
        settings: &Settings,
    ) -> Result<Solution<Self::Audit>>;
}

impl Portable for delivery::Problem {
    fn solve_on(
        &self,
        board: &mut Board,
        start: Option<&Self::Plan>,
        settings: &Settings,
    ) -> Result<Solution<Audit>> {
        refuse_day_under_way(start)?;
        let answer = board.deliver(
            &Tables::new(self, 0.0)?,
            start.map(|plan| &plan.steps[..]),
            None,
            settings,
            &Error::from,
        )?;
        Answer::confirm(answer.digest, conclude(self, answer.steps, answer.run)?)
    }
}

impl Portable for tours::Problem {
    fn solve_on(
        &self,
        board: &mut Board,
        start: Option<&Self::Plan>,
        settings: &Settings,
    ) -> Result<Solution<Self::Audit>> {
        let (travel, path, mut buffer) = (run::tours::travel(self), start.map(tours::Plan::path), Vec::new());
        let task = Task::Tours {
            travel: board.roads(&travel, &mut buffer)?,
            salesmen: self.salesmen.min(u16::MAX.into()) as u16,
            plan: path.as_deref().map(Into::into),
        };
        let answer = board.run(task, self.units.scale(), settings, &Error::from)?;
        Answer::confirm(answer.digest, verified(self, &tours::Plan::of_path(&answer.decisions), answer.run)?)
    }
}

impl Portable for facility::Problem {
    fn solve_on(
        &self,
        board: &mut Board,
        start: Option<&Self::Plan>,
        settings: &Settings,
    ) -> Result<Solution<Self::Audit>> {
        let (tables, genes) = (run::facility::Tables::new(self)?, start.map(facility::Plan::genes));
        let problem = tables.problem();
        let task = Task::Facility {
            sizes: problem.sizes.into(),
            demands: problem.demands.into(),
            transport: problem.transport.into(),
            plan: genes.as_deref().map(Into::into),
        };
        let answer = board.run(task, tables.money, settings, &Error::from)?;
        Answer::confirm(answer.digest, run::facility::conclude(self, &answer.decisions, answer.run)?)
    }
}

impl Board {
    pub fn replan(
        &mut self,
        problem: &delivery::Problem,
        plan: &delivery::Plan,
        update: &Update,
        stability: Option<f64>,
        settings: &Settings,
    ) -> Result<Solution<Audit>> {
        let situation = Situation::new(problem, plan, update, stability)?;
        let update = situation.update();
        let news = News {
            events: update.events.into(),
            known: update.known as u32,
            now: update.now,
            stability: update.stability,
        };
        let answer = self.deliver(&situation.tables, Some(update.plan), Some(news), settings, &|error| {
            situation.explain(error)
        })?;
        Answer::confirm(answer.digest, situation.conclude(answer.steps, answer.run)?)
    }

    fn deliver(
        &mut self,
        tables: &Tables,
        plan: Option<&[Step]>,
        news: Option<News>,
        settings: &Settings,
        explain: &dyn Fn(KernelError) -> Error,
    ) -> Result<Answer> {
        let (problem, mut buffer) = (tables.problem(), Vec::new());
        // The board would say the same, but only of a job that fits its frame.
        let counts = [
            ("orders", problem.orders.len()),
            ("depots", problem.depots.len()),
            ("vehicles", problem.vehicles.len()),
        ];
        if let Some(((what, _), limit)) =
            counts.into_iter().zip(self.limits).find(|&((_, count), limit)| count > limit)
        {
            return Err(self.refusal(KernelError::TooMany { what, limit }));
        }
        let day = Day {
            depots: problem.depots.into(),
            vehicles: problem.vehicles.into(),
            orders: problem.orders.into(),
            depot_costs: problem.depot_costs.into(),
            barred: problem.barred.into(),
            cost_per_time: problem.cost_per_time,
            travel: self.roads(&tables.travel, &mut buffer)?,
        };
        let answer = self.run(
            Task::Delivery { day, plan: plan.map(Into::into), news },
            tables.money,
            settings,
            explain,
        )?;
        let known = |step: &Step| {
            (step.vehicle as usize) < problem.vehicles.len()
                && (step.place as usize) < problem.travel.places()
        };
        if answer.steps.iter().all(known) {
            Ok(answer)
        } else {
            Err(Error::internal("the board's plan is of another problem"))
        }
    }

    fn roads<'a>(&self, travel: &'a KernelTravel, buffer: &'a mut Vec<u8>) -> Result<Roads<'a>> {
        if let KernelTravel::Points(points, metric) = travel {
            return Ok(Roads::Points(points[..].into(), *metric));
        }
        buffer.resize(8 * travel.places().min(MOST_TABLED).pow(2), 0);
        let table = LegTable::pack(travel, buffer).map(Roads::Table);
        table.ok_or_else(|| {
            self.refusal(format!("the matrix needs too much memory: the limit is {} bytes", self.memory[1]))
        })
    }
}
