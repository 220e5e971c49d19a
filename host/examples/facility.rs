//! Chooses which warehouses to build.

use cellroute::build::{Customer, Facility, Site, Size};
use cellroute::{Limit, Result, Settings, Solvable, Verdict};

fn main() -> Result<()> {
    let size = |capacity, cost| Size::new().capacity(capacity).build_cost(cost);
    let problem = Facility::new()
        .sites([Site::new("north", [size(40, 300), size(90, 500)]), Site::new("south", [size(50, 280)])])
        .customers([Customer::new("mill", 30), Customer::new("port", 25), Customer::new("mall", 20)])
        .transport([[1.0, 6.5, 4.0], [7.0, 1.5, 2.0]])
        .build()?
        .problem;
    let audit = problem.solve(None, &Settings::new(Limit::Generations(10)))?.audit;
    for (customer, site) in problem.assignment(&audit)? {
        println!("{site} supplies {customer}");
    }
    println!("cost {:.2}", audit.cost());
    Ok(())
}
