use super::mating::{Mating, Neighbourhood, Schedule};
use super::reheat::{Outlook, Reheat};
use super::{Chromosome, Crossing, Grid, Mailboxes, Pace, Part, Progress, Search};
use crate::{Error, Random};

/// What a call of [`Cell::step`] left behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepped {
    /// The generation goes on. The next step needs the same [`Search`], untouched.
    Working,
    /// The generation ended and its plan is posted. The [`Search`] is free for another cell.
    Posted,
}

/// One cell of the torus.
pub struct Cell<'a> {
    index: usize,
    grid: Grid,
    random: Random,
    /// The cell's plan between generations. During one, it is the buffer for a mate.
    plan: &'a mut Chromosome,
    best: &'a mut Chromosome,
    warm: bool,
    clock: u32,
    generation: u32,
    schedule: Schedule,
    outlook: Outlook,
    /// Present once the first annealing is over.
    reheat: Option<Reheat>,
    steps: u32,
    steps_left: u32,
}

impl<'a> Cell<'a> {
    /// Cell number `index`. It starts from `plan`, or constructs a plan if that is empty.
    pub fn new(
        index: usize,
        grid: Grid,
        seed: u64,
        plan: &'a mut Chromosome,
        best: &'a mut Chromosome,
    ) -> Self {
        best.clear();
        Self {
            index,
            grid,
            random: Random::new(seed, index as u32),
            warm: !plan.is_empty(),
            plan,
            best,
            clock: 0,
            generation: 0,
            schedule: Schedule::new(),
            outlook: Outlook::default(),
            reheat: None,
            steps: 0,
            steps_left: 0,
        }
    }

    /// The best plan so far; empty before the first step.
    pub fn best(&self) -> &Chromosome {
        self.best
    }

    /// The generations finished.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// The steps made.
    pub fn steps(&self) -> u32 {
        self.steps
    }

    /// Does a bounded piece of a generation: read the neighbours' plans, select by rank, cross,
    /// mutate and repair, post.
    ///
    /// # Errors
    /// [`Error::Full`] if the chromosomes are too short for the problem, and
    /// [`Error::ForeignPlan`] if the plan to start from is not one of it.
    pub fn step(
        &mut self,
        search: &mut dyn Search,
        mailboxes: &dyn Mailboxes,
        progress: Progress,
    ) -> Result<Stepped, Error> {
        if self.steps_left == 0 {
            self.take_up_plan(search)?;
            if self.reheat.is_some() || self.outlook.is_time_to_reheat(progress) {
                self.begin_reheating(search, mailboxes)?;
            } else {
                self.begin_annealing(search, mailboxes, progress)?;
            }
        } else {
            self.mutate(search, progress);
        }
        if self.steps_left > 0 {
            return Ok(Stepped::Working);
        }
        self.post(search, mailboxes);
        Ok(Stepped::Posted)
    }

    /// Records the plan of an unfinished generation if it is the best. Call it when a run is cut short.
    pub fn keep_if_best(&mut self, search: &dyn Search) {
        if search.score() < self.best.score {
            search.store(self.best);
        }
    }

    fn take_up_plan(&mut self, search: &mut dyn Search) -> Result<(), Error> {
        if self.plan.genes.capacity().min(self.best.genes.capacity()) < search.genes() {
            return Err(Error::Full);
        }
        if self.plan.is_empty() {
            search.construct(&mut self.random);
            search.store(self.plan);
        }
        search.load(self.plan)?;
        self.keep_if_best(search);
        Ok(())
    }

    fn mate(
        &mut self,
        mating: Mating,
        search: &mut dyn Search,
        mailboxes: &dyn Mailboxes,
    ) -> Result<(), Error> {
        let mut neighbourhood = Neighbourhood {
            cell: self.index,
            grid: self.grid,
            generation: self.generation,
            mailboxes,
            mate: self.plan,
            clock: &mut self.clock,
        };
        match mating {
            Mating::TwoParents => neighbourhood.breed(search, &mut self.random)?,
            Mating::OneNeighbour => neighbourhood.cross_with_one(search, &mut self.random),
            Mating::AllNeighbours => neighbourhood.merge_all(Crossing::Newer, search, &mut self.random),
            Mating::AllCheaper => neighbourhood.merge_all(Crossing::Cheaper, search, &mut self.random),
        }
        Ok(())
    }

