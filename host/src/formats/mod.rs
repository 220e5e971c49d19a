//! Readers and writers, one file per format.

mod clock;
pub(crate) mod day;
mod delivery_plan;
mod events;
pub(crate) mod json;
mod osrm;
mod sol;
mod solomon;
pub(crate) mod text;
mod tsplib;
mod vrplib;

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
    let format = options.format.map_or_else(|| recognise(&text), Ok)?;
    if format == Format::Json && options.round.is_some() {
        warnings.push("--round applies to benchmark files only, and is ignored".to_owned());
    }
    Ok(match format {
        Format::Json => Problem::Delivery(day::read(&text, folder_of(path))?),
        Format::Vrplib => {
            Problem::Delivery(vrplib::read(tsplib::Document::parse(&text)?, options.round, warnings)?)
        }
        Format::Solomon => {
            Problem::Delivery(solomon::read(&text, options.round.unwrap_or(Rounding::Dimacs))?)
        }
    })
}

/// The folder from which the names in a file count.
fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

fn recognise(text: &str) -> Result<Format> {
    let starts_a_line = |word: &str| {
        text.lines().take(200).any(|line| {
            line.trim_start().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        })
    };
    if text.trim_start().starts_with(['{', '[']) {
        Ok(Format::Json)
    } else if starts_a_line("DIMENSION") || starts_a_line("EDGE_WEIGHT_TYPE") {
        Ok(Format::Vrplib)
    } else if starts_a_line("VEHICLE") && starts_a_line("CUST") {
        Ok(Format::Solomon)
    } else if text.trim().is_empty() {
        Err(Error::new("the file is empty"))
    } else {
        Err(Error::new("this is not a JSON, VRPLIB or Solomon problem"))
    }
}
