//! Which file or sheet holds which table.

use std::path::{Path, PathBuf};

use super::tab::{Part, Source};
use crate::error::{Error, Result};
use crate::formats::files::Files;
use crate::formats::sheet::words::{Heading, squeezed};
use crate::formats::sheet::{Mapping, Sheet, Table, workbook};
use crate::formats::text;
use crate::model::wording::quote;

/// Of two files with one name, the first of these is read.
const EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"];

pub(super) type Found = Vec<(Part, Source, Sheet)>;

pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The table that a name speaks of, and how vaguely.
fn part_of(name: &str) -> Option<(Part, usize)> {
    let plain = squeezed(name);
    let plain = plain.trim_end_matches("csv");
    if let Some(part) =
        Part::ALL.into_iter().find(|part| part.name().trim_end_matches('s') == plain.trim_end_matches('s'))
    {
        return Some((part, usize::from(part.name() != plain)));
    }
    // Downloads put the workbook's name before the sheet's.
    let heading = [name.rsplit(" - ").next().unwrap_or(name), name]
        .map(Heading::of)
        .into_iter()
        .find(|own| !own.concepts.is_empty())?;
    let nouns = [
        ("settings", Part::Settings, 2),
        ("vehicle", Part::Vehicles, 2),
        ("order", Part::Orders, 2),
        ("shipment", Part::Shipments, 2),
        ("depot", Part::Depots, 2),
        ("driver", Part::Vehicles, 3),
        ("delivery stop", Part::Orders, 3),
        ("customer pickup", Part::Orders, 4),
    ];
    let is_other = heading.has("event cost note")
        || heading.unknown.iter().any(|word| word.starts_with("plan") && word.len() < 6);
    nouns
        .into_iter()
        .find(|(concepts, ..)| !is_other && heading.has(concepts))
        .map(|(_, part, rank)| (part, rank))
}

/// The index of each table among `names`, which have ranks that break ties. Warns of those that lose.
fn choose(names: &[(String, usize)], warnings: &mut Vec<String>) -> Result<Vec<(Part, usize)>> {
    let mut rivals: Vec<_> = names
        .iter()
        .enumerate()
        .filter_map(|(at, (name, own))| part_of(name).map(|(part, rank)| (part, rank, *own, at)))
        .collect();
    rivals.sort_unstable();
    let mut chosen = Vec::new();
    for rivals in rivals.chunk_by(|a, b| a.0 == b.0) {
        let (part, rank, own, at) = rivals[0];
        let name = |at: usize| quote(&names[at].0);
        if let Some(&(.., other)) =
            rivals.get(1).filter(|other| (other.1, other.2) == (rank, own) && part != Part::Settings)
        {
            let cause = format!(
                "{} and {} could both be the {}; name the right one {2}, or join them",
                name(at),
                name(other),
                part.name()
            );
            return Err(Error::new(cause));
        }
        warnings.extend(rivals[1..].iter().map(|other| {
            format!("{} is not read, since the {} are in {}", name(other.3), part.name(), name(at))
        }));
        chosen.push((part, at));
    }
    Ok(chosen)
}

/// The files among the sorted `paths` of a folder that may be tables.
fn candidates(paths: &[PathBuf]) -> Vec<(&PathBuf, (String, usize))> {
    let named = paths.iter().filter_map(|path| {
        let rank = EXTENSIONS
            .iter()
            .position(|own| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(own)))?;
        Some((path, (path.file_stem()?.to_string_lossy().into_owned(), rank)))
    });
    // Programs keep such files beside an open one.
    named.filter(|(_, (name, _))| !name.starts_with(['.', '~'])).collect()
}

/// The files of a folder that are named as tables.
#[cfg(feature = "cli")]
pub(crate) fn table_files(paths: &[PathBuf]) -> Vec<PathBuf> {
    let (paths, names): (Vec<_>, Vec<_>) = candidates(paths).into_iter().unzip();
    choose(&names, &mut Vec::new()).unwrap_or_default().into_iter().map(|(_, at)| paths[at].clone()).collect()
}

/// The table in one file: text, or a workbook's sheet.
pub(super) fn sheet_in(bytes: &[u8], part: Part, warnings: &mut Vec<String>) -> Result<Sheet> {
    if workbook::is_workbook(bytes) {
        let mut tabs = in_use(workbook::read(bytes)?);
        let named = tabs.iter().position(|tab| part_of(&tab.name).is_some_and(|(own, _)| own == part));
        let cause =
            || Error::new(format!("it has {} sheets in use, and none is named {}", tabs.len(), part.name()));
        return tabs.swap_remove(named.or((tabs.len() == 1).then_some(0)).ok_or_else(cause)?).sheet;
    }
    let (text, guess) = text::decode(bytes)?;
    warnings.extend(guess);
    Sheet::parse(&text, part.schema())
}

