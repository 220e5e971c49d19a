//! Gathers one sheet's cells, and what else its file says of them.

use std::collections::BTreeMap;

use super::MAX_UNPACKED;
use crate::error::{Error, Result};
use crate::formats::sheet::cells::{Cell, Line, MAX_COLUMNS, Sheet};

/// Cell by cell, because a sheet's stated extent can be billions of empty ones. Rows and columns count from 0.
pub(super) struct Grid<'a> {
    lines: BTreeMap<u32, Line>,
    /// The bytes that the workbook's cells may still take.
    room: &'a mut usize,
}

pub(super) const ROOM: usize = 2 * MAX_UNPACKED as usize;

impl<'a> Grid<'a> {
    pub fn new(room: &'a mut usize) -> Self {
        Self { lines: BTreeMap::new(), room }
    }

    pub fn set(&mut self, (row, column): (u32, u32), cell: Cell) -> Result<()> {
        if cell == Cell::default() {
            return Ok(());
        }
        let (cells, column) = (&mut self.lines.entry(row).or_default().cells, column as usize);
        let size = cell.text.len()
            + cell.shown().len()
            + size_of::<Cell>() * (column + 1).saturating_sub(cells.len()).max(1);
        let cause =
            || Error::new(format!("the limits are {MAX_COLUMNS} columns and {} MiB of cells", ROOM >> 20));
        *self.room = self.room.checked_sub(size).filter(|_| column < MAX_COLUMNS).ok_or_else(cause)?;
        cells.resize(cells.len().max(column + 1), Cell::default());
        cells[column] = cell;
        Ok(())
    }

    /// A row that holds something.
    pub fn line(&mut self, row: u32) -> Option<&mut Line> {
        self.lines.get_mut(&row)
    }

    /// Gives each row of a merged range its value.
    pub fn merge(&mut self, (top, left): (u32, u32), (bottom, right): (u32, u32)) -> Result<()> {
        let value = self.lines.get(&top).and_then(|line| line.cells.get(left as usize));
        let Some(value) = value.filter(|cell| !cell.text.is_empty() && top <= bottom).cloned() else {
            return Ok(());
        };
        for row in self.lines.range(top..=bottom).map(|(&row, _)| row).collect::<Vec<_>>() {
            self.set((row, left), value.clone())?;
            for column in left + 1..=right.min(MAX_COLUMNS as u32 - 1) {
                self.set((row, column), Cell { is_covered: true, ..Cell::default() })?;
            }
        }
        Ok(())
    }

    pub fn into_sheet(self) -> Result<Sheet> {
        let mut sheet = Sheet::default();
        for (row, line) in self.lines {
            sheet.push(Line { number: row as usize + 1, ..line })?;
        }
        Ok(sheet)
    }
}
