//! The event `traffic`, and the ways in which it brings a matrix.

use std::ops::Range;
use std::sync::Arc;

use cellroute_kernel::delivery::TRAFFIC_RANGE;
use cellroute_kernel::travel::Leg;

use super::difference;
use super::read::Reader;
use super::records::{TableRecord, TrafficRecord};
use crate::error::{Error, Result};
use crate::formats::osrm::Reply;
use crate::model::events::{Event, Roads};
use crate::model::{PackedLegs, Travel};

/// A plan spells out a matrix of up to so many legs.
const MOST_SPELT_OUT: usize = 100 * 100;

impl TrafficRecord {
    /// Without a factor, the traffic so far goes on.
    pub(super) fn build(&self, reader: &Reader, warnings: &mut Vec<String>) -> Result<Event> {
        let roads = self.roads(reader, warnings)?;
        let permille = self.factor.map_or(reader.traffic, |factor| (1000.0 * factor).round() as u32);
        if !TRAFFIC_RANGE.contains(&permille) {
            return Err(Error::at("factor", "it must be between 0.01 and 100"));
        }
        Ok(Event::Traffic { permille, roads })
    }

    pub(super) fn has_whole_matrix(&self) -> bool {
        self.matrix.is_some() || self.table.is_some() || self.difference.is_some()
    }

    #[cfg(feature = "serve")]
    pub fn has_legs(&self) -> bool {
        self.has_whole_matrix() || self.rows.is_some() || self.driven.is_some()
    }

    fn roads(&self, reader: &Reader, warnings: &mut Vec<String>) -> Result<Option<Roads>> {
        let Self { matrix, table, rows, columns, driven, difference, .. } = self;
        let (day, has_part) = (reader.stops.day, rows.is_some() || columns.is_some());
        let ways = [matrix.is_some(), table.is_some(), has_part, driven.is_some(), difference.is_some()];
        match ways.into_iter().filter(|&way| way).count() {
            0 if self.factor.is_some() => return Ok(None),
            1 if day.profiles.is_empty() => {}
            1 => {
                let kind = if day.travel.is_matrix() { "with matrices" } else { "on a server's roads" };
                return Err(Error::new(format!("a day {kind} takes a traffic factor, but no new matrix")));
            }
            _ => return Err(Error::new("a traffic event needs a factor, one matrix, or both")),
        }
        let all = || 0..day.matrix_rows();
        let legs = match self {
            Self { driven: Some(legs), .. } => {
                let leg = |&(from, to, distance, duration)| ((from, to), Leg { distance, duration });
                return Ok(Some(Roads::Driven(legs.iter().map(leg).collect())));
            }
            Self { matrix: Some(name), .. } => {
                part(reader, &TableRecord::File(name.clone()), [all(), all()], warnings)?.unpacked()
            }
            Self { table: Some(reply), .. } => reply.legs(day, |_| true, warnings)?.unpacked(),
            Self { difference: Some(text), .. } => {
                difference::read(text, reader.first_travel.table(), day.matrix_rows())
                    .map_err(|cause| Error::at("difference", cause))?
            }
            Self { rows: Some(rows), columns: Some(columns), .. } => {
                extended(reader, rows, columns, warnings)?
            }
            _ => return Err(Error::new("new orders need both their `rows` and their `columns`")),
        };
        Ok(Some(Roads::All(Arc::new(legs))))
    }

    /// The record that a plan keeps.
    pub(super) fn of(permille: u32, roads: Option<&Roads>, first_travel: &Travel) -> Self {
        let record = Self { factor: Some(f64::from(permille) / 1000.0), ..Self::default() };
        match roads {
            Some(Roads::All(legs)) if legs.len() <= MOST_SPELT_OUT => {
                Self { table: Some(Box::new(Reply::of(legs))), ..record }
            }
            Some(Roads::All(legs)) => {
                Self { difference: Some(difference::write(legs, first_travel.table())), ..record }
            }
            Some(Roads::Driven(legs)) => {
                let driven = legs.iter().map(|(&(from, to), leg)| (from, to, leg.distance, leg.duration));
                Self { driven: Some(driven.collect()), ..record }
            }
            None => record,
        }
    }
}

/// Some rows and columns of the day's matrix.
fn part(
    reader: &Reader,
    table: &TableRecord,
    cells: [Range<usize>; 2],
    warnings: &mut Vec<String>,
) -> Result<PackedLegs> {
    let legs = |reply: &Reply| reply.part_of_legs(reader.stops.day, cells, |_| true, warnings);
    match table {
        TableRecord::Reply(reply) => legs(reply),
        TableRecord::File(name) => {
            let path = reader.files.locate(name);
            legs(&Reply::read(&path, reader.files)?).map_err(|error| error.in_file(&path))
        }
    }
}

/// The matrix so far, with the rows and columns of the orders that it lacks.
fn extended(
    reader: &Reader,
    rows: &TableRecord,
    columns: &TableRecord,
    warnings: &mut Vec<String>,
) -> Result<Vec<Leg>> {
    let size = reader.stops.day.matrix_rows();
    let Some(old) = reader.stops.day.travel.table().filter(|old| old.rows() < size) else {
        return Err(Error::at("rows", "they are for the new orders of a day whose travel is a matrix"));
    };
    let known = old.rows();
    let within = |key: &str, error: Error| match (&error.file, &error.place) {
        (None, Some(place)) => Error::at(format!("{key}.{place}"), &error.cause),
        _ => error,
    };
    let rows = part(reader, rows, [known..size, 0..size], warnings).map_err(|error| within("rows", error))?;
    let columns =
        part(reader, columns, [0..size, known..size], warnings).map_err(|error| within("columns", error))?;
    let mut legs = Vec::with_capacity(size * size);
    for from in 0..known {
        legs.extend((0..known).map(|to| old.leg(from, to)));
        legs.extend((0..size - known).map(|to| columns.leg(from, to)));
    }
    legs.extend(rows.unpacked());
    warnings.sort();
    warnings.dedup();
    Ok(legs)
}
