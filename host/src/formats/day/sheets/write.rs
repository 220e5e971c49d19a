//! A day as a workbook, which reads back as that day.

use serde_json::{Map, Value};

use super::tab::Part;
use crate::error::{Error, Result};
use crate::formats::clock::Clock;
use crate::formats::day::records::{BreakRecord, Day};
use crate::formats::table::{Content, Table, write_workbook};

type Cells = Vec<(String, Value)>;

const CONTACT: [&str; 4] = ["name", "address", "phone", "notes"];

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn list(items: &[Value], between: &str, item: impl Fn(&Value) -> String) -> Value {
    items.iter().map(item).collect::<Vec<_>>().join(between).into()
}

fn window(ends: &Value) -> String {
    format!("{}-{}", text(&ends[0]), text(&ends[1]))
}

/// A sheet says when a break is to be over, and a record when it is to start.
fn pause(record: &Value) -> String {
    let BreakRecord { window: [open, close], minutes } =
        serde_json::from_value(record.clone()).unwrap_or_default();
    format!("{open}-{} {minutes} min", Clock(close.0 + (60.0 * minutes) as u32))
}

fn flatten(prefix: &str, record: &Map<String, Value>, cells: &mut Cells) {
    for (key, value) in record {
        let value = match (&**key, value) {
            ("window", _) => window(value).into(),
            ("windows", Value::Array(all)) => list(all, "; ", window),
            ("breaks", Value::Array(all)) => list(all, "; ", pause),
            ("depot_costs", Value::Object(costs)) => {
                costs.iter().map(|(id, cost)| format!("{id}: {cost}")).collect::<Vec<_>>().join("; ").into()
            }
            (_, Value::Object(inner)) => {
                flatten(&if key == "info" { String::new() } else { format!("{key}.") }, inner, cells);
                continue;
            }
            (_, Value::Array(all)) => list(all, ", ", text),
            (_, Value::Null) => "open".into(),
            _ => value.clone(),
        };
        cells.push((format!("{prefix}{}", key.replace("windows", "window")), value));
    }
}

fn table(part: Part, records: &Value) -> Table {
    let cells = |record: &Value| {
        let mut cells = Vec::new();
        record.as_object().into_iter().for_each(|record| flatten("", record, &mut cells));
        cells
    };
    let rows: Vec<Cells> = records.as_array().into_iter().flatten().map(cells).collect();
    let mut columns: Vec<(String, Content)> = Vec::new();
    let usual: &[&str] = match part {
        Part::Orders if rows.is_empty() => &["id", "lat", "lon", "quantity", "window", "service_minutes"],
        Part::Vehicles if rows.is_empty() => &["id", "depot", "capacity", "window"],
        _ => &[],
    };
    let named = rows
        .iter()
        .flatten()
        .map(|(key, value)| (&**key, if value.is_number() { Content::Number } else { Content::Text }));
    let blank =
        usual.iter().chain(CONTACT.iter().filter(|_| part.has_jobs())).map(|&key| (key, Content::Text));
    for (key, content) in named.chain(blank) {
        if columns.iter().all(|(other, _)| other != key) {
            columns.push((key.to_owned(), content));
        }
    }
    let row = |cells: &Cells| {
        columns
            .iter()
            .map(|(key, _)| {
                cells.iter().find(|cell| cell.0 == *key).map(|cell| text(&cell.1)).unwrap_or_default()
            })
            .collect()
    };
    Table { rows: rows.iter().map(row).collect(), columns }
}

pub(crate) fn workbook(day: &Day) -> Result<Vec<u8>> {
    let records = serde_json::to_value(day).map_err(Error::internal)?;
    let parts = [Part::Orders, Part::Shipments, Part::Vehicles, Part::Depots]
        .into_iter()
        .filter(|part| !records[part.name()].is_null());
    let mut sheets: Vec<(&str, Table)> =
        parts.map(|part| (part.name(), table(part, &records[part.name()]))).collect();
    let rates = ["travel", "costs"].iter().filter_map(|key| records[key].as_object()).flatten();
    let settings = rates
        .map(|(key, value)| vec![key.clone(), text(value)])
        .chain(day.name.iter().map(|name| vec!["name".to_owned(), name.clone()]));
    sheets.push((
        Part::Settings.name(),
        Table::new([("setting", Content::Text), ("value", Content::Number)], settings),
    ));
    let keys = [Part::Orders, Part::Vehicles, Part::Depots]
        .map(|part| vec![part.name().to_owned(), part.schema().names().join(", ")]);
    sheets.push((
        "help",
        Table::new(
            [
                ("sheet", Content::Text),
                ("the columns that it may have; any other is information for the driver", Content::Text),
            ],
            keys,
        ),
    ));
    write_workbook(&sheets)
}
