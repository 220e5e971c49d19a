//! Ruin and recreate: strings of cities come out, and each city goes back beside a neighbour.

use super::Planner;
use super::balance::Balance;
use super::long_legs::LongLegs;
use crate::{NONE, Random};

/// The most strings in a ruin, and the longest.
const STRINGS: usize = 3;
const LONGEST_STRING: usize = 12;
/// A city is tried beside so many neighbours that are in a tour.
const NEIGHBOURS: usize = 8;
/// The percentage of neighbours that are passed over, for variety.
const BLINK: u32 = 2;
/// Where detours can be short cuts, the cheapest places need not add up to the best tour. Of a hundred
/// moves, this many divided by the nodes, and at most half, then put some cities anywhere.
const GAMBLE: usize = 300;
/// Above any detour with its node in the low 16 bits.
const NO_PLACE: i64 = i64::MAX;

impl Planner<'_> {
    /// Makes one move near `seed`, and keeps it unless it adds more strain than `allowance`.
    pub(super) fn ruin_and_recreate(
        &mut self,
        seed: u16,
        long_legs: &LongLegs,
        balance: Balance,
        allowance: i128,
        random: &mut Random,
    ) -> bool {
        let (tours, instance) = (&mut self.tours, self.instance);
        let (mut strings, mut rise) = (1 + random.below(STRINGS), 0);
        let longest = 1 + random.below(LONGEST_STRING);
        self.removed.clear();
        for &centre in [seed].iter().chain(instance.neighbours.all_of(seed)) {
            let tour = tours.at(centre).tour;
            if tour == NONE {
                continue;
            }
            let (length, before, mut city) =
                (1 + random.below(longest), tours.lengths[tour as usize], centre);
            for _ in 0..random.below(length) {
                city = Some(tours.at(city).previous)
                    .filter(|&previous| previous >= instance.salesmen)
                    .unwrap_or(city);
            }
            for _ in 0..length {
                if city >= instance.salesmen {
                    tours.remove(city);
                    self.removed.push([city, tours.at(city).previous]);
                    city = tours.at(city).next;
                }
            }
            rise += balance.change(before, tours.lengths[tour as usize]);
            strings -= 1;
            if strings == 0 {
                break;
            }
        }

        let passing = long_legs.passing(&self.tours, seed);
        self.path.refill(self.removed.iter().map(|&[city, _]| city));
        random.shuffle(&mut self.path);
        let gambles =
            !instance.legs.is_geometric() && random.chance((GAMBLE / instance.nodes()).min(50) as u32);
        let mut placed = 0;
        while let Some(&city) = self.path.get(placed) {
            let anywhere = (gambles && random.chance(50)).then(|| self.anywhere(city, balance, random));
            let (added, after) =
                anywhere.flatten().unwrap_or_else(|| self.cheapest(city, &passing, balance, random));
            rise += added;
            if rise > allowance && (!gambles || placed + 1 == self.path.len()) {
                self.path[..placed].iter().rev().for_each(|&city| self.tours.remove(city));
                self.removed.iter().rev().for_each(|&[city, after]| self.tours.insert(city, after));
                return false;
            }
            self.tours.insert(city, after);
            placed += 1;
        }
        true
    }

    /// Some node to put `city` after, and the strain of that.
    fn anywhere(&self, city: u16, balance: Balance, random: &mut Random) -> Option<(i128, u16)> {
        let after = self.tours.all().nth(random.below(self.tours.all().count()))?;
        Some(self.strain_after(city, after, balance))
    }

    /// The strain that `city` adds after a node, and that node.
    pub(super) fn strain_after(&self, city: u16, after: u16, balance: Balance) -> (i128, u16) {
        let link = self.tours.at(after);
        let length = self.tours.lengths[link.tour as usize];
        (balance.change(length, length + self.tours.detour(city, after, link.next)), after)
    }

    /// The least strain that `city` can add, and the node to put it after. It is also tried beside the
    /// nodes whose legs are `passing`.
    #[inline]
    pub(super) fn cheapest(
        &self,
        city: u16,
        passing: &[u16],
        balance: Balance,
        random: &mut Random,
    ) -> (i128, u16) {
        let (tours, instance) = (&self.tours, self.instance);
        let (mut best, row) = ((i128::MAX, 0), instance.legs.row(city));
        // Within one tour the least detour is the least strain, so a run of places there is priced once.
        let (mut tour, mut least) = (NONE, NO_PLACE);
        let mut price = |tour: u16, least: i64| {
            if let Some(&length) = tours.lengths.get(usize::from(tour)) {
                best = best.min((balance.change(length, length + (least >> 16)), least as u16));
            }
        };
        let mut beside = |node: u16| {
            let link = tours.at(node);
            if link.tour != tour {
                price(tour, least);
                (tour, least) = (link.tour, NO_PLACE);
            }
            let [before, after] = tours.detours_beside(row, node);
            least = least.min(before << 16 | i64::from(link.previous)).min(after << 16 | i64::from(node));
        };
        let neighbours =
            instance.neighbours.all_of(city).iter().filter(|&&other| tours.at(other).tour != NONE);
        let blind =
            if random.chance(BLINK * NEIGHBOURS as u32) { 1 + random.below(NEIGHBOURS) } else { usize::MAX };
        let base = random.below(instance.salesmen.into()) as u16;
        for (rank, &node) in [base].iter().chain(neighbours.take(NEIGHBOURS)).enumerate() {
            if rank != blind {
                beside(node);
            }
        }
        passing.iter().for_each(|&node| beside(node));
        price(tour, least);
        best
    }
}
