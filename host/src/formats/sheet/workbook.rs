//! The sheets of an `.xlsx` workbook, as the text that their cells show.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::cells::{MAX_COLUMNS, Sheet};
use super::columns::heading;
use crate::error::{Error, Result};
use crate::model::Units;

/// The most that a workbook may unpack to.
const MAX_UNPACKED: u64 = 64 << 20;

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not a readable .xlsx workbook: {error}"))
}

/// The sheets with these `names`, in any case, each with its own spelling.
pub(crate) fn read(bytes: &[u8], names: &[&str]) -> Result<Vec<(String, Sheet)>> {
    // Unpacked once beforehand, since the sizes that a zip file states need not be true.
    let (mut archive, mut room) = (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, MAX_UNPACKED);
    for index in 0..archive.len() {
        let size = std::io::copy(
            &mut archive.by_index(index).map_err(damaged)?.take(room + 1),
            &mut std::io::sink(),
        )
        .map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(|| {
            Error::new(format!("it unpacks to more than the limit of {} MiB", MAX_UNPACKED >> 20))
        })?;
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let present = workbook.sheet_names();
    let sheet = |name: &&str| {
        let found = present.iter().find(|sheet| {
            [*name, name.trim_end_matches('s')].contains(&heading(sheet).trim_end_matches("csv"))
        });
        let found = found.ok_or_else(|| {
            Error::new(format!("it has no sheet named {name}; its sheets are {}", present.join(", ")))
        })?;
        Ok((found.clone(), cells(&mut workbook, found)?))
    };
    names.iter().map(sheet).collect()
}

/// Cell by cell, because a sheet's stated extent can be billions of empty ones.
fn cells(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Sheet> {
    let (mut reader, mut rows) =
        (workbook.worksheet_cells_reader(name).map_err(damaged)?, BTreeMap::<u32, Vec<String>>::new());
    let mut room = MAX_UNPACKED as usize;
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let ((row, column), text) = (cell.get_position(), shown(cell.get_value()));
        if text.is_empty() {
            continue;
        }
        let (cells, column) = (rows.entry(row).or_default(), column as usize);
        let size = text.len() + size_of::<String>() * (column + 1).saturating_sub(cells.len());
        room = room.checked_sub(size).filter(|_| column < MAX_COLUMNS).ok_or_else(|| {
            Error::at(
                format!("sheet {name}"),
                format!("the limits are {MAX_COLUMNS} columns and {} MiB of cells", MAX_UNPACKED >> 20),
            )
        })?;
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
    }
    let mut sheet = Sheet::default();
    rows.iter()
        .try_for_each(|(&row, cells)| sheet.push(row as usize + 1, cells.iter().map(String::as_str)))?;
    Ok(sheet)
}

fn shown(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Int(number) => number.to_string(),
        // A fourth decimal keeps 1.234 from looking like a thousand and more.
        DataRef::Float(number) => {
            let text = number.to_string();
            if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
                text + "0"
            } else {
                text
            }
        }
        // A time is a fraction of a day. A date as well would make it decades.
        DataRef::DateTime(time) if (0.0..32.0).contains(&time.as_f64()) => {
            Units::Clock.time((86_400.0 * time.as_f64()).round() as i64)
        }
        DataRef::DateTime(_) => "a date".to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
    }
}
