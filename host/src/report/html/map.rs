//! Routes and places, projected into a picture.

use super::style::hue;
use crate::model::Position;

/// The longer side of the picture, and its margin.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 30.0;

pub(super) struct Map {
    pub view: String,
    /// The radius of a stop, in pixels. It shrinks as there are more.
    pub dot: f64,
    pub routes: Vec<Route>,
    pub depots: Vec<Mark>,
    /// Where vehicles start or end, other than at depots.
    pub bases: Vec<Mark>,
    pub unassigned: Vec<Mark>,
    points: Vec<[f64; 2]>,
}

pub(super) struct Route {
    pub hue: usize,
    pub name: String,
    pub line: String,
    pub stops: Vec<Mark>,
}

pub(super) struct Mark {
    /// `x y`.
    pub at: String,
    pub label: String,
    pub note: String,
}

impl Map {
    /// `None` if some place has no position.
    pub fn new(positions: impl Iterator<Item = Option<Position>>) -> Option<Self> {
        let positions: Vec<Position> = positions.collect::<Option<_>>()?;
        let flat = |position: &Position| match (*position, positions[0]) {
            // Measured from the first place, so that a map across the date line stays whole.
            (Position::Earth { lat, lon }, Position::Earth { lat: middle, lon: origin }) => {
                [((lon - origin + 540.0) % 360.0) * middle.to_radians().cos(), -lat]
            }
            _ => [position.east_north()[0], -position.east_north()[1]],
        };
        let points: Vec<[f64; 2]> = positions.iter().map(flat).collect();
        let [low, high] = [f64::min, f64::max].map(|pick| {
            [0, 1].map(|axis| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
        });
        let scale = SIDE / (high[0] - low[0]).max(high[1] - low[1]).max(1e-9);
        let [width, height] = [0, 1].map(|axis| (high[axis] - low[axis]) * scale + 2.0 * MARGIN);
        Some(Self {
            view: format!("0 0 {width:.0} {height:.0}"),
            dot: (70.0 / (points.len() as f64).sqrt()).clamp(1.5, 5.0).round(),
            routes: Vec::new(),
            depots: Vec::new(),
            bases: Vec::new(),
            unassigned: Vec::new(),
            points: points
                .iter()
                .map(|point| [0, 1].map(|axis| MARGIN + (point[axis] - low[axis]) * scale))
                .collect(),
        })
    }

    fn at(&self, place: usize) -> String {
        format!("{:.1} {:.1}", self.points[place][0], self.points[place][1])
    }

    pub fn mark(&self, place: usize, label: &str, note: String) -> Mark {
        Mark { at: self.at(place), label: label.to_owned(), note }
    }

    pub fn add_route(&mut self, name: &str, places: impl Iterator<Item = usize>, stops: Vec<Mark>) {
        let line = places.map(|place| self.at(place)).collect::<Vec<_>>().join(" ");
        self.routes.push(Route { hue: hue(self.routes.len()), name: name.to_owned(), line, stops });
    }
}
