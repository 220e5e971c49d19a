//! Picks the reader for a problem.

use std::path::Path;

use super::format::Format;
use super::options::ReadOptions;
use super::{day, facility, json, solomon, text, tours, tsplib, vrplib, warehouses};
use crate::error::{Error, Result};
use crate::model::{Problem, Rounding, Units};

/// A problem, with what its reader found odd.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The problem.
    pub problem: Problem,
    /// For the user to see.
    pub warnings: Vec<String>,
}

/// Reads and checks a problem in any format.
///
/// # Errors
/// With the file, the place and the cause, if the input is bad.
pub fn read_problem(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    let mut warnings = Vec::new();
    let problem = read(path, options, &mut warnings).map_err(|error| error.in_file(path))?;
    check_flags(&problem, options, &mut warnings).map_err(|error| error.in_file(path))?;
    Ok(Loaded { problem, warnings })
}

fn read(path: &Path, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<Problem> {
    if path.is_dir() {
        return day::sheets::read_folder(path, options, warnings).map(Problem::Delivery);
    }
    let has_extension =
        |name: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(name));
    if options.format.map_or(has_extension("xlsx") || has_extension("xlsm"), |format| format == Format::Xlsx)
    {
        return day::sheets::read_workbook(path, options, warnings).map(Problem::Delivery);
    }
    if has_extension("xls") || has_extension("ods") {
        return Err(Error::new("this kind of workbook is not read; save it as .xlsx"));
    }
    if options.format.is_none()
        && options.salesmen.is_none()
        && path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("orders.csv"))
    {
        return Err(Error::new(
            "for a day's deliveries, name the folder that holds this file; for a tour of its points, give --format points",
        ));
    }
    let (text, guess) = text::read_guessing(path)?;
    warnings.extend(guess);
    let format = options.format.map_or_else(|| recognise(path, &text), Ok)?;
    let problem = match format {
        Format::Json
            if json::kind(&text)?
                .map_or_else(|| text.contains("\"transport\""), |kind| kind == "facility") =>
        {
            Problem::Facility(facility::read(&text)?)
        }
        Format::Json | Format::Xlsx => {
            Problem::Delivery(day::read(&text, folder_of(path), options, warnings)?)
        }
        Format::Vrplib => {
            Problem::Delivery(vrplib::read(tsplib::Document::parse(&text)?, options.round, warnings)?)
        }
        Format::Solomon => {
            Problem::Delivery(solomon::read(&text, options.round.unwrap_or(Rounding::Dimacs))?)
        }
        Format::Tsplib => {
            Problem::Tours(tours::read_tsplib(tsplib::Document::parse(&text)?, options, warnings)?)
        }
        Format::Points => Problem::Tours(tours::read_points(&text, options, warnings)?),
        Format::Holmberg | Format::Orlib => Problem::Facility(warehouses::read(&text, format)?),
    };
    Ok(problem)
}

/// A flag that has no bearing on the problem is a mistake, which must not pass unseen.
fn check_flags(problem: &Problem, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<()> {
    let is_day = matches!(problem, Problem::Delivery(day) if day.units == Units::Clock);
    if options.round.is_some() && (is_day || matches!(problem, Problem::Facility(_))) {
        warnings.push("--round applies to routing benchmarks only, and is ignored".to_owned());
    }
    if options.salesmen.is_some() && !matches!(problem, Problem::Tours(_)) {
        return Err(Error::new("--salesmen needs a TSPLIB file of type TSP or ATSP, or a CSV of points"));
    }
    if !is_day
        && (options.matrix.is_some()
            || options.per_hour.or(options.per_km).or(options.speed).or(options.detour).is_some())
    {
        return Err(Error::new(
            "--per-hour, --per-km, --speed, --detour and --matrix need a delivery day, as JSON or spreadsheets",
        ));
    }
    Ok(())
}

/// The folder from which the names in a file count.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

fn recognise(path: &Path, text: &str) -> Result<Format> {
    let starts_a_line = |word: &str| {
        text.lines().take(200).any(|line| {
            line.trim_start().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        })
    };
    if json::is_json(text) {
        Ok(Format::Json)
    } else if starts_a_line("DIMENSION") || starts_a_line("EDGE_WEIGHT_TYPE") {
        Ok(if tsplib::Document::parse(text)?.is_tours() { Format::Tsplib } else { Format::Vrplib })
    } else if starts_a_line("VEHICLE") && starts_a_line("CUST") {
        Ok(Format::Solomon)
    } else if text.trim().is_empty() {
        Err(Error::new("the file is empty"))
    } else if path.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("csv") || extension.eq_ignore_ascii_case("tsv")
    }) {
        Ok(Format::Points)
    } else if text.split_whitespace().take(3).all(|token| token.parse::<f64>().is_ok()) {
        Err(Error::new(
            "a file of bare numbers could be in either of two layouts; give --format holmberg or --format orlib",
        ))
    } else {
        Err(Error::new(
            "this is not a JSON, VRPLIB, Solomon or TSPLIB problem; for points in a CSV, give --format points",
        ))
    }
}
