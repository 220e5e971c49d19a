//! Columns that are taken for information, but may hold a rule.

use super::loads::Loads;
use super::tab::{Part, Tab, rows_in_words};
use crate::error::{Error, Result};
use crate::formats::sheet::date::{self, Calendar};
use crate::formats::sheet::window::{self, Times};
use crate::formats::sheet::words::folded;
use crate::formats::sheet::{Column, Kind, Table, pattern};
use crate::model::wording::quote;

const OF_TIME: &str =
    "time window start end opening appointment arrival hours shift closed wanted delivery pickup";
const OF_LOAD: &str = "load weight volume things capacity gross net";
const NO_RULE: &str = "record money note own address";

/// Whether nearly all of its cells pass `test`.
fn is_full_of(column: &Column, test: impl Fn(&str) -> bool) -> bool {
    2 * column.sample.iter().filter(|cell| cell.is_unsaved || test(&cell.text)).count() > column.sample.len()
}

fn is_time(cell: &str) -> bool {
    matches!(window::parse(cell), Some(Times::One(time)) if time.is_plain()) && !Kind::Date.fits(cell)
}

/// Unlike 10-12, which may be house numbers.
fn is_window(cell: &str) -> bool {
    matches!(window::parse(cell), Some(Times::Windows(all)) if all.iter().flatten().flatten().any(|time| time.is_plain() || time.is_24_hour && cell.len() > 8))
}

fn is_cold(cell: &str) -> bool {
    pattern!("^(?:frozen|chilled|refrigerated|tk|tiefkuhl|gekuhlt|surgele|refrigere|congelado|refrigerado|冷凍|冷蔵)$").is_match(&folded(cell))
}

fn has_digits(cell: &str) -> bool {
    cell.contains(|c: char| c.is_numeric())
}

fn suggests_window(table: &Table, column: &Column) -> bool {
    let heading = &column.heading;
    // The time of an order is when it came in.
    let is_past = heading.has("record planned") && !is_full_of(column, is_window);
    let is_record = is_past
        || heading.has("money note own address")
        || (heading.has("order") && !heading.has("window start end wanted delivery"));
    let is_duration = heading.has("duration driving minutes late ride") && !is_full_of(column, is_window);
    let times = |at: Option<usize>| {
        at.and_then(|at| table.columns.get(at)).is_some_and(|other| {
            other.key.is_none()
                && other.heading.concepts.is_empty()
                && !other.sample.is_empty()
                && is_full_of(other, is_time)
        })
    };
    let is_pair = heading.concepts.is_empty()
        && is_full_of(column, is_time)
        && (times(column.index.checked_sub(1)) || times(Some(column.index + 1)));
    let has_hours = |cell: &str| {
        has_digits(cell)
            && !Kind::Date.fits(cell)
            && (Kind::Time.fits(cell)
                || pattern!(r"\d ?(?::\d\d|[ap]m\b|h\b|h\d\d|uhr|時)|\d ?- ?\d").is_match(&folded(cell)))
    };
    let is_told = heading.has("window appointment opening closed")
        || (heading.has("time hours start end") && heading.unknown.is_empty());
    let is_timed =
        (heading.has(OF_TIME) && is_full_of(column, is_time)) || (is_told && is_full_of(column, has_hours));
    !is_record && !is_duration && (is_timed || is_pair || is_full_of(column, is_window))
}

fn suggests_load(column: &Column, part: Part) -> bool {
    let heading = &column.heading;
    let has_unit = |cell: &str| pattern!(r"^[\d., ]+(?:kgs?|t|lbs?|m3|pallets?)$").is_match(&folded(cell));
    let is_named =
        heading.has(OF_LOAD) || (part == Part::Vehicles && heading.has("max") && heading.concepts.len() == 1);
    !heading.has(NO_RULE)
        && !heading.has("id cost time date minutes type")
        && ((is_named && is_full_of(column, has_digits))
            || (heading.concepts.is_empty() && is_full_of(column, has_unit)))
}

