use std::fmt::Display;

use super::keys::{Parser, position};
use crate::error::{Error, Result};
use crate::formats::day::Mistake;
use crate::formats::json::Id;
use crate::formats::options::ReadOptions;
use crate::formats::points::{self, PointRecord};
use crate::formats::problem::Loaded;
use crate::model::Rounding;
use crate::model::tours::Problem;

/// Min-max tours, as in a CSV of points. The first city is the base.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Tours {
    name: String,
    options: ReadOptions,
    cities: Vec<City>,
}

impl Tours {
    /// An empty one.
    pub fn new() -> Self {
        Self::default()
    }

    /// For reports.
    pub fn name(mut self, name: impl Display) -> Self {
        self.name = name.to_string();
        self
    }

    /// The most tours, by default 1.
    pub fn salesmen(mut self, salesmen: u16) -> Self {
        self.options.salesmen = Some(salesmen);
        self
    }

    /// How distances on a flat map are rounded, by default to three decimals.
    pub fn round(mut self, rounding: Rounding) -> Self {
        self.options.round = Some(rounding);
        self
    }

    /// Adds cities.
    pub fn cities(mut self, cities: impl IntoIterator<Item = City>) -> Self {
        self.cities.extend(cities);
        self
    }

    /// The problem.
    ///
    /// # Errors
    /// With the item, the key and the cause, for whatever a file would be refused for.
    pub fn build(self) -> Result<Loaded<Problem>> {
        if self.options.salesmen() == 0 {
            return Err(Error::at("salesmen", "there must be at least one"));
        }
        let mut records = Vec::new();
        for (index, city) in self.cities.into_iter().enumerate() {
            city.parser.finish_item("cities", index, &city.record.id)?;
            records.push(CityRecord { index, ..city.record });
        }
        let on_earth = records.iter().any(|city| city.lat.is_some());
        let problem = points::build(records.into_iter(), on_earth, &self.options)?;
        Ok(Loaded::new(Problem { name: self.name, ..problem }, Vec::new()))
    }
}

/// A place to visit. It needs a position, of the same kind as the others.
#[derive(Clone, Debug)]
#[must_use]
pub struct City {
    record: CityRecord,
    parser: Parser,
}

impl City {
    /// One with no other key set.
    pub fn new(id: impl Display) -> Self {
        let mut parser = Parser::default();
        Self { record: CityRecord { id: parser.id("id", id), ..CityRecord::default() }, parser }
    }

    position!();
}

#[derive(Clone, Debug, Default)]
struct CityRecord {
    index: usize,
    id: Id,
    lat: Option<f64>,
    lon: Option<f64>,
    x: Option<f64>,
    y: Option<f64>,
}

impl PointRecord for CityRecord {
    fn id(&self) -> Option<&str> {
        Some(&self.id.0)
    }

    fn coordinate(&self, key: &'static str) -> Result<Option<f64>> {
        let coordinates = [("lat", self.lat), ("lon", self.lon), ("x", self.x), ("y", self.y)];
        Ok(coordinates.into_iter().find(|&(name, _)| name == key).and_then(|(_, value)| value))
    }

    fn blame(&self, key: &'static str, cause: String) -> Error {
        Mistake { table: "cities", record: Some((self.index, self.id.0.clone())), key: key.to_owned(), cause }
            .into()
    }
}
