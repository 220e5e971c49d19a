use super::Instance;
use super::crossover::Clusters;
use super::instance::ONE_ORDER;
use super::route::Route;
use super::routes::{Routes, UNASSIGNED};
use super::ruin::MOST_STRINGS;
use super::territory::{MOST_PARTS, Territory};
use super::two_opt::Cut;
use super::visit::heads;
use crate::anneal::{Cooling, Metropolis, Temperature};
use crate::list::{List, Marks};
use crate::torus::{Chromosome, Crossing, Pace, Part, Score, Search};
use crate::{Cost, Error, Memory, Random};

/// Ruin-and-recreate moves in one step.
const MOVES_PER_STEP: u32 = 16;
/// Moves in one generation, per order.
const MOVES_PER_ORDER: u32 = 2;
/// The fewest steps in a generation.
const FEWEST_STEPS: u32 = 4;
/// Temperatures, against the mean cost of a leg between orders, in tenths of a doubling.
const HOT: i32 = 15;
const COLD: i32 = -50;
/// Windows and limits on hours leave a route few ways to change, so it takes more heat to move one.
const TIMED_HEAT: i32 = 12;
/// The percentages of the cooling that the first and the last tenth of a run pass through.
const RUSH: u32 = 15;
const QUENCH: u32 = 15;
/// A run with fewer moves per order than 2 to this power starts cooler, having no time to recover.
const AMPLE_EFFORT: i32 = 11;
/// How much cooler for each halving.
const HASTE: i32 = 2;
/// The same for a run that starts from a given plan, which is worth more than a constructed one.
const WARM_HASTE: i32 = 6;
/// The percentage of moves that start at an unassigned order, while there is one.
const RETRY: u32 = 25;
/// Until this percentage of the run, an order that keeps being left out may displace others at a loss.
const INSIST_UNTIL: u32 = 60;
/// The fewest orders and routes that keep a cell busy on its own part.
const ORDERS_PER_PART: usize = 150;
const ROUTES_PER_PART: usize = 6;
/// Seeds sweep through the orders, this far apart at most, so that their data stays in the cache.
const SWEEP_WIDTH: usize = 32;
/// The percentage of accepted changes that are polished by 2-opt.
const POLISH: u32 = 100;

/// The delivery [`Search`]: one plan, and the working storage to improve it.
pub struct Planner<'a> {
    pub(super) routes: Routes<'a>,
    metropolis: Metropolis<'a>,
    pub(super) clusters: Clusters<'a>,
    pub(super) territory: Territory,
    /// The clock of the plan loaded, against which route ages count.
    clock: u32,
    /// The orders that this generation may start a ruin at, and those of them unassigned.
    seeds: List<'a, u16>,
    waiting: List<'a, u16>,
    /// Twice the index of the sweep in `seeds`.
    sweep: usize,
    /// How often each order has been retried in vain.
    pub(super) absences: &'a mut [u16],
    /// The total cost of the legs between orders, and their number.
    scale: (Cost, usize),
    pub(super) mean_trip: usize,
    /// Whether this move may give a full route a larger vehicle.
    pub(super) upgrading: bool,
    /// Moves to go before the best plan may be stored again, which costs a pass over it.
    store_in: usize,
    pub(super) removed: List<'a, u16>,
    /// The orders in `removed` that were unassigned before the move.
    pub(super) retried: List<'a, u16>,
    /// Where strings were removed.
    pub(super) cuts: List<'a, Cut>,
    pub(super) nodes: List<'a, u16>,
    pub(super) keys: List<'a, i64>,
    pub(super) candidates: List<'a, u16>,
    pub(super) marked_orders: Marks<'a>,
    pub(super) marked_slots: Marks<'a>,
}

impl<'a> Planner<'a> {
    /// A planner with every order unassigned.
    ///
    /// # Errors
    /// [`Error::Full`] if `memory` runs out.
    pub fn new(instance: &'a Instance<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let (orders, nodes) = (instance.orders.len(), instance.nodes.len());
        let slots = instance.most_routes_and_trips().0 + 3;
        Ok(Self {
            routes: Routes::new(instance, memory)?,
            metropolis: Metropolis::new(memory)?,
            clusters: Clusters::new(instance, memory)?,
            territory: Territory::default(),
            clock: 0,
            seeds: List::new(memory, orders)?,
            waiting: List::new(memory, orders)?,
            sweep: 0,
            absences: memory.table(nodes)?,
            scale: (0, 0),
            mean_trip: 1,
            upgrading: false,
            store_in: 0,
            removed: List::new(memory, orders)?,
            retried: List::new(memory, orders)?,
            cuts: List::new(memory, 2 * MOST_STRINGS)?,
            nodes: List::new(memory, 2 * orders + 2)?,
            keys: List::new(memory, orders)?,
            candidates: List::new(memory, slots)?,
            marked_orders: Marks::new(memory, nodes)?,
            marked_slots: Marks::new(memory, slots)?,
        })
    }

