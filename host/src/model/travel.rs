use std::sync::Arc;

use cellroute_kernel::travel::Leg;

use super::network::Network;
use super::packed::PackedLegs;
use super::units::Rounding;

/// A place that is more metres than this from its road is worth a warning.
pub(crate) const FAR_FROM_ROAD: f64 = 250.0;

/// Where a place is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    /// In degrees.
    Earth {
        /// North of the equator.
        lat: f64,
        /// East of Greenwich.
        lon: f64,
    },
    /// On a flat map, in kilometres or in a benchmark's units.
    Plane {
        /// Across.
        x: f64,
        /// Up.
        y: f64,
    },
}

impl Position {
    /// As `[x, y]`, or `[lon, lat]`.
    pub fn east_north(self) -> [f64; 2] {
        match self {
            Self::Earth { lat, lon } => [lon, lat],
            Self::Plane { x, y } => [x, y],
        }
    }

    /// As the crow flies, if both are of one kind. A flat map is in kilometres.
    pub(crate) fn metres_to(self, other: Self) -> Option<f64> {
        let ([ax, ay], [bx, by]) = (self.east_north(), other.east_north());
        match (self, other) {
            (Self::Earth { .. }, Self::Earth { .. }) => Some(haversine([ay, ax], [by, bx])),
            (Self::Plane { .. }, Self::Plane { .. }) => Some(1000.0 * libm::hypot(ax - bx, ay - by)),
            _ => None,
        }
    }

    /// A key that positions of one kind share if they are equal.
    pub(crate) fn bits(self) -> [u64; 2] {
        // Adding 0 turns -0 into 0.
        self.east_north().map(|value| (value + 0.0).to_bits())
    }
}

/// How the legs between places are found. All but a matrix need every place's [`Position`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Travel {
    /// Direct distance times a detour factor, at a constant speed.
    Road {
        /// In km/h.
        speed: f64,
        /// The ratio of road to direct distance.
        detour: f64,
    },
    /// TSPLIB's `EUC_2D`, under a rounding.
    Euclidean(Rounding),
    /// TSPLIB's `CEIL_2D`.
    Ceiling,
    /// TSPLIB's `ATT`.
    Att,
    /// Every leg, row by row.
    Matrix(Arc<Vec<Leg>>),
    /// VRPLIB's `FLOOR_2D`.
    Floor,
    /// A [`Matrix`](Self::Matrix) in less memory, as [asked for](crate::ReadOptions::packed).
    Packed(Arc<PackedLegs>),
    /// A routing server's legs, for a day that is [on roads](crate::ReadOptions::on_roads).
    Network(Arc<Network>),
}

impl Travel {
    /// Its legs by row, if it is a matrix of either kind.
    pub(crate) fn table(&self) -> Option<Table<'_>> {
        match self {
            Self::Matrix(legs) => Some(Table::Plain(legs, legs.len().isqrt())),
            Self::Packed(legs) => Some(Table::Packed(legs)),
            _ => None,
        }
    }

    pub(crate) fn network(&self) -> Option<&Network> {
        if let Self::Network(network) = self { Some(network) } else { None }
    }

    pub(crate) fn is_matrix(&self) -> bool {
        matches!(self, Self::Matrix(_) | Self::Packed(_))
    }
}

/// The legs of a matrix.
#[derive(Clone, Copy)]
pub(crate) enum Table<'a> {
    /// With the length of its rows.
    Plain(&'a [Leg], usize),
    Packed(&'a PackedLegs),
}

impl Table<'_> {
    /// The number of legs, which is a square unless a program has edited them.
    pub fn count(self) -> usize {
        match self {
            Self::Plain(legs, _) => legs.len(),
            Self::Packed(legs) => legs.durations.len(),
        }
    }

    pub fn rows(self) -> usize {
        match self {
            Self::Plain(_, rows) => rows,
            Self::Packed(legs) => legs.columns,
        }
    }

    /// No road leads to a row that it lacks.
    #[inline(always)]
    pub fn leg(self, from: usize, to: usize) -> Leg {
        match self {
            _ if from.max(to) >= self.rows() => Leg::UNREACHABLE,
            Self::Plain(legs, rows) => legs[from * rows + to],
            Self::Packed(legs) => legs.leg(from, to),
        }
    }
}

const EARTH_RADIUS_M: f64 = 6_371_008.8;

/// Metres between two points given as latitude and longitude. The search has its own formula.
pub(crate) fn haversine(a: [f64; 2], b: [f64; 2]) -> f64 {
    let half_sine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let h =
        half_sine(b[0] - a[0]) + a[0].to_radians().cos() * b[0].to_radians().cos() * half_sine(b[1] - a[1]);
    2.0 * EARTH_RADIUS_M * h.sqrt().min(1.0).asin()
}
