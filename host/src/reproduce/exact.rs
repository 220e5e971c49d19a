//! Proves the optimum of a small facility problem by branch and bound: first a size or none for each
//! site, then a site for each customer. It takes nothing from any heuristic.

use crate::model::facility::{Customer, Problem, Size};

struct Tree<'a> {
    problem: &'a Problem,
    /// By falling demand.
    customers: Vec<&'a Customer>,
    demand: f64,
    /// The sites opened on the way down, with what is left of their capacity.
    open: Vec<(usize, Size)>,
    /// Only plans cheaper than this are sought.
    ceiling: f64,
}

/// The least cost, if there is a feasible plan.
pub(super) fn optimum(problem: &Problem) -> Option<f64> {
    let mut customers: Vec<&Customer> = problem.customers.iter().collect();
    customers.sort_by(|a, b| b.demand.total_cmp(&a.demand));
    let mut tree = Tree {
        problem,
        demand: customers.iter().map(|customer| customer.demand).sum(),
        customers,
        open: Vec::new(),
        ceiling: 0.0,
    };
    // A ceiling just above the optimum prunes best, so it is raised until a plan fits under it.
    let floor = tree.least_supply(0).max(1.0);
    (1..=100).map(|round| if round < 100 { floor * 1.04_f64.powi(round) } else { f64::MAX }).find_map(
        |ceiling| {
            tree.ceiling = ceiling;
            tree.size(0, 0.0);
            Some(tree.ceiling).filter(|&found| found < ceiling)
        },
    )
}

impl Tree<'_> {
    /// The least that all customers can cost, with the sites from `undecided` on still to be had.
    fn least_supply(&self, undecided: usize) -> f64 {
        let later = self.problem.sites.iter().enumerate().skip(undecided).map(|(index, site)| {
            (index, site.sizes.iter().map(|size| size.unit_cost).fold(f64::MAX, f64::min))
        });
        let sites: Vec<(usize, f64)> =
            self.open.iter().map(|&(site, size)| (site, size.unit_cost)).chain(later).collect();
        self.customers
            .iter()
            .map(|customer| {
                sites
                    .iter()
                    .map(|&(site, unit)| customer.transport[site] + unit * customer.demand)
                    .fold(f64::INFINITY, f64::min)
            })
            .sum()
    }

    fn size(&mut self, site: usize, built: f64) {
        let missing = self.demand - self.open.iter().map(|(_, size)| size.capacity).sum::<f64>();
        let later = self.problem.sites[site..].iter().flat_map(|site| &site.sizes);
        let to_build = if missing > 0.0 {
            missing
                * later.map(|size| size.build_cost / size.capacity.max(1e-9)).fold(f64::INFINITY, f64::min)
        } else {
            0.0
        };
        if built + to_build + self.least_supply(site) >= self.ceiling {
            return;
        }
        let Some(terms) = self.problem.sites.get(site) else { return self.assign(0, built) };
        self.size(site + 1, built);
        for &size in &terms.sizes {
            self.open.push((site, size));
            self.size(site + 1, built + size.build_cost);
            self.open.pop();
        }
    }

    fn assign(&mut self, next: usize, cost: f64) {
        let offer = |customer: &Customer, &(site, size): &(usize, Size)| {
            if customer.demand <= size.capacity {
                customer.transport[site] + size.unit_cost * customer.demand
            } else {
                f64::INFINITY
            }
        };
        let rest: f64 = self.customers[next..]
            .iter()
            .map(|customer| self.open.iter().map(|open| offer(customer, open)).fold(f64::INFINITY, f64::min))
            .sum();
        if cost + rest >= self.ceiling {
            return;
        }
        let Some(&customer) = self.customers.get(next) else { return self.ceiling = cost };
        for index in 0..self.open.len() {
            let (price, capacity) = (offer(customer, &self.open[index]), self.open[index].1.capacity);
            self.open[index].1.capacity -= customer.demand;
            self.assign(next + 1, cost + price);
            self.open[index].1.capacity = capacity;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::encode::facility::plan;
    use crate::generate::Sites;
    use crate::solve::solvable::Solvable;
    use crate::verify::verdict::Verdict;

    #[test]
    fn it_agrees_with_trying_every_assignment() {
        for seed in 0..20 {
            let problem = Sites { sites: 3, customers: 8, sizes: 3, seed }.problem().unwrap();
            let plans = (0..3_u16.pow(8)).map(|number| {
                plan(&[0, 1, 2, 3, 4, 5, 6, 7].map(|customer| number / 3_u16.pow(customer) % 3))
            });
            let least = plans
                .map(|plan| problem.check(&plan))
                .filter(Verdict::is_valid)
                .map(|audit| audit.cost())
                .fold(f64::MAX, f64::min);
            assert!((super::optimum(&problem).unwrap() - least).abs() < 1e-6, "seed {seed}");
        }
    }
}
