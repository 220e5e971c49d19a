//! The delivery search: one plan, its operators, and the move that they make together.

use core::ops::Range;

use super::annealing::Annealing;
use super::operators::emptying::Absent;
use super::operators::packing::LeftOut;
use super::operators::{
    Crossover, Recreate, Ruin, Seeds, Territory, downsize, emptying, nearest, packing, prune, region,
    regroup, reshape, two_opt,
};
use super::plan::{Duty, Phase, Plan, Roster, Step, emit_steps, genes};
use super::problem::{Instance, VehicleId};
use super::route::bulk;
use crate::torus::{Chromosome, Crossing, Focus, Pace, Part, Progress, Reheats, Score, Search};
use crate::{Cost, Error, Memory, Random};

/// Ruin-and-recreate moves in one step.
const MOVES_PER_STEP: u32 = 16;
/// How often one generation removes each order, on average.
const REMOVALS_PER_ORDER: usize = 16;
/// The fewest steps in a generation.
const FEWEST_STEPS: u32 = 4;
/// The percentage of accepted changes that are polished by 2-opt.
const POLISH: u32 = 100;
/// The part of a run that may go into packing a fleet that is all but full, in percent.
const PACKING: Range<u32> = 25..60;
/// The percentage of those moves that ruin as usual, which is how routes change their vehicles.
const RUIN_TO_PACK: u32 = 25;
/// The most of a run that goes into emptying vehicles, in percent.
const EMPTYING: u32 = 65;
/// Storing the best plan costs a pass over it, so it waits one move for every so many orders.
const ORDERS_PER_WAIT: usize = 32;

/// The delivery [`Search`]: one plan, and the working storage to improve it.
pub struct Planner<'a> {
    pub(super) plan: Plan<'a>,
    territory: Territory,
    seeds: Seeds<'a>,
    pub(super) ruin: Ruin<'a>,
    pub(super) recreate: Recreate<'a>,
    crossover: Crossover<'a>,
    annealing: Annealing<'a>,
    roster: Roster<'a>,
    /// The clock of the plan loaded, against which route ages count.
    clock: u32,
    /// Moves to go before the best plan may be stored again.
    store_in: usize,
}