    pub(super) fn unassigned(&self) -> impl Iterator<Item = u16> {
        self.routes.instance.orders.clone().filter(|&order| self.routes.slot_of[order as usize] == UNASSIGNED)
    }

    pub(super) fn may_retry(&self, order: u16) -> bool {
        self.territory.owns(&self.routes.instance.legs, [order].into_iter())
    }

    /// One annealed ruin and recreate. `insistence` is what one absence of an order is worth.
    fn ruin_and_recreate(&mut self, temperature: Temperature, insistence: Cost, random: &mut Random) {
        let Some(seed) = self.next_seed(random) else { return };
        let before = self.routes.score;
        let ceiling = before.cost + self.metropolis.tolerance(temperature, random);
        let mut done = self.ruin(seed, random);
        self.sort_removed(random);
        done = done && self.reshape(random) && self.recreate(before.shortfall, ceiling, random);
        done = done && (self.routes.instance.fleet.kinds.len() == 1 || self.downsize());

        let (after, mut relief) = (self.routes.score, 0);
        if !self.retried.is_empty() {
            let absences = |order: &u16| Cost::from(self.absences[*order as usize]);
            let left_out =
                self.removed.iter().filter(|&&order| self.routes.slot_of[order as usize] == UNASSIGNED);
            relief = (self.retried.iter().map(absences).sum::<Cost>() - left_out.map(absences).sum::<Cost>())
                .saturating_mul(insistence);
        }
        let accepted =
            self.routes.settle(done && after <= Score { cost: ceiling.saturating_add(relief), ..before });
        for &order in self.retried.iter().filter(|&&order| self.routes.slot_of[order as usize] == UNASSIGNED)
        {
            self.absences[order as usize] = self.absences[order as usize].saturating_add(1);
        }
        if accepted && !self.retried.is_empty() {
            self.waiting.retain(|order| !self.retried.contains(&order));
            self.waiting.extend(
                self.removed
                    .iter()
                    .copied()
                    .filter(|&order| self.routes.slot_of[order as usize] == UNASSIGNED),
            );
        }
        if accepted && after.cost != before.cost && random.chance(POLISH) {
            (0..self.removed.len()).for_each(|index| _ = self.polish(self.removed[index]));
        }
    }

    fn next_seed(&mut self, random: &mut Random) -> Option<u16> {
        // A few orders that cannot be served must not take a quarter of the run.
        if !self.waiting.is_empty() && random.chance(RETRY) {
            let order = random.pick(&self.waiting)?;
            if random.below(self.absences[order as usize].into()) < 1000 {
                return Some(order);
            }
        }
        let count = self.seeds.len();
        self.sweep = if self.sweep + 1 < 2 * count { self.sweep + 1 } else { 0 };
        let at = self.sweep / 2 + random.below(SWEEP_WIDTH.min(count));
        self.seeds.get(if at < count { at } else { at - count }).copied()
    }

    /// Takes the scale of the temperature, and the length of strings, from the plan itself.
    fn measure(&mut self) {
        let instance = self.routes.instance;
        let (mut between, mut all, mut orders, mut trips) = (0, 0, 0, 0);
        for slot in self.routes.used() {
            let (visits, rate) =
                (self.routes.visits(slot), Cost::from(instance.kind(self.routes.route(slot).kind).rate));
            let cost = |visits: &[super::visit::Visit]| {
                let (distance, time) = visits.iter().fold((0, 0), |(distance, time), visit| {
                    (distance + Cost::from(visit.leg), time + Cost::from(visit.drive))
                });
                distance * rate + time * instance.cost_per_time
            };
            all += cost(visits);
            for head in heads(visits).filter(|&head| visits[head].span > 0) {
                between += cost(&visits[head + 1..head + visits[head].span as usize]);
                orders += visits[head].span as usize;
                trips += 1;
            }
        }
        // Where orders share addresses or ride alone, the legs between them say too little.
        let floor = all.max(self.routes.score.cost / 4) / 32;
        self.scale = if between > floor { (between, orders - trips) } else { (floor, orders) };
        self.mean_trip = orders / trips.max(1);
    }

