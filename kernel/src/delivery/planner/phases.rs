//! The phases in which a plan's cost comes second: emptying vehicles, and packing a full fleet.

use core::ops::Range;

use super::{MOVES_PER_STEP, Planner};
use crate::delivery::operators::emptying::{self, Absent};
use crate::delivery::operators::packing::{self, LeftOut};
use crate::delivery::operators::reshape;
use crate::delivery::plan::{Phase, genes};
use crate::delivery::route::Unit;
use crate::torus::{Chromosome, Progress, Search};
use crate::{Cost, Random};

/// The part of a run that may go into packing a fleet that is all but full, in percent.
const PACKING: Range<u32> = 25..60;
/// The percentage of those moves that ruin as usual, which is how routes change their vehicles.
const RUIN_TO_PACK: u32 = 25;
/// The most of a run that goes into emptying vehicles, in percent.
const EMPTYING: u32 = 65;

impl Planner<'_> {
    /// Works out, for one generation, whether packing might serve the orders left out, and by which unit.
    #[inline(never)]
    pub(super) fn consider_packing(&mut self) {
        let Self { plan, seeds, .. } = self;
        self.packs_by = match plan.phase {
            Phase::Packing => {
                seeds.retain_unassigned(|order| packing::fits_alone(plan, order));
                Some(packing::unit(plan))
            }
            Phase::AnnealingFrom(0) if !seeds.unassigned().is_empty() && !plan.instance.has_shipments() => {
                Some(packing::unit(plan))
                    .filter(|&unit| packing::is_worthwhile(plan, unit, seeds.unassigned()))
            }
            _ => None,
        };
    }

    /// Turns to packing if that is worthwhile, and annealing has had its chance.
    pub(super) fn starts_packing(&mut self, progress: Progress, best: &Chromosome) -> bool {
        let starts =
            self.packs_by.is_some() && best.score.shortfall > 0 && PACKING.contains(&progress.percent());
        if starts {
            self.plan.phase = Phase::Packing;
            self.consider_packing();
        }
        starts
    }

    /// One move towards a plan whose vehicles hold all the goods.
    fn make_packing_move(&mut self, unit: Unit, random: &mut Random) {
        let Self { plan, territory, seeds, ruin, recreate, .. } = self;
        let Some(seed) = seeds.next(plan, random) else { return };
        let before = plan.score();
        let ruined = if random.chance(RUIN_TO_PACK) {
            ruin.apply(plan, seed, territory, random) && reshape(plan, &mut ruin.removal, random)
        } else {
            packing::refill(plan, unit, &mut ruin.removal, seeds.unassigned(), random)
        };
        let removal = &mut ruin.removal;
        recreate.sort(plan.instance, removal, random);
        let complete = ruined && recreate.squeeze_in(plan, removal, random, |_, _| true);
        let (retried, left_out) = (
            LeftOut::of(plan, unit, removal.retried.iter().copied()),
            LeftOut::of(plan, unit, removal.left_out(plan)),
        );
        let accepted = plan.settle(complete && left_out.may_follow(retried, random));
        seeds.record(plan, removal, before, accepted);
    }

    /// Packs until every order has room, or it is time to go back to the `best` plan.
    #[inline(never)]
    pub(super) fn pack(&mut self, progress: Progress, random: &mut Random, best: &mut Chromosome) {
        let Some(unit) = self.packs_by else { return };
        for _ in 0..MOVES_PER_STEP / 4 {
            self.make_packing_move(unit, random);
            if self.score() < best.score {
                self.store(best);
            }
            if self.seeds.unassigned().is_empty() || progress.percent() >= PACKING.end {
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
    #[inline(never)]
    pub(super) fn empty_vehicles(&mut self, progress: Progress, random: &mut Random, best: &mut Chromosome) {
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
}
