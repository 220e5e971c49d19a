//! Each problem as a job for a board.

use cellroute_kernel::Error as KernelError;
use cellroute_kernel::delivery::{self as kernel, Step};

use super::{Answer, Board};
use crate::error::{Error, Result};
use crate::model::events::Update;
use crate::model::{delivery, facility, tours};
use crate::run::delivery::{Tables, conclude, refuse_day_under_way};
use crate::run::replan::Situation;
use crate::run::tasks;
use crate::solvable::verified;
use crate::verify::delivery::Audit;
use crate::{Settings, Solution, Solvable, run};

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
        let path = start.map(tours::Plan::path);
        let answer = tasks::tours(&run::tours::travel(self), self.salesmen, path.as_deref(), |task| {
            board.run(task, self.units.scale(), settings, &Error::from)
        })?;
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
        let answer =
            board.run(tasks::facility(&tables, genes.as_deref()), tables.money, settings, &Error::from)?;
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
        let answer =
            self.deliver(&situation.tables, Some(update.plan), Some(update), settings, &|error| {
                situation.explain(error)
            })?;
        Answer::confirm(answer.digest, situation.conclude(answer.steps, answer.run)?)
    }

    fn deliver(
        &mut self,
        tables: &Tables,
        plan: Option<&[Step]>,
        update: Option<kernel::Update>,
        settings: &Settings,
        explain: &dyn Fn(KernelError) -> Error,
    ) -> Result<Answer> {
        let problem = tables.problem();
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
        let answer =
            tasks::delivery(tables, plan, update, |task| self.run(task, tables.money, settings, explain))?;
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
}
