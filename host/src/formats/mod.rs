//! Readers and writers, one file per format.

mod clock;
pub(crate) mod day;
mod delivery_plan;
mod events;
pub(crate) mod facility;
pub(crate) mod json;
mod osrm;
mod sheet;
mod sol;
mod solomon;
pub(crate) mod text;
pub(crate) mod tours;
mod tsplib;
mod vrplib;
mod warehouses;

use std::path::{Path, PathBuf};

pub(crate) use day::sheets::files_in;
pub(crate) use delivery_plan::{read_delivery_plan, write_delivery_plan};
pub(crate) use events::read_events;
pub(crate) use sol::write_delivery_sol;

use crate::error::{Error, Result};
use crate::model::{Problem, Rounding, Units};

/// A format of problem file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// cellroute's own.
    Json,
    /// VRPLIB, as PyVRP reads it.
    Vrplib,
    /// Solomon's layout for time windows.
    Solomon,
    /// TSPLIB's TSP and ATSP.
    Tsplib,
    /// A CSV of points to visit.
    Points,
    /// Holmberg's layout for facility location.
    Holmberg,
    /// OR-Library's cap files.
    Orlib,
    /// A workbook with the sheets orders, vehicles and depots.
    Xlsx,
}

/// A format of plan file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlanFormat {
    /// cellroute's own.
    Json,
    /// A VRPLIB solution.
    Sol,
    /// A table for spreadsheets.
    Csv,
    /// Routes and stops for a map.
    GeoJson,
}

impl PlanFormat {
    /// The format that a file's extension names.
    ///
    /// # Errors
    /// If it names none.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json") => Ok(Self::Json),
            Some("sol") => Ok(Self::Sol),
            Some("csv") => Ok(Self::Csv),
            Some("geojson") => Ok(Self::GeoJson),
            _ => Err(Error::new("a plan's name must end in .json, .sol, .csv or .geojson").in_file(path)),
        }
    }
}

/// What a problem file cannot say for itself.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading the problem")]
#[non_exhaustive]
pub struct ReadOptions {
    /// The problem's format [default: recognised by content]
    #[arg(long, value_name = "NAME")]
    pub format: Option<Format>,
    /// How a benchmark's distances are rounded [default: dimacs for Solomon, else nearest]
    #[arg(long, value_name = "RULE")]
    pub round: Option<Rounding>,
    /// The most tours, for a TSPLIB file or a CSV of points [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub salesmen: Option<u16>,
    /// A day's cost per working hour
    #[arg(long, value_name = "COST")]
    pub per_hour: Option<f64>,
    /// A day's cost per kilometre
    #[arg(long, value_name = "COST")]
    pub per_km: Option<f64>,
    /// A day's driving speed
    #[arg(long, value_name = "KM/H")]
    pub speed: Option<f64>,
    /// The ratio of road to direct distance
    #[arg(long, value_name = "FACTOR")]
    pub detour: Option<f64>,
    /// A day's road travel, as a saved OSRM table reply of the depots and then the orders
    #[arg(long, value_name = "FILE", conflicts_with_all = ["speed", "detour"])]
    pub matrix: Option<PathBuf>,
}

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
fn folder_of(path: &Path) -> &Path {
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
