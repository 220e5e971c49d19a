//! Edge weights, as TSPLIB 95 (Reinelt) defines them.

use std::sync::Arc;

use cellroute_kernel::travel::Leg;

use super::document::{Document, Entry};
use crate::error::{Error, Result};
use crate::model::wording::quote;
use crate::model::{Position, Rounding, Travel};

/// The most nodes whose weights are worked out into a matrix, which is far larger than their file.
const MOST_COMPUTED: usize = 5000;

/// The places of a file and the legs between them.
pub(crate) struct Map {
    pub positions: Vec<Option<Position>>,
    pub travel: Travel,
    pub rounding: Rounding,
}

impl Map {
    pub fn read(
        document: &mut Document,
        nodes: usize,
        round: Option<Rounding>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let weights = document.require("EDGE_WEIGHT_TYPE")?;
        let (kind, layout) = (weights.value.to_ascii_uppercase(), document.take("EDGE_WEIGHT_FORMAT"));
        // These only describe the sections.
        _ = (document.take("NODE_COORD_TYPE"), document.take("DISPLAY_DATA_TYPE"));
        let mut rounding = round.unwrap_or(Rounding::Nearest);
        if matches!(&*kind, "CEIL_2D" | "ATT" | "GEO")
            && std::mem::replace(&mut rounding, Rounding::Nearest) != Rounding::Nearest
        {
            warnings.push(format!("{kind} has its own rounding, so --round is ignored"));
        }
        let display = document.take("DISPLAY_DATA_SECTION");
        let coordinates = if kind == "EXPLICIT" {
            document.take("NODE_COORD_SECTION").or(display)
        } else {
            Some(document.require("NODE_COORD_SECTION")?)
        };
        let dimensions = if kind.ends_with("_3D") { 3 } else { 2 };
        let rows = coordinates
            .map(|section| section.table(nodes, Some(dimensions)))
            .transpose()?
            .unwrap_or_default();
        let mut positions: Vec<_> =
            rows.iter().map(|row| Some(Position::Plane { x: row.values[0], y: row.values[1] })).collect();
        let computed = |weight: &dyn Fn(&[f64], &[f64]) -> f64| {
            if nodes > MOST_COMPUTED {
                return Err(weights.error(format!("{kind} is limited to {MOST_COMPUTED} nodes")));
            }
            let pairs = rows.iter().flat_map(|from| rows.iter().map(move |to| (from, to)));
            let legs = pairs.map(|(from, to)| {
                leg(
                    if from.line == to.line { 0.0 } else { weight(&from.values, &to.values) },
                    rounding,
                    to.line,
                )
            });
            Ok(Travel::Matrix(Arc::new(legs.collect::<Result<_>>()?)))
        };
        fn gaps(a: &[f64], b: &[f64]) -> impl Iterator<Item = f64> {
            a.iter().zip(b).map(|(a, b)| (a - b).abs())
        }
        let line = |a: &[f64], b: &[f64]| gaps(a, b).map(|gap| gap * gap).sum::<f64>().sqrt();
        let travel = match &*kind {
            "EUC_2D" => Travel::Euclidean(rounding),
            "CEIL_2D" => Travel::Ceiling,
            // These two are whole before the rounding, which then only scales them.
            "FLOOR_2D" if rounding == Rounding::Nearest => Travel::Floor,
            "FLOOR_2D" => computed(&|a, b| line(a, b).floor())?,
            "EXACT_2D" if rounding == Rounding::Nearest => Travel::Euclidean(Rounding::Exact),
            "EXACT_2D" => computed(&|a, b| Rounding::Exact.apply(line(a, b)))?,
            "ATT" => Travel::Att,
            "GEO" => computed(&geographical)?,
            "EUC_3D" => computed(&line)?,
            "MAN_2D" | "MAN_3D" => computed(&|a, b| gaps(a, b).sum())?,
            "MAX_2D" | "MAX_3D" => computed(&|a, b| gaps(a, b).fold(0.0, f64::max))?,
            "EXPLICIT" => {
                let layout = layout.ok_or_else(|| Error::new("EDGE_WEIGHT_FORMAT is missing"))?;
                explicit(&document.require("EDGE_WEIGHT_SECTION")?, &layout, nodes, rounding)?
            }
            _ => return Err(weights.error(format!("{} is not supported", quote(weights.value)))),
        };
        if !matches!(travel, Travel::Matrix(_)) {
            let finest = if kind == "EXACT_2D" { Rounding::Exact } else { rounding };
            check_extent(&positions, finest).map_err(|cause| weights.error(cause))?;
        }
        if kind == "GEO" {
            positions = rows
                .iter()
                .map(|row| Some(Position::Earth { lat: degrees(row.values[0]), lon: degrees(row.values[1]) }))
                .collect();
        }
        positions.resize(nodes, None);
        Ok(Self { positions, travel, rounding })
    }
}

