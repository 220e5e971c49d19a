//! From a reply to its legs, to the second and the metre.

use std::ops::Range;

use super::fit::{self, Side};
use super::grid::Grid;
use super::reply::Reply;
use crate::error::{Error, Result};
use crate::model::delivery::Problem;
use crate::model::packed::{Cell, Cells, PackedLegs};
use crate::model::wording::{and_more, counted, quote};

/// OSRM gives negative seconds and metres down to about these, between places on one stretch of road.
const LEAST: [f64; 2] = [-120.0, -1000.0];
/// In metres a second, for the time of a leg that is estimated.
const TOWN_SPEED: f64 = 7.0;

pub(crate) const NEGATIVE_LEG: &str =
    "it is slightly negative, and is estimated from the straight line, if that is known";
pub(crate) const FALLBACK_LEG: &str = "OSRM found no road, and estimated it by its fallback_speed";

fn rows_in_words(problem: &Problem) -> String {
    let (depots, stops) = (problem.depots.len(), problem.orders.len());
    let ends = problem.orders.iter().filter(|order| order.rules.shipment.is_some()).count();
    if ends + problem.bases == 0 {
        return format!("{depots} depots and then {stops} orders");
    }
    let kinds = [
        (depots, "depot"),
        (stops.saturating_sub(ends + problem.new_orders), "order"),
        (ends, "shipment end"),
        (problem.bases, "start or end position"),
        (problem.new_orders, "new order"),
    ];
    let present = kinds.into_iter().filter(|&(count, _)| count > 0);
    present.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", then ")
}

fn missing(key: &str) -> Error {
    Error::new(format!("the matrix has no {key}; ask OSRM for annotations=duration,distance"))
}

impl Reply {
    /// The legs between all places of `problem`, for the vehicles whose index passes `drives`.
    pub fn legs(
        &self,
        problem: &Problem,
        drives: impl Fn(usize) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<PackedLegs> {
        let all = 0..problem.matrix_rows();
        self.part_of_legs(problem, [all.clone(), all], drives, warnings)
    }

    /// The same for only some rows and columns of the problem's matrix.
    pub fn part_of_legs(
        &self,
        problem: &Problem,
        [rows, columns]: [Range<usize>; 2],
        drives: impl Fn(usize) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<PackedLegs> {
        self.check_code()?;
        for (index, vehicle) in problem.vehicles.iter().enumerate() {
            if self.durations.is_some() && self.distances.is_none() && drives(index) {
                if vehicle.cost_per_distance > 0.0 {
                    return Err(missing("distances"));
                }
                if vehicle.max_distance < u64::MAX {
                    return Err(missing(&format!("distances for the max_km of {}", quote(&vehicle.id))));
                }
            }
        }
        self.check_shape([rows.len(), columns.len()], || match rows == columns {
            true => format!("{} rows and columns, for {}", rows.len(), rows_in_words(problem)),
            false => format!("{} of {}", counted(rows.len(), "row"), counted(columns.len(), "cell")),
        })?;
        let sources = Side::new(problem, "sources", rows, &self.sources);
        let destinations = Side::new(problem, "destinations", columns, &self.destinations);
        fit::check_waypoints(&sources, &destinations, warnings)?;

        let direct = |row, column| sources.position(row)?.metres_to(destinations.position(column)?);
        let (legs, mut estimated) = self.packed(direct)?;
        estimated.retain(|&(row, column)| sources.place(row) != destinations.place(column));
        let guessed = self.fallback_speed_cells.as_deref().unwrap_or_default();
        for (cells, cause) in [(&estimated[..], NEGATIVE_LEG), (guessed, FALLBACK_LEG)] {
            if let Some(&(row, column)) = cells.first() {
                let (from, to) = (sources.name(row), destinations.name(column));
                warnings.push(format!("the leg from {from} to {to}{}: {cause}", and_more(cells.len() - 1)));
            }
        }
        warnings.extend(fit::short_cuts(&legs, &sources, &destinations));
        Ok(legs)
    }

    fn check_code(&self) -> Result<()> {
        match self.code.as_ref().filter(|code| *code != "Ok") {
            Some(code) => {
                let message = self.message.as_deref().map(quote).unwrap_or_default();
                Err(Error::at("code", format!("OSRM reported {} {message}", quote(code))))
            }
            None => Ok(()),
        }
    }

    /// `expected` puts the `rows` and `columns` in words.
    pub fn check_shape(&self, [rows, columns]: [usize; 2], expected: impl Fn() -> String) -> Result<()> {
        for (key, grid) in self.grids() {
            let odd_row = || grid.row_lengths().find(|&length| length != columns);
            if let Some(found) = Some(grid.rows()).filter(|&found| found != rows).or_else(odd_row) {
                return Err(Error::at(key, format!("expected {}, but found {found}", expected())));
            }
        }
        Ok(())
    }

    fn grids(&self) -> impl Iterator<Item = (&'static str, &Grid)> {
        let grids = [("durations", &self.durations), ("distances", &self.distances)];
        grids.into_iter().filter_map(|(key, grid)| Some((key, grid.as_ref()?)))
    }

    /// The legs of a reply of the right shape, and the cells that were estimated from the `direct` metres.
    pub fn packed(
        &self,
        direct: impl Fn(usize, usize) -> Option<f64>,
    ) -> Result<(PackedLegs, Vec<(usize, usize)>)> {
        let durations = self.durations.as_ref().ok_or_else(|| missing("durations"))?;
        let columns = durations.row_lengths().next().unwrap_or(0);
        let (mut parts, mut estimated) = ([Cells::default(), Cells::default()], Vec::new());
        for (part, (key, grid)) in self.grids().enumerate() {
            parts[part] = grid.cells.clone();
            // That is how some tools say that there is no road.
            let marks = grid.row_or_column_of(-1.0, columns);
            for &(at, value) in &grid.negatives {
                let (row, column) = (at / columns, at % columns);
                // A table with many is no victim of rounding.
                let is_common = value < -1.0 && grid.negatives.len() > 8 + grid.cells.len() / 4;
                if value < LEAST[part] || value.is_nan() || is_common || marks == Some(at) {
                    let cause = format!("{value:?} is negative or not a number; null means no road");
                    return Err(Error::at(format!("{key}[{row}][{column}]"), cause));
                }
                let estimate = direct(row, column).unwrap_or(0.0) / [TOWN_SPEED, 1.0][part];
                parts[part].set(at, Cell::of(estimate.round() as u32));
                estimated.push((row, column));
            }
        }
        estimated.sort_unstable();
        estimated.dedup();
        let [durations, distances] = parts;
        Ok((PackedLegs { columns, distances, durations }, estimated))
    }
}