    /// Opens a generation of the first annealing.
    fn begin_annealing(
        &mut self,
        search: &mut dyn Search,
        mailboxes: &dyn Mailboxes,
        progress: Progress,
    ) -> Result<(), Error> {
        let parts = search.parts().min(self.grid.cells() as u32);
        self.outlook.update(search, in_whole_run(self.generation, progress).saturating_mul(parts), progress);
        if let Some(mating) = self.schedule.due(search, parts, self.outlook.first_annealing(progress)) {
            self.mate(mating, search, mailboxes)?;
        }
        self.clock = self.clock.saturating_add(1);
        let part =
            (parts > 1).then(|| Part { index: self.index as u32 % parts, count: parts, clock: self.clock });
        self.steps_left = search.begin(part, &mut self.random).max(1);
        Ok(())
    }

    /// Opens a generation of the reheat in hand, or else of the next.
    fn begin_reheating(&mut self, search: &mut dyn Search, mailboxes: &dyn Mailboxes) -> Result<(), Error> {
        let mut reheat = match self.reheat {
            Some(reheat) if reheat.steps_left() > 0 => reheat,
            _ => {
                search.cross(self.best, Crossing::Cheaper, &mut self.random);
                self.mate(Mating::AllCheaper, search, mailboxes)?;
                self.keep_if_best(search);
                Reheat::draw(&mut self.random)
            }
        };
        let (steps, focus) = (search.begin(None, &mut self.random), reheat.focus(self.outlook));
        let region = search.focus(focus, steps, &mut self.random);
        if focus.is_first {
            reheat.set_length(region, self.outlook, &mut self.random);
        }
        (self.reheat, self.steps_left) = (Some(reheat), steps.clamp(1, reheat.steps_left()));
        Ok(())
    }

    fn mutate(&mut self, search: &mut dyn Search, progress: Progress) {
        let steps = in_whole_run(self.steps, progress);
        let progress =
            self.reheat.as_mut().map_or_else(|| self.outlook.first_annealing(progress), Reheat::step);
        search.mutate(Pace { progress, steps, warm: self.warm }, &mut self.random, self.best);
        self.steps = self.steps.saturating_add(1);
        self.steps_left -= 1;
    }

    fn post(&mut self, search: &dyn Search, mailboxes: &dyn Mailboxes) {
        self.keep_if_best(search);
        search.store(self.plan);
        self.plan.clock = self.clock;
        self.generation = self.generation.wrapping_add(1);
        // A region that is hot is of no use to others.
        mailboxes.post(
            self.index,
            self.generation,
            if self.reheat.is_some() { self.best } else { self.plan },
        );
    }
}

/// What a `count` so far will have come to at the end of the run.
fn in_whole_run(count: u32, progress: Progress) -> u32 {
    ((u64::from(count) << 16) / u64::from(progress.fraction().max(1))).min(u32::MAX.into()) as u32
}

/// Crosses the cells' best plans, given in the order of the cells, and leaves the result in `search`.
///
/// # Errors
/// [`Error::ForeignPlan`] if there is no plan of this problem to start from.
pub fn harvest<'a>(
    search: &mut dyn Search,
    bests: impl Iterator<Item = &'a Chromosome> + Clone,
) -> Result<(), Error> {
    let plans = bests.filter(|plan| !plan.is_empty());
    search.load(plans.clone().min_by_key(|plan| plan.score).ok_or(Error::ForeignPlan)?)?;
    let mut random = Random::new(0, 0);
    plans.for_each(|plan| search.cross(plan, Crossing::Cheaper, &mut random));
    search.finish();
    Ok(())
}
