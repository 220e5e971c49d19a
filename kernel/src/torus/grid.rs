use heapless::Vec;

/// The shape of a torus of one, two or three dimensions. Cells count from 0, along rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Grid {
    sides: [u16; 3],
}

impl Grid {
    /// The most cells in a grid.
    pub const MAX_CELLS: usize = 1 << 14;
    /// The most neighbours that a cell has.
    pub const MAX_NEIGHBOURS: usize = 6;
    /// The grid of a lockstep run that names none.
    pub const LOCKSTEP: Self = Self { sides: [2, 2, 1] };

    /// A grid with one to three `sides`, if it has between 1 and [`Self::MAX_CELLS`] cells.
    pub fn new(sides: &[u16]) -> Option<Self> {
        let mut all = [1; 3];
        all.get_mut(..sides.len())?.copy_from_slice(sides);
        let cells: u64 = all.iter().map(|&side| u64::from(side)).product();
        (!sides.is_empty() && (1..=Self::MAX_CELLS as u64).contains(&cells)).then_some(Self { sides: all })
    }

    /// The squarest two-dimensional grid of `cells` cells, within the limits.
    pub fn of(cells: usize) -> Self {
        let cells = cells.clamp(1, Self::MAX_CELLS) as u16;
        let rows = (1..=cells.isqrt()).rev().find(|&rows| cells.is_multiple_of(rows)).unwrap_or(1);
        Self { sides: [cells / rows, rows, 1] }
    }

    /// The three sides; a missing dimension has side 1.
    pub fn sides(self) -> [u16; 3] {
        self.sides
    }

    /// The number of cells.
    pub fn cells(self) -> usize {
        self.sides.iter().map(|&side| side as usize).product()
    }

    /// The distinct cells one step from `cell`, in rising order.
    pub fn neighbours(self, cell: usize) -> Vec<usize, { Self::MAX_NEIGHBOURS }> {
        let cell = cell % self.cells();
        let mut found = Vec::new();
        let mut stride = 1;
        for side in self.sides.map(usize::from) {
            let at = cell / stride % side;
            for to in [(at + 1) % side, (at + side - 1) % side] {
                let neighbour = cell - at * stride + to * stride;
                if neighbour != cell && !found.contains(&neighbour) {
                    found.push(neighbour).ok();
                }
            }
            stride *= side;
        }
        found.sort_unstable();
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seven_by_seven_grid_has_the_published_neighbours() {
        let grid = Grid::new(&[7, 7]).unwrap();
        let from_one =
            |cell: usize| grid.neighbours(cell - 1).iter().map(|n| n + 1).collect::<std::vec::Vec<_>>();
        assert_eq!(from_one(25), [18, 24, 26, 32]);
        assert_eq!(from_one(43), [1, 36, 44, 49]);
    }

    #[test]
    fn rings_and_cubes_wrap_round() {
        assert_eq!(Grid::new(&[5]).unwrap().neighbours(0), [1, 4]);
        assert_eq!(Grid::new(&[3, 3, 3]).unwrap().neighbours(0), [1, 2, 3, 6, 9, 18]);
        assert_eq!(Grid::of(2).neighbours(1), [0]);
        assert!(Grid::of(1).neighbours(0).is_empty());
        assert_eq!(Grid::of(32).sides(), [8, 4, 1]);
    }

    #[test]
    fn empty_and_huge_grids_are_refused() {
        for sides in [&[][..], &[0], &[2, 2, 2, 2], &[65_535, 65_535, 65_535]] {
            assert_eq!(Grid::new(sides), None);
        }
    }
}
