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

use std::path::Path;

pub(crate) use delivery_plan::{read_delivery_plan, write_delivery_plan};
pub(crate) use events::read_events;
pub(crate) use sol::write_delivery_sol;

use crate::model::{Problem, Rounding};
use crate::{Error, Result};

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
            _ => Err(Error::new("a plan's name must end in .json, .sol or .csv").in_file(path)),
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
    Ok(Loaded { problem, warnings })
}

fn read(path: &Path, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<Problem> {
    let text = text::read(path)?;
    let format = options.format.map_or_else(|| recognise(path, &text), Ok)?;
    let problem = match format {
        Format::Json
            if json::kind(&text)?
                .map_or_else(|| text.contains("\"transport\""), |kind| kind == "facility") =>
        {
            Problem::Facility(facility::read(&text)?)
        }
        Format::Json => Problem::Delivery(day::read(&text, folder_of(path))?),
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
    if options.round.is_some() && matches!(format, Format::Json | Format::Holmberg | Format::Orlib) {
        warnings.push("--round applies to routing benchmarks only, and is ignored".to_owned());
    }
    if options.salesmen.is_some() && !matches!(problem, Problem::Tours(_)) {
        return Err(Error::new("--salesmen needs a TSPLIB file of type TSP or ATSP, or a CSV of points"));
    }
    Ok(problem)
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
