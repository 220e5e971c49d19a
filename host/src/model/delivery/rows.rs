//! Which row of a travel matrix stands for each place.

use super::problem::Problem;
use crate::model::travel::Position;

/// Where an order was before an event moved it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Former {
    pub waypoint: usize,
    pub order: usize,
    /// The time of that event.
    pub until: u32,
}

impl Problem {
    /// The number of rows that a matrix needs.
    pub(crate) fn matrix_rows(&self) -> usize {
        self.places() + self.bases
    }

    /// A position that came with an event has no row, so a place stands in for it. Plans of release 166c490
    /// do not say which, and mean the nearest.
    pub(crate) fn matrix_row(&self, place: usize) -> usize {
        let first_new = self.places().saturating_sub(self.new_orders);
        match self.position_at(place) {
            _ if place < first_new => place,
            _ if place < self.places() => place + self.bases,
            _ if place < self.matrix_rows() => place - self.places() + first_new,
            Some(position) => self
                .stand_ins
                .get(&(place - self.places()))
                .copied()
                .unwrap_or_else(|| self.matrix_row(self.nearest_place(position, |_| true).unwrap_or(0))),
            None => place,
        }
    }

    /// The place that has this row of its own.
    pub(crate) fn place_of_row(&self, row: usize) -> usize {
        let first_base = self.places().saturating_sub(self.new_orders);
        match row.checked_sub(first_base) {
            None => row,
            Some(base) if base < self.bases => self.places() + base,
            Some(_) => row - self.bases,
        }
    }

    /// The order that was at `place`, if an event has moved one from there.
    pub(crate) fn former_at(&self, place: usize) -> Option<&Former> {
        self.formers.iter().find(|former| self.places() + former.waypoint == place)
    }

    /// The place whose row was that of `place` in the matrix of that `time`.
    pub(crate) fn place_in_matrix_at(&self, place: usize, time: i64) -> usize {
        let former = self.former_at(place).filter(|former| time < former.until.into());
        former.map_or(place, |former| self.depots.len() + former.order)
    }

    /// Of the places that have a row and `suit`, as the crow flies.
    pub(crate) fn nearest_place(&self, position: Position, suit: impl Fn(usize) -> bool) -> Option<usize> {
        let gap = |place: usize| self.position_at(place).map_or(f64::MAX, |other| position.gap(other));
        let mut nearest = None;
        for place in 0..self.matrix_rows() {
            if nearest.is_none_or(|nearest| gap(place) < gap(nearest)) && suit(place) {
                nearest = Some(place);
            }
        }
        nearest
    }
}

impl Position {
    /// How far another is, in units that serve only to compare gaps nearby.
    pub(crate) fn gap(self, other: Self) -> f64 {
        self.gap_to(other.east_north())
    }

    pub(crate) fn gap_to(self, [east, north]: [f64; 2]) -> f64 {
        let [x, y] = self.east_north();
        let squeeze = if matches!(self, Self::Earth { .. }) { libm::cos(y.to_radians()) } else { 1.0 };
        libm::hypot((east - x) * squeeze, north - y)
    }
}
