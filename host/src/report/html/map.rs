//! Routes and places, projected into a picture.

use std::f64::consts::{FRAC_PI_4, TAU};

use super::style::hue;
use super::tiles::Tiles;
use crate::model::Position;

/// The longer side of the picture, and its margin.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 30.0;
/// In widths of the world.
const SMALLEST_TILE: f64 = 1.0 / (1 << 17) as f64;
/// The length of a degree along the equator, in metres.
const DEGREE: f64 = 111_195.0;
/// So many show which way a route goes.
const ARROWS: usize = 6;

pub(super) struct Map {
    pub view: String,
    /// The radius of a stop, in pixels. It shrinks as there are more.
    pub dot: f64,
    /// What one unit of the picture stands for.
    pub unit_length: f64,
    pub is_in_metres: bool,
    pub routes: Vec<Route>,
    pub depots: Vec<Mark>,
    /// Where vehicles start or end, other than at depots.
    pub bases: Vec<Mark>,
    pub unassigned: Vec<Mark>,
    pub backdrop: Option<Tiles>,
    /// Where the projection has its origin, and its scale. On a street map, that is the corner and the side of the world.
    pub world: String,
    positions: Vec<Position>,
    projection: Projection,
}

#[derive(Clone, Copy)]
struct Projection {
    /// Longitudes are measured from this, so that a map across the date line stays whole.
    origin: Position,
    /// As street maps are drawn.
    is_mercator: bool,
    low: [f64; 2],
    scale: f64,
}

impl Projection {
    /// For Mercator's, in widths of the world.
    fn flat(self, position: Position) -> [f64; 2] {
        let (Position::Earth { lat, lon }, Position::Earth { lat: middle, lon: origin }) =
            (position, self.origin)
        else {
            return [position.east_north()[0], -position.east_north()[1]];
        };
        let east = (lon - origin + 540.0) % 360.0;
        if self.is_mercator {
            [
                (east + origin) / 360.0,
                0.5 - (FRAC_PI_4 + lat.clamp(-85.0, 85.0).to_radians() / 2.0).tan().ln() / TAU,
            ]
        } else {
            [east * middle.to_radians().cos(), -lat]
        }
    }

    fn place(self, flat: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| MARGIN + (flat[axis] - self.low[axis]) * self.scale)
    }
}

pub(super) struct Route {
    pub hue: usize,
    pub name: String,
    pub line: String,
    /// The transform of each.
    pub arrows: Vec<String>,
    pub stops: Vec<Mark>,
}

pub(super) struct Mark {
    /// `x y`.
    pub at: String,
    pub label: String,
    pub note: String,
}

impl Map {
    /// It has room for the places and the `courses`. `None` if some place has no position. A flat map
    /// has no unit of length, unless it `is_in_km`.
    pub fn new(
        positions: impl Iterator<Item = Option<Position>>,
        courses: &[Vec<Position>],
        tiles: Option<&Tiles>,
        is_in_km: bool,
    ) -> Option<Self> {
        let positions: Vec<Position> = positions.collect::<Option<_>>()?;
        let origin = *positions.first()?;
        let tiles = tiles.filter(|_| matches!(origin, Position::Earth { .. }));
        let mut projection = Projection { origin, is_mercator: tiles.is_some(), low: [0.0; 2], scale: 1.0 };
        let points: Vec<_> =
            positions.iter().chain(courses.iter().flatten()).map(|&at| projection.flat(at)).collect();
        let [low, high] = [f64::min, f64::max].map(|pick| {
            [0, 1].map(|axis| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
        });
        let least = if tiles.is_some() { SMALLEST_TILE } else { 1e-9 };
        (projection.low, projection.scale) =
            (low, SIDE / (high[0] - low[0]).max(high[1] - low[1]).max(least));
        let ([width, height], [left, top]) =
            (projection.place(high).map(|far| far + MARGIN), projection.place([0.0; 2]));
        let flat_length = match origin {
            Position::Earth { lat, .. } if tiles.is_some() => 360.0 * DEGREE * lat.to_radians().cos(),
            Position::Earth { .. } => DEGREE,
            Position::Plane { .. } if is_in_km => 1000.0,
            Position::Plane { .. } => 1.0,
        };
        Some(Self {
            unit_length: flat_length / projection.scale,
            is_in_metres: is_in_km || matches!(origin, Position::Earth { .. }),
            view: format!("0 0 {width:.0} {height:.0}"),
            dot: (70.0 / (positions.len() as f64).sqrt()).clamp(1.5, 5.0).round(),
            routes: Vec::new(),
            depots: Vec::new(),
            bases: Vec::new(),
            unassigned: Vec::new(),
            backdrop: tiles.cloned(),
            world: format!("{left} {top} {}", projection.scale),
            positions,
            projection,
        })
    }

    /// Where its street map is loaded from.
    pub fn origin(&self) -> Option<String> {
        self.backdrop.as_ref().map(|tiles| tiles.origin.clone())
    }

    fn at(&self, position: Position) -> String {
        // Streets invite zooming in.
        let decimals = if self.backdrop.is_some() { 2 } else { 1 };
        let [x, y] = self.projection.place(self.projection.flat(position));
        format!("{x:.decimals$} {y:.decimals$}")
    }

    pub fn mark(&self, place: usize, label: &str, note: String) -> Mark {
        Mark { at: self.at(self.positions[place]), label: label.to_owned(), note }
    }

    pub fn add_route(&mut self, name: &str, course: impl IntoIterator<Item = Position>, stops: Vec<Mark>) {
        let course: Vec<Position> = course.into_iter().collect();
        let line = course.iter().map(|&position| self.at(position)).collect::<Vec<_>>().join(" ");
        let points: Vec<_> =
            course.iter().map(|&position| self.projection.place(self.projection.flat(position))).collect();
        self.routes.push(Route {
            hue: hue(self.routes.len()),
            name: name.to_owned(),
            line,
            arrows: arrows(&points),
            stops,
        });
    }
}

/// At even distances along a line, each in the middle of its stretch, clear of the stops at the ends.
fn arrows(points: &[[f64; 2]]) -> Vec<String> {
    let stretches =
        || points.windows(2).map(|pair| (pair[0], [0, 1].map(|axis| pair[1][axis] - pair[0][axis])));
    let gap = stretches().map(|(_, [x, y])| x.hypot(y)).sum::<f64>() / ARROWS as f64;
    let mut ahead = gap / 2.0;
    let arrow = |([left, top], [x, y]): ([f64; 2], [f64; 2])| {
        ahead -= x.hypot(y);
        (ahead < 0.0).then(|| {
            ahead = ahead.rem_euclid(gap);
            format!(
                "translate({:.2} {:.2}) rotate({:.0})",
                left + x / 2.0,
                top + y / 2.0,
                y.atan2(x).to_degrees()
            )
        })
    };
    stretches().filter_map(arrow).collect()
}
