//! A day as three tables: CSV files in a folder, or sheets of a workbook.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cellroute_kernel::delivery::MAX_VEHICLES;

use super::mistake::Mistake;
use super::records::{Day, DepotRecord, OrderRecord, VehicleRecord};
use super::values::Load;
use crate::error::{Error, Result};
use crate::formats::clock::Clock;
use crate::formats::files::Files;
use crate::formats::json::Id;
use crate::formats::options::ReadOptions;
use crate::formats::sheet::{Row, Sheet, Table, columns, decimals_in, workbook};
use crate::formats::text;
use crate::model::delivery::{HORIZON, Problem};
use crate::model::wording::quote;

const TABLES: [(&str, &[columns::Column]); 3] =
    [("depots", columns::DEPOTS), ("vehicles", columns::VEHICLES), ("orders", columns::ORDERS)];
/// For a day whose flags give no speed, in km/h.
const USUAL_SPEED: f64 = 30.0;

/// Where a table came from.
enum Source {
    File(PathBuf),
    Sheet(String),
}

impl Source {
    fn name(&self) -> String {
        match self {
            Self::File(file) => name_of(file),
            Self::Sheet(sheet) => sheet.clone(),
        }
    }

    fn blame(&self, error: Error) -> Error {
        match (self, &error.place) {
            (Self::File(file), _) => error.in_file(file),
            (Self::Sheet(sheet), None) => Error { place: Some(format!("sheet {sheet}")), ..error },
            (Self::Sheet(sheet), Some(place)) => {
                Error { place: Some(format!("sheet {sheet}, {place}")), ..error }
            }
        }
    }
}

/// The file of each table among the sorted `paths` of a folder, whatever the case of its name.
pub(crate) fn table_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let find = |(table, _): &(&str, _)| {
        let named = |extension| {
            paths.iter().find(|path| {
                path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(format!("{table}.{extension}")))
            })
        };
        ["csv", "tsv", "txt"]
            .into_iter()
            .find_map(named)
            .cloned()
            .ok_or_else(|| Error::new(format!("the folder has no {table}.csv")))
    };
    TABLES.iter().map(find).collect()
}

