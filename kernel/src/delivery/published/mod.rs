//! The methods of Inoue, Sasaki, Yoneda and Funyu, *Development of Real-time Vehicle Scheduling System
//! based on Cellular Genetic Algorithm and 2-opt Theory*: [`Cellular`], and its baseline [`Population`].

mod cellular;
mod population;

pub use cellular::Cellular;
pub use population::{Member, Population};

use super::Planner;
use super::recreate::Reach;
use crate::torus::Score;
use crate::{MAX_COST, Random};

/// The sequence of orders from which every method builds its first plan.
fn first_sequence(sequence: &mut [u16], first_order: u16, seed: u64) {
    sequence.iter_mut().zip(first_order..).for_each(|(gene, order)| *gene = order);
    Random::new(seed, u32::MAX).shuffle(sequence);
}

impl Planner<'_> {
    /// Gives each order in turn to its cheapest feasible depot and vehicle.
    fn decode_sequence(&mut self, sequence: &[u16]) -> Score {
        self.routes.reset();
        for &order in sequence.iter().filter(|order| self.routes.instance.orders.contains(order)) {
            if let Some(spot) = self.find(order, Reach::Everywhere, MAX_COST, None) {
                let placed = self.place(order, spot);
                self.routes.settle(placed);
            }
        }
        self.routes.score
    }
}
