//! Keeps the best of the quotes for one order.

use heapless::Vec;

use crate::Cost;
use crate::delivery::plan::{Plan, Slot};
use crate::delivery::problem::{Instance, NodeId};
use crate::delivery::route::{Quote, Trip};

/// Where quotes are only estimates, so many of the best are tried.
const TRIALS: usize = 8;

/// A quote, and the route that gave it. [`Slot::UNASSIGNED`] stands for a new one.
pub type Placement = (Slot, Quote);

pub trait Keeper {
    /// Only quotes below this are wanted.
    fn budget(&self) -> Cost;

    fn keep(&mut self, placement: Placement);
}

/// For quotes that are sure to hold.
pub struct Cheapest {
    pub best: Option<Placement>,
    pub budget: Cost,
}

impl Keeper for Cheapest {
    #[inline]
    fn budget(&self) -> Cost {
        self.budget
    }

    #[inline]
    fn keep(&mut self, placement: Placement) {
        (self.best, self.budget) = (Some(placement), placement.1.cost);
    }
}

/// For quotes that may have to be tried.
pub struct Shortlist {
    /// The best first.
    entries: Vec<(Quote, Slot), TRIALS>,
    is_exact: bool,
    /// The caller's budget, and what is left of that by the entries.
    ceiling: Cost,
    budget: Cost,
    /// This entry and all better ones have been tried.
    tried: Option<(Quote, Slot)>,
    /// The one trip whose quotes are wanted.
    trip: Option<Trip>,
}

impl Shortlist {
    pub fn new(instance: &Instance, budget: Cost) -> Self {
        Self {
            entries: Vec::new(),
            is_exact: instance.quotes_are_exact,
            ceiling: budget,
            budget,
            tried: None,
            trip: None,
        }
    }

    pub fn on(self, trip: Trip) -> Self {
        Self { trip: Some(trip), ..self }
    }

    /// The cheapest entry that fits, at its true cost. An estimate is seldom too high, so those above
    /// a true cost are not tried.
    pub fn confirm(&self, plan: &mut Plan, order: NodeId) -> Option<Placement> {
        if self.is_exact {
            return self.entries.first().map(|&(quote, slot)| (slot, quote));
        }
        let mut cheapest = Cheapest { best: None, budget: self.ceiling };
        for &(quote, slot) in &self.entries {
            if quote.cost >= cheapest.budget {
                break;
            }
            if let Some(cost) = plan.price_quote(order, slot, &quote).filter(|&cost| cost < cheapest.budget) {
                cheapest.keep((slot, Quote { cost, ..quote }));
            }
        }
        cheapest.best
    }

    /// Makes room for the next best quotes, if there may be more.
    pub fn turn_page(&mut self) -> bool {
        let was_full = self.entries.is_full();
        (self.tried, self.budget) = (self.entries.last().copied(), self.ceiling);
        self.entries.clear();
        was_full
    }
}

impl Keeper for Shortlist {
    #[inline]
    fn budget(&self) -> Cost {
        self.budget
    }

    fn keep(&mut self, (slot, quote): Placement) {
        if self
            .trip
            .is_some_and(|trip| quote.depot.is_some() || !(trip.head..trip.end).contains(&quote.at.into()))
        {
            return;
        }
        if self.is_exact {
            self.entries.clear();
            self.budget = quote.cost;
        }
        if self.tried < Some((quote, slot)) {
            insert_sorted(&mut self.entries, (quote, slot));
        }
        // Ties are still wanted, or the next page might miss them.
        if let Some((last, _)) = self.entries.last().filter(|_| self.entries.is_full()) {
            self.budget = last.cost + 1;
        }
    }
}

/// Keeps the least items, in order.
#[inline]
pub fn insert_sorted<T: Ord, const N: usize>(least: &mut Vec<T, N>, item: T) {
    let at = least.partition_point(|other| *other < item);
    if at < N {
        least.truncate(N - 1);
        least.insert(at, item).ok();
    }
}
