//! Removes strings of orders from the trips near a seed.

use super::Planner;
use super::route::Route;
use super::routes::UNASSIGNED;
use super::two_opt::Cut;
use super::visit::head_of;

/// The mean number of orders removed.
const MEAN_REMOVED: usize = 10;
/// The longest string.
const LONGEST_STRING: usize = 8;
/// The percentage of strings that spare a run of orders in their middle.
const SPLIT: u32 = 50;
/// The percentage of ruins that begin with a whole trip, which is how trips and vehicles are saved.
const WHOLE_TRIP: u32 = 3;
/// No longer trip is removed whole.
const LONGEST_WHOLE_TRIP: usize = 30;
/// The most unassigned orders that one move takes along.
const MOST_RETRIED: usize = 3;
/// Most gains need two routes.
const FEWEST_STRINGS: usize = 2;
/// The most strings in one ruin.
pub(super) const MOST_STRINGS: usize = 24;

impl Planner<'_> {
    /// Fills `removed`, with unassigned orders nearby too, and `cuts`. Fails if a route has become
    /// infeasible, which a detour that is a short cut can cause.
    pub(super) fn ruin(&mut self, seed: u16, random: &mut crate::Random) -> bool {
        let longest = LONGEST_STRING.min(self.mean_trip).max(1);
        let most_strings = ((4 * 16 * MEAN_REMOVED) as u32 / (1 + longest as u32)) as usize - 16;
        let mut strings = (1 + random.below(most_strings) / 16).clamp(FEWEST_STRINGS, MOST_STRINGS);
        let mut whole = random.chance(WHOLE_TRIP);
        self.removed.clear();
        self.retried.clear();
        self.cuts.clear();
        self.marked_orders.clear();
        for &order in [seed].iter().chain(self.routes.instance.neighbours.all_of(seed)) {
            let slot = self.routes.slot_of[order as usize];
            // One string to a trip.
            if self.marked_orders.contains(order)
                || (!self.routes.instance.multi_trip && self.routes.route(slot).state == Route::TOUCHED)
            {
                continue;
            }
            if slot == UNASSIGNED && self.retried.len() < MOST_RETRIED && self.may_retry(order) {
                self.retried.push(order);
                self.removed.push(order);
            } else if self.routes.route(slot).state != Route::LOCKED {
                if !self.remove_string(order, longest, core::mem::take(&mut whole), random) {
                    return false;
                }
                strings -= 1;
                if strings == 0 {
                    break;
                }
            }
        }
        (0..self.routes.touched.len()).all(|index| self.routes.refresh(self.routes.touched[index]))
    }

    fn remove_string(&mut self, order: u16, longest: usize, whole: bool, random: &mut crate::Random) -> bool {
        let (slot, at) = (self.routes.slot_of[order as usize], self.routes.position(order));
        let visits = self.routes.visits(slot);
        let head = head_of(visits, at);
        let span = visits[head].span as usize;
        if self.routes.instance.multi_trip {
            visits[head + 1..=head + span].iter().for_each(|visit| _ = self.marked_orders.insert(visit.node));
        }

        let length =
            if whole && span <= LONGEST_WHOLE_TRIP { span } else { 1 + random.below(span.min(longest)) };
        let spared = if length > 1 && length < span && random.chance(SPLIT) {
            1 + random.below(span - length)
        } else {
            0
        };
        let width = length + spared;
        let (lowest, highest) =
            ((at + 1).saturating_sub(width).max(head + 1), at.min(head + span + 1 - width));
        let start = lowest + random.below(highest - lowest + 1);
        let first_part = if spared > 0 { 1 + random.below(length - 1) } else { length };
        for string in [start + first_part + spared..start + width, start..start + first_part] {
            if string.is_empty() {
                continue;
            }
            for visit in &self.routes.visits(slot)[string.clone()] {
                self.removed.push(visit.node);
                self.marked_orders.insert(visit.node);
            }
            let Some(gone) = self.routes.remove(slot, head, string) else { return false };
            for cut in self.cuts.iter_mut().filter(|cut| cut.slot == slot && cut.at as usize >= gone.start) {
                cut.at = (cut.at as usize).saturating_sub(gone.len()).max(gone.start - 1) as u16;
            }
            self.cuts.push(Cut { slot, at: gone.start as u16 - 1 });
        }
        true
    }
}
