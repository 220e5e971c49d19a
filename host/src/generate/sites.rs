use cellroute_kernel::Random;
use cellroute_kernel::facility::{MAX_CUSTOMERS, MAX_SITES};

use super::draw::{rounded, uniform};
use crate::error::{Error, Result};
use crate::formats::facility::{CustomerRecord, ProblemRecord, SiteRecord, SizeRecord};
use crate::formats::json::{self, Id};
use crate::model::facility::Problem;

const MAX_SIZES: usize = 12;
const MAX_PAIRS: usize = 20_000_000;

/// Sites and customers spread evenly over a square. A larger size costs less for each unit.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct Sites {
    /// The number of sites
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 10, value_name = "N"))]
    pub sites: usize,
    /// The number of customers
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 60, value_name = "N"))]
    pub customers: usize,
    /// The number of sizes of each site
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 4, value_name = "N"))]
    pub sizes: usize,
    /// Picks the problem
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 1, value_name = "N"))]
    pub seed: u64,
}

impl Sites {
    /// So many sites, customers and sizes, from seed 1.
    pub fn of(sites: usize, customers: usize, sizes: usize) -> Self {
        Self { sites, customers, sizes, seed: 1 }
    }

    /// The problem.
    ///
    /// # Errors
    /// If a count is out of range.
    pub fn problem(&self) -> Result<Problem> {
        self.records()?.build()
    }

    /// The problem as a JSON file.
    ///
    /// # Errors
    /// If a count is out of range.
    pub fn json(&self) -> Result<Vec<u8>> {
        json::write(&self.records()?)
    }

    fn records(&self) -> Result<ProblemRecord> {
        if !(1..=MAX_SITES).contains(&self.sites)
            || self.customers > MAX_CUSTOMERS
            || !(1..=MAX_SIZES).contains(&self.sizes)
            || self.sites * self.customers > MAX_PAIRS
        {
            return Err(Error::new(format!(
                "the limits are 1 to {MAX_SITES} sites, {MAX_CUSTOMERS} customers, {MAX_PAIRS} pairs of them, and 1 to {MAX_SIZES} sizes"
            )));
        }
        let random = &mut Random::new(self.seed, 2);
        let mut scatter =
            |count| (0..count).map(|_| [(); 2].map(|()| uniform(random, 0.0, 10.0))).collect::<Vec<_>>();
        let (from, to) = (scatter(self.sites), scatter(self.customers));
        let demands: Vec<f64> = to.iter().map(|_| 5.0 + random.below(31) as f64).collect();
        // At their largest, the sites together can supply the demand about two and a half times.
        let share = (2.5 * demands.iter().sum::<f64>() / self.sites as f64).max(50.0);
        let site = |number: usize| {
            let (largest, ground) = (share * uniform(random, 0.7, 1.3), uniform(random, 20.0, 30.0));
            let size = |step: usize| {
                let capacity = (largest * step as f64 / self.sizes as f64).ceil();
                let unit_cost = rounded(uniform(random, 2.0, 2.3) - 0.7 * step as f64 / self.sizes as f64, 2);
                SizeRecord {
                    capacity: Some(capacity),
                    build_cost: Some((ground * libm::pow(capacity, 0.63)).round()),
                    unit_cost: Some(unit_cost),
                }
            };
            SiteRecord { id: Id(format!("s{number}")), sizes: (1..=self.sizes).map(size).collect() }
        };
        Ok(ProblemRecord {
            version: Some(json::VERSION),
            kind: Some("facility".to_owned()),
            name: Some(format!(
                "generated, {} sites, {} customers, seed {}",
                self.sites, self.customers, self.seed
            )),
            sites: (1..=self.sites).map(site).collect(),
            customers: demands
                .iter()
                .zip(1..)
                .map(|(&demand, number): (_, usize)| CustomerRecord { id: Id(format!("c{number}")), demand })
                .collect(),
            transport: from
                .iter()
                .map(|site| {
                    to.iter()
                        .map(|customer| rounded(libm::hypot(site[0] - customer[0], site[1] - customer[1]), 2))
                        .collect()
                })
                .collect(),
        })
    }
}