/// `paths` are those of the depots, the vehicles and the orders.
pub(crate) fn read_tables(
    paths: &[PathBuf],
    name: String,
    files: Files,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Problem> {
    let mut sheets = Vec::new();
    for (file, (_, columns)) in paths.iter().zip(TABLES) {
        let (text, guess) = files.text(file)?;
        warnings.extend(guess.map(|guess| format!("{}: {guess}", name_of(file))));
        let sheet = Sheet::parse(&text, columns).map_err(|error| error.in_file(file))?;
        sheets.push((sheet, Source::File(file.clone())));
    }
    read(sheets, name, files, options, warnings)
}

pub(crate) fn read_workbook(
    bytes: &[u8],
    name: String,
    files: Files,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Problem> {
    text::check_size(bytes.len() as u64)?;
    let sheets = workbook::read(bytes, &TABLES.map(|(name, _)| name))?;
    let sheets = sheets.into_iter().map(|(name, sheet)| (sheet, Source::Sheet(name))).collect();
    read(sheets, name, files, options, warnings)
}

pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn read(
    sheets: Vec<(Sheet, Source)>,
    name: String,
    files: Files,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Problem> {
    let mut tables = Vec::new();
    for ((sheet, source), (_, columns)) in sheets.into_iter().zip(TABLES) {
        let mut notes = Vec::new();
        let table = Table::find(sheet, columns, &mut notes)
            .and_then(|table| table.require(&["id"]).map(|()| table))
            .map_err(|error| source.blame(error))?;
        warnings.extend(notes.iter().map(|note| format!("{}: {note}", source.name())));
        tables.push((table, source));
    }
    let decimals = decimals_in(tables.iter().map(|(table, _)| table));
    let mut day = Day { name: Some(name), ..Day::default() };
    // The row behind each record of each table.
    let mut rows: [Vec<Row>; 3] = Default::default();
    let mut fleet = Vec::new();
    for (index, (table, source)) in tables.iter().enumerate() {
        for row in table.rows(decimals) {
            let added = match index {
                0 => depot(row).map(|depot| day.depots.push(depot)).map(|()| 1),
                1 => vehicle(row, &day.depots, MAX_VEHICLES - rows[index].len()).map(|(vehicle, count)| {
                    fleet.push((vehicle, count));
                    count
                }),
                _ => order(row).map(|order| day.orders.get_or_insert_default().push(order)).map(|()| 1),
            };
            rows[index].extend(std::iter::repeat_n(row, added.map_err(|error| source.blame(error))?));
        }
    }
    day.vehicles = numbered(fleet);
    if options.speed.is_none() && options.matrix.is_none() && !options.on_roads {
        day.travel.speed_kmh = Some(USUAL_SPEED);
        warnings.push(format!("no --speed or --matrix is given, so vehicles drive at {USUAL_SPEED} km/h"));
    }
    if options.per_hour.or(options.per_km).is_none() {
        day.costs.per_km = Some(1.0);
        warnings.push(
            "no --per-hour or --per-km is given, so a kilometre costs 1 and an hour nothing".to_owned(),
        );
    }
    let place = |mistake: Mistake| match (
        TABLES.iter().position(|(name, _)| *name == mistake.table),
        &mistake.record,
    ) {
        (Some(table), Some((record, _))) => {
            let row = rows[table][*record];
            let key = if mistake.key == "window" && row.text("window").is_none() {
                "window_end"
            } else {
                &mistake.key
            };
            tables[table].1.blame(row.error(key, mistake.cause))
        }
        (Some(table), None) => tables[table].1.blame(Error::new(mistake.cause)),
        _ => mistake.into(),
    };
    day.problem(files, options, warnings, place)
}

fn id(row: Row, key: &str) -> Result<Id> {
    row.text(key).map(Id::from).ok_or_else(|| row.error(key, format!("the {key} is missing")))
}

fn time(row: Row, key: &str, text: Option<&str>) -> Result<Option<Clock>> {
    text.map(|text| Clock::parse_typed(text).map_err(|cause| row.error(key, cause))).transpose()
}

/// From two columns, either of which may be empty, or from one such as `8:00-12:00`.
fn window(row: Row) -> Result<Option<[Clock; 2]>> {
    let ends = match (row.text("window"), row.text("window_start"), row.text("window_end")) {
        (None, start, end) => [time(row, "window_start", start)?, time(row, "window_end", end)?],
        (Some(both), None, None) => {
            let ends = both.split_once(['-', '–', '~', '〜', '～']).or(both.split_once(" to "));
            let (start, end) = ends.ok_or_else(|| {
                row.error("window", format!("{} is not a window such as 8:00-12:00", quote(both)))
            })?;
            [time(row, "window", Some(start))?, time(row, "window", Some(end))?]
        }
        _ => return Err(row.error("window", "the window is given twice")),
    };
    Ok((ends != [None, None]).then(|| [ends[0].unwrap_or_default(), ends[1].unwrap_or(Clock(HORIZON))]))
}

fn depot(row: Row) -> Result<DepotRecord> {
    Ok(DepotRecord {
        id: id(row, "id")?,
        lat: row.number("lat")?,
        lon: row.number("lon")?,
        x: row.number("x")?,
        y: row.number("y")?,
        window: window(row)?,
        max_vehicle_size: row.number("max_vehicle_size")?,
        load_minutes: row.number("load_minutes")?,
        cost_per_trip: row.number("cost_per_trip")?,
        cost_per_unit: row.number("cost_per_unit")?,
        ..DepotRecord::default()
    })
}

/// The row's vehicle and its count, which may be at most `room`.
fn vehicle(row: Row, depots: &[DepotRecord], room: usize) -> Result<(VehicleRecord, usize)> {
    let name = id(row, "id")?;
    let depot = match depots {
        [only] if row.text("depot").is_none() => only.id.clone(),
        _ => id(row, "depot")?,
    };
    let id_bytes = name.0.len() + depot.0.len();
    let vehicle = VehicleRecord {
        id: name,
        depot: Some(depot),
        size: row.number("size")?,
        capacity: row.number("capacity")?.map(Load::Bare),
        window: window(row)?,
        max_trips: row.number("max_trips")?,
        max_stops: row.number("max_stops")?,
        fixed_cost: row.number("fixed_cost")?,
        ..VehicleRecord::default()
    };
    let count = row.number("count")?.unwrap_or(1.0);
    if count.fract() != 0.0 || !(0.0..=room as f64).contains(&count) {
        return Err(row
            .error("count", format!("expected a whole number, and at most {MAX_VEHICLES} vehicles in all")));
    }
    // Each copy holds both ids, so their length is what a count multiplies.
    if count > 1.0 && id_bytes > 200 {
        return Err(row.error("id", "the ids of a counted vehicle and its depot may have 200 bytes together"));
    }
    Ok((vehicle, count as usize))
}

/// As many of each vehicle as it counts. A few rows can ask for a large fleet, so no room is left over.
fn numbered(counted: Vec<(VehicleRecord, usize)>) -> Vec<VehicleRecord> {
    let mut fleet = Vec::with_capacity(counted.iter().map(|(_, count)| count).sum());
    for (vehicle, count) in counted {
        fleet.extend((1..=count).map(|number| VehicleRecord {
            id: if count > 1 { Id(format!("{}-{number}", vehicle.id.0)) } else { vehicle.id.clone() },
            ..vehicle.clone()
        }));
    }
    fleet
}

fn order(row: Row) -> Result<OrderRecord> {
    Ok(OrderRecord {
        id: id(row, "id")?,
        lat: row.number("lat")?,
        lon: row.number("lon")?,
        x: row.number("x")?,
        y: row.number("y")?,
        quantity: row.number("quantity")?.map(Load::Bare),
        window: window(row)?,
        service_minutes: row.number("service_minutes")?,
        max_vehicle_size: row.number("max_vehicle_size")?,
        release: time(row, "release", row.text("release"))?,
        depot_costs: row.text("depot_costs").map(|text| depot_costs(row, text)).transpose()?,
        ..OrderRecord::default()
    })
}

/// From `d1:120; d2:80`, or from the JSON object.
fn depot_costs(row: Row, text: &str) -> Result<BTreeMap<String, f64>> {
    let pair = |pair: &str| {
        let (depot, cost) = pair.rsplit_once([':', '=']).ok_or_else(|| {
            row.error("depot_costs", format!("expected pairs such as d1:120; d2:80, found {}", quote(text)))
        })?;
        Ok((depot.trim().to_owned(), row.number_in("depot_costs", cost.trim())?))
    };
    serde_json::from_str(text)
        .or_else(|_| text.split([';', '|']).filter(|pair| !pair.trim().is_empty()).map(pair).collect())
}
