//! One unit of a day's loads, and the columns that are in it.

use super::source::{Sort, Source};
use crate::formats::sheet::pattern;
use crate::formats::sheet::unit::Unit;

pub(super) struct Dimension {
    pub sort: Sort,
    pub unit: Option<&'static Unit>,
    /// Its own name, where a header such as `capacity.kegs` gives one.
    pub name: Option<String>,
    pub capacities: Vec<Source>,
    pub loads: Vec<Source>,
}

impl Dimension {
    pub fn of(source: &Source) -> Self {
        let name = source.column.part.clone().filter(|_| source.column.is_stated);
        Self { sort: source.sort.clone(), unit: source.unit, name, capacities: Vec::new(), loads: Vec::new() }
    }

    pub fn name(&self) -> &str {
        self.name.as_deref().or(self.unit.map(|unit| unit.name)).unwrap_or(self.sort.name())
    }

    pub fn largest(&self) -> f64 {
        self.capacities.iter().flat_map(|source| &source.amounts).copied().fold(0.0, f64::max)
    }

    /// Whether most of these loads would fit some vehicle.
    pub fn could_limit(&self, source: &Source) -> bool {
        let largest = self.largest();
        self.capacities.is_empty()
            || 2 * source.amounts.iter().filter(|&&amount| amount <= largest).count() > source.amounts.len()
    }

    /// Warns of such as 1.200 that is read as a trifle, where a thousand times that would be a load.
    pub fn doubtful_points(&self) -> impl Iterator<Item = String> {
        self.loads.iter().filter_map(|source| {
            let is_doubtful = |text: &&str| pattern!(r"^[1-9]\d?\.\d{3}$").is_match(text);
            let mut pointed =
                source.column.sample.iter().map(|cell| &*cell.text).filter(|text| text.contains('.'));
            let first = pointed.clone().next().filter(|_| pointed.all(|text| is_doubtful(&text)))?;
            let value: f64 = first
                .parse()
                .ok()
                .filter(|value| source.amounts.contains(value) && 100.0 * value < self.largest())?;
            Some(format!(
                "{first} in {} is read as {value}; if it is {}, write it without the point",
                source.header(),
                first.replace('.', "")
            ))
        })
    }

    pub fn take(&mut self, source: &Source) {
        if self.sort == Sort::Unsaid {
            self.sort = source.sort.clone();
        }
        self.unit = self.unit.or(source.unit);
        self.loads.push(source.clone());
    }
}
