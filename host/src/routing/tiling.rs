//! Fills the gaps of a survey with requests that fit a server's limits.

use cellroute_kernel::travel::Leg;

use super::server::{Refusal, Server};
use super::survey::Survey;
use super::tile::{Snap, Tile};
use crate::error::Result;
use crate::model::PackedLegs;
use crate::model::network::Spot;

pub(super) struct Tiling<'a> {
    pub server: &'a Server,
    pub survey: &'a mut Survey,
    /// A request has at most this many legs squared, and twice this many spots, which keeps a URL short.
    pub side: usize,
    /// Is given each tile, and the number of legs fetched so far.
    pub keep: &'a mut dyn FnMut(&Tile, usize),
}

impl Tiling<'_> {
    pub fn fill(&mut self, rows: &[usize], columns: &[usize]) -> Result<()> {
        if rows.is_empty() || columns.is_empty() {
            return Ok(());
        }
        let size = self.size([rows.len(), columns.len()]);
        if size != [rows.len(), columns.len()] {
            return self.fill_in_parts(rows, columns, size);
        }
        let [(on_rows, off_rows), (on_columns, off_columns)] = [rows, columns].map(|side| {
            side.iter().partition::<Vec<usize>, _>(|&&at| self.survey.snaps[at] != Snap::Nowhere)
        });
        if off_rows.len() + off_columns.len() > 0 {
            self.close(&off_rows, columns);
            self.close(&on_rows, &off_columns);
            return self.fill(&on_rows, &on_columns);
        }
        let is_single = size == [1, 1];
        match self.server.tile(&self.spots(rows), &self.spots(columns)) {
            Ok(tile) => self.enter(&tile),
            Err(Refusal::TooBig(_)) if !is_single => {
                self.side /= 2;
                self.fill(rows, columns)?;
            }
            // One bad spot fails a whole request, and the reply need not say which.
            Err(Refusal::NoWay(_)) if self.finds_spot_off_map(rows.iter().chain(columns))? => {
                self.fill(rows, columns)?
            }
            Err(Refusal::NoWay(_)) if is_single => self.close(rows, columns),
            Err(Refusal::NoWay(_)) => self.fill_in_parts(rows, columns, size.map(|side| side.div_ceil(2)))?,
            Err(refusal) => return Err(self.server.error(refusal)),
        }
        Ok(())
    }

    /// The largest tile for a gap of so many rows and columns. A thin one may be longer than a square.
    fn size(&self, [rows, columns]: [usize; 2]) -> [usize; 2] {
        let short = rows.min(columns).min(self.side);
        let long = rows.max(columns).min(2 * self.side - short);
        if rows <= columns { [short, long] } else { [long, short] }
    }

    fn fill_in_parts(
        &mut self,
        rows: &[usize],
        columns: &[usize],
        [height, width]: [usize; 2],
    ) -> Result<()> {
        rows.chunks(height)
            .try_for_each(|rows| columns.chunks(width).try_for_each(|columns| self.fill(rows, columns)))
    }

    fn spots(&self, side: &[usize]) -> Vec<Spot> {
        side.iter().map(|&at| self.survey.spots[at]).collect()
    }

    /// Asks about each spot alone that has not been seen on a road.
    fn finds_spot_off_map<'s>(&mut self, suspects: impl Iterator<Item = &'s usize>) -> Result<bool> {
        let mut found = false;
        for &at in suspects {
            if self.survey.snaps[at] == Snap::Unknown {
                let spot = [self.survey.spots[at]];
                self.survey.snaps[at] = match self.server.tile(&spot, &spot) {
                    Ok(tile) => tile.rows[0].1,
                    Err(Refusal::NoWay(_)) => Snap::Nowhere,
                    Err(refusal) => return Err(self.server.error(refusal)),
                };
                found |= self.survey.snaps[at] == Snap::Nowhere;
            }
        }
        Ok(found)
    }

    /// Notes that these legs have no road.
    fn close(&mut self, rows: &[usize], columns: &[usize]) {
        let mut legs = PackedLegs::unknown(rows.len(), columns.len());
        (0..rows.len() * columns.len()).for_each(|at| legs.set(0, at, Leg::UNREACHABLE));
        let [rows, columns] = [rows, columns].map(|side| {
            side.iter().map(|&at| (self.survey.spots[at], self.survey.snaps[at])).collect::<Vec<_>>()
        });
        if !rows.is_empty() && !columns.is_empty() {
            self.enter(&Tile { rows, columns, legs, estimated: Vec::new() });
        }
    }

    fn enter(&mut self, tile: &Tile) {
        self.survey.take(tile);
        self.survey.fetched += tile.rows.len() * tile.columns.len();
        (self.keep)(tile, self.survey.fetched);
    }
}
