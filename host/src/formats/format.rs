//! The formats by name.

use std::path::Path;

use crate::error::{Error, Result};

/// A format of problem file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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
    /// A workbook with the sheets orders, vehicles and depots, also as .xls or .ods.
    Xlsx,
    /// Li and Lim's layout for pickup and delivery.
    #[cfg_attr(feature = "cli", value(alias = "lilim"))]
    LiLim,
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
    /// The table of [`Csv`](Self::Csv) as a workbook.
    Xlsx,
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
            Some("xlsx") => Ok(Self::Xlsx),
            Some("geojson") => Ok(Self::GeoJson),
            _ => {
                Err(Error::new("a plan's name must end in .json, .sol, .csv, .xlsx or .geojson")
                    .in_file(path))
            }
        }
    }
}
