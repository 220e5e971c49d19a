//! Plans a day on driving times of its own, and prints the plan as JSON.

use cellroute::build::{Day, Depot, Matrix, Order, Vehicle};
use cellroute::{Limit, PlanFormat, Result, Settings, Solvable};

fn main() -> Result<()> {
    // The depot, then the orders. No road leads from b to a.
    let seconds = [
        [Some(0.0), Some(600.0), Some(900.0)],
        [Some(660.0), Some(0.0), Some(300.0)],
        [Some(840.0), None, Some(0.0)],
    ];
    let day = Day::new()
        .matrix(Matrix::durations(seconds))
        .per_hour(30)
        .depots([Depot::new("yard")])
        .vehicles([Vehicle::new("van", "yard").window("8:00", "12:00")])
        .orders(["a", "b"].map(Order::new))
        .build()?
        .problem;
    let audit = day.solve(None, &Settings::new(Limit::Generations(10)))?.audit;
    print!("{}", String::from_utf8_lossy(&day.render(&audit, PlanFormat::Json)?));
    Ok(())
}
