//! The vehicles' costs in the kernel's units of money.

use cellroute_kernel::Cost;
use cellroute_kernel::delivery::HORIZON;

use super::clock::Clock;
use super::roads::{Measure, Network};
use crate::model::vroom::{Problem, SECOND};

/// Units to one of VROOM's, in which every rate is whole: an hour's hundredths of a second.
const EXACT: f64 = 360_000.0;
/// The most that the kernel lets a plan cost.
const MAX_COST: Cost = 1 << 60;

/// What one vehicle costs.
pub(super) struct Rates {
    pub fixed: Cost,
    /// For each unit of its table's distances, of its tolls, and for each tick.
    pub distance: u32,
    pub tolls: u32,
    pub driving: u32,
    pub serving: u32,
}

/// Each vehicle's rates, and the kernel's units to one of VROOM's: fewer than are exact only if a plan's
/// cost could overflow.
pub(super) fn rates(problem: &Problem, clock: &Clock, network: &Network) -> (Vec<Rates>, f64) {
    let exact: Vec<[f64; 5]> =
        (0..problem.vehicles.len()).map(|vehicle| exact_rates(problem, clock, network, vehicle)).collect();
    let [fixed, distance, tolls, driving, serving] =
        std::array::from_fn(|part| exact.iter().map(|rates| rates[part]).fold(0.0, f64::max));

    // The kernel's own bound, as if every time and every leg were the longest that it can hold.
    let breaks = problem.vehicles.iter().map(|vehicle| vehicle.breaks.len()).max().unwrap_or(0);
    let per_task =
        f64::from(HORIZON) * ((7 + breaks) as f64 * driving.max(serving) + 3.0 * (distance + tolls)) + fixed;
    let room = MAX_COST as f64 / (per_task * (problem.tasks.len() + 2) as f64);
    let scale = room.min(f64::from(i32::MAX) / distance.max(tolls).max(driving).max(serving)).min(1.0);

    let scaled = |rates: &[f64; 5]| {
        let [fixed, distance, tolls, driving, serving] = rates.map(|rate| (rate * scale) as Cost);
        Rates {
            // Of two plans that cost the same, the one with fewer vehicles is better.
            fixed: fixed + 1,
            distance: distance as u32,
            tolls: tolls as u32,
            driving: driving as u32,
            serving: serving as u32,
        }
    };
    (exact.iter().map(scaled).collect(), EXACT * scale)
}

/// In the order of [`Rates`].
fn exact_rates(problem: &Problem, clock: &Clock, network: &Network, index: usize) -> [f64; 5] {
    let (vehicle, tick) = (&problem.vehicles[index], clock.tick as f64);
    let (costs, hourly) = (vehicle.costs, f64::from(vehicle.costs.per_hour) * tick);
    let per_cost = EXACT * f64::from(network.scales[vehicle.profile].divisor);
    let [distance, tolls, driving] = match network.measure(index) {
        Measure::Costs => [per_cost, 0.0, 0.0],
        Measure::Metres if network.tolls(index).is_some() => [0.0, per_cost, 0.0],
        Measure::Metres => [f64::from(costs.per_km) * EXACT / 1000.0, 0.0, hourly],
        Measure::Ticks if vehicle.pace() == SECOND => [hourly, 0.0, 0.0],
        Measure::Ticks => [0.0, 0.0, hourly],
    };
    [f64::from(costs.fixed) * EXACT, distance, tolls, driving, f64::from(costs.per_task_hour) * tick]
}
