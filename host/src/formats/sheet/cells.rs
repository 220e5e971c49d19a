//! Text split into rows of cells.

use super::columns::{Column, heading};
use crate::error::{Error, Result};

/// The header is among so many first rows that hold something.
const HEADER_WITHIN: usize = 50;
const MAX_ROWS: usize = 100_000;
pub(super) const MAX_COLUMNS: usize = 1000;

/// Rows of trimmed cells, each with its number as a spreadsheet shows it. None is blank.
#[derive(Default)]
pub(crate) struct Sheet {
    pub(super) rows: Vec<(usize, Vec<String>)>,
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
    pub(super) fn header(&self, columns: &[Column]) -> Option<(usize, usize)> {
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
