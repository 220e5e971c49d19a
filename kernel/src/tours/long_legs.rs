//! The legs that pass by cities which are no neighbours of their ends.

use heapless::Vec;

use super::links::Links;
use crate::{NONE, Random};

/// A leg is long from so many usual legs on, and passes a city that adds less than so many to it.
const LONG: i64 = 4;
const NEAR: i64 = 2;
/// So many long legs are kept, and so many of them tried in one move.
const MOST_KEPT: usize = 48;
const MOST_PASSING: usize = 4;

/// Some of the long legs, as the tours were when they were found.
pub(super) struct LongLegs {
    /// The node that each leaves.
    starts: Vec<u16, MOST_KEPT>,
    usual_leg: i64,
}

impl LongLegs {
    pub fn find(tours: &Links, usual_leg: i64, random: &mut Random) -> Self {
        let (instance, nodes) = (tours.instance, tours.instance.nodes() as u16);
        let first = random.below(nodes.into()) as u16;
        let is_long = |&node: &u16| instance.distance(node, tours.at(node).next) > LONG * usual_leg;
        Self { starts: (first..nodes).chain(0..first).filter(is_long).take(MOST_KEPT).collect(), usual_leg }
    }

    /// The starts of a few that pass `city`.
    pub fn passing(&self, tours: &Links, city: u16) -> Vec<u16, MOST_PASSING> {
        let passes = |&start: &u16| {
            let link = tours.at(start);
            link.tour != NONE && tours.detour(city, start, link.next) < NEAR * self.usual_leg
        };
        self.starts.iter().copied().filter(passes).take(MOST_PASSING).collect()
    }
}
