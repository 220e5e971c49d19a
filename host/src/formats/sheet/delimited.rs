//! Text split into rows of cells.

use csv::StringRecord;

use super::cells::{Line, Sheet};
use super::header::{self, HEADER_WITHIN};
use super::keys::Schema;
use crate::error::{Error, Result};

impl Sheet {
    /// Splits text at the delimiter that brings out the most keys of `schema`.
    pub fn parse(text: &str, schema: &Schema) -> Result<Self> {
        let declared = text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
        let merit = |&delimiter: &u8| {
            // Only the true delimiter can make a row too wide, and that is then the error to give.
            let Ok(sheet) = split(text, delimiter, Some(HEADER_WITHIN)) else { return (usize::MAX, 0) };
            let split_rows = sheet.lines.iter().filter(|line| line.cells.len() > 1).count();
            (header::find(&sheet, schema).map_or(0, |header| header.known), split_rows)
        };
        let guessed = || [b'|', b',', b';', b'\t'].into_iter().max_by_key(merit);
        split(text, declared.and_then(|rest| rest.bytes().next()).or_else(guessed).unwrap_or(b','), None)
    }
}

/// All of the text, with its quotes checked, or only a `sample` of so many rows.
fn split(text: &str, delimiter: u8, sample: Option<usize>) -> Result<Sheet> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut sheet = Sheet { lines: Vec::new(), delimiter: Some(delimiter) };
    let (mut record, mut number) = (StringRecord::new(), 0);
    while sample.is_none_or(|most| sheet.lines.len() < most)
        && reader.read_record(&mut record).map_err(Error::new)?
    {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let raw = &text.as_bytes()[start..reader.position().byte() as usize];
        // The reader passes over empty lines, which a spreadsheet counts as rows.
        number += 1 + raw.iter().take_while(|&&byte| byte == b'\n').count();
        if let Some(column) =
            sample.is_none().then(|| runaway(raw.trim_ascii_start(), &record, delimiter)).flatten()
        {
            let cause = "this cell opens a quote and does not close it, which swallows the rows below; remove the quote, or type it twice within quotes";
            return Err(Error::at(format!("row {number}, column {}", column + 1), cause));
        }
        sheet.push(Line::of(number, &record))?;
    }
    Ok(sheet)
}

/// The cell of a record, if any, that has run on into other rows.
fn runaway(raw: &[u8], record: &StringRecord, delimiter: u8) -> Option<usize> {
    let (column, cell) =
        record.iter().enumerate().find(|(_, cell)| cell.trim_end().contains('\n') || cell.ends_with('\n'))?;
    let is_number = |text: &str| text.trim().replace(',', ".").parse::<f64>().is_ok();
    // A row has numbers where this one has, and they are either before the cell or after it.
    let lines: Vec<Vec<&str>> =
        cell.split('\n').map(|line| line.split(char::from(delimiter)).collect()).collect();
    let numbers = |cells: &mut dyn Iterator<Item = &str>| cells.map(is_number).collect::<Vec<_>>();
    let (before, after) =
        (numbers(&mut record.iter().take(column)), numbers(&mut record.iter().skip(column + 1)));
    let is_like = |own: &[bool], line: &[&str]| {
        let pairs = || own.iter().zip(line).filter(|(is_number, _)| **is_number);
        line.len() >= own.len()
            && pairs().any(|(_, cell)| is_number(cell))
            && pairs().all(|(_, cell)| cell.is_empty() || is_number(cell))
    };
    let has_rows = (lines[1].len() > column && is_like(&before, &lines[1]))
        || (lines[0].len() == after.len() + 1 && is_like(&after, &lines[0][1..]));
    (has_rows || !closes_well(raw, delimiter)).then_some(column)
}

/// Whether each quoted cell of several lines ends in a quote, directly before a delimiter or the row's end.
fn closes_well(raw: &[u8], delimiter: u8) -> bool {
    let (mut bytes, mut is_first) = (raw.iter().copied().peekable(), true);
    while let Some(byte) = bytes.next() {
        if byte == b'"' && is_first {
            let mut is_long = false;
            loop {
                match bytes.next() {
                    None => return false,
                    Some(b'"') if bytes.next_if_eq(&b'"').is_none() => break,
                    Some(byte) => is_long |= byte == b'\n',
                }
            }
            while bytes.next_if_eq(&b' ').is_some() {}
            if is_long && bytes.peek().is_some_and(|&next| next != delimiter && next != b'\n') {
                return false;
            }
        }
        is_first = byte == delimiter;
    }
    true
}
