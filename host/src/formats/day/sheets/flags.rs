//! What flags give in place of tables, and what a table of settings gives in place of flags.

use super::sources::Found;
use super::tab::{Part, Source};
use crate::error::{Error, Result};
use crate::formats::day::records::Day;
use crate::formats::options::ReadOptions;
use crate::formats::sheet::words::squeezed;
use crate::formats::sheet::{Line, Mapping, Sheet, pattern};
use crate::model::wording::quote;

/// For a day that has no speed, in km/h.
const USUAL_SPEED: f64 = 30.0;

/// What the headers of the tables from flags mean.
pub(super) fn mapping() -> Mapping {
    let pairs = "--depot=position,--vehicles=count,--capacity=capacity,--shift=window,--trips=max_trips";
    Mapping::parse(&[pairs.to_owned()]).unwrap_or_default()
}

fn one_row(cells: Vec<(&str, String)>) -> Sheet {
    let lines =
        vec![Line::of(1, cells.iter().map(|cell| cell.0)), Line::of(2, cells.iter().map(|cell| &*cell.1))];
    Sheet { lines, delimiter: None }
}

/// Adds the tables that the flags stand for. All that are still missing are named at once.
pub(super) fn complete(found: &mut Found, options: &ReadOptions, is_workbook: bool) -> Result<()> {
    let depot = options.depot.iter().map(|position| ("--depot", position.clone())).collect::<Vec<_>>();
    let capacities = options.capacity.iter().flat_map(|all| {
        pattern!(r"[+;]|,\s|([a-zA-Z3³]),")
            .replace_all(all, "$1\n")
            .lines()
            .map(str::to_owned)
            .collect::<Vec<_>>()
    });
    let mut fleet: Vec<_> = capacities.map(|capacity| ("--capacity", capacity)).collect();
    fleet.extend(options.vehicles.map(|count| ("--vehicles", count.to_string())));
    fleet.extend(options.shift.clone().map(|shift| ("--shift", shift)));
    fleet.extend(options.trips.map(|trips| ("--trips", trips.to_string())));
    for (part, id, mut cells, is_whole) in
        [(Part::Depots, "depot", depot, true), (Part::Vehicles, "vehicle", fleet, options.vehicles.is_some())]
    {
        match (cells.first(), found.iter().any(|own| own.0 == part)) {
            (Some((flag, _)), true) => {
                return Err(Error::at(
                    flag,
                    format!("the day has a table of {}, so put it there", part.name()),
                ));
            }
            (Some(_), false) if is_whole => {
                cells.insert(0, ("id", id.to_owned()));
                found.push((part, Source::Flags, one_row(cells)));
            }
            _ => {}
        }
    }
    found.sort_by_key(|own| own.0);
    let needs = [
        (Part::Depots, "id, lat, lon", ", or give --depot LAT,LON"),
        (Part::Vehicles, "id, capacity, shift", ", or give --vehicles 3 --capacity 1000 --shift 8:00-17:00"),
        (Part::Orders, "id, lat, lon, quantity, window", ""),
    ];
    let is_missing =
        |part: Part| !found.iter().any(|own| own.0 == part || (own.0.has_jobs() && part.has_jobs()));
    let advice = needs.into_iter().filter(|(part, ..)| is_missing(*part)).map(|(part, columns, flags)| {
        let name =
            if is_workbook { format!("sheet named {}", part.name()) } else { format!("{}.csv", part.name()) };
        format!("there is no {name}: add or rename one, with the columns {columns}{flags}\n")
    });
    match advice.collect::<String>() {
        advice if advice.is_empty() => Ok(()),
        advice => {
            Err(Error::new(advice + "cellroute generate delivery -o day.xlsx writes a workbook to fill in"))
        }
    }
}

/// Reads rows of a name and a value.
pub(super) fn settings(sheet: &Sheet, day: &mut Day, warnings: &mut Vec<String>) -> Result<()> {
    for line in sheet.lines.iter().filter(|line| !line.text(1).is_empty()) {
        let (name, text) = (line.text(0), line.text(1));
        let setting = match &*name.to_lowercase().replace([' ', '-'], "_") {
            "speed_kmh" => &mut day.travel.speed_kmh,
            "detour" => &mut day.travel.detour,
            "per_hour" => &mut day.costs.per_hour,
            "per_km" => &mut day.costs.per_km,
            "name" => {
                day.name = Some(line.cells[1].shown().to_owned());
                continue;
            }
            _ if squeezed(text) == "value" => continue,
            _ => {
                warnings.push(format!(
                    "row {}: {} is not read; the settings are name, speed_kmh, detour, per_hour and per_km",
                    line.number,
                    quote(name)
                ));
                continue;
            }
        };
        let number = Some(text.replace(',', "."))
            .filter(|_| !pattern!(r",\d{3}$").is_match(text))
            .and_then(|text| text.parse().ok());
        *setting = Some(number.ok_or_else(|| {
            Error::at(format!("row {}", line.number), format!("{} is not a plain number", quote(text)))
        })?);
    }
    Ok(())
}

/// Gives a day the speed and the costs that nothing else has.
pub(super) fn assume(day: &mut Day, options: &ReadOptions, warnings: &mut Vec<String>) {
    if options.speed.or(day.travel.speed_kmh).is_none() && options.matrix.is_none() && !options.on_roads {
        day.travel.speed_kmh = Some(USUAL_SPEED);
        warnings.push(format!("no --speed or --matrix is given, so vehicles drive at {USUAL_SPEED} km/h"));
    }
    let rates = [options.per_hour, options.per_km, day.costs.per_hour, day.costs.per_km];
    let all_have_rates = !day.vehicles.is_empty()
        && day.vehicles.iter().all(|vehicle| vehicle.per_hour.or(vehicle.per_km).is_some());
    if rates == [None; 4] && !all_have_rates {
        day.costs.per_km = Some(1.0);
        warnings.push(
            "no --per-hour or --per-km is given, so a kilometre costs 1 and an hour nothing".to_owned(),
        );
    }
}
