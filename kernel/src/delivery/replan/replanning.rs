use super::event::{Change, Event, Update};
use super::record::Record;
use super::timetable::emit_day;
use crate::delivery::plan::{Action, Step};
use crate::delivery::planner::Planner;
use crate::delivery::problem::{Extras, HORIZON, Instance, Problem, Rules, Term};
use crate::{Error, MAX_COST, Memory};

/// The part of a day that is still open, and the past to put before its plan.
pub struct Replanning<'a> {
    instance: Instance<'a>,
    record: Record<'a>,
}

impl<'a> Replanning<'a> {
    /// How many steps `past` should have room for. With any more, the result is the same.
    pub fn room(problem: &Problem, rules: &Rules, update: &Update) -> usize {
        let breaks = rules.terms.iter().filter(|term| matches!(term, Term::Break { .. })).count();
        let is_report =
            |event: &&Event| matches!(event.change, Change::Progress { .. } | Change::Failed { .. });
        let reports = update.events.iter().skip(update.known).filter(is_report).count();
        // A late report can show any stop to have been passed by.
        let passed = update.plan.iter().filter(|step| step.action == Action::Serve && reports > 0).count();
        update.plan.len() + 3 * problem.vehicles.len() + breaks + 4 * reports + passed
    }

    /// Applies the new events to the plan. `past` needs room for the plan and three more steps for each
    /// vehicle, or the [`room`](Self::room) for reports that stray from the plan.
    ///
    /// # Errors
    /// [`Error::Event`] for an event that cannot have happened, [`Error::ForeignPlan`], and those of
    /// [`Instance::new`].
    pub fn new(
        problem: &Problem<'a>,
        update: &Update<'a>,
        past: &'a mut [Step],
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        Self::with_rules(problem, &Rules::new(), update, past, memory)
    }

    /// The same for a problem with further `rules`. `past` also needs room for each break.
    ///
    /// # Errors
    /// Those of [`new`](Self::new) and of [`Instance::with_rules`].
    pub fn with_rules(
        problem: &Problem<'a>,
        rules: &Rules,
        update: &Update<'a>,
        past: &'a mut [Step],
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let (record, extras) = Self::record(problem, rules, update, past, memory)?;
        Ok(Self { instance: Instance::build(problem, rules, extras, &record, memory)?, record })
    }

    /// Only finds out whether the new events can have happened, which is much quicker than preparing a search.
    ///
    /// # Errors
    /// [`Error::Event`], [`Error::ForeignPlan`], and those of a problem or rules that are not valid.
    pub fn vet(
        problem: &Problem<'a>,
        rules: &Rules,
        update: &Update<'a>,
        past: &'a mut [Step],
        memory: &mut dyn Memory<'a>,
    ) -> Result<(), Error> {
        Self::record(problem, rules, update, past, memory).map(drop)
    }

    fn record(
        problem: &Problem<'a>,
        rules: &Rules,
        update: &Update<'a>,
        past: &'a mut [Step],
        memory: &mut dyn Memory<'a>,
    ) -> Result<(Record<'a>, Option<Extras<'a>>), Error> {
        problem.validate()?;
        rules.validate(problem)?;
        if update.now > HORIZON
            || update.known > update.events.len()
            || !(0..=MAX_COST).contains(&update.stability)
        {
            return Err(Error::OutOfRange { what: "update", index: 0 });
        }
        validate_plan(problem, rules, update.plan)?;
        let mut extras = Extras::new(problem, rules, memory)?;
        Ok((Record::new(problem, rules, &mut extras, update, past, memory)?, extras))
    }

    /// What is left to plan.
    pub fn instance(&self) -> &Instance<'a> {
        &self.instance
    }

    /// Gives `planner`, which must be one of [`instance`](Self::instance), what still fits of the old
    /// plan, with the other orders inserted. Start the cells from it.
    pub fn resume(&self, planner: &mut Planner) {
        planner.adopt_routes(self.record.vehicles().map(|vehicle| (vehicle, self.record.steps(vehicle).1)));
    }

    /// Gives `emit` the whole day: each vehicle's past, then its route in `planner`.
    pub fn timetable(&self, planner: &mut Planner, emit: &mut dyn FnMut(Step)) {
        let (plan, duties) = planner.duties();
        let mut duties = duties.iter().copied().peekable();
        for vehicle in self.record.vehicles() {
            emit_day(&self.record, plan, vehicle, duties.next_if(|duty| duty.vehicle == vehicle), emit);
        }
    }
}

fn validate_plan(problem: &Problem, rules: &Rules, plan: &[Step]) -> Result<(), Error> {
    let terminals = if rules.bind_routes() { problem.travel.places() } else { problem.depots.len() };
    let fits = |step: &Step| {
        let places = match step.action {
            Action::Depart | Action::Return => 0..terminals,
            Action::Load => 0..problem.depots.len(),
            Action::Serve | Action::Carry => problem.depots.len()..problem.places(),
            Action::Pass | Action::Halt | Action::Break | Action::Fail => 0..problem.travel.places(),
        };
        (step.vehicle as usize) < problem.vehicles.len()
            && places.contains(&step.place.into())
            && step.arrive.max(step.start).max(step.leave) <= HORIZON
    };
    if plan.iter().all(fits) && plan.is_sorted_by_key(|step| step.vehicle) {
        Ok(())
    } else {
        Err(Error::ForeignPlan)
    }
}
