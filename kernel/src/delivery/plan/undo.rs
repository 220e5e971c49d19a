//! Keeps a move, or takes it back.
//!
//! The first change to a route in a move copies it to the top of the pool. Undoing drops the copies,
//! so a rejected move costs the routes that it touched, never the plan.

use super::routes::{Entry, Plan, Slot, State};
use crate::delivery::route::Room;
use crate::id::Id;

impl Plan<'_> {
    /// Keeps the move if it is `good`, and otherwise takes it back. Returns `good`.
    pub fn settle(&mut self, good: bool) -> bool {
        if good {
            self.commit()
        } else {
            self.undo()
        }
        self.begin_move();
        good
    }

    /// Saves a route before its first change in this move. Its place in the pool becomes read-only.
    #[inline]
    pub(super) fn touch(&mut self, slot: Slot) {
        let entry = &mut self.entries[slot.index()];
        if entry.state != State::TOUCHED {
            self.journal.touched.push(slot);
            self.journal.saved.push(*entry);
            (entry.state, entry.extent.capacity, entry.age) = (State::TOUCHED, 0, 0);
            self.rooms[slot.index()] = Room::NONE;
        }
    }

    fn commit(&mut self) {
        self.pool.top = self.journal.top;
        for (&slot, old) in self.journal.touched.iter().zip(self.journal.saved.iter()) {
            let entry = &mut self.entries[slot.index()];
            (entry.state, self.rooms[slot.index()]) = (State::SETTLED, Room::of(&entry.totals));
            if entry.extent.len <= old.extent.capacity {
                self.pool.relocate(&mut entry.extent, old.extent.offset, old.extent.capacity);
            } else {
                self.pool.top = self.pool.top.max(entry.extent.end());
            }
            // A move that puts everything back is no news to other cells.
            let outline = |entry: &Entry| (entry.totals.cost, entry.extent.len, entry.totals.kind);
            if outline(entry) == outline(old) {
                entry.age = old.age;
            }
        }
        if self.pool.is_crowded() {
            self.compact();
        }
    }

    fn undo(&mut self) {
        let (journal, may_leave_out) = (&self.journal, self.may_leave_out(self.journal.score));
        for &slot in journal.touched.iter() {
            let entry = &self.entries[slot.index()];
            if entry.is_used() {
                self.idle[entry.totals.kind.index()] += 1;
            }
            // Otherwise every one of these orders is in a saved route.
            if may_leave_out {
                self.pool
                    .get(entry.extent)
                    .iter()
                    .for_each(|visit| self.slots[visit.node.index()] = Slot::UNASSIGNED);
            }
        }
        self.vacant.truncate(journal.vacant);
        for (&slot, old) in journal.touched.iter().zip(journal.saved.iter()) {
            self.pool.get(old.extent).iter().for_each(|visit| self.slots[visit.node.index()] = slot);
            (self.entries[slot.index()], self.rooms[slot.index()]) = (*old, Room::of(&old.totals));
            if old.is_used() {
                self.idle[old.totals.kind.index()] -= 1;
            } else {
                self.vacant.push(slot);
            }
        }
        (self.score, self.pool.top) = (journal.score, journal.top);
    }

    /// Closes the gaps in the pool. The move is over, so its list of slots is free to sort in.
    fn compact(&mut self) {
        let slots = self.slots();
        let by_offset = &mut self.journal.touched;
        by_offset.refill(slots);
        by_offset.sort_unstable_by_key(|&slot| (self.entries[slot.index()].extent.offset, slot));
        self.pool.top = 0;
        for &slot in by_offset.iter() {
            let extent = &mut self.entries[slot.index()].extent;
            self.pool.append(extent, extent.len.into());
        }
    }
}