impl<'a> Planner<'a> {
    /// A planner with every order unassigned.
    ///
    /// # Errors
    /// [`Error::Full`] if `memory` runs out.
    pub fn new(instance: &'a Instance<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        Ok(Self {
            plan: Plan::new(instance, memory)?,
            territory: Territory::default(),
            seeds: Seeds::new(instance, memory)?,
            ruin: Ruin::new(instance, memory)?,
            recreate: Recreate::new(instance, memory)?,
            crossover: Crossover::new(instance, memory)?,
            annealing: Annealing::new(instance, memory)?,
            roster: Roster::new(instance, memory)?,
            clock: 0,
            store_in: 0,
        })
    }

    /// One move: ruin, reshape, recreate, accept, polish.
    fn make_move(&mut self, random: &mut Random) {
        let Self { plan, territory, seeds, ruin, recreate, annealing, .. } = self;
        let Some(seed) = seeds.next(plan, random) else { return };
        let before = plan.score();
        let mut ceiling = Score { cost: before.cost + annealing.tolerance(random), ..before };

        let merges = regroup::is_drawn(plan, random);
        let ruined = if merges {
            let nearest = nearest::routes(plan, seed, &mut recreate.keys);
            regroup::merge(plan, &mut ruin.removal, nearest, random)
        } else {
            ruin.apply(plan, seed, territory, random)
        };
        let removal = &mut ruin.removal;
        recreate.sort(plan.instance, removal, random);
        let complete = ruined
            && (merges || reshape(plan, removal, random))
            && recreate.apply(plan, removal, ceiling, random)
            && downsize(plan);

        let credit = removal.absences_made_up(plan).saturating_mul(annealing.absence_penalty);
        ceiling.cost = ceiling.cost.saturating_add(credit);
        let accepted = plan.settle(complete && plan.score() <= ceiling);
        seeds.record(plan, removal, before, accepted);

        if accepted && plan.score().cost != before.cost && random.chance(POLISH) {
            removal.orders.iter().for_each(|&order| _ = two_opt::polish(plan, order));
        }
    }

    /// One move towards a plan whose vehicles hold all the goods.
    fn make_packing_move(&mut self, random: &mut Random) {
        let Self { plan, territory, seeds, ruin, recreate, .. } = self;
        let Some(seed) = seeds.next(plan, random) else { return };
        let before = plan.score();
        let ruined = if random.chance(RUIN_TO_PACK) {
            ruin.apply(plan, seed, territory, random) && reshape(plan, &mut ruin.removal, random)
        } else {
            packing::refill(plan, &mut recreate.inserter, &mut ruin.removal, seeds.unassigned(), random)
        };
        let removal = &mut ruin.removal;
        recreate.sort(plan.instance, removal, random);
        let complete = ruined && recreate.squeeze_in(plan, removal, random, |_, _| true);
        let (retried, left_out) =
            (LeftOut::of(plan, removal.retried.iter().copied()), LeftOut::of(plan, removal.left_out(plan)));
        let accepted = plan.settle(complete && left_out.may_follow(retried, random));
        seeds.record(plan, removal, before, accepted);
    }

    /// Packs until every order has room, or it is time to go back to the `best` plan.
    fn pack(&mut self, progress: Progress, random: &mut Random, best: &mut Chromosome) {
        for _ in 0..MOVES_PER_STEP / 4 {
            self.make_packing_move(random);
            if self.score() < best.score {
                self.store(best);
            }
            let is_packed =
                self.seeds.unassigned().iter().all(|&order| bulk(self.plan.instance, order).is_none());
            if is_packed || progress.percent() >= PACKING.end {
                return self.resume_annealing(progress, random, best);
            }
        }
    }

    /// Anneals the better of the plan held and the `best`, in what is left of the run.
    fn resume_annealing(&mut self, progress: Progress, random: &mut Random, best: &Chromosome) {
        if best.score < self.score() {
            genes::decode(&mut self.plan, &best.genes).ok();
        }
        self.plan.phase = Phase::AnnealingFrom(progress.percent().clamp(1, 99) as u16);
        self.plan.forget_absences();
        self.begin(None, random);
    }

    /// One move towards serving every order without a new vehicle. It may leave out more orders, if they
    /// have proved easier to place.
    fn make_emptying_move(&mut self, random: &mut Random) {
        let Self { plan, territory, seeds, ruin, recreate, annealing, .. } = self;
        let Some(seed) = seeds.next(plan, random) else { return };
        let seed = plan.instance.partner(seed).filter(|_| random.chance(50)).unwrap_or(seed);
        let before = Absent::of(plan, seeds.unassigned());
        // Short routes have room, so a move that places nothing may lengthen them only a little.
        let ceiling = plan.score().cost + annealing.mean_leg() * random.below(4) as Cost / 3;

        let ruined = ruin.apply(plan, seed, territory, random);
        ruin.take_along(seeds.unassigned());
        let (removal, mut after) = (&mut ruin.removal, Absent::default());
        recreate.sort(plan.instance, removal, random);
        emptying::put_hardest_first(plan, &mut removal.orders, random);
        let complete = ruined
            && reshape(plan, removal, random)
            && recreate.squeeze_in(plan, removal, random, |plan, order| {
                after.add(plan, order);
                after.is_no_worse_than(before)
            });

        let accepted =
            plan.settle(complete && (after.is_better_than(before) || plan.score().cost <= ceiling));
        seeds.record_all(plan, removal, accepted);
    }

    /// Dissolves a route whenever the plan is complete. In the end it goes back to the `best` plan.
    fn empty_vehicles(&mut self, progress: Progress, random: &mut Random, best: &mut Chromosome) {
        let mut is_over = progress.percent() >= EMPTYING;
        for _ in 0..MOVES_PER_STEP {
            if self.score().shortfall == 0 {
                if self.score() < best.score {
                    self.store(best);
                }
                is_over = is_over || !emptying::dissolve_route(&mut self.plan);
                self.plan.forget_absences();
                self.begin(None, random);
            }
            if is_over {
                return self.resume_annealing(progress, random, best);
            }
            self.make_emptying_move(random);
        }
    }

    /// Gives `emit` the steps of the plan held. A vehicle leaves as late as shortens its day.
    pub fn timetable(&mut self, emit: &mut dyn FnMut(Step)) {
        let (plan, duties) = self.duties();
        duties.iter().for_each(|&duty| emit_steps(plan, duty, emit));
    }

    /// The plan held, and which vehicle drives each of its routes.
    pub(super) fn duties(&mut self) -> (&mut Plan<'a>, &[Duty]) {
        let duties = self.roster.draw_up(&self.plan);
        (&mut self.plan, duties)
    }

    /// Takes up as much of `plan` as is feasible, and inserts the other orders. Times are ignored.
    pub fn adopt(&mut self, plan: &[Step]) {
        let routes = plan.chunk_by(|a, b| a.vehicle == b.vehicle);
        self.adopt_routes(routes.map(|route| (VehicleId(route[0].vehicle), route)));
    }

    pub(super) fn adopt_routes<'s>(&mut self, routes: impl Iterator<Item = (VehicleId, &'s [Step])>) {
        self.plan.reset();
        routes.for_each(|(vehicle, steps)| self.plan.adopt(vehicle, steps));
        self.recreate.insert_unassigned(&mut self.plan);
    }
}

