//! Rows of cells, whatever file they came from.

use crate::error::{Error, Result};

pub(super) const MAX_ROWS: usize = 100_000;
pub(super) const MAX_COLUMNS: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cell {
    /// Trimmed. A workbook's numbers and times are spelt so that they cannot be misread.
    pub text: String,
    /// What a workbook shows, if that is something else.
    pub shown: Option<Box<str>>,
    /// Whether it is merged with the cell to its left.
    pub is_covered: bool,
    /// Whether it is a formula whose value the file does not hold.
    pub is_unsaved: bool,
}

impl Cell {
    pub fn of(text: &str) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        // Excel's way to keep the zeros of an id in a CSV is ="007".
        let unquoted =
            text.strip_prefix('=').unwrap_or(text).strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        Self { text: unquoted.unwrap_or(text).to_owned(), ..Self::default() }
    }

    /// As `#REF!`.
    pub fn is_error(&self) -> bool {
        let text = &*self.text;
        text.starts_with('#')
            && (text.ends_with(['!', '?'])
                || matches!(text, "#N/A" | "#NV" | "#N/D")
                || text.starts_with("###"))
    }

    pub fn shown(&self) -> &str {
        self.shown.as_deref().unwrap_or(&self.text)
    }
}

/// A row that holds something.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    /// As a spreadsheet shows it.
    pub number: usize,
    pub cells: Vec<Cell>,
    pub is_hidden: bool,
    pub is_struck: bool,
}

impl Line {
    pub fn of<'c>(number: usize, cells: impl IntoIterator<Item = &'c str>) -> Self {
        Self {
            number,
            cells: cells.into_iter().take(16 * MAX_COLUMNS).map(Cell::of).collect(),
            ..Self::default()
        }
    }

    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    /// The cells that hold something, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty())
    }
}

#[derive(Clone, Default)]
pub(crate) struct Sheet {
    pub lines: Vec<Line>,
    /// `None` for a workbook.
    pub delimiter: Option<u8>,
}

impl Sheet {
    /// Passes over a blank line.
    pub fn push(&mut self, mut line: Line) -> Result<()> {
        let last = line.cells.iter().rposition(|cell| !cell.text.is_empty() || cell.is_covered);
        line.cells.truncate(last.map_or(0, |last| last + 1));
        if line.cells.len() > MAX_COLUMNS || self.lines.len() >= MAX_ROWS {
            let cause = format!("the limits are {MAX_ROWS} rows and {MAX_COLUMNS} columns");
            return Err(Error::at(format!("row {}", line.number), cause));
        }
        if line.filled().next().is_some() {
            line.cells.shrink_to_fit();
            self.lines.push(line);
        }
        Ok(())
    }

    /// Gives a sheet that opens with numbers the one of `headers` that is as wide.
    pub fn or_headed(mut self, headers: &[&[&str]]) -> Self {
        let first = self.lines.first().map_or(&[][..], |line| &line.cells);
        let numeric = first.last().is_some_and(|cell| cell.text.replace(',', ".").parse::<f64>().is_ok());
        if let Some(header) = headers.iter().find(|header| numeric && header.len() == first.len()) {
            self.lines.insert(0, Line::of(0, header.iter().copied()));
        }
        self
    }
}
