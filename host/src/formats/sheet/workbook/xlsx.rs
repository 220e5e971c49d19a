//! Excel's `.xlsx`. calamine reads its cells, but does not tell which rows are hidden.

use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, ROOM};
use super::{Archive, Tab, attribute, damaged, part, value};
use crate::error::Result;
use crate::formats::sheet::cells::Sheet;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(bytes: &[u8], mut archive: Archive) -> Result<Vec<Tab>> {
    let (mut workbook, mut room) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, ROOM);
    let [index, links] = ["xl/workbook.xml", "xl/_rels/workbook.xml.rels"]
        .map(|name| part(&mut archive, name).unwrap_or_default());
    // Programs that cannot work out a formula save 0 as its value, and ask for it to be worked out on opening.
    let doubts_zeros = tags(&index, "calcPr").any(|tag| is_set(&tag, "fullCalcOnLoad"));
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets.truncate(MOST_SHEETS);
    let tab = |sheet: calamine::Sheet| {
        let xml = path_of(&sheet.name, &index, &links)
            .and_then(|path| part(&mut archive, &path))
            .unwrap_or_default();
        let cells = cells(&mut workbook, &sheet.name, &xml, doubts_zeros, Grid::new(&mut room));
        Tab { name: sheet.name, is_hidden: sheet.visible != SheetVisible::Visible, sheet: cells }
    };
    Ok(sheets.into_iter().map(tab).collect())
}

/// Many names may lead to one large part.
const MOST_SHEETS: usize = 500;

fn tags<'a>(xml: &'a str, name: &'a str) -> impl Iterator<Item = BytesStart<'a>> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let events = std::iter::from_fn(move || reader.read_event().ok().filter(|event| *event != Event::Eof));
    events.filter_map(move |event| match event {
        Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == name => Some(tag),
        _ => None,
    })
}

fn is_set(tag: &BytesStart, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}

fn path_of(sheet: &str, index: &str, links: &str) -> Option<String> {
    let id =
        attribute(&tags(index, "sheet").find(|tag| attribute(tag, "name").as_deref() == Some(sheet))?, "id");
    let target = attribute(&tags(links, "Relationship").find(|tag| attribute(tag, "Id") == id)?, "Target")?;
    Some(target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned))
}

fn cells(
    workbook: &mut Workbook,
    name: &str,
    xml: &str,
    doubts_zeros: bool,
    mut grid: Grid,
) -> Result<Sheet> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let (at, style) = (cell.get_position(), reader.styles().get(style));
        let format = style.and_then(|style| style.number_format.as_ref()).map(|format| &*format.format_code);
        let is_first = grid.line(at.0).is_none();
        grid.set(at, value::cell(&Data::from(cell.get_value().clone()), format))?;
        if let Some(line) = grid.line(at.0).filter(|_| is_first) {
            line.is_struck =
                style.and_then(|style| style.font.as_ref()).is_some_and(|font| font.strikethrough);
        }
    }
    drop(reader);
    for at in unsaved_formulas(workbook, name, doubts_zeros)? {
        grid.set(at, value::unsaved())?;
    }
    for range in workbook.merge_cells_by_sheet_name(name).map_err(damaged)? {
        grid.merge(range.start, range.end)?;
    }
    let mut row = 0_u32;
    for tag in tags(xml, "row") {
        row = attribute(&tag, "r").and_then(|number| number.parse().ok()).unwrap_or(row.saturating_add(1));
        if let Some(line) = grid.line(row.wrapping_sub(1)) {
            line.is_hidden = is_set(&tag, "hidden");
        }
    }
    grid.into_sheet()
}

fn unsaved_formulas(workbook: &mut Workbook, name: &str, mut doubts_zeros: bool) -> Result<Vec<(u32, u32)>> {
    let (mut reader, mut empty, mut zeros) =
        (workbook.worksheet_cells_reader(name).map_err(damaged)?, Vec::new(), Vec::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => empty.push(cell.pos),
            DataRef::Float(0.0) => zeros.push(cell.pos),
            DataRef::DateTime(time) if time.as_f64() == 0.0 => zeros.push(cell.pos),
            DataRef::String(text) if text.is_empty() => zeros.push(cell.pos),
            _ => doubts_zeros = false,
        }
    }
    empty.extend(zeros.into_iter().filter(|_| doubts_zeros));
    Ok(empty)
}