fn stop(tab: &Tab, column: &Column, what: &str, keys: &[&str]) -> Error {
    let (header, example) = (&column.header, quote(column.sample[0].shown()));
    let choices: Vec<String> = keys.iter().map(|key| format!("'{header}={key}'")).collect();
    let cause = format!(
        "it may hold {what}, such as {example}, and its meaning is unsure; give --columns {}, or '{header}=info' if it is no rule",
        choices.join(" or ")
    );
    refusal(tab, column, cause)
}

fn refusal(tab: &Tab, column: &Column, cause: String) -> Error {
    let header = &column.header;
    tab.source.blame(Error::at(format!("row {}, column {}", tab.table.header_row, quote(header)), cause))
}

fn unsure(tab: &Tab) -> impl Iterator<Item = &Column> {
    tab.table.information().filter(|column| !column.is_stated)
}

/// Stops at a window or a load that the day would otherwise lack, and warns of whatever else looks like a rule.
pub(super) fn review(tabs: &[Tab], loads: &Loads, warnings: &mut Vec<String>) -> Result<()> {
    let has_unsure_loads = |has_jobs: bool| {
        let others = tabs.iter().filter(|tab| tab.part != Part::Depots && tab.part.has_jobs() == has_jobs);
        others.into_iter().any(|tab| unsure(tab).any(|column| suggests_load(column, tab.part)))
    };
    let mut stops = Vec::new();
    for tab in tabs {
        let has =
            |keys: &[&str]| keys.iter().any(|key| tab.table.all(key).any(|column| !column.sample.is_empty()));
        let has_windows = has(&["window", "appointment"]) || (has(&["window_start"]) && has(&["window_end"]));
        for column in unsure(tab) {
            let (is_window_like, is_load_like) = (
                suggests_window(&tab.table, column),
                tab.part != Part::Depots && suggests_load(column, tab.part),
            );
            if is_window_like && column.heading.has("closed break") && tab.part != Part::Vehicles {
                let advice = format!(
                    "give the windows around them, as in 8-12; 14-18, or give --columns '{}=info'",
                    column.header
                );
                stops.push(refusal(tab, column, format!("it may hold hours without service; {advice}")));
                continue;
            }
            if is_window_like && !has_windows {
                let keys: &[&str] =
                    match (is_full_of(column, |cell| Kind::Window.fits(cell)), tab.part.has_jobs()) {
                        (true, _) => &["window"],
                        (false, true) => &["window_start", "window_end", "appointment", "release"],
                        (false, false) => &["window_start", "window_end"],
                    };
                stops.push(stop(tab, column, "time windows", keys));
                continue;
            }
            if is_load_like
                && loads.lacks(column, tab.part.has_jobs(), has_unsure_loads(!tab.part.has_jobs()))
            {
                let what = if column.heading.has("each unit") {
                    "the load of one piece, where the whole load needs a column"
                } else {
                    "loads"
                };
                stops.push(stop(
                    tab,
                    column,
                    what,
                    if tab.part.has_jobs() { &["quantity", "pickup"] } else { &["capacity"] },
                ));
                continue;
            }
            let cause = match warning(tab, column, has_windows) {
                _ if is_window_like => "has times".to_owned(),
                _ if tab.part.has_jobs() && is_shared_with_fleet(column, tabs) => {
                    "is a column of the vehicles too, as skills are".to_owned()
                }
                _ if is_load_like && !loads.has_spoken_of(tab.part, column) => "may hold loads".to_owned(),
                Some(cause) => cause,
                None => continue,
            };
            let header = &column.header;
            warnings.push(tab.source.label(format!("{} {cause}, and is taken as information only; --columns '{header}=KEY' says what it is, and '{header}=info' that it is no rule", quote(header))));
        }
        warnings.extend(several_days(&tab.table).map(|warning| tab.source.label(warning)));
        warnings.extend(times_in_notes(tab).map(|warning| tab.source.label(warning)));
    }
    // All at once, so that one more try will do.
    stops
        .into_iter()
        .take(10)
        .reduce(|first, other| Error { cause: format!("{}\n{other}", first.cause), ..first })
        .map_or(Ok(()), Err)
}