impl Search for Planner<'_> {
    fn genes(&self) -> usize {
        genes::most(self.plan.instance)
    }

    fn parts(&self) -> u32 {
        Territory::parts(&self.plan)
    }

    fn reheats(&self) -> Reheats {
        region::reheats(&self.plan)
    }

    fn construct(&mut self, _: &mut Random) {
        self.plan.reset();
        self.recreate.construct(&mut self.plan, &mut self.ruin.passed);
        if emptying::is_worthwhile(&self.plan) {
            self.plan.phase = Phase::Emptying;
        }
    }

    fn load(&mut self, plan: &Chromosome) -> Result<(), Error> {
        self.clock = plan.clock;
        self.seeds.clear();
        genes::decode(&mut self.plan, &plan.genes)
    }

    fn store(&self, plan: &mut Chromosome) {
        genes::encode(&self.plan, plan);
    }

    fn score(&self) -> Score {
        self.plan.score()
    }

    fn cross(&mut self, mate: &Chromosome, crossing: Crossing, random: &mut Random) {
        self.crossover.apply(&mut self.plan, self.clock, mate, crossing, random);
    }

    fn begin(&mut self, part: Option<Part>, random: &mut Random) -> u32 {
        let plan = &mut self.plan;
        let generations = part.map_or(1, |part| part.clock.saturating_sub(self.clock));
        plan.grow_older(generations.min(u16::MAX.into()) as u16);
        self.annealing.adapt_to(plan);
        self.ruin.adapt_to(plan);
        self.territory = part.map_or_else(Territory::default, |part| Territory::claim(plan, part));
        if plan.phase == Phase::Emptying {
            plan.ration(|_, _| 0);
        }
        self.seeds.gather(plan, &self.territory, random);
        self.store_in = 0;
        let moves = plan.instance.orders().len() * REMOVALS_PER_ORDER / self.ruin.mean_removed();
        (moves as u32 / MOVES_PER_STEP).max(FEWEST_STEPS)
    }

    fn focus(&mut self, focus: Focus, steps: u32, random: &mut Random) -> u32 {
        region::enter(&mut self.plan, focus, &mut self.ruin.removal, &mut self.recreate, random);
        self.seeds.gather(&self.plan, &self.territory, random);
        (u64::from(steps) * self.seeds.len() as u64 / self.plan.instance.orders().len().max(1) as u64) as u32
    }

    fn mutate(&mut self, pace: Pace, random: &mut Random, best: &mut Chromosome) {
        let sweep = self.seeds.len() as u32 / MOVES_PER_STEP;
        let percent = match self.plan.phase {
            Phase::Emptying => return self.empty_vehicles(pace.progress, random, best),
            Phase::Packing => return self.pack(pace.progress, random, best),
            Phase::AnnealingFrom(percent) => percent,
        };
        if best.score.shortfall > 0
            && percent == 0
            && PACKING.contains(&pace.progress.percent())
            && packing::is_worthwhile(&self.plan, self.seeds.unassigned())
        {
            self.plan.phase = Phase::Packing;
            return;
        }
        self.annealing.cool(Pace { progress: pace.progress.after(percent.into()), ..pace }, sweep);
        for _ in 0..MOVES_PER_STEP {
            self.make_move(random);
            self.store_in = self.store_in.saturating_sub(1);
            if self.store_in == 0 && self.score() < best.score {
                self.store(best);
                self.store_in = self.plan.instance.orders().len() / ORDERS_PER_WAIT;
            }
        }
    }

    /// No order stays unassigned that fits anywhere, an idle vehicle included, unless leaving it out is
    /// cheaper. No optional one is served that costs more than that.
    fn finish(&mut self) {
        while self.recreate.insert_unassigned(&mut self.plan) | prune(&mut self.plan) {}
    }
}
