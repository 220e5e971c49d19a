//! The model's travel, as the kernel takes it.

use std::sync::Arc;

use cellroute_kernel::travel::{self, Leg, Matrix, Metric, Point, Points};

use crate::model::{Position, Rounding, Travel};

#[derive(Clone)]
pub(crate) enum KernelTravel {
    Points(Vec<Point>, Metric),
    Matrix(Arc<Vec<Leg>>, usize),
}

impl KernelTravel {
    pub fn new(travel: &Travel, positions: impl Iterator<Item = Option<Position>>) -> Self {
        let positions: Vec<Position> = positions.flatten().collect();
        let metric = match *travel {
            Travel::Matrix(ref legs) => {
                return Self::Matrix(
                    legs.clone(),
                    Matrix::new(legs).map_or(0, |matrix| travel::Travel::places(&matrix)),
                );
            }
            Travel::Road { speed, detour } if matches!(positions.first(), Some(Position::Earth { .. })) => {
                Metric::Earth { detour, speed }
            }
            Travel::Road { speed, detour } => Metric::Plane { detour, speed },
            Travel::Euclidean(Rounding::Dimacs) => Metric::Truncated { scale: Rounding::Dimacs.scale() },
            Travel::Euclidean(rounding) => Metric::Nearest { scale: rounding.scale() },
            Travel::Ceiling => Metric::Ceiling,
            Travel::Att => Metric::Att,
        };
        let point = |position| match position {
            Position::Earth { lat, lon } => Point::on_earth(lat, lon),
            Position::Plane { x, y } => Point::on_plane(x, y),
        };
        Self::Points(positions.into_iter().map(point).collect(), metric)
    }

    /// A bound on the distance and on the duration of any leg.
    pub fn longest(&self) -> (f64, f64) {
        let most = |legs: &mut dyn Iterator<Item = Leg>| {
            legs.fold((0.0, 0.0), |(far, slow), leg| {
                (f64::max(far, leg.distance.into()), f64::max(slow, leg.duration.into()))
            })
        };
        match self {
            Self::Matrix(legs, _) => most(&mut legs.iter().copied().filter(|leg| leg.is_reachable())),
            Self::Points(points, _) => {
                let (far, slow) =
                    most(&mut (0..points.len()).map(|place| travel::Travel::leg(self, 0, place)));
                (2.0 * far + 4.0, 2.0 * slow + 4.0)
            }
        }
    }
}

impl travel::Travel for KernelTravel {
    fn places(&self) -> usize {
        match self {
            Self::Points(points, _) => points.len(),
            Self::Matrix(_, places) => *places,
        }
    }

    fn leg(&self, from: usize, to: usize) -> Leg {
        match self {
            Self::Points(points, metric) => Points { points, metric: *metric }.leg(from, to),
            Self::Matrix(legs, places) => legs.get(from * places + to).copied().unwrap_or(Leg::UNREACHABLE),
        }
    }

    fn is_geometric(&self) -> bool {
        matches!(self, Self::Points(..))
    }
}
