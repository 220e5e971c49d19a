use super::super::routes::UNASSIGNED;
use super::super::two_opt::{Cut, Joint};
use super::super::visit::head_of;
use super::super::{Instance, Planner};
use super::first_sequence;
use crate::torus::{Chromosome, Crossing, Pace, Part, Score, Search};
use crate::{Error, Memory, Random};

/// The cellular GA, `cga`. A generation selects two parents by rank from the cell and its neighbours,
/// exchanges one common cluster, swaps two orders, and re-plans their two trips by 2-opt.
pub struct Cellular<'a> {
    planner: Planner<'a>,
    sequence: &'a mut [u16],
    swaps: u32,
    saved: &'a mut [u16],
}

impl<'a> Cellular<'a> {
    /// Every cell starts from the first sequence of `seed`, and makes `swaps` swaps in a generation.
    ///
    /// # Errors
    /// [`Error::Full`] if `memory` runs out.
    pub fn new(
        instance: &'a Instance<'a>,
        swaps: u32,
        seed: u64,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let sequence = memory.table(instance.orders.len())?;
        first_sequence(sequence, instance.orders.start, seed);
        Ok(Self {
            planner: Planner::new(instance, memory)?,
            saved: memory.table(2 * sequence.len())?,
            sequence,
            swaps,
        })
    }

    /// The planner that holds the plan.
    pub fn planner(&mut self) -> &mut Planner<'a> {
        &mut self.planner
    }
}

impl Planner<'_> {
    /// Exchanges the places of two orders, either of which may be unassigned.
    fn swap_orders(&mut self, a: u16, b: u16) -> bool {
        let [first, second] = [a, b].map(|order| self.routes.slot_of[order as usize]);
        let swapped = |node| {
            if node == a {
                b
            } else if node == b {
                a
            } else {
                node
            }
        };
        self.nodes.refill(self.routes.nodes(first).map(swapped));
        let split = self.nodes.len();
        self.nodes.extend(self.routes.nodes(second).filter(|_| second != first).map(swapped));
        let kinds = [first, second].map(|slot| self.routes.route(slot).kind);
        [first, second].into_iter().for_each(|slot| self.routes.clear(slot));
        self.routes.create(kinds[0], &self.nodes[..split]).is_some()
            && self.routes.create(kinds[1], &self.nodes[split..]).is_some()
    }

    /// Every leg of the trip that serves `order`.
    fn legs_of_trip(&self, order: u16) -> impl Iterator<Item = Cut> + Clone + use<> {
        let slot = self.routes.slot_of[order as usize];
        let head = head_of(self.routes.visits(slot), self.routes.position(order));
        let legs = if slot == UNASSIGNED { 0 } else { self.routes.visits(slot)[head].span + 1 };
        (head as u16..head as u16 + legs).map(move |at| Cut { slot, at })
    }

    /// Makes one 2-opt move, within or between the trips of `a` and `b`, that lowers the cost.
    fn untangle(&mut self, a: u16, b: u16) -> bool {
        let legs = self.legs_of_trip(a).chain(self.legs_of_trip(b));
        let pairs = legs
            .clone()
            .enumerate()
            .flat_map(|(index, first)| legs.clone().skip(index + 1).map(move |second| (first, second)));
        pairs.flat_map(|pair| [(pair, Joint::TripTails), (pair, Joint::Reversed)]).any(
            |((first, second), joint)| {
                let before = self.routes.score;
                let better = self.appraise(first, second, joint, 0).is_some()
                    && self.rejoin(first, second, joint)
                    && self.routes.score < before;
                self.routes.settle(better)
            },
        )
    }

    /// The paper's mutation and reproduction. An infeasible or dearer result is taken back.
    fn swap_and_untangle(&mut self, a: u16, b: u16, saved: &mut [u16]) {
        let (before, slots) = (self.routes.score, [a, b].map(|order| self.routes.slot_of[order as usize]));
        // Each 2-opt move is kept on its own, so the two routes are set aside as they were.
        let old = [slots[0], if slots[1] == slots[0] { UNASSIGNED } else { slots[1] }]
            .map(|slot| (self.routes.route(slot).kind, self.routes.nodes(slot).len()));
        saved
            .iter_mut()
            .zip(slots.iter().flat_map(|&slot| self.routes.nodes(slot)))
            .for_each(|(gene, node)| *gene = node);
        let feasible = self.swap_orders(a, b);
        if !self.routes.settle(feasible) {
            return;
        }
        while self.untangle(a, b) {}
        if self.routes.score > before {
            let saved = &saved[..old[0].1 + old[1].1];
            for &order in saved.iter().chain(&[a, b]).filter(|&&node| node >= self.routes.instance.depots) {
                self.routes.clear(self.routes.slot_of[order as usize]);
            }
            let (first, second) = saved.split_at(old[0].1);
            let restored = self.routes.create(old[0].0, first).is_some()
                && self.routes.create(old[1].0, second).is_some();
            self.routes.settle(restored);
        }
    }
}

