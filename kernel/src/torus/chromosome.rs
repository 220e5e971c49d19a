use heapless::{Vec, VecView};

use serde::{Deserialize, Serialize};

use crate::{Cost, Error};

/// How good a plan is. Less is better, and any shortfall outweighs any cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Score {
    /// A measure of the work left undone; 0 for a complete plan.
    pub shortfall: u64,
    /// What the plan costs.
    pub cost: Cost,
}

impl Score {
    /// The score of a chromosome that holds no plan.
    pub const EMPTY: Self = Self { shortfall: u64::MAX, cost: Cost::MAX };

    #[inline]
    pub(crate) fn add(&mut self, other: Self) {
        self.shortfall += other.shortfall;
        self.cost += other.cost;
    }

    #[inline]
    pub(crate) fn subtract(&mut self, other: Self) {
        self.shortfall -= other.shortfall;
        self.cost -= other.cost;
    }
}

/// A plan of any problem, as the torus handles it. `G` is a `heapless` vector of genes.
#[derive(Debug)]
pub struct ChromosomeIn<G: ?Sized> {
    /// The plan's score.
    pub score: Score,
    /// A logical clock: one more than that of any plan that this one descends from.
    pub clock: u32,
    /// The plan, in the encoding of its [`Search`](super::Search).
    pub genes: G,
}

/// A chromosome of any capacity. A reference or box of [`ChromosomeBuf`] coerces to it.
pub type Chromosome = ChromosomeIn<VecView<u16>>;

/// Storage for a chromosome of up to `N` genes.
pub type ChromosomeBuf<const N: usize> = ChromosomeIn<Vec<u16, N>>;

impl<const N: usize> ChromosomeBuf<N> {
    /// A chromosome that holds no plan.
    pub const fn new() -> Self {
        Self { score: Score::EMPTY, clock: 0, genes: Vec::new() }
    }
}

impl<const N: usize> Default for ChromosomeBuf<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl Chromosome {
    /// Whether it holds no plan.
    pub fn is_empty(&self) -> bool {
        self.score == Score::EMPTY
    }

    /// Forgets the plan.
    pub fn clear(&mut self) {
        self.score = Score::EMPTY;
        self.clock = 0;
        self.genes.clear();
    }

    /// Copies `other`, in time proportional to its length.
    ///
    /// # Errors
    /// [`Error::Full`] if it does not fit, which leaves this chromosome as it was.
    pub fn copy_from(&mut self, other: &Self) -> Result<(), Error> {
        self.genes.resize(other.genes.len(), 0).map_err(|_| Error::Full)?;
        self.genes.copy_from_slice(&other.genes);
        (self.score, self.clock) = (other.score, other.clock);
        Ok(())
    }

    /// Appends genes. One that does not fit leaves the chromosome empty rather than cut short.
    pub(crate) fn append(&mut self, genes: impl IntoIterator<Item = u16>) {
        for gene in genes {
            if self.genes.push(gene).is_err() {
                self.score = Score::EMPTY;
            }
        }
    }

    /// Starts writing a plan with this score.
    pub(crate) fn restart(&mut self, score: Score) {
        self.score = score;
        self.genes.clear();
    }
}
