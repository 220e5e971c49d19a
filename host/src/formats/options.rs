use std::path::PathBuf;

use super::format::Format;
use crate::model::Rounding;

/// What a problem file cannot say for itself.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "Reading the problem"))]
#[non_exhaustive]
pub struct ReadOptions {
    /// The problem's format [default: recognised by content]
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub format: Option<Format>,
    /// How a benchmark's distances are rounded [default: dimacs for Solomon, exact for Li and Lim, else nearest]
    #[cfg_attr(feature = "cli", arg(long, value_name = "RULE"))]
    pub round: Option<Rounding>,
    /// The most tours, for a TSPLIB file or a CSV of points [default: 1]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..)))]
    pub salesmen: Option<u16>,
    /// A day's cost per working hour
    #[cfg_attr(feature = "cli", arg(long, value_name = "COST"))]
    pub per_hour: Option<f64>,
    /// A day's cost per kilometre
    #[cfg_attr(feature = "cli", arg(long, value_name = "COST"))]
    pub per_km: Option<f64>,
    /// A day's driving speed
    #[cfg_attr(feature = "cli", arg(long, value_name = "KM/H"))]
    pub speed: Option<f64>,
    /// The ratio of road to direct distance
    #[cfg_attr(feature = "cli", arg(long, value_name = "FACTOR"))]
    pub detour: Option<f64>,
    /// A day's road travel, as a saved OSRM table reply of the depots and then the orders
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE", conflicts_with_all = ["speed", "detour"]))]
    pub matrix: Option<PathBuf>,
    /// Holds a day's saved tables as [`Travel::Packed`](crate::model::Travel::Packed), as the command does.
    #[cfg_attr(feature = "cli", arg(skip = true))]
    pub packed: bool,
    /// Leaves a day's own travel aside. Its legs are to come from a routing server, or
    /// [from a plan](crate::model::delivery::Problem::use_roads_of).
    #[cfg_attr(feature = "cli", arg(skip))]
    pub on_roads: bool,
}

impl ReadOptions {
    pub(crate) fn salesmen(&self) -> usize {
        self.salesmen.map_or(1, usize::from)
    }
}
