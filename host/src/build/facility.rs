use std::fmt::Display;

use super::keys::{Parser, numbers};
use crate::error::Result;
use crate::formats::facility::{CustomerRecord, ProblemRecord, SiteRecord, SizeRecord};
use crate::formats::problem::Loaded;
use crate::model::facility::Problem;

/// Facility location: which sites to build, how large, and whom each supplies.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Facility {
    record: ProblemRecord,
    sites: Vec<Site>,
    customers: Vec<Customer>,
}

impl Facility {
    /// An empty one.
    pub fn new() -> Self {
        Self::default()
    }

    /// For reports.
    pub fn name(mut self, name: impl Display) -> Self {
        self.record.name = Some(name.to_string());
        self
    }

    /// Adds sites.
    pub fn sites(mut self, sites: impl IntoIterator<Item = Site>) -> Self {
        self.sites.extend(sites);
        self
    }

    /// Adds customers.
    pub fn customers(mut self, customers: impl IntoIterator<Item = Customer>) -> Self {
        self.customers.extend(customers);
        self
    }

    /// Adds rows, one for each site, of the cost per unit to each customer.
    pub fn transport(mut self, rows: impl IntoIterator<Item: IntoIterator<Item: Into<f64>>>) -> Self {
        self.record.transport.extend(rows.into_iter().map(|row| row.into_iter().map(Into::into).collect()));
        self
    }

    /// The problem.
    ///
    /// # Errors
    /// With the item, the key and the cause, for whatever a file would be refused for.
    pub fn build(mut self) -> Result<Loaded<Problem>> {
        for (index, site) in self.sites.into_iter().enumerate() {
            site.parser.finish_item("sites", index, &site.record.id)?;
            self.record.sites.push(site.record);
        }
        for (index, customer) in self.customers.into_iter().enumerate() {
            customer.parser.finish_item("customers", index, &customer.record.id)?;
            self.record.customers.push(customer.record);
        }
        Ok(Loaded::new(self.record.build()?, Vec::new()))
    }
}

/// A place where a facility may be built.
#[derive(Clone, Debug)]
#[must_use]
pub struct Site {
    record: SiteRecord,
    parser: Parser,
}

impl Site {
    /// One that can be built in any one of `sizes`.
    pub fn new(id: impl Display, sizes: impl IntoIterator<Item = Size>) -> Self {
        let mut parser = Parser::default();
        let sizes = sizes.into_iter().map(|size| size.record).collect();
        Self { record: SiteRecord { id: parser.id("id", id), sizes }, parser }
    }
}

/// One size in which a site can be built.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Size {
    record: SizeRecord,
}

impl Size {
    /// One with no limit and no costs.
    pub fn new() -> Self {
        Self::default()
    }

    numbers! {
        /// The most that it supplies.
        capacity;
        /// Charged if it is built.
        build_cost;
        /// Charged for each unit that it supplies.
        unit_cost;
    }
}

/// A demand that one site must meet whole.
#[derive(Clone, Debug)]
#[must_use]
pub struct Customer {
    record: CustomerRecord,
    parser: Parser,
}

impl Customer {
    /// `demand` is in the unit of the capacities.
    pub fn new(id: impl Display, demand: impl Into<f64>) -> Self {
        let mut parser = Parser::default();
        Self { record: CustomerRecord { id: parser.id("id", id), demand: demand.into() }, parser }
    }
}
