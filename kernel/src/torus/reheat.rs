//! How a cell spends the time that one annealing would waste.
//!
//! A longer annealing ends ever less far below a shorter one. So a cell with time to spare ends it early,
//! and then reheats one region of its best plan after another. Crossover keeps whatever came out cheaper.

use super::{Focus, Progress, Reheats, Search};
use crate::Random;

/// With fewer generations than 2 to this power, the first annealing takes the whole run.
const LEAST_EFFORT: u32 = 9;
/// For each doubling it takes so many percent of the run less, down to the least.
const SHARE_PER_DOUBLING: u32 = 11;
const LEAST_SHARE: u32 = 35;
/// Early reheats begin as if the run were so many times as long.
const EARLY: u32 = 16;
/// Until this percentage of the run, the search may change its mind about them.
const UNDECIDED: u32 = 10;
/// A reheat works on its region for about so many times fewer generations than the run has.
const BREVITY: u32 = 40;
const EARLY_BREVITY: u32 = 100;
/// But for at least so many.
const FEWEST_GENERATIONS: u32 = 8;
/// It starts where the first annealing was at this percentage, or up to so much later.
const HOTTEST: u32 = 18;
const HEAT_RANGE: usize = 30;

/// What a cell expects of its run.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlook {
    reheats: Reheats,
    /// The generations that the run gives each order, by all cells that share the plan.
    generations: u32,
}

impl Outlook {
    pub fn update(&mut self, search: &dyn Search, generations: u32, progress: Progress) {
        if progress.percent() < UNDECIDED || self.reheats == Reheats::Never {
            self.reheats = search.reheats();
        }
        self.generations = generations;
    }

    /// The progress through the first annealing.
    pub fn first_annealing(self, progress: Progress) -> Progress {
        let effort = match self.reheats {
            Reheats::Never => 0,
            Reheats::InSpareTime => self.generations,
            Reheats::Early => self.generations.saturating_mul(EARLY),
        };
        // The logarithm, in sixteenths, is linear between powers of two, so that cells nearly agree on it.
        let power = effort.max(1 << LEAST_EFFORT).ilog2();
        let doublings = 16 * (power - LEAST_EFFORT) + (effort >> (power - 4)).saturating_sub(16);
        let share = 1600_u32.saturating_sub(doublings * SHARE_PER_DOUBLING).max(16 * LEAST_SHARE);
        Progress::new(progress.fraction() * 25, share << 10)
    }

    /// Whether the first annealing is over, and the run is not.
    pub fn is_time_to_reheat(self, progress: Progress) -> bool {
        self.first_annealing(progress) == Progress::DONE && progress < Progress::DONE
    }
}

/// The reheat of one region.
#[derive(Clone, Copy)]
pub(super) struct Reheat {
    seed: u32,
    /// The percentage of the cooling that it starts at.
    from: u32,
    steps_made: u32,
    steps: u32,
}

impl Reheat {
    /// One that has yet to be given its [`length`](Self::set_length).
    pub fn draw(random: &mut Random) -> Self {
        Self { seed: random.bits(), from: HOTTEST + random.below(HEAT_RANGE) as u32, steps_made: 0, steps: 1 }
    }

    /// `generation` is the number of steps that the region has of one.
    pub fn set_length(&mut self, generation: u32, outlook: Outlook, random: &mut Random) {
        let brevity = if outlook.reheats == Reheats::Early { EARLY_BREVITY } else { BREVITY };
        let generations = ((outlook.generations / brevity) << random.below(3) >> 1).max(FEWEST_GENERATIONS);
        self.steps = generations.saturating_mul(generation.max(1));
    }

    pub fn steps_left(&self) -> u32 {
        self.steps - self.steps_made
    }

    pub fn focus(&self, outlook: Outlook) -> Focus {
        Focus {
            seed: self.seed,
            is_first: self.steps_made == 0,
            is_early: outlook.reheats == Reheats::Early,
            progress: Progress::new(self.steps_made, self.steps),
        }
    }

    /// Counts a step, and tells how far the cooling has got by then.
    pub fn step(&mut self) -> Progress {
        self.steps_made += 1;
        Progress::new(self.steps_made, self.steps).starting_at(self.from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_annealing_ends_earlier_in_a_longer_run() {
        let end_of = |outlook: Outlook| {
            (0..=100).find(|&at| outlook.first_annealing(Progress::new(at, 100)) == Progress::DONE)
        };
        let end = |generations| end_of(Outlook { reheats: Reheats::InSpareTime, generations });
        assert_eq!(end_of(Outlook { reheats: Reheats::Never, generations: u32::MAX }), Some(100));
        assert!(end_of(Outlook { reheats: Reheats::Early, generations: 1000 }) < end(1000));
        assert_eq!(
            [end(0), end(1 << LEAST_EFFORT), end(u32::MAX)],
            [Some(100), Some(100), Some(LEAST_SHARE + 1)]
        );
        assert!((1..5000).all(|effort| end(effort + 1) <= end(effort)));
    }
}
