//! Facility location with a choice of sizes.

/// One size in which a site can be built.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Size {
    /// The most that it supplies.
    pub capacity: f64,
    /// Charged if it is built.
    pub build_cost: f64,
    /// Charged for each unit that it supplies.
    pub unit_cost: f64,
}

/// A place where a facility may be built.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// Unique among sites.
    pub id: String,
    /// At least one.
    pub sizes: Vec<Size>,
}

/// A demand that one site must meet whole.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Customer {
    /// Unique among customers.
    pub id: String,
    /// In the unit of the capacities.
    pub demand: f64,
    /// The cost of bringing the whole demand from each site.
    pub transport: Vec<f64>,
}

/// Which sites to build, how large, and whom each supplies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// For reports.
    pub name: String,
    /// At least one.
    pub sites: Vec<Site>,
    /// The demands.
    pub customers: Vec<Customer>,
    pub(crate) origin: super::origin::Origin,
}

/// Who supplies whom. A site that supplies anyone is built in the cheapest size that fits.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The index of each customer's site.
    pub assignment: Vec<Option<usize>>,
    /// The cost that a file claims.
    pub stated_cost: Option<f64>,
}

impl Plan {
    /// As the kernel's genes.
    pub(crate) fn genes(&self) -> Vec<u16> {
        self.assignment
            .iter()
            .map(|site| site.and_then(|site| site.try_into().ok()).unwrap_or(u16::MAX))
            .collect()
    }
}
