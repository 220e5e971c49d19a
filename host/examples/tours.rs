//! Shares a grid of points between three salesmen.

use cellroute::build::{City, Tours};
use cellroute::{Limit, Result, Settings, Solvable};

fn main() -> Result<()> {
    let cities = (0..25).map(|number| City::new(number).x_y(number % 5, number / 5));
    let problem = Tours::new().salesmen(3).cities(cities).build()?.problem;
    let audit = problem.solve(None, &Settings::new(Limit::Generations(20)))?.audit;
    for (stops, length) in problem.stops(&audit)?.iter().zip(&audit.lengths) {
        println!("{length:.3}: {}", stops.join(" "));
    }
    Ok(())
}
