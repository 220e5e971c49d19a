//! JSON maps onto these records key for key.

use std::path::Path;

use cellroute_kernel::travel::Leg;
use serde::{Deserialize, Serialize};

use super::grid::Grid;
use super::stream;
use crate::error::Result;
use crate::formats::files::Files;
use crate::formats::json;
use crate::model::Position;
use crate::model::delivery::Problem;

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(expecting = "an OSRM table reply")]
pub(crate) struct Reply {
    #[serde(skip_serializing)]
    pub code: Option<String>,
    #[serde(skip_serializing)]
    pub message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sources: Option<Vec<Waypoint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub destinations: Option<Vec<Waypoint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fallback_speed_cells: Option<Vec<(usize, usize)>>,
    pub durations: Option<Grid>,
    pub distances: Option<Grid>,
}

/// The point of a road that stands for a place.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Waypoint {
    location: Option<[f64; 2]>,
    /// In metres, from the position that was asked for.
    pub distance: Option<f64>,
}

impl Waypoint {
    pub fn position(&self) -> Option<Position> {
        let location = self.location.filter(|[lon, lat]| lon.abs() <= 180.0 && lat.abs() <= 90.0);
        location.map(|[lon, lat]| Position::Earth { lat, lon })
    }
}

impl Reply {
    pub fn read(path: &Path, files: Files) -> Result<Self> {
        match (files.open)(path).and_then(|mut file| stream::read(&mut file)) {
            Some(reply) => Ok(reply),
            None => json::parse(&files.text(path)?.0).map_err(|error| error.in_file(path)),
        }
    }

    /// The reply that gives `legs`.
    pub fn of(legs: &[Leg]) -> Self {
        let grid = |part: fn(&Leg) -> u32| {
            let cell = move |leg: &Leg| leg.is_reachable().then(|| f64::from(part(leg)));
            Some(Grid::of(legs.chunks(legs.len().isqrt().max(1)).map(|row| row.iter().map(cell))))
        };
        Self { durations: grid(|leg| leg.duration), distances: grid(|leg| leg.distance), ..Self::default() }
    }

    /// Gives a problem without positions those of the reply, for maps.
    pub fn lend_positions(&self, problem: &mut Problem) {
        let on_earth = problem.waypoints.iter().all(|base| matches!(base, Position::Earth { .. }));
        if on_earth && (0..problem.places()).all(|place| problem.position_at(place).is_none()) {
            let positions = problem
                .depots
                .iter_mut()
                .map(|depot| &mut depot.position)
                .chain(problem.orders.iter_mut().map(|order| &mut order.position));
            for (position, source) in positions.zip(self.sources.iter().flatten()) {
                *position = source.position();
            }
        }
    }
}
