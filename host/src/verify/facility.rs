//! The verifier of facility plans.

use cellroute_kernel::Digest;
use cellroute_kernel::facility::{MAX_CUSTOMERS, MAX_SITES};

use super::flaw::{Flaw, Sound, amount, distinct, each, limit, require};
use super::verdict::{Verdict, disputed, misstatement};
use crate::model::facility::{Customer, Plan, Problem, Site};
use crate::model::wording::tidy;

/// A site that supplies someone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Built {
    /// The index of the site.
    pub site: usize,
    /// The index of its size: the cheapest that fits, or else the largest.
    pub size: usize,
    /// What it supplies.
    pub load: f64,
    /// The indices of its customers.
    pub customers: Vec<usize>,
}

/// A facility plan, priced and checked.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Audit {
    /// The plan.
    pub plan: Plan,
    /// The sites in use.
    pub built: Vec<Built>,
    /// The cost of bringing the demands.
    pub transport: f64,
    /// The cost of building the sites.
    pub building: f64,
    /// The cost of operating them.
    pub operation: f64,
    /// Every rule broken.
    pub faults: Vec<String>,
}

impl Verdict for Audit {
    fn cost(&self) -> f64 {
        self.transport + self.building + self.operation
    }

    fn digest(&self) -> Digest {
        Digest::of(self.plan.genes())
    }

    fn is_valid(&self) -> bool {
        self.faults.is_empty()
    }
}

/// Whether the problem makes enough sense to be solved.
pub(crate) fn soundness(problem: &Problem) -> Sound {
    sound_lists(problem)?;
    for customer in 0..problem.customers.len() {
        for site in 0..problem.sites.len() {
            transport(problem, customer, site)?;
        }
    }
    Ok(())
}

/// All but the costs of transport, which are many, and of which a plan uses few.
fn sound_lists(Problem { sites, customers, .. }: &Problem) -> Sound {
    let site = |site: &Site| {
        require(!site.sizes.is_empty(), "sizes", "a site needs at least one size")?;
        for size in &site.sizes {
            limit("sizes.capacity", size.capacity)?;
            amount("sizes.build_cost", size.build_cost)?;
            amount("sizes.unit_cost", size.unit_cost)?;
        }
        Ok(())
    };
    let customer = |customer: &Customer| {
        require(customer.transport.len() == sites.len(), "transport", "it needs a cost for each site")?;
        amount("demand", customer.demand)
    };
    each("sites", sites, 1..=MAX_SITES, |site| &site.id, site)?;
    each("customers", customers, 0..=MAX_CUSTOMERS, |customer| &customer.id, customer)
}

fn transport(problem: &Problem, customer: usize, site: usize) -> Result<f64, Flaw> {
    let Customer { id, transport, .. } = &problem.customers[customer];
    amount("transport", transport[site]).map_err(|flaw| flaw.in_item("customers", customer, id))?;
    Ok(transport[site])
}

pub(crate) fn distinct_ids(problem: &Problem) -> Sound {
    distinct("sites", &problem.sites, |site| &site.id)?;
    distinct("customers", &problem.customers, |customer| &customer.id)
}

pub(crate) fn check(problem: &Problem, plan: &Plan) -> Result<Audit, Flaw> {
    sound_lists(problem)?;
    let mut audit = Audit { plan: plan.clone(), ..Audit::default() };
    // A program may drop the last customers and keep its plan.
    audit.plan.assignment.truncate(problem.customers.len());
    let mut customers = vec![Vec::new(); problem.sites.len()];
    for (index, customer) in problem.customers.iter().enumerate() {
        match plan.assignment.get(index).copied().flatten().filter(|&site| site < customers.len()) {
            Some(site) => {
                customers[site].push(index);
                audit.transport += transport(problem, index, site)?;
            }
            None => audit.faults.push(format!("customer {} has no site", customer.id)),
        }
    }
    for (site, customers) in customers.into_iter().enumerate().filter(|(_, customers)| !customers.is_empty())
    {
        let Site { id, sizes } = &problem.sites[site];
        let load: f64 = customers.iter().map(|&customer| problem.customers[customer].demand).sum();
        // Decimal demands that fill a site exactly may add up to a hair more.
        let excess = |size: usize| (load - sizes[size].capacity * (1.0 + 1e-12)).max(0.0);
        let cost = |size: usize| sizes[size].build_cost + sizes[size].unit_cost * load;
        let size = (0..sizes.len())
            .min_by(|&a, &b| excess(a).total_cmp(&excess(b)).then(cost(a).total_cmp(&cost(b))))
            .unwrap_or(0);
        if excess(size) > 0.0 {
            audit.faults.push(format!("site {id} is overloaded by {}", tidy(excess(size))));
        }
        audit.building += sizes[size].build_cost;
        audit.operation += sizes[size].unit_cost * load;
        audit.built.push(Built { site, size, load, customers });
    }
    audit.faults.extend(misstatement(plan.stated_cost, audit.cost()));
    Ok(audit)
}

/// Checks an audit's plan again, since either may have been edited. The faults that it lists stay.
pub(crate) fn recheck(problem: &Problem, audit: &Audit) -> Result<Audit, Flaw> {
    let stated_cost = disputed(audit.plan.stated_cost, audit);
    let fresh = check(problem, &Plan { stated_cost, ..audit.plan.clone() })?;
    Ok(if audit.faults.is_empty() { fresh } else { Audit { faults: audit.faults.clone(), ..fresh } })
}

/// Why no feasible assignment exists, where that is plain to see.
pub(crate) fn obstacle(problem: &Problem) -> Option<String> {
    let capacities: Vec<f64> = problem
        .sites
        .iter()
        .map(|site| site.sizes.iter().map(|size| size.capacity).fold(0.0, f64::max))
        .collect();
    let (largest, capacity) =
        (capacities.iter().copied().fold(0.0, f64::max), capacities.iter().sum::<f64>());
    let demand: f64 = problem.customers.iter().map(|customer| customer.demand).sum();
    match problem.customers.iter().find(|customer| customer.demand > largest) {
        Some(customer) => Some(format!(
            "customer {} demands {}, more than any one site can supply (largest: {largest})",
            customer.id, customer.demand
        )),
        None => (demand > capacity * (1.0 + 1e-12)).then(|| {
            format!("the total demand of {} exceeds the total capacity of {}", tidy(demand), tidy(capacity))
        }),
    }
}