/// As a temperature class is.
fn is_shared_with_fleet(column: &Column, tabs: &[Tab]) -> bool {
    let mut fleet = tabs.iter().filter(|tab| tab.part == Part::Vehicles).flat_map(unsure);
    let is_plain = column.heading.concepts.iter().all(|concept| *concept == "type")
        && !column.heading.unknown.is_empty();
    is_plain
        && column.holds(|cell| Kind::Words.fits(cell))
        && fleet.any(|other| other.heading.unknown == column.heading.unknown)
}

fn warning(tab: &Tab, column: &Column, has_windows: bool) -> Option<String> {
    let heading = &column.heading;
    let is_numeric = is_full_of(column, |cell| Kind::Duration.fits(cell));
    let is_rule = |name: &str| {
        !name.ends_with("position")
            && !matches!(name, "date" | "unit" | "type" | "returns" | "pickup" | "quantity")
    };
    match column.resembles.filter(|key| is_rule(key.name)) {
        Some(key) if key.kind != Kind::Window || heading.has("window time hours shift opening") => {
            Some(format!("looks like {}, but does not hold {}", key.name, key.kind.in_words()))
        }
        _ if !has_windows && is_full_of(column, is_time) => Some("has times".to_owned()),
        _ if heading.has(NO_RULE) => None,
        _ if tab.part.has_jobs() && column.sample.iter().any(|cell| is_cold(&cell.text)) => {
            Some("speaks of cooling, which takes skills".to_owned())
        }
        _ if !has_windows
            && (heading.has("first second")
                || column.sample.iter().all(|cell| Kind::Window.fits(&cell.text) && cell.text.len() > 3)) =>
        {
            Some("may hold windows".to_owned())
        }
        _ if is_numeric
            && heading.has("time minutes hours length")
            && !heading.has("driving planned order") =>
        {
            Some("may hold a length of time".to_owned())
        }
        _ if heading.has("lat lon") && is_numeric => {
            Some("may hold a second position, as a shipment has".to_owned())
        }
        _ if heading.has("max service duration break skills priority closed speed") => {
            Some("may hold a rule".to_owned())
        }
        _ if tab.part != Part::Orders
            && is_numeric
            && heading.has("cost capacity distance hours trips lat lon") =>
        {
            Some("may hold a rule".to_owned())
        }
        _ => None,
    }
}

fn several_days(table: &Table) -> Option<String> {
    table.all("date").find_map(|column| {
        let cells = table.rows().filter_map(|row| row.at(column));
        let dates: Vec<_> = cells.flat_map(|field| date::take_out(&folded(&field.cell.text)).1).collect();
        (Calendar::of(&dates).days > 1).then(|| {
            format!("{} has several days, and all rows are planned as one day", quote(&column.header))
        })
    })
}

/// Such as "before 10:00 please", where the row has no window.
fn times_in_notes(tab: &Tab) -> Option<String> {
    let speaks_of_time = pattern!(
        r"\b(?:before|after|by|until|from|between|only|vor|nach|bis|ab|avant|apres|entre|antes|despues|hasta|desde)\b\D{0,10}\d\d?(?::\d\d| ?[ap]m\b| ?h\b|h\d\d| ?uhr)|\d\d?:\d\d ?- ?\d|\d時(?:まで|以降|必着)|午前中|\b(?:mornings?|afternoons?|[ap]m only|vormittags?|nachmittags?|matin|apres-midi|por la (?:manana|tarde))\b"
    );
    let columns: Vec<&Column> = unsure(tab).filter(|column| column.heading.has("note")).collect();
    let rows = tab
        .table
        .rows()
        .filter(|row| ["window", "window_start", "window_end"].iter().all(|key| row.field(key).is_none()));
    let rows = rows.filter(|row| {
        columns.iter().any(|column| speaks_of_time.is_match(&folded(row.line.text(column.index))))
    });
    let numbers: Vec<usize> = rows.map(|row| row.line.number).collect();
    (!numbers.is_empty()).then(|| {
        format!(
            "{}: a note speaks of times, and notes are not planned for; make them the row's window",
            rows_in_words(&numbers)
        )
    })
}
