use std::sync::Arc;

use cellroute_kernel::travel::Leg;

use super::Rounding;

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
}
