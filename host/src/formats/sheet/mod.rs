//! Tables as people save them: any delimiter, a title above the header, columns in any order.

pub(super) mod columns;
mod number;
pub(super) mod workbook;

use columns::{Column, heading};
pub(super) use number::Decimals;

use crate::error::{Error, Result};
use crate::model::wording::quote;

/// The header is among so many first rows that hold something.
const HEADER_WITHIN: usize = 50;
const MAX_ROWS: usize = 100_000;
const MAX_COLUMNS: usize = 1000;

/// Rows of trimmed cells, each with its number as a spreadsheet shows it. None is blank.
#[derive(Default)]
pub(crate) struct Sheet {
    rows: Vec<(usize, Vec<String>)>,
    /// Whether the way it was saved says that a point in a number is a decimal point.
    pub decimal_point: bool,
}

impl Sheet {
    /// Splits text at the delimiter that brings out the most of `columns`.
    pub fn parse(text: &str, columns: &[Column]) -> Result<Self> {
        let declared = text
            .lines()
            .next()
            .and_then(|line| line.trim_matches('"').strip_prefix("sep="))
            .and_then(|rest| rest.bytes().next());
        let merit = |&delimiter: &u8| {
            // Only the true delimiter can make a row too wide, and that is then the error to give.
            let Ok(sheet) = Self::split(text, delimiter, HEADER_WITHIN) else { return (usize::MAX, 0) };
            (
                sheet.header(columns).map_or(0, |(_, known)| known),
                sheet.rows.iter().filter(|(_, cells)| cells.len() > 1).count(),
            )
        };
        Self::split(
            text,
            declared.or([b'|', b',', b';', b'\t'].into_iter().max_by_key(merit)).unwrap_or(b','),
            usize::MAX,
        )
    }

    fn split(text: &str, delimiter: u8, most: usize) -> Result<Self> {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let (mut sheet, mut record, mut number) =
            (Self { rows: Vec::new(), decimal_point: delimiter == b',' }, csv::StringRecord::new(), 0);
        while sheet.rows.len() < most && reader.read_record(&mut record).map_err(Error::new)? {
            // The reader passes over empty lines, which a spreadsheet counts as rows.
            let start = record.position().map_or(0, |position| position.byte() as usize);
            number += 1 + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
            sheet.push(number, record.iter())?;
        }
        Ok(sheet)
    }

    pub fn push<'c>(&mut self, number: usize, cells: impl Iterator<Item = &'c str>) -> Result<()> {
        let unquoted =
            |cell: &'c str| cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
        let mut cells: Vec<String> = cells
            .map(|cell| {
                unquoted(
                    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')),
                )
                .to_owned()
            })
            .take(16 * MAX_COLUMNS)
            .collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        if cells.len() > MAX_COLUMNS || self.rows.len() >= MAX_ROWS {
            return Err(Error::at(
                format!("row {number}"),
                format!("the limits are {MAX_ROWS} rows and {MAX_COLUMNS} columns"),
            ));
        }
        if !cells.is_empty() {
            cells.shrink_to_fit();
            self.rows.push((number, cells));
        }
        Ok(())
    }

    /// The first row that names the most columns, and how many it names.
    fn header(&self, columns: &[Column]) -> Option<(usize, usize)> {
        let known = |cells: &[String]| {
            columns
                .iter()
                .filter(|column| cells.iter().any(|cell| column.rank(&heading(cell)).is_some()))
                .count()
        };
        let rows = self.rows.iter().take(HEADER_WITHIN).map(|(_, cells)| known(cells)).enumerate();
        rows.rev().max_by_key(|&(_, known)| known).filter(|&(_, known)| known > 0)
    }

    /// Gives a sheet that opens with numbers the one of `headers` that is as wide.
    pub fn or_headed(mut self, headers: &[&[&str]]) -> Self {
        let first = self.rows.first().map_or(&[][..], |(_, cells)| cells);
        let numeric = first.last().is_some_and(|cell| cell.replace(',', ".").parse::<f64>().is_ok());
        if let Some(header) = headers.iter().find(|header| numeric && header.len() == first.len()) {
            self.rows.insert(0, (0, header.iter().map(|&name| name.to_owned()).collect()));
        }
        self
    }
}

/// The rows below a header, with the known columns found.
pub(super) struct Table {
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
pub(super) struct Row<'a> {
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
