use cellroute_kernel::Random;
use cellroute_kernel::tours::MAX_CITIES;

use super::draw::{rounded, uniform};
use crate::error::{Error, Result};
use crate::model::origin::Origin;
use crate::model::tours::{City, Problem};
use crate::model::{Position, Rounding, Travel, Units};

/// Cities spread evenly over a square.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct Cities {
    /// The number of cities, the base included
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 50, value_name = "N"))]
    pub cities: usize,
    /// Picks the problem
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 1, value_name = "N"))]
    pub seed: u64,
}

impl Cities {
    /// The side of the square.
    pub const SIDE: f64 = 1000.0;

    /// So many cities, from seed 1.
    pub fn of(cities: usize) -> Self {
        Self { cities, seed: 1 }
    }

    /// The problem for so many salesmen, with distances to three decimals.
    ///
    /// # Errors
    /// If the number of cities is out of range.
    pub fn problem(&self, salesmen: usize) -> Result<Problem> {
        if !(1..=MAX_CITIES).contains(&self.cities) {
            return Err(Error::new(format!("there must be 1 to {MAX_CITIES} cities")));
        }
        let random = &mut Random::new(self.seed, 1);
        let mut coordinate = || rounded(uniform(random, 0.0, Self::SIDE), 1);
        let cities = (1..=self.cities)
            .map(|number| City {
                id: number.to_string(),
                position: Some(Position::Plane { x: coordinate(), y: coordinate() }),
            })
            .collect();
        let name = format!("generated-{}-{}", self.cities, self.seed);
        Ok(Problem {
            origin: Origin::default(),
            name,
            units: Units::Benchmark(Rounding::Exact),
            travel: Travel::Euclidean(Rounding::Exact),
            cities,
            salesmen,
        })
    }

    /// The cities as a TSPLIB file.
    ///
    /// # Errors
    /// If their number is out of range.
    pub fn tsplib(&self) -> Result<Vec<u8>> {
        let Problem { name, cities, .. } = self.problem(1)?;
        let rows: String = cities
            .iter()
            .filter_map(|city| {
                city.position.map(Position::east_north).map(|[x, y]| format!("{} {x} {y}\n", city.id))
            })
            .collect();
        Ok(format!("NAME: {name}\nTYPE: TSP\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{rows}EOF\n", cities.len()).into_bytes())
    }
}
