//! Min-max tours. Cities count from 0, which is the base.

use super::travel::{Position, Travel};
use super::units::Units;

/// A place to visit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct City {
    /// Unique among cities.
    pub id: String,
    /// Absent only if travel is a matrix.
    pub position: Option<Position>,
}

/// Salesmen leave the first city, and the longest tour is to be as short as it can.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// For reports.
    pub name: String,
    /// What distances stand for.
    pub units: Units,
    /// How legs are found.
    pub travel: Travel,
    /// At least the base.
    pub cities: Vec<City>,
    /// The most tours. With one, this is the plain travelling salesman problem.
    pub salesmen: usize,
    pub(crate) origin: super::origin::Origin,
}

/// Who visits what.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The cities of each tour, without the base.
    pub tours: Vec<Vec<usize>>,
    /// The cost that a file claims.
    pub stated_cost: Option<f64>,
}

impl Plan {
    /// As the kernel's path, in which the base opens each tour.
    pub(crate) fn path(&self) -> Vec<u16> {
        self.tours
            .iter()
            .flat_map(|tour| [&0].into_iter().chain(tour))
            .map(|&city| city.min(u16::MAX.into()) as u16)
            .collect()
    }
}
