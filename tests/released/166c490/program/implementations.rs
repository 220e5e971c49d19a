//! Every public trait, implemented from outside with only the methods that the release requires.

use std::cell::RefCell;
use std::path::Path;

use cellroute::model::tours;
use cellroute::{
    Digest, Limit, PlanFormat, Settings, Snapshot, Solution, Solvable, Verdict, generate, verify,
};
use cellroute_kernel::torus::{
    Cell, Chromosome, ChromosomeBuf, Crossing, Grid, Mailboxes, Pace, Part, Progress, Score, Search, Stepped,
    harvest,
};
use cellroute_kernel::travel::{Leg, Travel};
use cellroute_kernel::{Error, Memory, Random};

/// Memory from the heap.
pub struct Heap;

impl<'a> Memory<'a> for Heap {
    fn words(&mut self, count: usize) -> Option<&'a mut [u64]> {
        Some(vec![0; count].leak())
    }
}

/// So many places along one road, 10 apart.
pub struct Street(pub usize);

impl Travel for Street {
    fn places(&self) -> usize {
        self.0
    }

    fn leg(&self, from: usize, to: usize) -> Leg {
        let distance = 10 * from.abs_diff(to) as u32;
        Leg { distance, duration: distance }
    }
}

/// The last post of a lone cell.
struct Noticeboard(RefCell<Box<Chromosome>>);

impl Mailboxes for Noticeboard {
    fn score(&self, _cell: usize, _generation: u32) -> Score {
        self.0.borrow().score
    }

    fn read(&self, _cell: usize, _generation: u32, into: &mut Chromosome) -> bool {
        !self.0.borrow().is_empty() && into.copy_from(&self.0.borrow()).is_ok()
    }

    fn post(&self, _cell: usize, _generation: u32, plan: &Chromosome) {
        self.0.borrow_mut().copy_from(plan).unwrap();
    }
}

/// A problem of the caller's own: a number that is to become 0.
struct Countdown(u16);

impl Search for Countdown {
    fn genes(&self) -> usize {
        1
    }

    fn construct(&mut self, random: &mut Random) {
        self.0 = 1 + random.below(9) as u16;
    }

    fn load(&mut self, plan: &Chromosome) -> Result<(), Error> {
        self.0 = *plan.genes.first().ok_or(Error::ForeignPlan)?;
        Ok(())
    }

    fn store(&self, plan: &mut Chromosome) {
        plan.genes.clear();
        plan.genes.push(self.0).unwrap();
        plan.score = self.score();
    }

    fn score(&self) -> Score {
        Score { shortfall: 0, cost: self.0.into() }
    }

    fn cross(&mut self, mate: &Chromosome, _crossing: Crossing, _random: &mut Random) {
        self.0 = mate.genes.iter().copied().fold(self.0, u16::min);
    }

    fn begin(&mut self, _part: Option<Part>, _random: &mut Random) -> u32 {
        2
    }

    fn mutate(&mut self, _pace: Pace, _random: &mut Random, _best: &mut Chromosome) {
        self.0 = self.0.saturating_sub(1);
    }
}

/// Runs one cell, and leaves its best plan in `search`.
pub fn evolve(search: &mut dyn Search) {
    let [mut plan, mut best, posted] = [const { ChromosomeBuf::<256>::new() }; 3];
    let mailboxes: &dyn Mailboxes = &Noticeboard(RefCell::new(Box::new(posted)));
    let mut cell = Cell::new(0, Grid::of(1), 1, &mut plan, &mut best);
    for generation in 1..=20 {
        while cell.step(search, mailboxes, Progress::new(generation, 20)).unwrap() == Stepped::Working {}
    }
    harvest(search, [cell.best()].into_iter()).unwrap();
}

/// Tours with a name for their summary.
struct Titled(&'static str, tours::Problem);

impl Solvable for Titled {
    type Plan = tours::Plan;
    type Audit = verify::tours::Audit;

    fn read_plan(&self, path: &Path) -> cellroute::Result<Self::Plan> {
        self.1.read_plan(path)
    }

    fn check(&self, plan: &Self::Plan) -> Self::Audit {
        self.1.check(plan)
    }

    fn solve(
        &self,
        start: Option<&Self::Plan>,
        settings: &Settings,
    ) -> cellroute::Result<Solution<Self::Audit>> {
        self.1.solve(start, settings)
    }

    fn summary(&self, audit: &Self::Audit) -> String {
        format!("{}\n{}", self.0, self.1.summary(audit))
    }

    fn listing(&self, audit: &Self::Audit) -> String {
        self.1.listing(audit)
    }

    fn refusal(&self, format: PlanFormat) -> Option<&'static str> {
        self.1.refusal(format)
    }

    fn render(&self, audit: &Self::Audit, format: PlanFormat) -> cellroute::Result<Vec<u8>> {
        self.1.render(audit, format)
    }

    fn report(&self, audit: &Self::Audit, trace: &[Snapshot]) -> cellroute::Result<String> {
        self.1.report(audit, trace)
    }
}

impl Verdict for Countdown {
    fn cost(&self) -> f64 {
        self.0.into()
    }

    fn digest(&self) -> Digest {
        Digest::of([self.0])
    }

    fn is_valid(&self) -> bool {
        self.0 == 0
    }
}

#[test]
fn the_torus_runs_a_search_of_the_callers() {
    let mut countdown = Countdown(99);
    evolve(&mut countdown);
    let verdict: &dyn Verdict = &countdown;
    assert!(verdict.is_valid());
}

#[test]
fn provided_methods_keep_their_defaults() {
    let search: &mut dyn Search = &mut Countdown(3);
    search.finish();
    assert_eq!((search.parts(), search.breeds_every_generation(), search.score().cost), (1_u32, false, 3));
    assert!(!Street(2).is_geometric());
    assert!(Countdown(3).is_complete());
}

#[test]
fn a_problem_of_the_callers_serves_as_a_trait_object() {
    let problem: &dyn Solvable<Plan = _, Audit = _> =
        &Titled("Monday", generate::Cities::of(6).problem(2).unwrap());
    let audit = problem.solve(None, &Settings::new(Limit::Generations(1))).unwrap().audit;
    assert!(problem.check(&audit.plan).is_valid() && problem.summary(&audit).starts_with("Monday"));
}