/// Every leg of a file's map, for a rule that closes some of them.
pub(crate) fn all_legs(travel: Travel, positions: &[Position]) -> std::result::Result<Vec<Leg>, String> {
    if let Travel::Matrix(legs) = travel {
        return Ok(Arc::unwrap_or_clone(legs));
    }
    if positions.len() > MOST_COMPUTED {
        return Err(format!("is limited to {MOST_COMPUTED} nodes"));
    }
    let mut legs = Vec::with_capacity(positions.len().pow(2));
    for from in positions {
        for to in positions {
            let ([ax, ay], [bx, by]) = (from.east_north(), to.east_north());
            let square = (ax - bx).powi(2) + (ay - by).powi(2);
            let length = match travel {
                Travel::Euclidean(rounding) => rounding.apply(square.sqrt()),
                Travel::Floor => square.sqrt().floor(),
                Travel::Att => (square / 10.0).sqrt().ceil(),
                _ => square.sqrt().ceil(),
            } as u32;
            legs.push(Leg { distance: length, duration: length });
        }
    }
    Ok(legs)
}

/// Refuses a flat map so wide that a leg could overflow.
pub(crate) fn check_extent(
    positions: &[Option<Position>],
    rounding: Rounding,
) -> std::result::Result<(), String> {
    let side = |axis: usize| {
        let values = positions.iter().flatten().map(|position| position.east_north()[axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let (width, limit) = (side(0).hypot(side(1)), f64::from(Leg::MAX / 2 - 4) / rounding.scale());
    if positions.is_empty() || width <= limit {
        Ok(())
    } else {
        Err(format!("the places span {width:?}, and the limit under this rounding is {limit}"))
    }
}

/// A distance or time of the file, in integer units.
pub(crate) fn integer(value: f64, rounding: Rounding, line: usize) -> Result<u32> {
    let limit = f64::from(Leg::MAX) / rounding.scale();
    match value {
        _ if value < 0.0 => Err(Error::on_line(line, format!("{value} is negative"))),
        _ if value <= limit => Ok((rounding.apply(value) as u32).min(Leg::MAX)),
        _ => Err(Error::on_line(
            line,
            format!("{value:?} is too large: the limit under this rounding is {limit}"),
        )),
    }
}

fn leg(weight: f64, rounding: Rounding, line: usize) -> Result<Leg> {
    integer(weight, rounding, line).map(|length| Leg { distance: length, duration: length })
}

/// From TSPLIB's `DDD.MM`.
fn degrees(value: f64) -> f64 {
    value.trunc() + value.fract() * 5.0 / 3.0
}

#[expect(clippy::approx_constant, reason = "TSPLIB's optima depend on its own value of pi")]
fn geographical(a: &[f64], b: &[f64]) -> f64 {
    let [lat_a, lon_a, lat_b, lon_b] =
        [a[0], a[1], b[0], b[1]].map(|value| 3.141_592 * degrees(value) / 180.0);
    let [across, apart, together] = [lon_a - lon_b, lat_a - lat_b, lat_a + lat_b].map(libm::cos);
    (6378.388 * libm::acos((0.5 * ((1.0 + across) * apart - (1.0 - across) * together)).clamp(-1.0, 1.0))
        + 1.0)
        .floor()
}

fn explicit(section: &Entry, layout: &Entry, nodes: usize, rounding: Rounding) -> Result<Travel> {
    // A triangle read by columns is its mirror image read by rows.
    let name = layout.value.to_ascii_uppercase();
    let columns: fn(usize, usize) -> std::ops::Range<usize> = match &*name {
        "FULL_MATRIX" => |_, nodes| 0..nodes,
        "UPPER_ROW" | "LOWER_COL" => |row, nodes| row + 1..nodes,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, nodes| row..nodes,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        _ => return Err(layout.error(format!("{} is not supported", quote(layout.value)))),
    };
    // Counted first, so that a file cannot claim a matrix that it does not hold.
    let expected: usize = (0..nodes).map(|row| columns(row, nodes).len()).sum();
    let found: usize = section.rows.iter().map(|(_, row)| row.split_whitespace().count()).sum();
    if found != expected {
        return Err(
            section.error(format!("{name} of {nodes} nodes has {expected} weights, but there are {found}"))
        );
    }
    let mut legs = vec![Leg::default(); nodes * nodes];
    let cells = (0..nodes).flat_map(|row| columns(row, nodes).map(move |column| (row, column)));
    for ((row, column), weight) in cells.zip(section.numbers()) {
        let (line, weight) = weight?;
        // Asymmetric files fill the diagonal with a huge number.
        if row != column {
            let is_huge = weight > f64::from(Leg::MAX);
            legs[row * nodes + column] =
                if is_huge { Leg::UNREACHABLE } else { leg(weight, rounding, line)? };
            if name != "FULL_MATRIX" {
                legs[column * nodes + row] = legs[row * nodes + column];
            }
        }
    }
    Ok(Travel::Matrix(Arc::new(legs)))
}
