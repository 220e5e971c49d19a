use super::sequence;
use crate::delivery::planner::Planner;
use crate::delivery::problem::{Instance, NodeId};
use crate::id::Id;
use crate::torus::{Score, rank};
use crate::{Error, Memory, Random};

/// The simple GA: one population of sequences of orders, each rebuilt into a whole plan.
///
/// A generation is [`Member::rebuild`] for each of [`members`](Self::members), and then
/// [`breed`](Self::breed). The paper's `sga` rebuilds on one CPU, and its `mgga` on many.
pub struct Population<'a> {
    orders: usize,
    swaps: usize,
    genes: &'a mut [NodeId],
    children: &'a mut [NodeId],
    /// Each member's shortfall and cost.
    scores: &'a mut [[i64; 2]],
    ranking: &'a mut [u16],
    /// The position of each node in a mate.
    positions: &'a mut [u16],
}

/// One sequence, and its score once it is rebuilt.
pub struct Member<'m> {
    genes: &'m [NodeId],
    score: &'m mut [i64; 2],
}

impl Member<'_> {
    /// Builds the member's plan in `planner`, which must be of the population's instance.
    pub fn rebuild(&mut self, planner: &mut Planner) -> Score {
        let score = sequence::decode(self.genes, planner);
        *self.score = [score.shortfall as i64, score.cost];
        score
    }
}

impl<'a> Population<'a> {
    /// `size` copies of the first sequence of `seed`. A child has `swaps` pairs of orders swapped.
    ///
    /// # Errors
    /// If `size` is below 2 or above 65,535, or `memory` runs out.
    pub fn new(
        instance: &Instance,
        size: usize,
        swaps: usize,
        seed: u64,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        if !(2..=u16::MAX.into()).contains(&size) {
            return Err(Error::OutOfRange { what: "parameter", index: 0 });
        }
        let orders = instance.orders().len();
        let (genes, children) = (memory.table(size * orders)?, memory.table(size * orders)?);
        genes.chunks_mut(orders.max(1)).for_each(|member| sequence::first(member, instance, seed));
        Ok(Self {
            orders,
            swaps,
            genes,
            children,
            scores: memory.table(size)?,
            ranking: memory.table(size)?,
            positions: memory.table(instance.node_count())?,
        })
    }

    /// The members. After [`breed`](Self::breed), the first is the best of the generation before.
    pub fn members(&mut self) -> impl Iterator<Item = Member<'_>> {
        let (genes, orders) = (&*self.genes, self.orders);
        self.scores
            .iter_mut()
            .enumerate()
            .map(move |(index, score)| Member { genes: &genes[index * orders..][..orders], score })
    }

    /// Keeps the best, and replaces the others: select by rank, cross, swap.
    pub fn breed(&mut self, random: &mut Random) {
        self.ranking.iter_mut().zip(0..).for_each(|(slot, member)| *slot = member);
        self.ranking.sort_unstable_by_key(|&member| (self.scores[member as usize], member));
        let ranked = |rank: usize| &self.genes[self.ranking[rank] as usize * self.orders..][..self.orders];
        for (index, child) in self.children.chunks_mut(self.orders.max(1)).enumerate() {
            if index == 0 {
                child.copy_from_slice(ranked(0));
                continue;
            }
            let [first, second] = [(); 2].map(|()| ranked(rank::select(self.ranking.len(), random)));
            child.copy_from_slice(first);
            take_common_run(child, second, self.positions, random);
            (0..self.swaps).for_each(|_| child.swap(random.below(self.orders), random.below(self.orders)));
        }
        core::mem::swap(&mut self.genes, &mut self.children);
    }
}

/// Common-cluster crossover of sequences: from a random place where they differ, one of the runs
/// that hold the same orders as a run of `mate` is replaced by that.
fn take_common_run<N: Id>(child: &mut [N], mate: &[N], positions: &mut [u16], random: &mut Random) {
    mate.iter().zip(0..).for_each(|(&order, at)| positions[order.index()] = at);
    let from = random.below(child.len());
    let Some(start) = (from..child.len()).chain(0..from).find(|&at| child[at] != mate[at]) else { return };
    let (mut low, mut high, mut found, mut chosen) = (usize::MAX, 0, 0, 0..0);
    for end in start..child.len() {
        let at = positions[child[end].index()] as usize;
        (low, high) = (low.min(at), high.max(at));
        if high - low == end - start && child[start..=end] != mate[low..=high] {
            found += 1;
            chosen = if random.below(found) == 0 { low..high + 1 } else { chosen };
        }
    }
    child[start..][..chosen.len()].copy_from_slice(&mate[chosen]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_runs_of_the_same_orders_are_exchanged() {
        let mate = [5_u16, 31, 29, 28, 30, 6];
        let crossed = |seed| {
            let mut child = [5, 28, 29, 30, 31, 6];
            take_common_run(&mut child, &mate, &mut [0; 32], &mut Random::new(seed, 0));
            child
        };
        assert!((0..60).any(|seed| crossed(seed) == mate));
        assert!(
            (0..20).all(|seed| crossed(seed).iter().map(|&order| 1_u64 << order).sum::<u64>() == 0xf000_0060)
        );
    }
}