impl Search for Cellular<'_> {
    fn genes(&self) -> usize {
        self.planner.genes()
    }

    fn breeds_every_generation(&self) -> bool {
        true
    }

    fn construct(&mut self, _: &mut Random) {
        self.planner.decode_sequence(self.sequence);
    }

    fn load(&mut self, plan: &Chromosome) -> Result<(), Error> {
        self.planner.load(plan)
    }

    fn store(&self, plan: &mut Chromosome) {
        self.planner.store(plan);
    }

    fn score(&self) -> Score {
        self.planner.score()
    }

    fn cross(&mut self, mate: &Chromosome, crossing: Crossing, random: &mut Random) {
        match crossing {
            Crossing::Random => self.planner.cross(mate, crossing, random),
            // The paper's result is simply the best cell's plan.
            _ if mate.score < self.score() => self.planner.adopt_whole(&mate.genes),
            _ => {}
        }
    }

    fn begin(&mut self, _: Option<Part>, _: &mut Random) -> u32 {
        self.swaps
    }

    fn mutate(&mut self, _: Pace, random: &mut Random, _: &mut Chromosome) {
        if let Some((a, b)) = random.pick(self.sequence).zip(random.pick(self.sequence)) {
            self.planner.swap_and_untangle(a, b, self.saved);
        }
    }

    fn finish(&mut self) {
        self.planner.finish();
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::Pool;
    use crate::delivery::{Action, Depot, Order, Problem, Step, Vehicle};
    use crate::testing::with_memory;
    use crate::travel::{Metric, Point, Points};

    /// The paper gives no coordinates. With these, its two routes cross.
    #[test]
    fn two_opt_between_two_trucks_gives_the_papers_routes() {
        let points = [(0, 0), (-2, 3), (-7, 4), (2, 3), (-3, 8), (7, 4), (6, 9)]
            .map(|(x, y)| Point::on_plane(x.into(), y.into()));
        let travel = &Points { points: &points, metric: Metric::Nearest { scale: 100.0 } };
        let vehicles = &[Vehicle { max_stops: 3, ..Vehicle::DEFAULT }; 2];
        let problem = Problem {
            depots: &[Depot::DEFAULT],
            vehicles,
            orders: &[Order::DEFAULT; 6],
            depot_costs: &[],
            barred: &[],
            cost_per_time: 0,
            travel,
        };
        let action = |place| if place == 0 { Action::Load } else { Action::Serve };
        let crossed: Vec<Step> = (0..)
            .zip([0, 1, 4, 6, 0, 3, 5, 2])
            .map(|(at, place)| Step::instant(at / 4, place, action(place), 0))
            .collect();
        with_memory(|buffer| {
            let memory = &mut Pool::new(buffer);
            let instance = Instance::new(&problem, memory).unwrap();
            let (mut planner, mut places) = (Planner::new(&instance, memory).unwrap(), Vec::new());
            planner.adopt(&crossed);
            let tangled = planner.score();
            // Between the trucks, after 4 and after 5; then within the second truck's trip.
            for (first, second, joint) in [(4, 5, Joint::TripTails), (3, 6, Joint::Reversed)] {
                let [a, b] = [first, second].map(|order| Cut {
                    slot: planner.routes.slot_of[order as usize],
                    at: planner.routes.position(order) as u16,
                });
                let (before, joined) = (planner.score(), planner.rejoin(a, b, joint));
                assert!(planner.routes.settle(joined) && planner.score() < before);
            }
            planner
                .timetable(&mut |step| places.extend((step.action != Action::Depart).then_some(step.place)));
            assert_eq!(places, [0, 1, 4, 2, 0, 0, 3, 6, 5, 0]);

            planner.adopt(&crossed);
            assert!(planner.untangle(1, 5) && planner.score() < tangled);
        });
    }
}