    fn cooling(&self, pace: Pace) -> Cooling {
        let effort = (pace.steps / (self.seeds.len() as u32 / MOVES_PER_STEP).max(1)).max(1).ilog2() as i32;
        let heat = if self.routes.instance.timed { TIMED_HEAT } else { 0 };
        let hot = HOT + heat - (AMPLE_EFFORT - effort).max(0) * if pace.warm { WARM_HASTE } else { HASTE };
        Cooling { hot: hot.max(COLD + heat / 2), cold: COLD + heat / 2 }
    }
}

impl Search for Planner<'_> {
    fn genes(&self) -> usize {
        Self::most_genes(self.routes.instance)
    }

    fn parts(&self) -> u32 {
        let parts = (self.routes.instance.orders.len() / ORDERS_PER_PART)
            .min(self.routes.used().count() / ROUTES_PER_PART);
        (parts as u32).clamp(1, MOST_PARTS)
    }

    fn construct(&mut self, _: &mut Random) {
        self.routes.reset();
        self.absences.fill(0);
        self.insert_unassigned();
    }

    fn load(&mut self, plan: &Chromosome) -> Result<(), Error> {
        self.clock = plan.clock;
        self.seeds.clear();
        self.waiting.clear();
        self.decode(&plan.genes)
    }

    fn store(&self, plan: &mut Chromosome) {
        self.encode(plan);
    }

    fn score(&self) -> Score {
        self.routes.score
    }

    fn cross(&mut self, mate: &Chromosome, crossing: Crossing, random: &mut Random) {
        if crossing == Crossing::Random {
            return self.take_random_cluster(&mate.genes, random);
        }
        self.cross_clusters(&mate.genes, crossing, i64::from(mate.clock) - i64::from(self.clock));
        // Clusters can block each other by wanting the same vehicles.
        let outclassed = match crossing {
            Crossing::Newer => mate.score.shortfall + u64::from(ONE_ORDER) <= self.routes.score.shortfall,
            _ => mate.score < self.routes.score,
        };
        if outclassed {
            self.adopt_whole(&mate.genes);
        }
    }

    fn begin(&mut self, part: Option<Part>, random: &mut Random) -> u32 {
        let instance = self.routes.instance;
        let aged = part.map_or(1, |part| part.clock.saturating_sub(self.clock)).min(u16::MAX.into()) as u16;
        for slot in 0..self.routes.slot_count() as u16 {
            self.routes.set_age(slot, self.routes.route(slot).age.saturating_add(aged).min(u16::MAX - 1));
        }
        self.measure();
        self.territory = Territory::default();
        if let Some(part) = part {
            self.claim(part);
        }
        self.seeds.clear();
        self.waiting.clear();
        for order in instance.orders.clone() {
            let slot = self.routes.slot_of[order as usize];
            if slot == UNASSIGNED && self.may_retry(order) {
                self.waiting.push(order);
            } else if self.routes.route(slot).state == Route::LOCKED {
                continue;
            }
            self.seeds.push(order);
        }
        self.sweep = 2 * random.below(self.seeds.len());
        self.store_in = 0;
        (instance.orders.len() as u32 * MOVES_PER_ORDER / MOVES_PER_STEP).max(FEWEST_STEPS)
    }

    fn mutate(&mut self, pace: Pace, random: &mut Random, best: &mut Chromosome) {
        let temperature =
            self.cooling(pace).temperature(self.scale.0, self.scale.1, pace.progress.lingering(RUSH, QUENCH));
        let insistence =
            if pace.progress.percent() < INSIST_UNTIL { temperature.as_cost() / 4 + 1 } else { 0 };
        for _ in 0..MOVES_PER_STEP {
            self.ruin_and_recreate(temperature, insistence, random);
            self.store_in = self.store_in.saturating_sub(1);
            if self.store_in == 0 && self.routes.score < best.score {
                self.encode(best);
                self.store_in = self.routes.instance.orders.len() / 32;
            }
        }
    }

    /// No order stays unassigned that fits anywhere, an idle vehicle included.
    fn finish(&mut self) {
        while self.routes.score.shortfall > 0 && self.insert_unassigned() {}
    }
}