pub(super) fn in_folder(
    paths: &[PathBuf],
    files: Files,
    mapping: &Mapping,
    warnings: &mut Vec<String>,
) -> Result<Found> {
    let (paths, names): (Vec<_>, Vec<_>) = candidates(paths).into_iter().unzip();
    let read = |part: Part, at: usize, warnings: &mut Vec<String>| {
        let (source, mut own) = (Source::File(paths[at].clone()), Vec::new());
        let sheet =
            sheet_in(&(files.fetch)(paths[at])?, part, &mut own).map_err(|error| source.blame(error))?;
        warnings.extend(own.iter().map(|warning| source.label(warning)));
        Ok((part, source, sheet))
    };
    let chosen = choose(&names, warnings)?;
    let mut found: Found =
        chosen.iter().map(|&(part, at)| read(part, at, warnings)).collect::<Result<_>>()?;
    if !found.iter().any(|(part, ..)| part.has_jobs()) {
        let others = (0..names.len()).filter(|&at| part_of(&names[at].0).is_none());
        let others = others.filter_map(|at| Some((at, read(Part::Orders, at, &mut Vec::new()).ok()?.2)));
        if let [at] =
            others.filter(|(_, sheet)| has_places(sheet, mapping)).map(|(at, _)| at).collect::<Vec<_>>()[..]
        {
            found.push(read(Part::Orders, at, warnings)?);
        }
    }
    Ok(found)
}

fn in_use(mut tabs: Vec<workbook::Tab>) -> Vec<workbook::Tab> {
    tabs.retain(|tab| !tab.is_hidden && !tab.sheet.as_ref().is_ok_and(|sheet| sheet.lines.is_empty()));
    tabs
}

fn has_places(sheet: &Sheet, mapping: &Mapping) -> bool {
    let table = Table::find(sheet.clone(), Part::Orders.schema(), Part::Orders.name(), mapping);
    table.is_ok_and(|table| ["lat", "x", "position"].iter().any(|key| table.has(key)))
}

pub(super) fn in_workbook(bytes: &[u8], mapping: &Mapping, warnings: &mut Vec<String>) -> Result<Found> {
    text::check_size(bytes.len() as u64)?;
    let (hidden, mut tabs): (Vec<_>, Vec<_>) =
        workbook::read(bytes)?.into_iter().partition(|tab| tab.is_hidden);
    tabs = in_use(tabs);
    // A hidden sheet serves only where no other does.
    let is_shown = |part: Part| tabs.iter().any(|tab| part_of(&tab.name).is_some_and(|(own, _)| own == part));
    let needed: Vec<_> = hidden
        .into_iter()
        .filter(|tab| {
            part_of(&tab.name).is_some_and(|(part, rank)| rank < 2 && part <= Part::Orders && !is_shown(part))
        })
        .collect();
    warnings.extend(needed.iter().map(|tab| {
        format!("the sheet {} is hidden, and is read since no other has its table", quote(&tab.name))
    }));
    tabs.extend(needed);
    let mut chosen = choose(&tabs.iter().map(|tab| (tab.name.clone(), 0)).collect::<Vec<_>>(), warnings)?;
    let is_other = |&at: &usize| {
        part_of(&tabs[at].name).is_none()
            && tabs[at].sheet.as_ref().is_ok_and(|sheet| has_places(sheet, mapping))
    };
    let others: Vec<usize> = (0..tabs.len()).filter(is_other).collect();
    let name = |at: usize| quote(&tabs[at].name);
    match (&others[..], chosen.iter().any(|(part, _)| part.has_jobs())) {
        (&[at], false) => chosen.push((Part::Orders, at)),
        (&[a, b, ..], false) => {
            return Err(Error::new(format!(
                "{} and {} could both be the orders; name the right one orders",
                name(a),
                name(b)
            )));
        }
        (_, false) if tabs.len() == 1 && chosen.is_empty() => chosen.push((Part::Orders, 0)),
        _ => warnings
            .extend(others.iter().map(|&at| format!("the sheet {} has places, and is not read", name(at)))),
    }
    let take = |(at, tab): (usize, workbook::Tab)| {
        let (&(part, _), source) = (chosen.iter().find(|own| own.1 == at)?, Source::Sheet(tab.name));
        Some(tab.sheet.map_err(|error| source.blame(error)).map(|sheet| (part, source, sheet)))
    };
    tabs.into_iter().enumerate().filter_map(take).collect()
}
