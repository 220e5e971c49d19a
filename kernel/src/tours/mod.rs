//! Min-max tours: salesmen leave one base, and the longest tour is made as short as it can be.
//!
//! Prepare one [`Instance`] for all cells, and give each thread or core a [`Planner`]. A plan is a
//! *path*: the places of each tour in turn, each tour opening with the base, place 0.

mod balance;
mod crossover;
mod exchange;
mod links;
mod long_legs;
mod planner;
pub mod published;
mod reinsert;
#[cfg(test)]
mod tests;

pub use planner::Planner;

use crate::travel::{Legs, Neighbours, Travel, sort_by_locality};
use crate::{Error, Memory};

/// The most cities, the base included.
pub const MAX_CITIES: usize = 30_000;

/// A problem prepared for the search. It is read-only, so all cells share one.
///
/// Its nodes are a copy of the base for each salesman, and then the other cities.
pub struct Instance<'a> {
    salesmen: u16,
    legs: Legs<'a>,
    neighbours: Neighbours<'a>,
    /// The node of each place but the base.
    node_of: &'a [u16],
    /// How much farther than its nearest neighbour a city's eighth lies, on average, rounded up.
    spread: i64,
}

impl<'a> Instance<'a> {
    /// Only the distances of `travel` count. They may be asymmetric.
    ///
    /// # Errors
    /// If there is no base or no salesman, a road is missing, or a limit or `memory` runs out.
    pub fn new(travel: &'a dyn Travel, salesmen: usize, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let cities = travel.places();
        Error::at_most("cities", cities, MAX_CITIES)?;
        if cities == 0 || salesmen == 0 {
            return Err(Error::OutOfRange { what: if cities == 0 { "city" } else { "salesman" }, index: 0 });
        }
        // More salesmen than cities would stay at home.
        let salesmen = salesmen.min(cities - 1).max(1);
        let places =
            memory.table_of(salesmen + cities - 1, |node| (node + 1).saturating_sub(salesmen) as u16)?;
        sort_by_locality(travel, &mut places[salesmen..], memory)?;
        let node_of: &mut [u16] = memory.table(cities)?;
        places.iter().zip(0..).for_each(|(&place, node)| node_of[place as usize] = node);
        let legs = Legs::new(travel, places, 1000, false, memory)?;
        if !legs.connected {
            return Err(Error::OutOfRange { what: "leg", index: 0 });
        }
        let neighbours = Neighbours::new(&legs, salesmen..places.len(), memory)?;
        let spread = |city: u16| match neighbours.of(city, 8) {
            [nearest, .., eighth] => {
                i64::from(legs.distance(city, *eighth).abs_diff(legs.distance(city, *nearest)))
            }
            _ => i32::MAX.into(),
        };
        let spread = 1 + (salesmen as u16..places.len() as u16).map(spread).sum::<i64>() / cities as i64;
        Ok(Self { salesmen: salesmen as u16, neighbours, legs, node_of, spread })
    }

    fn nodes(&self) -> usize {
        self.legs.places.len()
    }

    fn cities(&self) -> core::ops::Range<u16> {
        self.salesmen..self.nodes() as u16
    }

    #[inline]
    fn distance(&self, from: u16, to: u16) -> i64 {
        self.legs.distance(from, to).into()
    }
}
