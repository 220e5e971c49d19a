//! The known columns of a sheet, and the values in them.

use super::cells::Sheet;
use super::columns::{Column, heading};
use super::number::Decimals;
use crate::error::{Error, Result};
use crate::model::wording::quote;

/// The rows below a header, with the known columns found.
pub(crate) struct Table {
    header_row: usize,
    header: Vec<String>,
    /// Each key that has a column, with its index.
    found: Vec<(&'static Column, usize)>,
    rows: Vec<(usize, Vec<String>)>,
    decimal_point: bool,
}

impl Table {
    pub fn find(mut sheet: Sheet, columns: &'static [Column], warnings: &mut Vec<String>) -> Result<Self> {
        let keys = || columns.iter().map(|column| column.key).collect::<Vec<_>>().join(", ");
        let (at, _) = sheet
            .header(columns)
            .ok_or_else(|| Error::new(format!("no row is a header; the columns are {}", keys())))?;
        let mut rows = sheet.rows.split_off(at + 1);
        let (header_row, header) = sheet.rows.swap_remove(at);
        // Exports repeat the header on each page, and some end in comments.
        rows.retain(|(_, cells)| *cells != header && !(cells.len() == 1 && cells[0].starts_with('#')));
        let headings: Vec<String> = header.iter().map(|cell| heading(cell)).collect();
        let mut found = Vec::new();
        for column in columns {
            let mut matches: Vec<_> = headings
                .iter()
                .enumerate()
                .filter_map(|(index, heading)| Some((column.rank(heading)?, index)))
                .collect();
            matches.sort_unstable();
            match matches[..] {
                [(rank, first), (rival, second), ..] if rank == rival => {
                    let [first, second] = [first, second].map(|index| quote(&header[index]));
                    return Err(Error::at(
                        format!("row {header_row}"),
                        format!("the columns {first} and {second} could both be {}; rename one", column.key),
                    ));
                }
                [(_, index), ..] => found.push((column, index)),
                [] => {}
            }
        }
        if let Some((number, cells)) = rows.iter().find(|(_, cells)| cells.len() > header.len()) {
            let cause = "it has more cells than the header; a number with a decimal comma, or text with the delimiter, needs quotes";
            return Err(Error::at(format!("row {number}, column {}", cells.len()), cause));
        }
        let extra = header
            .iter()
            .enumerate()
            .filter(|&(index, name)| !name.is_empty() && found.iter().all(|&(_, used)| used != index));
        let extra: Vec<String> = extra.map(|(_, name)| quote(name)).collect();
        if !extra.is_empty() {
            warnings.push(format!("these columns are ignored: {}", extra.join(", ")));
        }
        Ok(Self { header_row, header, found, rows, decimal_point: sheet.decimal_point })
    }

    fn column(&self, key: &str) -> Option<(&Column, usize)> {
        self.found.iter().copied().find(|(column, _)| column.key == key)
    }

    pub fn has(&self, key: &str) -> bool {
        self.column(key).is_some()
    }

    pub fn require(&self, keys: &[&str]) -> Result<()> {
        let missing = keys.iter().find(|key| !self.has(key));
        missing.map_or(Ok(()), |key| {
            Err(Error::at(format!("row {}", self.header_row), format!("the header has no column {key}")))
        })
    }

    pub fn rows(&self, decimals: Decimals) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(move |(number, cells)| Row { table: self, number: *number, cells, decimals })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    number: usize,
    cells: &'a [String],
    decimals: Decimals,
}

impl<'a> Row<'a> {
    /// The cell under `key`, unless it is empty.
    pub fn text(self, key: &str) -> Option<&'a str> {
        self.cells.get(self.table.column(key)?.1).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn error(self, key: &str, cause: impl std::fmt::Display) -> Error {
        let column =
            self.table.column(key).map(|(_, index)| format!(", column {}", quote(&self.table.header[index])));
        Error::at(format!("row {}{}", self.number, column.unwrap_or_default()), cause)
    }

    pub fn number(self, key: &str) -> Result<Option<f64>> {
        self.text(key).map(|cell| self.number_in(key, cell)).transpose()
    }

    /// A number that is part of the cell under `key`.
    pub fn number_in(self, key: &str, text: &str) -> Result<f64> {
        self.decimals
            .read(text, matches!(key, "lat" | "lon"), self.table.decimal_point)
            .map_err(|cause| self.error(key, cause))
    }
}

/// The decimal marks that the numbers of `tables` plainly use.
pub(crate) fn decimals_in<'t>(tables: impl IntoIterator<Item = &'t Table>) -> Decimals {
    let mut decimals = Decimals::default();
    for table in tables {
        for &(column, index) in table.found.iter().filter(|(column, _)| column.numeric) {
            for cell in table.rows.iter().filter_map(|(_, cells)| cells.get(index)) {
                decimals.observe(cell, matches!(column.key, "lat" | "lon"));
            }
        }
    }
    decimals
}
